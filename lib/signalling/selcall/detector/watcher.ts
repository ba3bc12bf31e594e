import { msToSamples } from '../../../dsp/blocks';
import type { History } from '../../../dsp/buffers';
import type { ToneSet } from '../tone-sets';
import type { Sequence } from './judge';
import type { Post } from './lookout';
import { type Note, RunTest, type Wanted } from './notes';
import { readSequences } from './reader';
import type { Sighting } from './spotter';

/** Tones of neighbouring digits differ by more than this share, and one tone in noise by less. */
const SAME_TONE = 0.017;

/** In tone lengths: how long after the last tone is first seen the audio is read. That leaves two slots to show that the call ended. */
const WAIT = 2.8;

/** In tone lengths: how much is read before the first tone seen, which allows for two missed tones and two empty slots. */
const LEAD = 5.3;

/** A sequence, with the position at which it was recognised. */
export type Found = Sequence & { readonly at: number };

/** Watches for sets of similar tone length, and reads the audio whenever a few of a set's tones have come in a row. */
export class Watcher {
  private readonly tests: readonly RunTest[];
  private readonly longest: number;
  private readonly memory: number;
  private readonly notes: Note[] = [];
  private position = 0;
  /** What is to be read, for which sets, and when. */
  private readFrom = Infinity;
  private readonly suspects = new Set<ToneSet>();
  private readAt = Infinity;

  /** `reach` is how far back audio can be read. */
  constructor(private readonly sets: readonly ToneSet[], private readonly wanted: Wanted, private readonly post: Post, private readonly reach: number) {
    this.tests = sets.map((set) => new RunTest(set, wanted));
    this.longest = Math.max(...sets.map(({ toneMs }) => msToSamples(toneMs)));
    this.memory = Math.max(...this.tests.map((test) => test.reach)) + 2.5 * this.longest;
  }

  /** How much silence after the end of a stream brings out everything that is pending. */
  get flushLength(): number {
    return Math.ceil(2 * WAIT * this.longest);
  }

  /** Whether it has seen tones that it has yet to read. */
  get pending(): boolean {
    return this.suspects.size > 0;
  }

  /** Works through what the post saw up to a position, adding to `found`. */
  advance(history: History, position: number, found: Found[]): void {
    for (const sighting of this.post.sightings) {
      if (sighting.at <= this.position || sighting.at > position) continue;
      this.readWhatIsDue(history, sighting.at - 1, found);
      this.note(sighting);
    }
    this.readWhatIsDue(history, position, found);
    this.position = position;
  }

  private note({ at, hz, strength, background }: Sighting): void {
    const { notes } = this;
    const last = notes.at(-1);
    if (last && at - last.to <= 2 * this.post.hop && Math.abs(hz - last.hz) < SAME_TONE * hz) {
      last.to = at;
      if (strength <= last.strength || at - last.from > this.longest) return;
      notes[notes.length - 1] = { from: last.from, to: at, hz, strength, background };
    } else {
      while (notes.length && notes[0].to < at - this.memory) notes.shift();
      notes.push({ from: at, to: at, hz, strength, background });
    }
    if (notes.length < this.wanted.minTones / 2) return;
    for (const test of this.tests) {
      const run = test.runIn(notes);
      if (run) this.suspect(test.set, run[run.length - 1], at);
    }
  }

  private suspect(set: ToneSet, first: Note, now: number): void {
    const { notes } = this;
    const length = msToSamples(set.toneMs);
    const stretched = notes.find(({ from, to }) => to - from > 2 * length && to > first.from - 3 * length);
    const readAt = Math.max(now, Math.ceil(notes[notes.length - 1].from + WAIT * length));
    this.readFrom = Math.max(now - this.reach, Math.min(this.readFrom, Math.floor(Math.min(first.from, stretched?.from ?? Infinity) - LEAD * length)));
    // Tones that never stop must still be read before the oldest of them are forgotten.
    this.readAt = Math.min(this.pending ? Math.max(this.readAt, readAt) : readAt, this.readFrom + this.reach);
    this.suspects.add(set);
  }

  private readWhatIsDue(history: History, position: number, found: Found[]): void {
    while (this.readAt <= position) this.read(history, this.readFrom, this.readAt, found);
  }

  private read(history: History, from: number, at: number, found: Found[]): void {
    // The spotter cannot tell apart sets that share their digits.
    const sets = this.sets.filter(({ hz }) => [...this.suspects].some((suspect) => suspect.hz[0] === hz[0]));
    const { sequences, unfinished } = readSequences(history.slice(from, at), sets, this.wanted.minTones);
    found.push(...sequences.map((sequence) => ({ ...sequence, at, start: from + sequence.start, end: from + sequence.end })));
    this.readFrom = unfinished === undefined ? -Infinity : from + Math.max(0, Math.floor(unfinished - LEAD * this.longest));
    this.readAt = at + this.longest;
    if (this.readAt - this.readFrom <= this.reach) return;
    this.readFrom = this.readAt = Infinity;
    this.suspects.clear();
  }
}
