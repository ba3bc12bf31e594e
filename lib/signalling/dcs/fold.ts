// Reads one word from the end of the feed, by averaging its repeats.
import type { Feed } from '../sub-audio/decoder';
import { SAMPLES_PER_BIT, bitAt, signOf } from './bits';

const MAX_BITS = 24;

/** What a coupling capacitor takes from a level in one bit: none, and corners at 4, 10, 18, 30 and 55 Hz. */
const DROOPS = [0, 0.2, 0.47, 0.85, 1.4, 2.6];

/** The arrays are shared, and valid until the next reading. Bit 0 is the oldest of the last word. */
export interface Reading {
  readonly word: number;
  /** The mean level of each bit, without DC. */
  readonly levels: Float64Array;
  /** The bits that lie well clear of the slicer, as a mask. */
  readonly clear: number;
  readonly droop: number;
  /** How many samples ago the newest whole bit ended. */
  readonly lag: number;
}

const sums = new Float64Array(MAX_BITS * SAMPLES_PER_BIT);
const levels = new Float64Array(MAX_BITS);
const charge = new Float64Array(MAX_BITS);

function removeMean(values: Float64Array, count: number): void {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[i];
  for (let i = 0; i < count; i++) values[i] -= sum / count;
}

/** Fills `levels` at the timing where bits differ most from their neighbours, and returns that timing. */
function fold({ samples, end }: Feed, spanBits: number, wordBits: number): number {
  const period = wordBits * SAMPLES_PER_BIT;
  const span = spanBits * SAMPLES_PER_BIT;
  for (let ago = 0; ago < period; ago++) {
    let sum = 0;
    let count = 0;
    for (let at = ago; at < span; at += period, count++) sum += bitAt(samples, end - at);
    sums[ago] = sum / count;
  }
  let lag = 0;
  for (let timing = 0, most = 0; timing < SAMPLES_PER_BIT; timing++) {
    let energy = 0;
    for (let ago = timing, last = sums[period - SAMPLES_PER_BIT + timing]; ago < period; last = sums[ago], ago += SAMPLES_PER_BIT) {
      energy += (sums[ago] - last) * (sums[ago] - last);
    }
    if (energy > most) {
      most = energy;
      lag = timing;
    }
  }
  for (let bit = 0; bit < wordBits; bit++) levels[bit] = sums[lag + (wordBits - 1 - bit) * SAMPLES_PER_BIT];
  removeMean(levels, wordBits);
  return lag;
}

/** Adding back the running sum undoes a coupling capacitor. The right amount makes all bits the same size. */
export function readWord(feed: Feed, spanBits: number, wordBits: number): Reading {
  const lag = fold(feed, spanBits, wordBits);
  for (let bit = 0, sum = 0; bit < wordBits; sum += levels[bit++]) charge[bit] = sum + levels[bit] / 2;
  removeMean(charge, wordBits);
  let droop = 0;
  let meanSize = 0;
  for (let i = 0, best = 0; i < DROOPS.length; i++) {
    let size = 0;
    let energy = 0;
    for (let bit = 0; bit < wordBits; bit++) {
      const level = levels[bit] + DROOPS[i] * charge[bit];
      size += Math.abs(level);
      energy += level * level;
    }
    if (size * size > best * energy) {
      best = (size * size) / energy;
      droop = DROOPS[i];
      meanSize = size / wordBits;
    }
  }
  let word = 0;
  let clear = 0;
  for (let bit = 0; bit < wordBits; bit++) {
    const level = levels[bit] + droop * charge[bit];
    if (level > 0) word |= 1 << bit;
    if (Math.abs(level) > meanSize / 2) clear |= 1 << bit;
  }
  return { word, levels, clear, droop, lag };
}

/** Writes the levels that a word of amplitude 1 has after a coupling capacitor. */
export function shapeOf(word: number, wordBits: number, droop: number, shape: Float64Array): void {
  // Three times round, for the capacitor to settle.
  for (let i = 0, sum = 0; i < (droop ? 3 : 1) * wordBits; i++) {
    const bit = i % wordBits;
    sum += shape[bit] = (signOf(word, bit) - droop * sum) / (1 + droop / 2);
  }
  removeMean(shape, wordBits);
}
