import { type SineFit, fitSine, subtractSine } from '../../dsp/sine-fit';
import { type Analyser, analyser, peakPosition } from '../../dsp/spectrum';
import { argMax } from '../../dsp/statistics';

/** What one short window holds. Energies are sums of squares, and a bin is the inverse of the window's length. */
export interface Glance {
  readonly fit: SineFit;
  /** The energy that noise puts in a bin, over the whole band and next to the tone, whichever is more. */
  readonly noise: number;
  readonly bandNoise: number;
  /** Whether something else in the band is strong enough to make this a chord or a voice. */
  readonly rivalled: boolean;
}

/** Nearly flat, since a taper throws signal away, but enough to keep what lies outside the band from leaking in. */
const TAPER = 0.25;

/** De-emphasised noise is far stronger at the bottom of the band, so noise is also measured within this many bins of the tone. */
const NEAR_BINS = 6;

/** Fitting a frequency, a level and a phase takes this many bins' worth out of the noise. */
const FITTED_BINS = 1.5;

/** A clipped tone's third harmonic has a ninth of its energy, and must not count as a rival. */
const RIVAL_SHARE = 1 / 6;

/** Noise alone seldom lifts a bin this far above the mean. */
const RIVAL_OVER_NOISE = 10;

/** Finds the strongest tone of a band in windows of one length. The band's edges are in radians a sample. */
export class Glancer {
  /** How many independent values the noise is measured from. */
  readonly noiseBins: number;
  private readonly analyser: Analyser;
  private readonly rest: Float32Array;
  private readonly pointsPerBin: number;
  private readonly first: number;
  private readonly last: number;

  constructor(length: number, low: number, high: number) {
    const size = 2 ** Math.ceil(Math.log2(2 * length));
    this.analyser = analyser(length, size, TAPER);
    this.rest = new Float32Array(length);
    this.pointsPerBin = size / length;
    this.first = Math.max(1, Math.floor((low * size) / (2 * Math.PI)));
    this.last = Math.min(size / 2 - 2, Math.ceil((high * size) / (2 * Math.PI)));
    this.noiseBins = this.binsIn(this.first, this.last);
  }

  look(samples: Float32Array): Glance {
    const { transform, size, noisePower } = this.analyser;
    const spectrum = transform(samples).power;
    const peak = this.strongest(spectrum);
    const fit = fitSine(samples, (2 * Math.PI * peakPosition(spectrum, peak)) / size);

    subtractSine(samples, fit, this.rest);
    const { power } = transform(this.rest);
    const toEnergy = 2 / noisePower;
    const reach = Math.round(NEAR_BINS * this.pointsPerBin);
    const bandNoise = toEnergy * this.meanPower(power, this.first, this.last);
    const nearNoise = toEnergy * this.meanPower(power, Math.max(this.first, peak - reach), Math.min(this.last, peak + reach));
    const rival = toEnergy * power[this.strongest(power)];
    const rivalled = rival > RIVAL_SHARE * fit.energy && rival > RIVAL_OVER_NOISE * bandNoise;
    return { fit, noise: Math.max(bandNoise, nearNoise), bandNoise, rivalled };
  }

  private strongest(power: Float32Array): number {
    return argMax(power, this.first, this.last + 1);
  }

  private meanPower(power: Float32Array, from: number, to: number): number {
    let sum = 0;
    for (let point = from; point <= to; point++) sum += power[point];
    return sum / this.pointsPerBin / this.binsIn(from, to);
  }

  private binsIn(from: number, to: number): number {
    return (to - from + 1) / this.pointsPerBin - FITTED_BINS;
  }
}
