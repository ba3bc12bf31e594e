// What the sub-audio band has held lately. A transmitter should keep voices and music out of it. Where one has not, the
// next steady line is far more likely to be another syllable or note than a tone, and has to prove more.
import type { Candidate } from './company';
import type { Fit } from './fit';
import { isMains } from './mains';

/** About a sentence. In this time noise gives two or three peaks, and a voice at least this many. */
const CHATTER_MS = 2000;
const VOICE_PEAKS = 11;
const KEPT_PEAKS = 64;

/** How well a quick scan measures a steady line. */
const PEAK_ERROR_HZ = 2.5;

/** What a tone needs amid a voice: to outlast a syllable, or a drawl if it is off tune, and to be more than a murmur. */
const AMID_VOICE = { ms: 260, offTuneMs: 1000, ratio: 80 };

/** Noise and murmurs fall anywhere and encoders seldom do, so an off-tune line needs this ratio even in the quiet. */
const OFF_TUNE_RATIO = 55;

/** A line that is held for longer than a syllable is a note. This many in a few bars are a tune, whose notes a tone must outlast. */
const NOTE_MS = 320;
const TUNE = { notes: 3, withinMs: 10_000, longestNoteMs: 2500 };
const KEPT_NOTES = 8;

/** A quarter of a semitone. */
const SAME_NOTE = 0.015;

interface Note {
  readonly hz: number;
  readonly from: number;
  to: number;
}

/** Positions are those of the feed, in milliseconds. */
export class Precedents {
  private readonly peakPositions = new Float64Array(KEPT_PEAKS).fill(-Infinity);
  private readonly peakFrequencies = new Float32Array(KEPT_PEAKS);
  private nextPeak = 0;
  private notes: Note[] = [];
  private toneHz = NaN;

  /** A quick scan has found a peak. */
  addPeak(position: number, hz: number): void {
    if (isMains(hz, PEAK_ERROR_HZ)) return;
    this.peakPositions[this.nextPeak] = position;
    this.peakFrequencies[this.nextPeak] = hz;
    this.nextPeak = (this.nextPeak + 1) % KEPT_PEAKS;
  }

  /** A steady line has not been taken for a tone, so far. */
  addLine(position: number, { hz, ms }: Fit): void {
    if (ms < NOTE_MS || isMains(hz, 0.003 * hz)) return;
    const held = this.noteAt(position - ms, hz);
    if (held) held.to = position;
    else this.notes = [...this.notes.slice(1 - KEPT_NOTES), { hz, from: position - ms, to: position }];
  }

  /** A line has proved to be a tone, so its peaks and notes count for nothing. */
  addTone(hz: number): void {
    this.toneHz = hz;
    this.notes = this.notes.filter((note) => Math.abs(note.hz - hz) > SAME_NOTE * hz);
  }

  /** Whether a line is long and strong enough to be a tone, after what has gone before. */
  allow(position: number, tone: Candidate, offTune: boolean): boolean {
    const voice = Math.min(1, this.chatter(position, tone.hz) / VOICE_PEAKS);
    return tone.ms >= voice * (offTune ? AMID_VOICE.offTuneMs : AMID_VOICE.ms)
      && tone.ratio >= Math.max(offTune ? OFF_TUNE_RATIO : 0, voice * AMID_VOICE.ratio)
      && !this.mayBeNote(position, tone);
  }

  /** The recent peaks, other than those of a line at `ownHz`. */
  private chatter(position: number, ownHz: number): number {
    let count = 0;
    this.peakFrequencies.forEach((hz, i) => {
      const explained = Math.abs(hz - ownHz) < 2 * PEAK_ERROR_HZ || Math.abs(hz - this.toneHz) < 2 * PEAK_ERROR_HZ;
      if (!explained) count += Math.exp((this.peakPositions[i] - position) / CHATTER_MS);
    });
    return count;
  }

  private mayBeNote(position: number, { hz, ms }: Fit): boolean {
    const own = this.noteAt(position - ms, hz);
    const others = this.notes.filter((note) => note !== own && note.to > position - TUNE.withinMs);
    return others.length >= TUNE.notes && position - (own?.from ?? position) < TUNE.longestNoteMs;
  }

  private noteAt(position: number, hz: number): Note | undefined {
    return this.notes.findLast((note) => note.to >= position && Math.abs(note.hz - hz) < SAME_NOTE * hz);
  }
}
