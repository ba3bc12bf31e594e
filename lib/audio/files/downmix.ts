import { Scratch } from '../../dsp/buffers';

/** Each sample's share of the running averages, which span 40 ms at 48 kHz and 250 ms at 8 kHz. */
const AVERAGING = 1 / 2048;

/** A channel is turned over when its correlation with the rest passes this. Unrelated channels stay well below it. */
const TURNING_CORRELATION = 0.6;

/** A channel is turned over in 64 samples, which does not click. */
const TURNING_STEP = 2 / 64;

/** Adds one channel to a mix, upside down if it would otherwise cancel it. */
class Addend {
  private mixMean = NaN;
  private ownMean = NaN;
  private product = 0;
  private power = 0;
  private polarity = 1;
  private gain = 1;

  addTo(mix: Float32Array, own: Float32Array): void {
    if (!mix.length) return;
    if (Number.isNaN(this.mixMean)) [this.mixMean, this.ownMean] = [mix[0], own[0]];
    for (let i = 0; i < mix.length; i++) {
      const a = mix[i] - (this.mixMean += AVERAGING * (mix[i] - this.mixMean));
      const b = own[i] - (this.ownMean += AVERAGING * (own[i] - this.ownMean));
      this.product += AVERAGING * (2 * a * b - this.product);
      this.power += AVERAGING * (a * a + b * b - this.power);
      if (this.polarity * this.product < -TURNING_CORRELATION * this.power) this.polarity = -this.polarity;
      if (this.gain !== this.polarity) this.gain += this.polarity * TURNING_STEP;
      mix[i] += this.gain * own[i];
    }
  }
}

/** Averages channels into one without losing a signal that is out of phase between them. Independent of how they are cut. */
export class Downmix {
  private readonly addends: Addend[] = [];
  private readonly output = new Scratch();

  /** The result is valid until the next call. */
  process(channels: Float32Array[]): Float32Array {
    if (channels.length === 1) return channels[0];
    const mix = this.output.take(channels[0].length);
    mix.set(channels[0]);
    channels.slice(1).forEach((own, i) => (this.addends[i] ??= new Addend()).addTo(mix, own));
    for (let i = 0; i < mix.length; i++) mix[i] /= channels.length;
    return mix;
  }
}
