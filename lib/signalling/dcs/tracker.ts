import { clamp } from '../../dsp/statistics';
import type { Feed } from '../sub-audio/decoder';
import { Presence } from '../sub-audio/presence';
import { SAMPLES_PER_BIT, bitAt } from './bits';
import type { DcsPattern } from './codes';
import type { Finding } from './search';

/** Log-odds a bit that are counted against a code which noise has drowned, so that it is given up in 0.3 s. */
const DROWNED_ODDS = 0.35;

/** Follows a bit rate that is 1% off, and jitters by a tenth of a bit in the worst noise. */
const TIMING_GAIN = 0.2;

/** The turn-off tone is looked for over these lengths, the longer for weak signals. */
const TURN_OFF_BITS = [11, 18];

/** Follows a word bit by bit, and knows when it stops. */
export class CodeTracker {
  readonly presence: Presence;
  /** The variance of a bit's level about what the word predicts. */
  misfit = NaN;
  private readonly shape: Float64Array;
  private readonly shapePower: number;
  private amplitude = NaN;
  /** The same about silence. */
  private power = NaN;
  /** The misfit before any doubt arose. */
  private calm = NaN;
  private dc = NaN;
  private bit = 0;
  /** Where the next bit ends, as a position in the feed. */
  private next = NaN;

  constructor(private readonly feed: Feed, readonly pattern: DcsPattern, found: Finding, private readonly floorAmplitude: number) {
    const { shape, amplitude, lag, spanBits } = found;
    this.shape = shape;
    this.shapePower = shape.reduce((sum, level) => sum + level * level, 0) / shape.length;
    this.amplitude = amplitude;
    this.next = feed.position - lag + SAMPLES_PER_BIT;
    this.presence = new Presence(feed.position);
    const errors = Array.from({ length: spanBits }, (_, ago) =>
      bitAt(feed.samples, feed.end - lag - ago * SAMPLES_PER_BIT) - amplitude * shape[shape.length - 1 - (ago % shape.length)]);
    this.dc = errors.reduce((sum, error) => sum + error, 0) / spanBits;
    this.calm = this.misfit = errors.reduce((sum, error) => sum + (error - this.dc) ** 2, 0) / spanBits;
    this.power = this.misfit + amplitude * amplitude * this.shapePower;
  }

  /** Whether the feed holds something of about the word's strength. */
  get stirring(): boolean {
    const share = (this.power - this.calm) / (this.amplitude ** 2 * this.shapePower);
    return share > 0.5 && share < 2.5;
  }

  /** Call every tick. */
  update(): void {
    const { samples, end, position } = this.feed;
    for (; Math.round(this.next) < position; this.next += SAMPLES_PER_BIT) {
      const at = end - position + Math.round(this.next);
      const level = bitAt(samples, at) - this.dc;
      const shape = this.shape[this.bit];
      const expected = this.amplitude * shape;
      const strength = this.amplitude * this.amplitude * this.shapePower;
      this.bit = (this.bit + 1) % this.shape.length;
      this.misfit += ((level - expected) * (level - expected) - this.misfit) / 8;
      this.power += (level * level - this.power) / 8;
      // Whichever is the smaller is the noise, whether the word is there or not. The floor allows for an imperfect shape.
      const noise = Math.max(Math.min(this.misfit, this.power), 0.1 * strength);
      const least = Math.max(this.amplitude * (noise < 0.3 * strength ? 0.6 : 1), this.floorAmplitude) * shape;
      this.presence.weigh((least * (least / 2 - level)) / noise + Math.max(0, DROWNED_ODDS - strength / (2 * noise)), Math.round(this.next));
      this.dc += (level - expected) / 24;
      if (this.presence.doubted) continue;
      this.calm += (Math.min(this.misfit, 2 * this.calm + 0.01 * strength) - this.calm) / 64;
      const slope = bitAt(samples, at + 1) - bitAt(samples, at - 1);
      this.next += TIMING_GAIN * clamp((slope * expected) / (strength + noise), -1, 1);
      this.amplitude += ((level - expected) * shape) / this.shapePower / (48 + (32 * noise) / strength);
    }
  }

  /** Whether the word has given way to a tone at the bit rate, where the word itself has no energy. */
  hasTurnedOff(): boolean {
    const { samples, end, position } = this.feed;
    const missingBits = (position - this.presence.lastSure) / SAMPLES_PER_BIT;
    if (missingBits < TURN_OFF_BITS[0] / 2) return false;
    return TURN_OFF_BITS.some((bits) => {
      let re = 0;
      let im = 0;
      let sum = 0;
      let energy = 0;
      let swing = 0;
      for (let at = end - bits * SAMPLES_PER_BIT; at < end; at += SAMPLES_PER_BIT) {
        const level = bitAt(samples, at + SAMPLES_PER_BIT) - this.dc;
        re += samples[at] - samples[at + 2];
        im += samples[at + 1] - samples[at + 3];
        swing += (samples[at] - samples[at + 2]) ** 2 + (samples[at + 1] - samples[at + 3]) ** 2;
        sum += level;
        energy += level * level;
      }
      const tonePower = (re * re + im * im) / (2 * bits) ** 2;
      // A bit's mean is deaf to the tone, so it measures what lies below. What lies beside the tone is the rest of the swing.
      const noise = Math.max(energy / bits - (sum / bits) ** 2, (swing / (4 * bits) - tonePower) / 4, Math.min(this.misfit, this.power) / 2);
      return missingBits >= bits / 2 && tonePower > (0.4 * this.amplitude) ** 2 && (tonePower * bits) / 4 > 16 * noise;
    });
  }
}
