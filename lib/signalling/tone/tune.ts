// Tunes as text: "880:100 0:50 697+1209 C5:200 1000/1500:2000". A note is its pitch and, after a colon, its length in ms.
import { type ToneStep, toneStep } from '../../dsp/tone-sequence';
import { isRecord, naming, quote, toNumberIn, toText } from '../../settings/values';

export const TONE_HZ = { min: 20, max: 3800, unit: 'Hz' } as const;
export const NOTE_MS = { min: 5, max: 300000, unit: 'ms' } as const;
export const MAX_STEPS = 4000;
const MAX_TUNE_CHARACTERS = 10000;
const MAX_PITCHES = 4;

interface TuneStyle {
  /** The length of a note that gives none. */
  readonly ms: number;
  /** The peak of all the tones that sound together. */
  readonly amplitude: number;
  /** How long a warble stays on each pitch. */
  readonly warbleMs?: number;
}

export const WARBLE_MS = 100;

const NOTE_NAME = /^([A-G])([#b]?)(\d)$/i;

/** Each letter's place is its semitones above C. */
const SCALE = 'C D EF G A B';
const A4 = { hz: 440, semitones: 57 };

function pitchOf(given: unknown): number {
  const [, letter, sign, octave] = NOTE_NAME.exec(toText(given)) ?? [];
  if (!letter) return toNumberIn(given, TONE_HZ);
  const semitones = 12 * Number(octave) + SCALE.indexOf(letter.toUpperCase()) + (sign === '#' ? 1 : sign ? -1 : 0);
  return toNumberIn(A4.hz * 2 ** ((semitones - A4.semitones) / 12), TONE_HZ);
}

function noteSteps(pitches: readonly unknown[], warbles: boolean, length: unknown, style: TuneStyle): ToneStep[] {
  const { amplitude, warbleMs = WARBLE_MS } = style;
  if (pitches.length > MAX_PITCHES) throw new Error(`a note has at most ${MAX_PITCHES} pitches`);
  const ms = toNumberIn(length ?? style.ms, NOTE_MS);
  const all = pitches.length === 1 && toText(pitches[0]) === '0' ? [] : pitches.map(pitchOf);
  if (!warbles) return [{ tones: all.map((hz) => ({ hz, amplitude: amplitude / all.length })), ms }];
  return Array.from({ length: Math.ceil(ms / warbleMs) }, (_, i) => toneStep(all[i % all.length], Math.min(warbleMs, ms - i * warbleMs), amplitude));
}

function readNote(note: unknown, style: TuneStyle): ToneStep[] {
  if (isRecord(note)) {
    if (note.hz === undefined) throw new Error('it has no hz');
    return noteSteps(Array.isArray(note.hz) ? note.hz : [note.hz], false, note.ms, style);
  }
  const [pitches, length, extra] = toText(note).split(':', 3);
  if (extra !== undefined) throw new Error('a note has one length');
  const warbles = pitches.includes('/');
  return noteSteps(pitches.split(warbles ? '/' : '+', MAX_PITCHES + 1), warbles, length, style);
}

function notesIn(tune: unknown): unknown[] {
  if (Array.isArray(tune)) return tune;
  if (typeof tune !== 'string') return [tune];
  if (tune.length > MAX_TUNE_CHARACTERS) throw new Error(`a tune has at most ${MAX_TUNE_CHARACTERS} characters, not ${tune.length}`);
  // A comma between digits is a decimal comma, unless both sides are as long as pitches: 1000,1500.
  return tune.replace(/\s+(?=hz|ms)/gi, '').split(/[\s;]|,(?!\d)|,(?=\d{4})|(?<=\d{4}),(?=\d{3})/).filter(Boolean);
}

/** Whether text begins with a pitch, as a tune does and a call sign does not. */
export function startsLikeTune(text: string): boolean {
  const [first] = text.trim().split(/[\s;:+/,]/, 1);
  return NOTE_NAME.test(first) || /^-?[\d.]+(hz)?$/i.test(first);
}

/** `tune` is text, a number of Hz, a note as `{ hz, ms }`, or a list of notes. */
export function parseTune(tune: unknown, style: TuneStyle): ToneStep[] {
  const steps: ToneStep[] = [];
  for (const [i, note] of notesIn(tune).entries()) {
    const more = naming(`note ${i + 1} (${quote(note)})`, () => readNote(note, style));
    if (steps.length + more.length > MAX_STEPS) throw new Error(`a tune has at most ${MAX_STEPS} changes of tone`);
    steps.push(...more);
  }
  return steps;
}
