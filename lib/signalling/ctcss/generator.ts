import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { Oscillator } from '../../dsp/oscillator';
import { fade } from '../../dsp/windows';
import type { SubAudioGenerator } from '../sub-audio/mixer';

/** Changes of level and phase take this long, which keeps their splatter under the voice band. */
const GLIDE_MS = 12;

/** A value that moves to each new target along a raised cosine. */
class Glide {
  value = 0;
  target = 0;
  private from = 0;
  private left = 0;

  constructor(private readonly length: number) {}

  moveTo(target: number): void {
    if (target === this.target) return;
    [this.from, this.target, this.left] = [this.value, target, this.length];
  }

  next(): number {
    if (this.left) this.value = this.target + (this.from - this.target) * fade(--this.left / this.length);
    return this.value;
  }
}

export class CtcssGenerator implements SubAudioGenerator {
  private readonly oscillator: Oscillator;
  private readonly level: Glide;
  private readonly degrees: Glide;

  constructor(sampleRate = CORE_RATE) {
    this.oscillator = new Oscillator(0, sampleRate);
    this.level = new Glide(msToSamples(GLIDE_MS, sampleRate));
    this.degrees = new Glide(msToSamples(GLIDE_MS, sampleRate));
  }

  get amplitude(): number {
    return this.level.target;
  }

  /** Starts the tone, or changes it with its phase unbroken. `amplitude` is the peak. */
  start(hz: number, amplitude: number): void {
    this.oscillator.hz = hz;
    this.level.moveTo(amplitude);
  }

  /** Advances the phase, as for a reverse burst. */
  shiftPhase(degrees: number): void {
    this.degrees.moveTo(this.degrees.target + degrees - 360 * Math.round(degrees / 360));
  }

  stop(): void {
    this.level.moveTo(0);
  }

  addTo(out: Float32Array): void {
    const { oscillator, level, degrees } = this;
    for (let i = 0; i < out.length && (level.value || level.target); i++) {
      const before = degrees.value;
      if (degrees.next() !== before) oscillator.shiftPhase(degrees.value - before);
      out[i] += level.next() * oscillator.next();
    }
  }
}
