// What else was sounding with, before and after a tone.
import { type Track, reachHz } from './track';

/** Noise alone makes a track this strong about once in ten hours. */
const LEAST_STRENGTH = 26;

/** The longest silence inside a page, or between the tones of a tune. */
export const MAX_GAP_SECONDS = 0.5;

/** Echo, or an encoder with two oscillators, can leave one tone sounding this far into the next. */
const MAX_OVERLAP_SECONDS = 0.35;

/** A tone that follows another is known of this long after it begins. */
export const NOTICE_SECONDS = 0.3;

/** A tone this far below another is no part of the same signal. */
const NEGLIGIBLE_DB = 12;

export function isReal(tone: Track): boolean {
  return tone.quality.strength >= LEAST_STRENGTH;
}

export function differ(one: Track, other: Track): boolean {
  return Math.abs(one.quality.hz - other.quality.hz) > 1.3 * reachHz(one.quality.hz);
}

/** Within 3 cents of a note at concert pitch, which one paging tone in 17 is. */
export function isNote({ quality }: Track): boolean {
  const semitones = 12 * Math.log2(quality.hz / 440);
  return Math.abs(semitones - Math.round(semitones)) < 0.03;
}

export function follows(first: Track, second: Track): boolean {
  const gap = second.start - first.end;
  return gap <= MAX_GAP_SECONDS && gap >= -MAX_OVERLAP_SECONDS && second.start > first.start && second.end > first.end;
}

export function matters(other: Track, tone: Track): boolean {
  return isReal(other) && other.quality.levelDb > tone.quality.levelDb - NEGLIGIBLE_DB;
}

/**
 * The level, relative to `tone`, of the loudest of `others` that sounded with it. Harmonics are allowed for, since
 * clipping makes odd ones and any distortion some even ones.
 */
export function rivalDb(tone: Track, others: readonly Track[]): number {
  let loudest = -Infinity;
  for (const other of others) {
    const overlap = Math.min(tone.end, other.end) - Math.max(tone.start, other.start);
    if (overlap < 0.6 * tone.seconds || !isReal(other) || !differ(tone, other)) continue;
    const multiple = other.quality.hz / tone.quality.hz;
    const harmonic = Math.abs(multiple / Math.round(multiple) - 1) < 0.003 ? Math.round(multiple) : 0;
    const allowanceDb = !harmonic ? 0 : harmonic % 2 ? 10 : 3;
    loudest = Math.max(loudest, other.quality.levelDb - tone.quality.levelDb - allowanceDb);
  }
  return loudest;
}
