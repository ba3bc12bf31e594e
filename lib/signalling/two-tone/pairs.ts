// Whether two tones in a row are a page. The less their timing sets them apart from sirens and tunes, the purer and
// more alone they must be.
import { clamp } from '../../dsp/statistics';
import { MAX_GAP_SECONDS, NOTICE_SECONDS, WEAK_DB, differ, follows, hasRival, isNote, isReal, matters } from './surroundings';
import { TIMINGS } from './table';
import type { Track } from './track';

/** In seconds. */
export interface Lengths {
  readonly a: number;
  readonly b: number;
}

export interface Scene {
  /** How far the stream has been analysed, in seconds. */
  readonly now: number;
  /** Nothing more will come. */
  readonly over: boolean;
  /** When audio was last lost. */
  readonly lostUntil: number;
  /** Every recent tone, in the order that they began. */
  readonly tones: readonly Track[];
  /** Those already reported. */
  readonly used: WeakSet<Track>;
}

type Verdict = 'yes' | 'no' | 'wait';

const lengthsOf = ({ aMs, bMs }: { aMs: number; bMs: number }): Lengths => ({ a: aMs / 1000, b: bMs / 1000 });

const QUICK_CALL = lengthsOf(TIMINGS.qc2);

/** Reach fast is left out: two notes of a warble are the same thing. */
const PRESETS = Object.values(TIMINGS).filter((timing) => timing !== TIMINGS['reach-fast']).map(lengthsOf);

/** No two-note siren holds a note for this long. */
const BEYOND_SIRENS_SECONDS = 2.4;

/** A vowel is seldom held steady for as long. */
const LONG_A_SECONDS = 0.7;

const SYLLABLE_SECONDS = 0.28;

/** A siren's two notes are equally long, to within this factor. */
const UNEQUAL = 1.2;

/** De-emphasis and the edge of a receiver's passband can put this much between tones at either end of the band. */
const MAX_TILT_DB = 30;

/** A second of tone any weaker than this cannot be followed, so it is something else. */
const LEAST_SNR_DB = -23;

/** Noise may make the shorter tone of a faint page read this much lower than it is. */
const A_READING_ERROR_DB = 3;

function near(seconds: number, nominal: number, share: number): boolean {
  return Math.abs(seconds - nominal) <= 0.05 + share * nominal;
}

function fits(a: Track, b: Track, timing: Lengths, share: number): boolean {
  return near(a.seconds, timing.a, share) && near(b.seconds, timing.b, share);
}

/** Loose enough for a tone that drifts by 10 Hz, fades or has been through a vocoder. */
export function isSteady(tone: Track): boolean {
  const { hz, waverHz, solidity } = tone.quality;
  return isReal(tone) && waverHz <= Math.max(6, 0.005 * hz) && solidity >= 0.6;
}

/** Steadier than anyone can sing or whistle. */
export function isMachineMade(tone: Track): boolean {
  const { hz, jitterHz, dying } = tone.quality;
  return jitterHz <= Math.max(0.3, 0.0004 * hz) && !dying;
}

/** Unbroken, and with no other sound as loud. */
function isPure(tone: Track): boolean {
  const { hz, waverHz, solidity, snrDb, share, shareOfSound } = tone.quality;
  // A short tone is timed well only when it is strong.
  if (snrDb < WEAK_DB || (tone.seconds < 0.5 && (snrDb < -13 || share < 0.07))) return false;
  return solidity >= 0.78 && isMachineMade(tone) && waverHz <= Math.max(2.5, 0.0015 * hz) && shareOfSound >= 0.7;
}

/** Two tones no longer than syllables have nothing else to tell them from speech. */
function isFlawless({ quality }: Track): boolean {
  return quality.share >= 0.35 && quality.shareOfSound >= 0.95 && quality.solidity >= 0.9;
}

export class PairRules {
  private readonly shortestA: number;
  readonly longestA: number;

  /** With no `timing`, any that can be told from other sounds. */
  constructor(private readonly timing?: Lengths) {
    // A squelch that opens late cuts tone A short.
    this.shortestA = timing ? 0.6 * timing.a : 0.3;
    this.longestA = timing ? 1.35 * timing.a + 0.1 : 4.2;
  }

  /** Whether a tone that has ended could be an A. */
  couldLead(tone: Track): boolean {
    if (tone.seconds < this.shortestA || tone.seconds > this.longestA || !isSteady(tone)) return false;
    return tone.seconds >= (this.timing ? this.shortestA : LONG_A_SECONDS) || isPure(tone) || tone.quality.snrDb < WEAK_DB;
  }

