import type { TimedEvent } from '../event';

export interface VoxEvent extends TimedEvent {
  readonly type: 'vox';
  readonly state: 'on' | 'off';
  readonly levelDb: number;
}

export function describeVox({ state }: VoxEvent): string {
  return state;
}
