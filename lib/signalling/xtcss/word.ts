// The four tones that open and close an XTCSS call (CMX883 section 1.5.5): two address digits, then S0 and S1.
import { expandRepeats, withRepeats } from '../selcall/code';
import { TONE_NAMES, type ToneSet, toneSetNamed } from '../selcall/tone-sets';

export { MAINTENANCE_HZ } from '../ctcss/tones';

export const XTCSS_TONES: ToneSet = toneSetNamed('EEA-CML');
export const WORD_TONES = 4;
export const ADDRESSES = { min: 1, max: 99, integer: true } as const;
export const ALL_CALL = 40;
export const OPTIONS = { min: 0, max: 3, integer: true } as const;

const S0_SILENT = 0xb;
const S0_VOICE = 0xc;
const S1_END = 8;

/** The third tone of every word is one of these. D is reserved. */
export const S0_TONES = 'BCD';

/** A word as the chip's registers hold it: tone numbers, with no repeat tones. */
export interface XtcssWord {
  readonly address: number;
  readonly s0: number;
  readonly s1: number;
}

export interface XtcssCall {
  readonly address: number;
  /** False for a silent call. */
  readonly voice: boolean;
  readonly compressed: boolean;
  /** The user option of a silent call; 0 for a voice call. */
  readonly option: number;
}

/** The tones on the air: "4EB0". */
export function tonesOfWord({ address, s0, s1 }: XtcssWord): string {
  return withRepeats(String(address).padStart(2, '0') + TONE_NAMES[s0] + TONE_NAMES[s1]);
}

/** Undefined unless there are four tones that begin with a valid address. S0 and S1 may be reserved values. */
export function wordOfTones(tones: string): XtcssWord | undefined {
  const match = /^(?!00)(\d\d)([0-9A-D])([0-9A-D])$/.exec(expandRepeats(tones));
  return match ? { address: Number(match[1]), s0: TONE_NAMES.indexOf(match[2]), s1: TONE_NAMES.indexOf(match[3]) } : undefined;
}

export function callWord({ address, voice, compressed, option }: XtcssCall): XtcssWord {
  return voice ? { address, s0: S0_VOICE, s1: Number(compressed) } : { address, s0: S0_SILENT, s1: option };
}

export function endWord(address: number): XtcssWord {
  return { address, s0: S0_SILENT, s1: S1_END };
}

export function isEndWord({ s0, s1 }: XtcssWord): boolean {
  return s0 === S0_SILENT && s1 === S1_END;
}

/** The call that a word opens. Undefined for an end of message, and for the reserved values. */
export function callOfWord({ address, s0, s1 }: XtcssWord): XtcssCall | undefined {
  if (s0 === S0_VOICE && s1 <= 1) return { address, voice: true, compressed: s1 === 1, option: 0 };
  if (s0 === S0_SILENT && s1 <= OPTIONS.max) return { address, voice: false, compressed: false, option: s1 };
  return undefined;
}
