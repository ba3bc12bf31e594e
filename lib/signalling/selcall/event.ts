import type { Measured, TimedEvent } from '../event';

export interface SelcallEvent extends TimedEvent, Measured {
  readonly type: 'selcall';
  readonly start: number;
  readonly toneSet: string;
  /** As heard: "1E234". */
  readonly tones: string;
  /** With repeats expanded: "11234". */
  readonly code: string;
  /** The two five-digit addresses, when a separator tone joins them. */
  readonly parts?: readonly string[];
  /** The tone of a Motorola 5/6-tone preamble. */
  readonly preamble?: string;
  /** The measured length of one tone. */
  readonly toneMs: number;
  /** How far the tones were from their nominal frequencies. */
  readonly offsetPercent: number;
}

export function describeSelcall({ code, parts }: SelcallEvent): string {
  return parts?.join('-') ?? code;
}
