// Whether two tones in a row are a page. The less their timing sets them apart from sirens and tunes, the purer and
// more alone they must be.
import { MAX_GAP_SECONDS, NOTICE_SECONDS, differ, follows, isNote, isReal, matters, rivalDb } from './surroundings';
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
  /** Every recent tone. */
  readonly tones: readonly Track[];
  /** Those already reported. */
  readonly used: WeakSet<Track>;
}

export type Verdict = 'yes' | 'no' | 'wait';

const lengthsOf = ({ aMs, bMs }: { aMs: number; bMs: number }): Lengths => ({ a: aMs / 1000, b: bMs / 1000 });

/** Reach fast is left out: two notes of a warble are the same thing. */
const PRESETS = Object.values(TIMINGS).filter((timing) => timing !== TIMINGS['reach-fast']).map(lengthsOf);

/** No two-note siren holds a note for this long. */
const BEYOND_SIRENS_SECONDS = 2.4;

/** A siren's two notes are equally long, to within this factor. */
const UNEQUAL = 1.2;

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

/** Steadier than a voice or a whistle, and with no other sound as loud. */
function isPure(tone: Track): boolean {
  const { hz, waverHz, solidity, share, shareOfSound } = tone.quality;
  // A short tone is placed and timed well only when it is strong.
  return waverHz <= Math.max(2.5, 0.0015 * hz) && solidity >= 0.8 && shareOfSound >= 0.6 && (tone.seconds > 0.6 || share >= 0.1);
}

export class PairRules {
  readonly shortestA: number;
  readonly longestA: number;

  /** With no `timing`, any that can be told from other sounds. */
  constructor(private readonly timing?: Lengths) {
    // A squelch that opens late cuts tone A short.
    this.shortestA = timing ? 0.6 * timing.a : 0.3;
    this.longestA = timing ? 1.35 * timing.a + 0.1 : 4.2;
  }

  judge(a: Track, b: Track, scene: Scene): Verdict {
    if (a.seconds < this.shortestA || a.seconds > this.longestA || !isSteady(a)) return 'no';
    const notYet = b.open ? 'wait' : 'no';
    if (!differ(a, b) || !isSteady(b)) return notYet;
    // Hum or a whine carries on through both tones.
    const passing = scene.tones.filter((tone) => tone.start > a.start + 0.2 || tone.end < b.end - 0.3);
    if (Math.max(rivalDb(a, passing), rivalDb(b, passing)) > -8) return notYet;

    const before = scene.tones.filter((tone) =>
      !scene.used.has(tone) && tone.seconds < BEYOND_SIRENS_SECONDS && follows(tone, a) && matters(tone, a) && differ(tone, a));
    const musical = isNote(a) && isNote(b);
    const pure = isPure(a) && isPure(b) && Math.max(rivalDb(a, scene.tones), rivalDb(b, scene.tones)) < -12;
    if (this.isToneAndVoice(a, b, before.length > 0) && (!musical || (pure && !before.length))) return 'yes';
    if (!pure || before.length) return notYet;
    if (b.seconds >= this.enoughB(a)) return 'yes';
    return b.open ? 'wait' : this.judgeEnded(a, b, scene, musical);
  }

  /** When a page's A is the last page's B, the two run together. This is the length of such an A, if `tone` holds one. */
  mergedA(tone: Track, next: Track): number | undefined {
    const timings = this.timing ? [this.timing] : [TIMINGS.qc2, TIMINGS.ge].map(lengthsOf);
    const merged = timings.find(({ a, b }) => tone.seconds > b + 0.7 * a && tone.seconds < b + 1.6 * a && next.seconds > 0.85 * b);
    return merged && isSteady(next) && differ(tone, next) && (this.timing || next.seconds < merged.b + 0.3) ? merged.a : undefined;
  }

  /** About a second, then two or more: a timing that is evidence in itself. After other tones, it must be exact. */
  private isToneAndVoice(a: Track, b: Track, afterTones: boolean): boolean {
    const { timing } = this;
    if (timing && timing.a + timing.b < 2.5) return false;
    if (afterTones) return near(a.seconds, timing?.a ?? 1, 0.12) && b.seconds >= Math.max(0.87 * (timing?.b ?? 3), UNEQUAL * a.seconds);
    if (timing) return b.seconds >= this.enoughB(a);
    return a.seconds >= 0.55 && b.seconds >= Math.max(2, UNEQUAL * a.seconds);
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
    if (a.seconds > 1.8 && timings.some((timing) => fits(a, b, timing, 0.06))) return 'yes';
    const known = timings.some((timing) => fits(a, b, timing, this.timing ? 0.25 : 0.12));
    if (!known && (this.timing || Math.min(a.seconds, b.seconds) < 0.75)) return 'no';

    const after = scene.tones.filter((tone) => follows(b, tone) && matters(tone, b) && differ(tone, b));
    // A signal that goes on will do so after the same gap.
    const gap = Math.min(MAX_GAP_SECONDS, Math.max(0, b.start - a.end));
    if (!after.length) return scene.over || scene.now >= b.end + gap + NOTICE_SECONDS ? 'yes' : 'wait';
    // Only another page may follow, and it must not be the siren's first note again.
    if (!known || musical || !after.every((tone) => differ(tone, a))) return 'no';
    if (after.some((tone) => tone.open)) return 'wait';
    return after.some((tone) => near(tone.seconds, a.seconds, 0.12)) ? 'yes' : 'no';
  }
}
