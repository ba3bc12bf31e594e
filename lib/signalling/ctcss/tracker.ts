import { tukeyWindow } from '../../dsp/windows';
import type { Feed } from '../sub-audio/decoder';
import { Presence } from '../sub-audio/presence';
import { RADIANS_PER_HZ, powerOf } from './fit';
import type { Slot } from './naming';
import type { Finding } from './search';

/** The tone is measured this often, through a Hann window three times as long. */
export const HOP_MS = 10;
const WINDOW_MS = 30;
const CENTRE_MS = (WINDOW_MS - 1) / 2;

/** Neighbouring windows overlap, so the square of their difference is this share of the noise that a hop adds. */
const DIFFERENCE_SHARE = 0.53;

/** How far a real tone's phase and its rate wander in a hop, as variances in radians. */
const PHASE_WANDER = 0.01 ** 2;
const RATE_WANDER = 0.001 ** 2;

/**
 * Log-odds a hop that are counted against a tone which noise has drowned, so that it is given up in a second or so.
 * Noise that comes suddenly more likely means that the carrier has gone.
 */
const DROWNED_ODDS = 0.12;
const SUDDEN_ODDS = 0.5;
const SUDDEN_RISE = 20;

/** Counted against a tone that has been followed on to another's frequency. */
const STRAYED_ODDS = 2;

/** A weak tone is found when noise happens to add to it, by about this much energy over the noise's density. */
const LUCK = 18;

/** The standard deviation of real encoders about their nominal tone. */
const TUNING_SPREAD = 0.002;

const KEPT_HOPS = 32;
const MIN_BURST_HOPS = 4;
const MAX_BURST_HOPS = 16;

/** Follows a tone's phase, and from that knows within a few hops when it stops or jumps. */
export class ToneTracker {
  readonly slot: Slot;
  readonly presence: Presence;
  // Fields that start as NaN are stored as plain doubles. Left undefined, each write to them would allocate.
  amplitude = NaN;
  private readonly weights = new Float32Array(2 * WINDOW_MS);
  /** The latest measurements, turned so that the tone is real, and the noise before each. */
  private readonly kept = new Float32Array(3 * KEPT_HOPS);
  private hops = 0;
  private re = NaN;
  private im = NaN;
  private slowRe = NaN;
  private slowIm = NaN;
  private quickNoise = NaN;
  private slowNoise = NaN;
  private usualNoise = NaN;
  // A Kalman filter on the phase at the window's centre and its step in a hop.
  private phase = NaN;
  private step = NaN;
  private phaseVariance = NaN;
  private covariance = NaN;
  private stepVariance = NaN;

  constructor(private readonly feed: Feed, found: Finding, private readonly floorAmplitude: number) {
    // A quick fit can be 2 Hz out, which would soon turn the phase as far as a reverse burst does. The name is nearer.
    const fitVariance = 6 / (found.ratio * (RADIANS_PER_HZ * found.ms) ** 2);
    const pullHz = ((found.slot.hz - found.hz) * fitVariance) / (fitVariance + (TUNING_SPREAD * found.hz) ** 2);
    const omega = RADIANS_PER_HZ * (found.hz + pullHz);
    tukeyWindow(WINDOW_MS, 1).forEach((weight, i) => {
      this.weights[2 * i] = (4 / WINDOW_MS) * weight * Math.cos(omega * (i - CENTRE_MS));
      this.weights[2 * i + 1] = (-4 / WINDOW_MS) * weight * Math.sin(omega * (i - CENTRE_MS));
    });
    this.slot = found.slot;
    this.presence = new Presence(feed.position);
    this.amplitude = this.re = this.slowRe = Math.sqrt(powerOf(found) / (1 + LUCK / found.ratio));
    this.im = this.slowIm = 0;
    this.quickNoise = this.slowNoise = this.usualNoise = (4 * found.noise) / HOP_MS;
    this.phase = Math.atan2(found.im, found.re) + (RADIANS_PER_HZ * pullHz * found.ms) / 2 - omega * CENTRE_MS;
    this.step = omega * HOP_MS;
    const hops = found.ms / HOP_MS;
    this.phaseVariance = (2 * this.slowNoise) / (powerOf(found) * hops);
    this.covariance = (1.5 * this.phaseVariance) / hops;
    this.stepVariance = (3 * this.phaseVariance) / hops ** 2;
  }

  /** How long the tone has been in doubt. */
  get missingMs(): number {
    return this.feed.position - this.presence.lastSure;
  }

  /** Whether the last hop held something of the tone's strength, in any phase, that was not mere noise. */
  get stirring(): boolean {
    return this.re ** 2 + this.im ** 2 > (this.amplitude / 3) ** 2 && this.quickNoise < 2 * this.amplitude ** 2;
  }

  /** Call every hop. */
  update(): void {
    const slot = 3 * (this.hops++ % KEPT_HOPS);
    this.kept[slot + 2] = Math.max(this.quickNoise, this.slowNoise);
    this.measure();
    this.kept[slot] = this.re;
    this.kept[slot + 1] = this.im;
    const noise = Math.max(this.quickNoise, this.slowNoise, 1e-6 * this.amplitude ** 2);
    this.presence.weigh(this.isInSlot(this.step, 3 * Math.sqrt(this.stepVariance)) ? this.oddsOfLoss(noise) : STRAYED_ODDS, this.feed.position);
    this.steer(noise);
  }

