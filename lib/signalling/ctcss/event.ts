import type { Measured, TimedEvent } from '../event';
import { formatTone } from './tones';

export interface CtcssEvent extends TimedEvent, Partial<Measured> {
  readonly type: 'ctcss';
  readonly state: 'on' | 'off';
  /** The nominal tone. */
  readonly hz: number;
  /** When on, the frequency as measured. */
  readonly measuredHz?: number;
  /** Why it is off. */
  readonly reason?: 'lost' | 'reverse-burst' | 'changed' | 'end';
}

export function describeCtcss({ hz, state }: CtcssEvent): string {
  return `${formatTone(hz)} ${state}`;
}
