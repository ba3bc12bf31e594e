import type { Feed } from '../sub-audio/decoder';
import { SAMPLES_PER_BIT } from './bits';
import { type DcsPattern, dcsPattern } from './codes';
import { evidenceFor, toneShare } from './evidence';
import { type Reading, readWord, shapeOf } from './fold';
import { GOLAY_BITS, countOnes, nearestGolayWord, rotate } from './golay';
import { Repetition } from './repetition';

/** A repeating word that has passed every test. */
export interface Finding {
  /** Undefined for a word that is not wanted. */
  readonly pattern?: DcsPattern;
  /** The level of each bit, with the next to come first. */
  readonly shape: Float64Array;
  readonly amplitude: number;
  readonly spanBits: number;
  /** How many samples ago the newest whole bit ended. */
  readonly lag: number;
}

/** One length of audio to look at. */
interface Span {
  readonly bits: number;
  readonly everyTicks: number;
  /** The repetition that makes it worth a look. */
  readonly repeats: number;
  /** The share of the folded word's energy that the code must explain. */
  readonly match: number;
  /** In natural log-odds. Ten hours of noise hold about e^21 chances to look like some code. */
  readonly evidence: number;
  /** Little more than a word may be any data, so it is believed only when a signal has just begun. */
  readonly fresh?: boolean;
}

const SPANS: readonly Span[] = [
  { bits: 28, everyTicks: 1, repeats: 0.6, match: 0.8, evidence: 25, fresh: true },
  { bits: 32, everyTicks: 1, repeats: 0.5, match: 0.75, evidence: 25, fresh: true },
  { bits: 40, everyTicks: 1, repeats: 0.45, match: 0.7, evidence: 25, fresh: true },
  { bits: 50, everyTicks: 4, repeats: 0.4, match: 0.7, evidence: 29 },
  { bits: 92, everyTicks: 8, repeats: 0.22, match: 0.6, evidence: 29 },
  { bits: 138, everyTicks: 12, repeats: 0.15, match: 0.6, evidence: 29 },
];

export const MAX_SPAN_BITS = SPANS[SPANS.length - 1].bits;

/** Bits that are plainly wrong are forgiven only in a signal that has repeated. */
const FORGIVING_BITS = 50;

/** A word that no code predicts could have been any of 2^23. */
const FREE_WORD_ODDS = 10;

const FREE_MISSES = 3;
const MAX_MISSES = 9;

const shape = new Float64Array(24);

/** Finds a repeating word in the feed. */
export class CodeSearch {
  readonly repetition: Repetition;
  private readonly wordBits: number;
  private readonly due = SPANS.map(() => 0);
  private readonly misses = SPANS.map(() => 0);

  constructor(
    private readonly feed: Feed,
    private readonly wanted: readonly DcsPattern[] | undefined,
    private readonly maxBitErrors: number,
    private readonly floorAmplitude: number,
  ) {
    this.wordBits = wanted?.[0]?.bits ?? GOLAY_BITS;
    if (wanted?.some(({ bits }) => bits !== this.wordBits)) throw new Error('one decoder cannot mix 23- and 24-bit words');
    this.repetition = new Repetition(feed, this.wordBits);
  }

  /** Looks for a wanted word in the feed from position `from` on. */
  look(from: number): Finding | undefined {
    const { repetition, due, misses } = this;
    const available = (this.feed.position - from) / SAMPLES_PER_BIT;
    for (let i = 0; i < SPANS.length && SPANS[i].bits <= available; i++) {
      if (repetition.ticks < due[i]) continue;
      const span = SPANS[i];
      const worthwhile = repetition.over(span.bits) >= span.repeats && (!span.fresh || repetition.isFresh(span.bits));
      // A tone or hum repeats too, for as long as it lasts, so looks that keep failing are spaced out.
      misses[i] = worthwhile && !span.fresh ? Math.min(misses[i] + 1, MAX_MISSES) : 0;
      due[i] = repetition.ticks + span.everyTicks * Math.max(1, misses[i] - FREE_MISSES);
      const found = worthwhile ? this.examine(span, readWord(this.feed, span.bits, this.wordBits)) : undefined;
      if (found) {
        misses.fill(0);
        return found;
      }
    }
    return undefined;
  }

  /** Looks for a word, wanted or not, that has replaced `current`. Two codes can agree in 16 bits of 23. */
  lookBeyond(from: number, current: DcsPattern): Finding | undefined {
    const span = SPANS[3];
    if (this.feed.position - from < span.bits * SAMPLES_PER_BIT || this.repetition.over(span.bits) < 0.7) return undefined;
    const reading = readWord(this.feed, span.bits, this.wordBits);
    const wrong = this.nearestRotation(reading.word, current) ^ reading.word;
    if (countOnes(wrong & reading.clear) <= (this.wanted ? this.maxBitErrors : 3)) return undefined;
    return this.examine(span, reading) ?? this.verify({ ...span, evidence: span.evidence + FREE_WORD_ODDS }, reading, reading.word);
  }

  private nearestRotation(heard: number, { word, bits }: DcsPattern): number {
    let best = word;
    for (let by = 1, fewest = countOnes(word ^ heard); by < bits && fewest; by++) {
      const rotated = rotate(word, by, bits);
      const errors = countOnes(rotated ^ heard);
      if (errors < fewest) [best, fewest] = [rotated, errors];
    }
    return best;
  }

  private examine(span: Span, reading: Reading): Finding | undefined {
    const { word: heard, clear } = reading;
    if (!this.wanted) {
      const word = nearestGolayWord(heard);
      // Any 23 bits are near some code, so a code that nobody chose is named only if no bit plainly contradicts it.
      const found = (word ^ heard) & clear ? undefined : this.verify(span, reading, word);
      return found && { ...found, pattern: dcsPattern(word) };
    }
    for (const pattern of this.wanted) {
      const word = this.nearestRotation(heard, pattern);
      const plainlyWrong = (word ^ heard) & clear;
      if (countOnes(word ^ heard) > this.maxBitErrors || (plainlyWrong && span.bits < FORGIVING_BITS)) continue;
      const found = this.verify(span, reading, word ^ plainlyWrong);
      if (found) return { ...found, pattern };
    }
    return undefined;
  }

  private verify(span: Span, { levels, droop, lag }: Reading, word: number): Finding | undefined {
    const { wordBits } = this;
    shapeOf(word, wordBits, droop, shape);
    let product = 0;
    let shapeEnergy = 0;
    let energy = 0;
    for (let bit = 0; bit < wordBits; bit++) {
      product += levels[bit] * shape[bit];
      shapeEnergy += shape[bit] * shape[bit];
      energy += levels[bit] * levels[bit];
    }
    const amplitude = product / shapeEnergy;
    const match = (amplitude * product) / energy;
    if (!(amplitude >= this.floorAmplitude && match >= span.match) || 1 - match > 0.7 * (1 - toneShare(levels, wordBits))) return undefined;
    if (!(evidenceFor(this.feed, word, wordBits, span.bits, lag) >= span.evidence)) return undefined;
    return { shape: shape.slice(0, wordBits), amplitude, spanBits: span.bits, lag };
  }
}
