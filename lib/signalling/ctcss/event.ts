import type { Measured, TimedEvent } from '../event';

export interface CtcssEvent extends TimedEvent, Partial<Measured> {
  readonly type: 'ctcss';
  readonly state: 'on' | 'off';
  /** The nominal tone. */
  readonly hz: number;
  /** Why it is off. */
  readonly reason?: 'lost' | 'reverse-burst' | 'changed' | 'end';
}

export function describeCtcss({ hz, state }: CtcssEvent): string {
  return `${hz.toFixed(1)} Hz ${state}`;
}
