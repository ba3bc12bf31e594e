import { IirFilter } from '../../dsp/biquad';
import { CORE_RATE, type Processor, type Signal, msToSamples } from '../../dsp/blocks';
import { Scratch, concat } from '../../dsp/buffers';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import { clamp } from '../../dsp/statistics';

/** A source of CTCSS or DCS. It is silent until started, and no change makes a click. */
export interface SubAudioGenerator {
  /** Peak, as a share of full scale. */
  readonly amplitude: number;
  /** Adds the next samples to `out`. */
  addTo(out: Float32Array): void;
  stop(): void;
}

/** Long enough for a generator to fade out and the voice filter to ring down. */
const FADE_OUT_MS = 20;

/** Slow beside the lowest tone, so that the limiter's own movement stays out of the sub-audio band. */
const RELEASE_SAMPLES = msToSamples(200);

/** Puts a generator's signal under audio, with a lead-in before it and a tail after it. */
export abstract class SubAudioMixer<Generator extends SubAudioGenerator> implements Processor {
  private readonly highPass = new IirFilter(VOICE_HIGH_PASS);
  private leadSamples: number;
  private gain = 1;

  constructor(protected readonly generator: Generator, leadMs: number) {
    this.leadSamples = msToSamples(leadMs);
  }

  protected abstract readonly tailMs: number;

  /** Switches the generator to the signal that closes receivers. */
  protected abstract startTail(): void;

  /** How many samples `end` returns. */
  get tailLength(): number {
    return msToSamples(this.tailMs) + msToSamples(FADE_OUT_MS);
  }

  process(samples: Float32Array): Float32Array {
    const out = this.highPass.process(this.leadSamples ? concat([new Float32Array(this.leadSamples), samples]) : samples);
    this.leadSamples = 0;
    this.limit(out);
    this.generator.addTo(out);
    // The limiter leaves room for the new level, which the generator takes a moment to reach.
    for (let i = 0; i < out.length; i++) out[i] = clamp(out[i], -1, 1);
    return out;
  }

  end(): Float32Array {
    this.leadSamples = 0;
    if (this.tailMs) this.startTail();
    const tail = this.silenceFor(this.tailMs);
    this.generator.stop();
    return concat([tail, this.silenceFor(FADE_OUT_MS)]);
  }

  private silenceFor(ms: number): Float32Array {
    return this.process(new Float32Array(msToSamples(ms))).slice();
  }

  /** Turns down only audio that would not leave room for the generator. */
  private limit(audio: Float32Array): void {
    const room = Math.max(0, 1 - this.generator.amplitude);
    let { gain } = this;
    for (let i = 0; i < audio.length; i++) {
      gain += (1 - gain) / RELEASE_SAMPLES;
      const size = Math.abs(audio[i]);
      if (size * gain > room) gain = room / size;
      audio[i] *= gain;
    }
    this.gain = gain;
  }
}

/** A mixer's signal alone, for a time, and then its tail. The mixer must have no lead-in. */
export function signalAlone(mixer: SubAudioMixer<SubAudioGenerator>, seconds: number): Signal {
  const output = new Scratch();
  let left = Math.round(seconds * CORE_RATE);
  let tail: Float32Array | undefined;
  return {
    length: left + mixer.tailLength,
    read(count) {
      const body = mixer.process(output.take(Math.min(count, left)).fill(0));
      left -= body.length;
      if (body.length === count) return body;
      const last = body.slice();
      const more = (tail ??= mixer.end()).subarray(0, count - last.length);
      tail = tail.subarray(more.length);
      return concat([last, more]);
    },
  };
}
