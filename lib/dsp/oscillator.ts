import { CORE_RATE } from './blocks';

const TAU = 2 * Math.PI;

/** A sine whose phase carries on through changes of frequency. */
export class Oscillator {
  private phase = 0;

  constructor(public hz = 0, private readonly sampleRate = CORE_RATE) {}

  next(): number {
    const sample = Math.sin(this.phase);
    this.phase += (TAU * this.hz) / this.sampleRate;
    if (this.phase >= TAU) this.phase -= TAU;
    return sample;
  }

  shiftPhase(degrees: number): void {
    this.phase = (this.phase + (TAU * degrees) / 360) % TAU;
  }
}
