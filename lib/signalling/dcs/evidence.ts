// Whether a word really is what the feed holds. Hum, tones and rumble all correlate with some word.
import type { Feed } from '../sub-audio/decoder';
import { SAMPLES_PER_BIT, bitAt, signOf } from './bits';

/** A constant and the two levels before a bit; that bit of the word and its two neighbours; the level itself. */
const TERMS = 7;
const OWN_TERMS = 3;
const row = new Float64Array(TERMS);
const gram = new Float64Array(TERMS * TERMS);

/**
 * The log-odds that the word explains the last `spanBits` better than their own past does. Their past alone predicts
 * a tone or coloured noise, and with the word it also follows whatever filters the signal has been through.
 */
export function evidenceFor({ samples, end }: Feed, word: number, wordBits: number, spanBits: number, lag: number): number {
  const newest = end - lag;
  const offset = bitAt(samples, newest);
  gram.fill(0);
  row[0] = 1;
  for (let ago = 0; ago < spanBits; ago++) {
    const at = newest - ago * SAMPLES_PER_BIT;
    const bit = wordBits - 1 - (ago % wordBits);
    row[1] = bitAt(samples, at - SAMPLES_PER_BIT) - offset;
    row[2] = bitAt(samples, at - 2 * SAMPLES_PER_BIT) - offset;
    row[3] = signOf(word, bit);
    row[4] = signOf(word, (bit + 1) % wordBits);
    row[5] = signOf(word, (bit + wordBits - 1) % wordBits);
    row[6] = bitAt(samples, at) - offset;
    for (let i = 0; i < TERMS; i++) for (let j = i; j < TERMS; j++) gram[i * TERMS + j] += row[i] * row[j];
  }
  // Eliminating a term leaves, in the last corner, the error that remains with it.
  const corner = gram.length - 1;
  const least = 1e-4 * gram[corner] + Number.MIN_VALUE;
  let without = 0;
  for (let term = 0; term < TERMS - 1; term++) {
    if (term === OWN_TERMS) without = gram[corner];
    const pivot = gram[term * TERMS + term];
    if (pivot < 1e-9 * (term === 1 || term === 2 ? least : 1)) continue;
    for (let i = term + 1; i < TERMS; i++) {
      for (let j = i; j < TERMS; j++) gram[i * TERMS + j] -= (gram[term * TERMS + i] * gram[term * TERMS + j]) / pivot;
    }
  }
  return ((spanBits - TERMS + 1) / 2) * Math.log((without + least) / (gram[corner] + least));
}

/** The share of the levels' energy that their strongest sine holds. */
export function toneShare(levels: Float64Array, wordBits: number): number {
  let most = 0;
  let total = 0;
  for (let line = 1; 2 * line <= wordBits; line++) {
    const coefficient = 2 * Math.cos((2 * Math.PI * line) / wordBits);
    let last = 0;
    let before = 0;
    for (let bit = 0; bit < wordBits; bit++) {
      const next = levels[bit] + coefficient * last - before;
      before = last;
      last = next;
    }
    const power = last * last + before * before - coefficient * last * before;
    most = Math.max(most, power);
    total += power;
  }
  return most / total;
}
