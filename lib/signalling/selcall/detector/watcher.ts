import { msToSamples } from '../../../dsp/blocks';
import type { History } from '../../../dsp/buffers';
import type { ToneSet } from '../tone-sets';
import type { Sequence } from './judge';
import { type Note, reachOf, startOfRun } from './notes';
import { readSequences } from './reader';
import { Spotter } from './spotter';

/** Spectra for each tone length. With fewer, faint tones slip between them. */
const LOOKS_PER_TONE = 2.5;

/** Tones of neighbouring digits differ by more than this share, and one tone in noise by less. */
const SAME_TONE = 0.017;

/** In tone lengths: how long after the last tone is first seen the audio is read. That leaves two slots to show that the call ended. */
const WAIT = 2.8;

/** In tone lengths: how much is read before the first tone seen, which allows for two missed tones and two empty slots. */
const LEAD = 5.3;

/** Watches for sets of similar tone length, and reads the audio whenever a few of a set's tones have come in a row. */
export class Watcher {
  /** The position at which it next wants to look. */
  next: number;
  private readonly spotter: Spotter;
  private readonly hop: number;
  private readonly longest: number;
  private readonly memory: number;
  private readonly notes: Note[] = [];
  /** What is to be read, for which sets, and when. */
  private readFrom = Infinity;
  private readonly suspects = new Set<ToneSet>();
  private readAt = Infinity;

  constructor(private readonly sets: readonly ToneSet[], private readonly minTones: number, floorAmplitude: number) {
    const lengths = sets.map(({ toneMs }) => msToSamples(toneMs));
    this.spotter = new Spotter(Math.min(...lengths), floorAmplitude);
    this.next = this.hop = Math.round(Math.min(...lengths) / LOOKS_PER_TONE);
    this.longest = Math.max(...lengths);
    this.memory = Math.max(...sets.map((set) => reachOf(set, minTones + 2)));
  }

  /** How much silence after the end of a stream brings out everything that is pending. */
  get flushLength(): number {
    return Math.ceil(3 * WAIT * this.longest);
  }

  /** Whether it has seen tones that it has yet to read. */
  get pending(): boolean {
    return this.suspects.size > 0;
  }

  look(history: History): readonly Sequence[] | undefined {
    const now = this.next;
    this.next += this.hop;
    if (this.spotter.findsTone(history.slice(now - this.spotter.analyser.length, now))) this.note(now);
    // Tones that never stop must still be read before the oldest of them are forgotten.
    return now >= this.readAt || this.readFrom < this.next - history.capacity ? this.read(history, now) : undefined;
  }

  private note(now: number): void {
    const { notes } = this;
    const { hz, strength, background } = this.spotter;
    const last = notes.at(-1);
    if (last && now - last.to <= 2 * this.hop && Math.abs(hz - last.hz) < SAME_TONE * hz) {
      last.to = now;
      if (strength <= last.strength || now - last.from > this.longest) return;
      Object.assign(last, { hz, strength, background });
    } else {
      while (notes.length && notes[0].to < now - this.memory) notes.shift();
      notes.push({ from: now, to: now, hz, strength, background });
    }
    if (notes.length >= this.minTones / 2) for (const set of this.sets) this.consider(set);
  }

  private consider(set: ToneSet): void {
    const { notes } = this;
    const first = startOfRun(notes, set, this.minTones);
    if (!first) return;
    const length = msToSamples(set.toneMs);
    const stretched = notes.find(({ from, to }) => to - from > 2 * length && to > first.from - 3 * length);
    const readAt = notes[notes.length - 1].from + WAIT * length;
    this.readFrom = Math.min(this.readFrom, Math.floor(Math.min(first.from, stretched?.from ?? Infinity) - LEAD * length));
    this.readAt = this.suspects.size ? Math.max(this.readAt, readAt) : readAt;
    this.suspects.add(set);
  }

  private read(history: History, now: number): readonly Sequence[] {
    const from = Math.max(this.readFrom, now - history.capacity);
    // The spotter cannot tell apart sets that share their digits.
    const sets = this.sets.filter(({ hz }) => [...this.suspects].some((suspect) => suspect.hz[0] === hz[0]));
    const { sequences, unfinished } = readSequences(history.slice(from, now), sets, this.minTones);
    const resume = unfinished === undefined ? -Infinity : from + Math.max(0, Math.floor(unfinished - LEAD * this.longest));
    const later = now + this.longest;
    if (resume > later + this.hop - history.capacity) {
      this.readFrom = resume;
      this.readAt = later;
    } else {
      this.readFrom = this.readAt = Infinity;
      this.suspects.clear();
    }
    return sequences.map((sequence) => ({ ...sequence, start: from + sequence.start, end: from + sequence.end }));
  }
}
