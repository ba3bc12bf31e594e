import { CORE_RATE, NO_SAMPLES, type Processor } from './blocks';
import { Scratch } from './buffers';

/** One second-order section, with a0 = 1. */
export type Section = readonly [b0: number, b1: number, b2: number, a1: number, a2: number];

/** Keeps the state of a filter that is fed silence out of the denormal range, where arithmetic is slow. */
const DENORMAL_GUARD = 1e-25;

export function resonantSection(kind: 'low' | 'high', hz: number, q: number, sampleRate = CORE_RATE): Section {
  const k = Math.tan((Math.PI * hz) / sampleRate);
  const norm = 1 / (1 + k / q + k * k);
  const b0 = kind === 'low' ? k * k * norm : norm;
  return [b0, kind === 'low' ? 2 * b0 : -2 * b0, b0, 2 * (k * k - 1) * norm, (1 - k / q + k * k) * norm];
}

/** `order` is even. */
export function butterworth(kind: 'low' | 'high', hz: number, order: number, sampleRate = CORE_RATE): Section[] {
  return Array.from({ length: order / 2 }, (_, i) =>
    resonantSection(kind, hz, 1 / (2 * Math.sin((Math.PI * (2 * i + 1)) / (2 * order))), sampleRate));
}

/** A cascade of second-order sections. */
export class IirFilter implements Processor {
  private readonly state: Float64Array;
  private readonly output = new Scratch();

  constructor(private readonly sections: readonly Section[]) {
    this.state = new Float64Array(4 * sections.length);
  }

  process(samples: Float32Array): Float32Array {
    const { sections, state } = this;
    const out = this.output.take(samples.length);
    if (!sections.length) out.set(samples);
    for (let s = 0, from = samples; s < sections.length; s++, from = out) {
      const [b0, b1, b2, a1, a2] = sections[s];
      let x1 = state[4 * s];
      let x2 = state[4 * s + 1];
      let y1 = state[4 * s + 2];
      let y2 = state[4 * s + 3];
      for (let i = 0; i < out.length; i++) {
        const x = from[i];
        // The last output comes in last, so that each sample waits on the one before for only two operations.
        const y = b0 * x + b1 * x1 + b2 * x2 + DENORMAL_GUARD - a2 * y2 - a1 * y1;
        x2 = x1;
        x1 = x;
        y2 = y1;
        out[i] = y1 = y;
      }
      state[4 * s] = x1;
      state[4 * s + 1] = x2;
      state[4 * s + 2] = y1;
      state[4 * s + 3] = y2;
    }
    return out;
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}
