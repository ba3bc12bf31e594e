import { CORE_RATE } from '../../dsp/blocks';
import { fade } from '../../dsp/windows';
import type { SubAudioGenerator } from '../sub-audio/mixer';
import { DCS_BAUD, type DcsPattern } from './codes';

/** The share of a bit that a change of level takes: slow enough to stay out of the voice band, and the eye stays open. */
const EDGE_BITS = 0.8;

/** Moves from level to level along raised cosines. A whole one every half bit is the turn-off tone. */
export class DcsGenerator implements SubAudioGenerator {
  amplitude = 0;
  /** Undefined during the turn-off tone. */
  private pattern?: Pick<DcsPattern, 'word' | 'bits'>;
  private bit = 0;
  private from = 0;
  private to = 0;
  private elapsedBits = 0;
  private stepBits = 0;

  constructor(private readonly sampleRate = CORE_RATE) {}

  /** Starts a word at its bit 0, or carries on with the same one. `amplitude` is the peak. */
  start(pattern: Pick<DcsPattern, 'word' | 'bits'>, amplitude: number): void {
    if (!this.amplitude || pattern.word !== this.pattern?.word || pattern.bits !== this.pattern.bits) this.bit = 0;
    this.pattern = pattern;
    this.amplitude = amplitude;
  }

  /** Sends the turn-off tone from the end of this bit on. */
  turnOff(amplitude = this.amplitude): void {
    this.pattern = undefined;
    this.amplitude = amplitude;
  }

  stop(): void {
    this.amplitude = 0;
  }

  addTo(out: Float32Array): void {
    for (let i = 0; i < out.length && (this.amplitude || this.from || this.to); i++) {
      if (this.elapsedBits >= this.stepBits) this.step();
      const progress = this.elapsedBits / Math.min(EDGE_BITS, this.stepBits);
      out[i] += progress < 1 ? this.from + (this.to - this.from) * fade(progress) : this.to;
      this.elapsedBits += DCS_BAUD / this.sampleRate;
    }
  }

  private step(): void {
    const { pattern } = this;
    const high = pattern ? (pattern.word >> this.bit) & 1 : this.to <= 0;
    this.elapsedBits -= this.stepBits;
    this.stepBits = pattern ? 1 : 0.5;
    this.from = this.to;
    this.to = high ? this.amplitude : -this.amplitude;
    if (pattern) this.bit = (this.bit + 1) % pattern.bits;
  }
}
