import { type Scene, type Verdict, isSteady } from './pairs';
import { MAX_GAP_SECONDS, NOTICE_SECONDS, differ, follows, isReal, matters, rivalDb } from './surroundings';
import type { Track } from './track';

/** A tone below this level may be a whine on the feed, so it must also end as a page does. */
const FAINT_DB = -32;

/** Group calls last 8 s. */
const LONGEST_FAINT_SECONDS = 10;

/** How far off a length may be measured. */
const SLACK_SECONDS = 0.04;

/** Whether a tone that is in no pair is a page by itself. `longestA` is how long it could last and yet begin a pair. */
export function judgeLongTone(tone: Track, scene: Scene, shortest: number, longestA: number): Verdict {
  const notYet = tone.open ? 'wait' : 'no';
  if (tone.seconds < shortest - SLACK_SECONDS || !isSteady(tone)) return notYet;
  const { levelDb, snrDb, hz, waverHz, solidity, share, shareOfSound } = tone.quality;
  if (levelDb < FAINT_DB) {
    if (tone.open || tone.seconds > Math.max(LONGEST_FAINT_SECONDS, 1.25 * shortest)) return notYet;
    // Nothing shows that a tone which fills the stream was switched on or off, except that it has the channel to itself.
    if (tone.start < 0.2 && scene.over && tone.end > scene.now - 0.4 && snrDb < 30) return 'no';
  } else if (tone.open && tone.seconds <= longestA) {
    return 'wait';
  }
  if (waverHz > Math.max(5, 0.003 * hz) || solidity < 0.88 || (share < 0.25 && shareOfSound < 0.5)) return notYet;

  // A whine that was there before is no rival, unless it is the louder.
  const others = scene.tones.filter((other) => other.start > tone.start - 1 || other.quality.levelDb > levelDb);
  if (rivalDb(tone, others) > -10) return notYet;
  const earlier = scene.tones.filter((other) => other.start < tone.start && other.end > tone.start - 2 * MAX_GAP_SECONDS && isReal(other));
  // The rest of a tone that was broken.
  if (earlier.some((other) => !differ(other, tone) && matters(other, tone) && (scene.used.has(other) || other.seconds > LONGEST_FAINT_SECONDS))) return 'no';
  if (tone.seconds > longestA) return 'yes';
  if (!scene.over && scene.now < tone.end + MAX_GAP_SECONDS + NOTICE_SECONDS) return 'wait';
  // A tone as short as an A, among others that are in no page, is a note of a tune.
  const notes = scene.tones.filter((other) => !scene.used.has(other) && (follows(other, tone) || follows(tone, other)));
  return notes.some((other) => other.seconds > 0.3 && matters(other, tone) && isSteady(other) && differ(other, tone)) ? 'wait' : 'yes';
}
