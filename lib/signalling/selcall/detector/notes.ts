// The spotter's tones, and whether the latest few look enough like a call to be worth reading.
import { CORE_RATE, msToSamples } from '../../../dsp/blocks';
import { sum } from '../../../dsp/statistics';
import { TONE_NAMES, type ToneSet } from '../tone-sets';
import { TIMING, offsetLimit } from './geometry';

/** What a tone must exceed to earn anything, and the most that it can earn, so that two loud vowels are not enough. */
const FREE_STRENGTH = 6;
const MAX_CREDIT = 7;

/** What a call must earn, for each tone that it should have. Three good tones of five are enough. */
const CREDIT_PER_TONE = 3.55;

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

/** What a detector is listening for, besides its sets. */
export interface Wanted {
  readonly minTones: number;
  /** Tones of which every wanted sequence has one. Naming them saves reading the audio for nothing. */
  readonly keyTones?: string;
}

function creditOf({ strength }: Note): number {
  return Math.min(MAX_CREDIT, strength - FREE_STRENGTH);
}

/** Looks for runs of one set's tones. */
export class RunTest {
  /** How far back from the latest note the first tone of the shortest call could be. */
  readonly reach: number;
  /** How well the spotter measures a faint tone. */
  private readonly errorHz: number;
  private readonly spacing: number;
  private readonly limit: number;
  private readonly keyHz?: readonly number[];

  constructor(readonly set: ToneSet, private readonly wanted: Wanted) {
    const length = msToSamples(set.toneMs);
    this.reach = (wanted.minTones - 0.6) * TIMING.longest * length;
    this.errorHz = (0.3 * CORE_RATE) / length;
    this.spacing = 0.55 * length;
    this.limit = offsetLimit(set);
    this.keyHz = wanted.keyTones?.split('').map((tone) => set.hz[TONE_NAMES.indexOf(tone)]);
  }

  /** A run of notes, from the latest backwards, that are different tones of the set, in tune together and at its pace. */
  runIn(notes: readonly Note[]): readonly Note[] | undefined {
    const latest = notes[notes.length - 1];
    let nextHz = this.nominalHz(latest.hz);
    if (!nextHz) return undefined;
    const scale = latest.hz / nextHz;
    const run = [latest];
    for (let i = notes.length - 2; i >= 0 && notes[i].to >= latest.from - this.reach; i--) {
      const note = notes[i];
      const next = run[run.length - 1];
      const hz = this.nominalHz(note.hz);
      if (!hz || next.from + next.to - note.from - note.to < 2 * this.spacing || (hz === nextHz && next.from - note.to < 2 * this.spacing)) continue;
      const inTune = Math.abs(note.hz - hz * scale) <= this.errorHz + 0.002 * hz;
      if (!inTune && Math.min(note.strength, latest.strength) < UNMISTAKABLE) continue;
      const change = note.background / latest.background;
      if (Math.max(note.strength, latest.strength) < UNMISTAKABLE && Math.max(change, 1 / change) > MAX_NOISE_CHANGE) continue;
      run.push(note);
      nextHz = hz;
    }
    return run.length >= this.wanted.minTones / 2 && this.isEnough(run) ? run : undefined;
  }

  private isEnough(run: readonly Note[]): boolean {
    const { wanted: { minTones }, keyHz } = this;
    return sum(run.map(creditOf)) >= CREDIT_PER_TONE * minTones
      && (run.length >= minTones - 1 || run.every(({ strength }) => strength < PLAIN) || run.every(({ strength }) => strength > BEYOND_VOWELS))
      && (!keyHz || run.some(({ hz }) => keyHz.includes(this.nominalHz(hz))));
  }

  /** The frequency of the set's tone that a note could be, or 0. */
  private nominalHz(hz: number): number {
    for (const tone of this.set.hz) if (Math.abs(hz - tone) <= tone * this.limit + this.errorHz) return tone;
    return 0;
  }
}
