// Small helpers for making audio. All of it is at the core's rate unless a rate is given.
import { CORE_RATE, type Processor } from '../../lib/dsp/blocks';
import { concat } from '../../lib/dsp/buffers';
import { convertRate } from '../../lib/dsp/resampler';

export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x2545f491) | 1;
  }

  between(low: number, high: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return low + ((high - low) * ((Math.imul(this.state, 0x2c1b3c6d) >>> 0) + 0.5)) / 2 ** 32;
  }

  pick<Item>(items: ArrayLike<Item>): Item {
    return items[Math.floor(this.between(0, items.length))];
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.between(0, 1))) * Math.sin(this.between(0, 2 * Math.PI));
  }
}

export function silence(seconds: number, rate = CORE_RATE): Float32Array {
  return new Float32Array(Math.round(seconds * rate));
}

/** Audio from a function of time in seconds, called in order. */
export function generate(seconds: number, sample: (time: number) => number, rate = CORE_RATE): Float32Array {
  const samples = silence(seconds, rate);
  for (let i = 0; i < samples.length; i++) samples[i] = sample(i / rate);
  return samples;
}

/** A tone whose frequency follows a function of time, with harmonics of the given amplitudes. */
export function glide(seconds: number, hzAt: (time: number) => number, harmonics: readonly number[] = [1]): Float32Array {
  let phase = 0;
  return generate(seconds, (time) => {
    const hz = hzAt(time);
    phase += (2 * Math.PI * hz) / CORE_RATE;
    let sum = 0;
    for (let n = 1; n <= harmonics.length && n * hz < CORE_RATE / 2; n++) sum += harmonics[n - 1] * Math.sin(n * phase);
    return sum;
  });
}

/** Adds `part` to `whole` in place. */
export function addTo(whole: Float32Array, part: Float32Array, seconds = 0, gain = 1): Float32Array {
  const first = Math.round(seconds * CORE_RATE);
  for (let i = 0; i < Math.min(part.length, whole.length - first); i++) whole[first + i] += gain * part[i];
  return whole;
}

export function rmsOf(samples: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i] * samples[i];
  return Math.sqrt(sum / samples.length);
}

export function scaledTo(samples: Float32Array, rms: number): Float32Array {
  const gain = rms / (rmsOf(samples) || 1);
  return samples.map((x) => gain * x);
}

export function through(processor: Processor, samples: Float32Array): Float32Array {
  return concat([processor.process(samples).slice(), processor.end()]);
}

export function resampled(samples: Float32Array, fromRate: number, toRate: number): Float32Array {
  return through(convertRate(fromRate, toRate), samples);
}
