import { TONE_NAMES } from '../../signalling/selcall/tone-sets';
import { WORD_TONES, type XtcssWord, wordOfTones } from '../../signalling/xtcss/word';

/** Section 1.6.20.2: a tone 1.5 times the programmed length decodes, and one twice as long does not. */
const MAX_TONE_LENGTHS = 1.75;

/** Silence must last a tone's length, less the error in timing a tone's edges. */
const MIN_SILENCE_LENGTHS = 0.7;

/** Finds four tones with silence before and after them (section 1.5.3.5). Times are in milliseconds. */
export class XtcssFramer {
  private tones = '';
  private spoiled = false;
  private sounding = false;
  private changedAt = -Infinity;

  constructor(private readonly toneMs: number) {}

  /** A normal tone began at this time or, with no number, silence did. */
  hear(number: number | undefined, at: number): void {
    const lengths = (at - this.changedAt) / this.toneMs;
    if (number === undefined && !this.sounding) return;
    if (this.sounding) this.spoiled ||= lengths > MAX_TONE_LENGTHS;
    else if (lengths >= MIN_SILENCE_LENGTHS) [this.tones, this.spoiled] = ['', false];
    if (number !== undefined && this.tones.length <= WORD_TONES) this.tones += TONE_NAMES[number];
    this.sounding = number !== undefined;
    this.changedAt = at;
  }

  get toneCount(): number {
    return this.tones.length;
  }

  /** The word, once, when it has been followed by enough silence. */
  take(now: number): XtcssWord | undefined {
    if (this.sounding || this.spoiled || now - this.changedAt < this.toneMs) return undefined;
    this.spoiled = true;
    return wordOfTones(this.tones);
  }
}
