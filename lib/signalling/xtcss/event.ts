import type { Measured, TimedEvent } from '../event';
import type { XtcssCall } from './word';

/** `start` is given when four tones caused the event, and is when they began. */
export interface XtcssEvent extends TimedEvent, XtcssCall, Partial<Measured> {
  readonly type: 'xtcss';
  readonly state: 'call' | 'lost' | 'end';
  /** The measured length of one tone, on a new call. */
  readonly toneMs?: number;
  /** The call is not new: its maintenance tone has come back after a fade. */
  readonly resumed?: true;
  /** Why it ended: its own end of message, a time-out, another call's tones, or the end of the stream. */
  readonly reason?: 'eom' | 'timeout' | 'changed' | 'end';
}

export function describeXtcss({ address, state, voice, compressed, option, resumed }: XtcssEvent): string {
  if (state !== 'call' || resumed) return `${address} ${resumed ? 'resumed' : state}`;
  return `${address} call${voice ? (compressed ? ', compressed' : '') : `, silent, option ${option}`}`;
}
