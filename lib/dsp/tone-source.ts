import { Oscillator } from './oscillator';

/** A tone that sounds until it is changed. Its phase carries on from one frequency to the next. */
export class ToneSource {
  private readonly oscillator: Oscillator;

  constructor(private readonly sampleRate: number) {
    this.oscillator = new Oscillator(0, sampleRate);
  }

  /** A frequency of 0 is silence, and so is one that the sample rate cannot carry. */
  addTo(out: Float32Array, hz: number, amplitude: number): void {
    if (!(hz > 0 && hz < this.sampleRate / 2)) return;
    this.oscillator.hz = hz;
    for (let i = 0; i < out.length; i++) out[i] += amplitude * this.oscillator.next();
  }
}
