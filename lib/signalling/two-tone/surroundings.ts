// What else was sounding with, before and after a tone.
import { CORE_RATE } from '../../dsp/blocks';
import { type Track, reachHz } from './track';

/** A second of tone at -20 dB has about 50. Noise alone seldom reaches 18. */
const LEAST_STRENGTH = 22;

/** The longest silence inside a page, or between the tones of a tune. */
export const MAX_GAP_SECONDS = 0.5;

/** Noise blurs the ends of tones this weak, which widens the gap or the overlap between them. */
export const WEAK_DB = -16;
const MAX_WEAK_GAP_SECONDS = 0.8;

/** Echo, or an encoder with two oscillators, can leave one tone sounding this far into the next. */
const MAX_OVERLAP_SECONDS = 0.45;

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
  if (gap > MAX_WEAK_GAP_SECONDS || gap < -MAX_WEAK_GAP_SECONDS || second.start <= first.start || second.end <= first.end) return false;
  return (gap <= MAX_GAP_SECONDS && gap >= -MAX_OVERLAP_SECONDS) || second.quality.snrDb < WEAK_DB;
}

/** Whether `other` is a tone of the same order as `tone`, and not noise or a scrap of speech. */
export function matters(other: Track, tone: Track): boolean {
  const { levelDb, share, solidity } = other.quality;
  return isReal(other) && levelDb > tone.quality.levelDb - NEGLIGIBLE_DB && share > 0.3 * tone.quality.share && solidity > 0.5;
}

/** How loud a line at `hz` may be for being a harmonic. Clipping makes strong odd ones, and any distortion some even ones. */
function harmonicAllowanceDb(hz: number, fundamentalHz: number): number {
  const number = Math.round(hz / fundamentalHz);
  if (Math.abs(hz - number * fundamentalHz) < 0.002 * hz) return number % 2 ? 10 : 3;
  // Clipped samples fold their third harmonic back into the band.
  return Math.abs(Math.abs(CORE_RATE - 3 * fundamentalHz) - hz) < 2 ? 6 : 0;
}

/** Whether, for most of `tone`, others sounded with it at more than `limitDb` above it. */
export function hasRival(tone: Track, others: readonly Track[], limitDb: (other: Track) => number): boolean {
  const { hz, levelDb, solidity } = tone.quality;
  let covered = 0;
  for (const other of others) {
    const overlap = Math.min(tone.end, other.end) - Math.max(tone.start, other.start);
    if (overlap < 0.6 * Math.min(1, tone.seconds) || !isReal(other) || !differ(tone, other)) continue;
    // Speech over a tone is far less steady than it. A voice's own harmonics are not, and sidebands come and go with it.
    const together = Math.abs(other.start - tone.start) < 0.15 && Math.abs(other.end - tone.end) < 0.15;
    if (!together && other.quality.solidity < 0.6 * solidity) continue;
    if (other.quality.levelDb - levelDb > limitDb(other) + harmonicAllowanceDb(other.quality.hz, hz)) covered += overlap;
  }
  return covered >= 0.6 * tone.seconds;
}
