import { NO_SAMPLES, type Processor } from './blocks';
import { History } from './buffers';
import { Resampler } from './resampler';

/** Runs a processor at another rate, yet gives back one sample for each that it takes, at the cost of a fixed delay. */
class AtRate implements Processor {
  private readonly into: Resampler;
  private readonly back: Resampler;
  private readonly delay: number;
  private readonly made: History;
  private position = 0;

  constructor(private readonly inner: Processor, innerRate: number, outerRate: number, maxSamples: number) {
    this.into = new Resampler(outerRate, innerRate);
    this.back = new Resampler(innerRate, outerRate);
    this.delay = this.into.lookahead + Math.ceil(((this.back.lookahead + 1) * outerRate) / innerRate);
    this.made = new History(2 * this.delay + maxSamples);
  }

  process(samples: Float32Array): Float32Array {
    this.made.append(this.back.process(this.inner.process(this.into.process(samples))));
    const from = this.position - this.delay;
    this.position += samples.length;
    return this.made.slice(from, from + samples.length);
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}

/** `inner` must return as many samples as it takes. The result takes up to a millisecond at a time. */
export function atRate(inner: Processor, innerRate: number, outerRate: number): Processor {
  return innerRate === outerRate ? inner : new AtRate(inner, innerRate, outerRate, Math.ceil(outerRate / 1000));
}
