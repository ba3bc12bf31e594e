import type { Measured, TimedEvent } from '../event';

export interface DtmfEvent extends TimedEvent, Measured {
  readonly type: 'dtmf';
  readonly start: number;
  readonly digit: string;
}

/** Keys gathered up to a terminator or a time-out. */
export interface DtmfCommandEvent extends TimedEvent {
  readonly type: 'dtmf-command';
  readonly start: number;
  /** The keys, without the terminator. */
  readonly code: string;
  readonly reason: 'terminator' | 'timeout' | 'end';
}

export function describeDtmf(event: DtmfEvent | DtmfCommandEvent): string {
  return event.type === 'dtmf' ? event.digit : event.code;
}
