import type { Measured, TimedEvent } from '../event';

export interface XtcssEvent extends TimedEvent, Partial<Measured> {
  readonly type: 'xtcss';
  readonly state: 'call' | 'lost' | 'end';
  readonly address: number;
  /** False for a silent call. */
  readonly voice: boolean;
  readonly compressed: boolean;
  readonly option: number;
}

export function describeXtcss({ address, state }: XtcssEvent): string {
  return `${address} ${state}`;
}