  judge(a: Track, b: Track, scene: Scene): Verdict {
    if (!this.couldLead(a)) return 'no';
    const notYet = b.open ? 'wait' : 'no';
    if (!differ(a, b) || !isSteady(b)) return notYet;
    if (Math.abs(a.quality.levelDb - b.quality.levelDb) > MAX_TILT_DB) return notYet;
    const rivalled = (limitDb: (other: Track) => number): boolean => hasRival(a, scene.tones, limitDb) || hasRival(b, scene.tones, limitDb);
    // Hum or a whine was there before and carries on through both tones. It may be as loud as they are.
    if (rivalled((other) => (other.start < a.start - 0.3 && other.end > b.end - 0.3 ? 4 : -9))) return notYet;

    if ((a.quality.dying && b.quality.dying) || (a.overtone && b.overtone)) return notYet;
    if (a.seconds < SYLLABLE_SECONDS && !(isFlawless(a) && isFlawless(b))) return notYet;

    const musical = isNote(a) && isNote(b);
    const afterTones = scene.tones.some((tone) => follows(tone, a) && !scene.used.has(tone)
      && (musical || tone.seconds < BEYOND_SIRENS_SECONDS) && matters(tone, a) && differ(tone, a));
    const machineMade = isMachineMade(a) && isMachineMade(b);
    const pure = isPure(a) && isPure(b) && !rivalled(() => -12);
    // The exact timing of a long page makes up for one fault.
    if (this.isExactAndLong(a, b) && Number(musical) + Number(afterTones) + Number(!machineMade) <= 1) {
      if (machineMade || !rivalled(() => -15)) return 'yes';
    }
    if (afterTones || !machineMade) return notYet;
    if (!musical && b.seconds >= this.enoughB(a) && (pure || this.isLong(a, b))) return 'yes';
    if (b.open) return 'wait';
    return pure ? this.judgeEnded(a, b, scene, musical) : 'no';
  }

  /** When a page's A is the last page's B, the two run together. This is the length of such an A, if `tone` holds one. */
  mergedA(tone: Track, next: Track): number | undefined {
    const timings = this.timing ? [this.timing] : [QUICK_CALL, lengthsOf(TIMINGS.ge)];
    // Until it ends, the next tone could be a group call. It may in turn hold another A.
    if (next.open || !isSteady(next) || !isMachineMade(next) || !differ(tone, next)) return undefined;
    return timings.find(({ a, b }) => near(tone.seconds, a + b, 0.08) && (near(next.seconds, b, 0.12) || near(next.seconds, a + b, 0.08)))?.a;
  }

  /** Long enough to be believed in noise or under speech. */
  private isLong(a: Track, b: Track): boolean {
    const snrDb = Math.min(a.quality.snrDb, b.quality.snrDb);
    if (b.quality.snrDb < LEAST_SNR_DB || a.quality.snrDb < LEAST_SNR_DB - (b.quality.snrDb < WEAK_DB ? A_READING_ERROR_DB : 0)) return false;
    if (this.timing) return this.timing.a + this.timing.b >= 2.5;
    // Nothing can be told of a weak tone but its length, so that must suit Quick Call II. Noise may hide part of it.
    return (snrDb < WEAK_DB ? a.seconds > 0.4 && a.seconds < 1.8 : a.seconds >= LONG_A_SECONDS) && b.seconds >= 2;
  }

  private isExactAndLong(a: Track, b: Track): boolean {
    const timing = this.timing ?? QUICK_CALL;
    return this.isLong(a, b) && near(a.seconds, timing.a, 0.12) && b.seconds >= Math.max(0.87 * timing.b, this.enoughB(a));
  }

  /** How long B must have lasted for the page to be reported while it still sounds. */
  private enoughB(a: Track): number {
    const beyondSirens = a.seconds < BEYOND_SIRENS_SECONDS ? UNEQUAL * a.seconds + 0.05 : 0;
    if (this.timing) return Math.max(0.7 * this.timing.b, beyondSirens);
    // Until it has outlasted an A, it may be one.
    return a.seconds < 0.55 ? 2 : Math.max(1.3, beyondSirens);
  }

  private judgeEnded(a: Track, b: Track, scene: Scene, musical: boolean): Verdict {
    const timings = this.timing ? [this.timing] : PRESETS;
    if (!musical && a.seconds > 1.8 && timings.some((timing) => fits(a, b, timing, 0.06))) return 'yes';
    const known = timings.some((timing) => fits(a, b, timing, this.timing ? 0.25 : musical ? 0.02 : 0.12));
    if (!known && (this.timing || musical || Math.min(a.seconds, b.seconds) < 0.75)) return 'no';

    const next = scene.tones.find((tone) => follows(b, tone) && matters(tone, b) && differ(tone, b));
    // A signal that goes on will do so after the same gap.
    const gap = clamp(b.start - a.end, 0, MAX_GAP_SECONDS);
    if (!next) return scene.over || scene.now >= b.end + gap + NOTICE_SECONDS ? 'yes' : 'wait';
    // Only another page may follow, and it must not be the siren's first note again.
    if (!known || musical || !differ(next, a)) return 'no';
    if (next.open) return 'wait';
    return near(next.seconds, a.seconds, 0.12) ? 'yes' : 'no';
  }
}
