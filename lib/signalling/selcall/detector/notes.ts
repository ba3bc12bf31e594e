// The spotter's tones, and whether the latest few look enough like a call to be worth reading.
import { CORE_RATE, msToSamples } from '../../../dsp/blocks';
import type { ToneSet } from '../tone-sets';
import { TIMING, offsetLimit } from './geometry';

/** What a tone must exceed to earn anything, and the most that it can earn, so that two loud vowels are not enough. */
const FREE_STRENGTH = 6;
const MAX_CREDIT = 7;

/** What a call must earn, for each tone that it should have. Three good tones of five are enough. */
const CREDIT_PER_TONE = 3.5;

/** A call with a tone this strong is loud enough for all but one of its tones to have been seen. */
const PLAIN = 40;

/** Unless they are all as pure as this, and have drowned the others. */
const BEYOND_VOWELS = 200;

/** Behind a faint call the hiss is steady. Behind a run of faint vowels it changes by more than this. */
const MAX_NOISE_CHANGE = 2.3;

/** Tones this strong count even from an encoder whose tones disagree about its offset. */
const UNMISTAKABLE = 60;

/** A tone that the spotter saw. Positions are the ends of its windows. */
export interface Note {
  readonly from: number;
  to: number;
  /** As measured where it was strongest. */
  hz: number;
  strength: number;
  /** The noise in the middle of the band at that moment. */
  background: number;
}

/** How well the spotter measures a faint tone of this set. */
function errorHz(set: ToneSet): number {
  return (0.3 * CORE_RATE) / msToSamples(set.toneMs);
}

/** The frequency of the set's tone that a note could be, or 0. */
function nominalHz(set: ToneSet, hz: number): number {
  const slack = errorHz(set);
  const limit = offsetLimit(set);
  for (const tone of set.hz) if (Math.abs(hz - tone) <= tone * limit + slack) return tone;
  return 0;
}

/** How far back from the latest note the first tone of the shortest call could be. */
export function reachOf(set: ToneSet, minTones: number): number {
  return (minTones - 0.6) * TIMING.longest * msToSamples(set.toneMs);
}

/** The first of a run of notes, ending with the latest, that are different tones of the set, in tune together and at its pace. */
export function startOfRun(notes: readonly Note[], set: ToneSet, minTones: number): Note | undefined {
  const latest = notes[notes.length - 1];
  let nextHz = nominalHz(set, latest.hz);
  if (!nextHz) return undefined;
  const scale = latest.hz / nextHz;
  const spacing = 0.55 * msToSamples(set.toneMs);
  const earliest = latest.from - reachOf(set, minTones);
  const creditOf = ({ strength }: Note): number => Math.min(MAX_CREDIT, strength - FREE_STRENGTH);
  let first = latest;
  let credit = creditOf(latest);
  let count = 1;
  let strongest = latest.strength;
  let weakest = latest.strength;
  for (let i = notes.length - 2; i >= 0 && notes[i].to >= earliest; i--) {
    const note = notes[i];
    const hz = nominalHz(set, note.hz);
    if (!hz || (first.from + first.to - note.from - note.to) / 2 < spacing || (hz === nextHz && first.from - note.to < 2 * spacing)) continue;
    const inTune = Math.abs(note.hz - hz * scale) <= errorHz(set) + 0.002 * hz;
    if (!inTune && Math.min(note.strength, latest.strength) < UNMISTAKABLE) continue;
    const change = note.background / latest.background;
    if (Math.max(note.strength, latest.strength) < UNMISTAKABLE && Math.max(change, 1 / change) > MAX_NOISE_CHANGE) continue;
    credit += creditOf(note);
    count++;
    strongest = Math.max(strongest, note.strength);
    weakest = Math.min(weakest, note.strength);
    first = note;
    nextHz = hz;
  }
  return credit >= CREDIT_PER_TONE * minTones && (strongest < PLAIN || count >= minTones - 1 || weakest > BEYOND_VOWELS) ? first : undefined;
}
