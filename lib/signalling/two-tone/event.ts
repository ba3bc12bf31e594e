import type { Measured, TimedEvent } from '../event';
import { formatPage } from './pages';

interface PageEvent extends TimedEvent, Measured {
  readonly start: number;
  /** Present when the tones are those of a code in the decoder's plan. */
  readonly capCode?: string;
}

export interface TwoToneEvent extends PageEvent {
  readonly type: 'two-tone';
  /** Measured, in Hz. */
  readonly a: number;
  readonly b: number;
}

export interface LongToneEvent extends PageEvent {
  readonly type: 'long-tone';
  readonly hz: number;
}

export function describePage(event: TwoToneEvent | LongToneEvent): string {
  return formatPage(event);
}
