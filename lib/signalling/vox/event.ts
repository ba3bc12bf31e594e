import type { TimedEvent } from '../event';

export interface VoxEvent extends TimedEvent {
  readonly type: 'vox';
  readonly state: 'on' | 'off';
  readonly levelDb: number;
  /** The same level on the 8-bit scale, when the thresholds are in counts. */
  readonly counts?: number;
  /** Why it is off. */
  readonly reason?: 'quiet' | 'end';
}

export function describeVox({ state }: VoxEvent): string {
  return state;
}
