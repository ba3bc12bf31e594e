import { CORE_RATE, msToSamples } from '../../../dsp/blocks';
import type { History } from '../../../dsp/buffers';
import { sum } from '../../../dsp/statistics';
import type { ToneSet } from '../tone-sets';
import { offsetLimit } from './geometry';
import type { Sequence } from './judge';
import { readSequences } from './reader';
import { Spotter } from './spotter';

/** Tones of neighbouring digits differ by more than this, and one tone in noise by less. */
const SAME_TONE = 0.017;

/** In tone lengths: the widest hole within a call as the spotter sees it, having missed two tones. */
const MAX_HOLE = 3.1;

/** In tone lengths: how long after the last new tone the audio is read, which leaves two slots to show that the call ended. */
const WAIT = 2.7;

/** In tone lengths: how much is read before the first tone spotted. */
const LEAD = 4.6;

/** One tone counts for no more than this, so that one loud vowel is not enough to start a reading. */
const MAX_CREDIT = 18;
const CREDIT_PER_TONE = 8.2;

/** A tone that the spotter saw, from the end of the first window that held it to the end of the last. */
interface Note {
  readonly hz: number;
  readonly from: number;
  to: number;
  credit: number;
}

/** Watches for sets of similar tone length, and reads the audio whenever a few different tones have come in a row. */
export class Watcher {
  /** The position at which it next wants to look. */
  next: number;
  private readonly spotter: Spotter;
  private readonly hop: number;
  private readonly longest: number;
  private notes: Note[] = [];
  private readAt = Infinity;
  /** The start of a call that was still going at the last reading. */
  private unfinished?: number;

  constructor(private readonly sets: readonly ToneSet[], private readonly minTones: number, floorAmplitude: number) {
    const lengths = sets.map(({ toneMs }) => msToSamples(toneMs));
    this.spotter = new Spotter(Math.min(...lengths), floorAmplitude);
    this.next = this.hop = Math.round(Math.min(...lengths) / 2.5);
    this.longest = Math.max(...lengths);
  }

  /** How much silence after the end of a stream brings out everything that is pending. */
  get flushLength(): number {
    return Math.ceil(3 * WAIT * this.longest);
  }

  look(history: History): readonly Sequence[] | undefined {
    const now = this.next;
    this.next += this.hop;
    if (this.spotter.findsTone(history.slice(now - this.spotter.analyser.length, now))) this.note(now);
    // Tones that never stop must still be read before the oldest of them are forgotten.
    const overdue = this.readAt < Infinity && this.firstPosition() + 2 * this.hop < history.end - history.capacity + this.longest;
    return now >= this.readAt || overdue ? this.read(history, now) : undefined;
  }

  private firstPosition(): number {
    return Math.floor(Math.min(this.unfinished ?? Infinity, this.notes[0]?.from ?? Infinity) - LEAD * this.longest);
  }

  private belongs(set: ToneSet, hz: number): boolean {
    const slackHz = CORE_RATE / this.spotter.analyser.size / 2;
    return set.hz.some((tone) => Math.abs(hz - tone) <= tone * offsetLimit(set) + slackHz);
  }

  private note(now: number): void {
    const { hz, strength } = this.spotter;
    const credit = Math.min(strength, MAX_CREDIT);
    const last = this.notes.at(-1);
    if (last && now - last.to <= 2 * this.hop && Math.abs(hz - last.hz) < SAME_TONE * hz) {
      last.to = now;
      last.credit = Math.max(last.credit, credit);
    } else if (this.sets.some((set) => this.belongs(set, hz))) {
      if (last && this.readAt === Infinity && now - last.to > MAX_HOLE * this.longest) this.notes = [];
      // Only the latest notes can begin a call that has not been suspected yet.
      if (this.readAt === Infinity && this.notes.length > 2 * this.minTones) this.notes.shift();
      this.notes.push({ hz, from: now, to: now, credit });
    } else {
      return;
    }
    if (this.notes.length >= this.minTones - 2 && this.suspects().length) {
      this.readAt = Math.max(now, this.notes[this.notes.length - 1].from + WAIT * this.longest);
    }
  }

  /** The sets that enough of the notes belong to, coming at about the set's pace. */
  private suspects(): ToneSet[] {
    return this.sets.filter((set) => {
      const length = msToSamples(set.toneMs);
      let run: Note[] = [];
      return this.notes.some((note) => {
        if (!this.belongs(set, note.hz)) return false;
        const last = run.at(-1);
        if (last && note.from - last.to > MAX_HOLE * length) run = [];
        else if (last && Math.abs(note.hz - last.hz) < SAME_TONE * note.hz) return false;
        run.push(note);
        const spansCall = note.to - run[0].from >= (this.minTones - 3) * length;
        return spansCall && sum(run.map(({ credit }) => credit)) >= CREDIT_PER_TONE * this.minTones;
      });
    });
  }

  private read(history: History, now: number): readonly Sequence[] {
    const from = Math.max(this.firstPosition(), now - history.capacity + this.longest);
    const sets = this.unfinished === undefined ? this.suspects() : this.sets;
    const { sequences, unfinished } = readSequences(history.slice(from, now), sets, this.minTones);
    const readable = unfinished !== undefined && now - (from + unfinished) + (LEAD + WAIT) * this.longest < history.capacity;
    this.unfinished = readable ? from + unfinished : undefined;
    this.readAt = readable ? now + this.longest : Infinity;
    // A call may have begun too lately to be recognised.
    this.notes = this.notes.filter(({ to }) => to > now - (this.minTones - 2) * this.spotter.analyser.length).slice(1 - this.minTones);
    return sequences.map((sequence) => ({ ...sequence, start: from + sequence.start, end: from + sequence.end }));
  }
}
