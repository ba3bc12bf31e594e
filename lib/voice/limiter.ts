import { CORE_RATE, NO_SAMPLES, type Processor } from '../dsp/blocks';
import { Scratch } from '../dsp/buffers';

/** Long beside a cycle of 300 Hz, so the waveform keeps its shape, and short beside a syllable. */
const RELEASE_MS = 60;

/**
 * Keeps every sample within `ceiling` by turning the gain down at once and up again slowly, which unlike clipping makes
 * next to no harmonics to splatter or alias. With a release of 0 it is a plain clipper.
 */
export class Limiter implements Processor {
  private readonly output = new Scratch();
  private readonly decay: number;
  private peak = 0;

  constructor(public ceiling: number, releaseMs = RELEASE_MS) {
    this.decay = Math.exp(-1000 / (releaseMs * CORE_RATE));
  }

  process(samples: Float32Array): Float32Array {
    const out = this.output.take(samples.length);
    const { ceiling, decay } = this;
    let { peak } = this;
    for (let i = 0; i < samples.length; i++) {
      peak = Math.max(Math.abs(samples[i]), peak * decay, ceiling);
      out[i] = peak > ceiling ? (samples[i] * ceiling) / peak : samples[i];
    }
    this.peak = peak;
    return out;
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}
