import type { Measured, TimedEvent } from '../event';

export interface DcsEvent extends TimedEvent, Partial<Measured> {
  readonly type: 'dcs';
  readonly state: 'on' | 'off';
  /** The standard code in normal polarity: "023". A raw word that is no code is given in hexadecimal. */
  readonly code: string;
  /** The code that gives the same signal when inverted: "047". */
  readonly invertedCode: string;
  /** Why it is off. */
  readonly reason?: 'lost' | 'turn-off' | 'changed' | 'end';
}

export function describeDcs({ code, state }: DcsEvent): string {
  return `${code.startsWith('0x') ? code : `D${code}N`} ${state}`;
}
