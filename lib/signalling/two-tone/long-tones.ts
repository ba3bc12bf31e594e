import { type Scene, isMachineMade, isSteady } from './pairs';
import { MAX_GAP_SECONDS, NOTICE_SECONDS, differ, follows, hasRival, isNote, isReal, matters } from './surroundings';
import type { Track } from './track';

/** A tone below this level may be a whine on the feed, so it must also end as a page does. */
const FAINT_DB = -32;

/** Group calls last 8 s. */
const LONGEST_FAINT_SECONDS = 10;

/** In more noise than this, the tone could be a B whose A was not heard. */
const LEAST_SNR_DB = -14;

/** A steady tone this long may waver a little, as one does through a vocoder. */
const BEYOND_BREATH_SECONDS = 6;

/** How far off a length may be measured. */
const SLACK_SECONDS = 0.04;

/** Whether a tone that is in no pair, and has ended or outlasted `longestA`, can by now be called a page by itself. */
export function isLongTone(tone: Track, scene: Scene, shortest: number, longestA: number): boolean {
  if (tone.seconds < shortest - SLACK_SECONDS || !isSteady(tone) || tone.overtone || tone.keyed) return false;
  if (tone.seconds < BEYOND_BREATH_SECONDS && !isMachineMade(tone)) return false;
  const { levelDb, snrDb, hz, waverHz, solidity, shareOfSound } = tone.quality;
  if (levelDb < FAINT_DB) {
    if (tone.open || tone.seconds > Math.max(LONGEST_FAINT_SECONDS, 1.25 * shortest)) return false;
    // Nothing shows that a tone which fills the stream was switched on or off, except that it has the channel to itself.
    if (tone.start < 0.2 && scene.over && tone.end > scene.now - 0.4 && snrDb < 30) return false;
  }
  if (waverHz > Math.max(5, 0.003 * hz) || solidity < 0.88 || snrDb < LEAST_SNR_DB || shareOfSound < 0.5) return false;

  // A whine that was there before is a rival only if it is about as loud.
  if (hasRival(tone, scene.tones, (other) => (other.start < tone.start - 0.3 ? -3 : -10))) return false;
  const earlier = scene.tones.filter((other) => other.start < tone.start && other.end > tone.start - 2 * MAX_GAP_SECONDS && isReal(other));
  // The rest of a tone that was broken.
  if (earlier.some((other) => !differ(other, tone) && matters(other, tone) && (scene.used.has(other) || other.seconds > LONGEST_FAINT_SECONDS))) return false;
  if (isNote(tone) && earlier.some((other) => isNote(other) && matters(other, tone) && differ(other, tone))) return false;
  if (tone.seconds > longestA) return true;
  // It could be a B whose A was lost.
  if (Math.abs(tone.start - scene.lostUntil) < MAX_GAP_SECONDS) return false;
  if (!scene.over && scene.now < tone.end + MAX_GAP_SECONDS + NOTICE_SECONDS) return false;
  // A tone as short as an A, among others that are in no page, is a note of a tune.
  const notes = scene.tones.filter((other) => !scene.used.has(other) && (follows(other, tone) || follows(tone, other)));
  return !notes.some((other) => other.seconds > 0.3 && matters(other, tone) && isSteady(other) && differ(other, tone));
}