  /** Whether the tone has just carried on, without a gap, a third of a turn or more away. */
  hasReversed(): boolean {
    const missing = this.missingMs / HOP_MS;
    return missing > MIN_BURST_HOPS && missing <= MAX_BURST_HOPS && this.isBurst(missing);
  }

  private isBurst(missing: number): boolean {
    const { kept, hops, amplitude } = this;
    // The first hops straddle the jump.
    const count = Math.max(MIN_BURST_HOPS, missing - 3);
    let re = 0;
    let im = 0;
    let power = 0;
    let tiltRe = 0;
    let tiltIm = 0;
    for (let i = 0; i < count; i++) {
      const slot = 3 * ((hops - count + i) % KEPT_HOPS);
      re += kept[slot] / count;
      im += kept[slot + 1] / count;
      power += (kept[slot] ** 2 + kept[slot + 1] ** 2) / count;
      tiltRe += kept[slot] * (i - (count - 1) / 2);
      tiltIm += kept[slot + 1] * (i - (count - 1) / 2);
    }
    const size = Math.hypot(re, im);
    const noise = kept[3 * (Math.max(0, hops - missing - 2) % KEPT_HOPS) + 2];
    const ratio = (size * size * count) / noise;
    // A neighbouring tone that takes over also jumps, but its phase keeps turning.
    const turn = (12 * (tiltIm * re - tiltRe * im)) / (size * size * count * (count * count - 1));
    const sameTone = this.isInSlot(this.step + turn, (2.5 * Math.sqrt((6 * this.usualNoise) / count)) / (size * count));
    // A burst of noise scatters the hops more than they were before.
    const steady = power - size * size < Math.min(0.3 * size * size, 0.04 * size * size + 2.5 * this.usualNoise);
    return sameTone && steady && ratio > 7 && size > 0.6 * amplitude && size < 2.2 * amplitude && re < 0.1 * size;
  }

  private measure(): void {
    const { weights, feed: { samples, end } } = this;
    let x = 0;
    let y = 0;
    for (let i = 0, at = end - WINDOW_MS; i < 2 * WINDOW_MS; i += 2, at++) {
      x += samples[at] * weights[i];
      y += samples[at] * weights[i + 1];
    }
    this.phase += this.step;
    this.phase -= 2 * Math.PI * Math.round(this.phase / (2 * Math.PI));
    const cos = Math.cos(this.phase);
    const sin = Math.sin(this.phase);
    const re = x * cos + y * sin;
    const im = y * cos - x * sin;
    // Differences measure the noise whether the tone is there or not.
    const noise = ((re - this.re) * (re - this.re) + (im - this.im) * (im - this.im)) / DIFFERENCE_SHARE;
    this.quickNoise += (noise - this.quickNoise) / 3;
    this.slowNoise += (Math.min(noise, 8 * this.slowNoise + 1e-3 * this.amplitude * this.amplitude) - this.slowNoise) / 24;
    this.usualNoise += (Math.min(this.slowNoise, 4 * this.usualNoise + 0.02 * this.amplitude * this.amplitude) - this.usualNoise) / 100;
    this.slowRe += (re - this.slowRe) / 16;
    this.slowIm += (im - this.slowIm) / 16;
    this.re = re;
    this.im = im;
  }

  private oddsOfLoss(noise: number): number {
    const { amplitude } = this;
    // A tone that is well clear of the noise may lose much of its level and still be there.
    const least = Math.max(this.floorAmplitude, Math.min(amplitude, Math.max(amplitude / 2, Math.sqrt(8 * noise))));
    const drowned = Math.max(0, (noise > SUDDEN_RISE * this.usualNoise ? SUDDEN_ODDS : DROWNED_ODDS) - (least * least) / noise);
    // Hum and speech drown a single hop, but unlike noise they cancel over many.
    const heard = drowned > 0 && Math.hypot(this.slowRe - amplitude, this.slowIm) < 0.6 * amplitude;
    // A voice on the tone's own frequency hardly shows in differences, but it fits neither a tone nor silence.
    const misfit = Math.min(Math.abs(this.re), Math.abs(this.re - amplitude)) ** 2 + this.im * this.im;
    return (least * (least - 2 * this.re)) / Math.max(noise, 1.5 * misfit) + (heard ? -drowned : drowned);
  }

  private isInSlot(step: number, margin: number): boolean {
    const stepPerHz = RADIANS_PER_HZ * HOP_MS;
    return step + margin >= this.slot.lowHz * stepPerHz && step - margin <= this.slot.highHz * stepPerHz;
  }

  private steer(noise: number): void {
    this.phaseVariance += 2 * this.covariance + this.stepVariance + PHASE_WANDER;
    this.covariance += this.stepVariance;
    this.stepVariance += RATE_WANDER;
    // A weak tone is in slight doubt half the time, but a strong one has jumped, and must not drag the phase with it.
    if (this.presence.doubted || (this.missingMs > 0 && this.usualNoise < 0.3 * this.amplitude * this.amplitude)) return;
    const total = this.phaseVariance + noise / (2 * this.amplitude * this.amplitude);
    const error = this.im / this.amplitude / total;
    this.phase += this.phaseVariance * error;
    this.step += this.covariance * error;
    this.stepVariance -= (this.covariance * this.covariance) / total;
    this.covariance *= 1 - this.phaseVariance / total;
    this.phaseVariance *= 1 - this.phaseVariance / total;
    this.amplitude += (this.re - this.amplitude) / (30 + (60 * noise) / (this.amplitude * this.amplitude));
  }
}
