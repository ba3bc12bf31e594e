import { CORE_RATE, NO_SAMPLES, type Processor, msToSamples } from '../dsp/blocks';
import { Scratch } from '../dsp/buffers';

/** Multiplies by a factor, which may be 0 to mute or negative to invert. */
export class Gain implements Processor {
  private readonly output = new Scratch();
  private step = 0;
  private stepsLeft = 0;

  constructor(private factor = 1, private readonly sampleRate = CORE_RATE) {}

  /** Moves to a new factor in a straight line. */
  set(factor: number, rampMs = 0): void {
    const present = this.factor - this.step * this.stepsLeft;
    this.factor = factor;
    this.stepsLeft = msToSamples(rampMs, this.sampleRate);
    this.step = this.stepsLeft ? (factor - present) / this.stepsLeft : 0;
  }

  process(samples: Float32Array): Float32Array {
    const out = this.output.take(samples.length);
    const { factor, step } = this;
    let i = 0;
    for (; i < samples.length && this.stepsLeft > 0; i++) out[i] = samples[i] * (factor - step * --this.stepsLeft);
    for (; i < samples.length; i++) out[i] = samples[i] * factor;
    return out;
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}
