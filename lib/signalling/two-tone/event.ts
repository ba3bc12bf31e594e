import type { Measured, TimedEvent } from '../event';

export interface TwoToneEvent extends TimedEvent, Measured {
  readonly type: 'two-tone';
  readonly start: number;
  /** Measured, in Hz. */
  readonly a: number;
  readonly b: number;
}

export interface LongToneEvent extends TimedEvent, Measured {
  readonly type: 'long-tone';
  readonly start: number;
  readonly hz: number;
}

export function describePage(event: TwoToneEvent | LongToneEvent): string {
  return event.type === 'two-tone' ? `${event.a}/${event.b} Hz` : `${event.hz} Hz`;
}
