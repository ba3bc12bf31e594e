import { IirFilter } from '../dsp/biquad';
import { CORE_RATE, NO_SAMPLES, type Processor } from '../dsp/blocks';
import { Scratch } from '../dsp/buffers';
import { elliptic } from '../dsp/elliptic';

const INVERSION_HZ = 3300;
const CENTRE_HZ = INVERSION_HZ / 2;

/** 33 whole cycles of the centre frequency. */
const PERIOD = 160;
const [COS, SIN] = [Math.cos, Math.sin].map((wave) =>
  Float32Array.from({ length: PERIOD }, (_, i) => wave((2 * Math.PI * CENTRE_HZ * i) / CORE_RATE)));

/** Passes 300 to 3000 Hz about the centre, and stops before DC, which would come out as a 3300 Hz whistle. */
const HALF_BAND = elliptic({ passHz: CENTRE_HZ - 300, stopHz: CENTRE_HZ - 100, rippleDb: 0.1, order: 9 });

/**
 * Turns each frequency f into 3300 Hz - f, so it is its own inverse. A plain mixer's upper sideband would alias into
 * the band at 8 kHz; this shifts the band's centre to 0 Hz, mirrors it there and shifts it back (Weaver's method).
 */
export class Scrambler implements Processor {
  private readonly inPhase = new IirFilter(HALF_BAND);
  private readonly quadrature = new IirFilter(HALF_BAND);
  private readonly output = new Scratch();
  private phase = 0;

  process(samples: Float32Array): Float32Array {
    const { phase } = this;
    const out = this.output.take(samples.length);
    for (let i = 0; i < out.length; i++) out[i] = samples[i] * COS[(phase + i) % PERIOD];
    const real = this.inPhase.process(out);
    for (let i = 0; i < out.length; i++) out[i] = samples[i] * SIN[(phase + i) % PERIOD];
    const imaginary = this.quadrature.process(out);
    for (let i = 0; i < out.length; i++) out[i] = 2 * (real[i] * COS[(phase + i) % PERIOD] - imaginary[i] * SIN[(phase + i) % PERIOD]);
    this.phase = (phase + out.length) % PERIOD;
    return out;
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}
