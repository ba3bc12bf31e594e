import { CORE_RATE, type Processor, msToSamples } from '../dsp/blocks';
import { clamp } from '../dsp/statistics';
import { fade } from '../dsp/windows';
import type { TimedEvent } from './event';

/** Part of a stream that a decoder lets through. The parts up to one with `end` make one run. */
export interface Passage {
  readonly samples: Float32Array;
  /** Where the samples stood in the input. */
  readonly position: number;
  readonly end: boolean;
}

/** Makes a decoder's audio output from its input and the events that the same input caused. */
export interface AudioOutput<Event> {
  push(samples: Float32Array, events: readonly Event[]): readonly Passage[];
  end(events: readonly Event[]): readonly Passage[];
}

interface SquelchOptions<Event> {
  /** True if the event opens the audio, false if it closes it, undefined if it does neither. */
  opens(event: Event): boolean | undefined;
  /** Holds the audio back so that it opens and closes this long before the decisions: no lost syllable, no noise tail. */
  readonly delayMs: number;
  /** Runs on all the audio, open or not, so that it has settled. It must return as many samples as it takes. */
  readonly filter?: Processor;
}

/** Long enough not to click, and too short to be heard as a fade. */
const RAMP_SAMPLES = msToSamples(5);

/** Lets audio through between an opening event and a closing one. */
export class Squelch<Event extends TimedEvent> implements AudioOutput<Event> {
  private readonly line: Float32Array;
  private consumed = 0;
  private open = false;
  /** How far the gain has risen, in samples. */
  private risen = 0;

  constructor(private readonly options: SquelchOptions<Event>) {
    this.line = new Float32Array(msToSamples(options.delayMs));
  }

  push(samples: Float32Array, events: readonly Event[]): readonly Passage[] {
    const first = this.consumed;
    const audio = this.delay(this.options.filter?.process(samples) ?? samples);
    const passages: Passage[] = [];
    let done = 0;
    for (const event of events) {
      const upTo = clamp(Math.round(event.at * CORE_RATE) - first, done, audio.length);
      this.pass(audio.subarray(done, upTo), first + done, passages);
      done = upTo;
      this.open = this.options.opens(event) ?? this.open;
    }
    this.pass(audio.subarray(done), first + done, passages);
    return passages;
  }

  /** What the delay still holds was heard while open, so it goes out before the squelch closes. */
  end(): readonly Passage[] {
    const held = this.push(new Float32Array(this.line.length), []);
    this.open = false;
    return [...held, ...this.push(new Float32Array(RAMP_SAMPLES), [])];
  }

  private delay(samples: Float32Array): Float32Array {
    const { line, consumed } = this;
    this.consumed += samples.length;
    if (!line.length) return samples;
    return samples.map((sample, i) => {
      const slot = (consumed + i) % line.length;
      const oldest = line[slot];
      line[slot] = sample;
      return oldest;
    });
  }

  private pass(audio: Float32Array, at: number, passages: Passage[]): void {
    const count = this.open ? audio.length : Math.min(audio.length, this.risen);
    if (!count) return;
    const samples = audio.slice(0, count);
    for (let i = 0; i < count && (!this.open || this.risen < RAMP_SAMPLES); i++) {
      this.risen += this.open ? 1 : -1;
      samples[i] *= fade(this.risen / RAMP_SAMPLES);
    }
    passages.push({ samples, position: at - this.line.length, end: this.risen === 0 });
  }
}
