// Fits one steady sine to the end of the feed. The feed runs at 1 kHz, so lengths in samples are also milliseconds.
import { clamp } from '../../dsp/statistics';
import type { Feed } from '../sub-audio/decoder';

export const RATE = 1000;
export const MIN_FIT_MS = 40;
export const MAX_FIT_MS = 1200;
export const RADIANS_PER_HZ = (2 * Math.PI) / RATE;

/** The sine that is `re·cos(ωk) + im·sin(ωk)` at k samples before the newest, for k below `ms`. */
export interface Fit {
  hz: number;
  ms: number;
  re: number;
  im: number;
}

/** What the latest fit left over, oldest first and ending at the end. Shared: valid until the next fit. */
export const residual = new Float32Array(MAX_FIT_MS);

/** Sets the length that gathers most energy at the fit's frequency, which is where the tone began. */
function findOnset({ samples, end }: Feed, fit: Fit, maxMs: number): void {
  const turnRe = Math.cos(RADIANS_PER_HZ * fit.hz);
  const turnIm = Math.sin(RADIANS_PER_HZ * fit.hz);
  let best = -1;
  for (let ms = 1, cos = 1, sin = 0, re = 0, im = 0; ms <= maxMs; ms++) {
    re += samples[end - ms] * cos;
    im += samples[end - ms] * sin;
    const energy = re * re + im * im;
    if (ms >= MIN_FIT_MS && energy > best * ms) {
      best = energy / ms;
      fit.ms = ms;
      fit.re = (2 * re) / ms;
      fit.im = (2 * im) / ms;
    }
    const turned = cos * turnRe - sin * turnIm;
    sin = sin * turnRe + cos * turnIm;
    cos = turned;
  }
}

/** Writes the residual and takes a Gauss-Newton step from it. Returns the step, in radians over half the length. */
function improve({ samples, end }: Feed, fit: Fit): number {
  const { ms } = fit;
  const middle = (ms - 1) / 2;
  const turnRe = Math.cos(RADIANS_PER_HZ * fit.hz);
  const turnIm = Math.sin(RADIANS_PER_HZ * fit.hz);
  let along = 0;
  let across = 0;
  let slope = 0;
  for (let k = 0, inPhase = fit.re, quadrature = fit.im; k < ms; k++) {
    const left = samples[end - 1 - k] - inPhase;
    residual[MAX_FIT_MS - 1 - k] = left;
    along += left * inPhase;
    across += left * quadrature;
    slope += left * quadrature * (k - middle);
    const turned = inPhase * turnRe + quadrature * turnIm;
    quadrature = quadrature * turnRe - inPhase * turnIm;
    inPhase = turned;
  }
  const energy = (powerOf(fit) * ms) / 2 || 1;
  const swing = clamp((6 * slope) / (energy * ms), -1, 1);
  const angle = across / energy - swing;
  const gain = 1 + along / energy;
  const { re, im } = fit;
  fit.re = gain * (re * Math.cos(angle) + im * Math.sin(angle));
  fit.im = gain * (im * Math.cos(angle) - re * Math.sin(angle));
  fit.hz += swing / middle / RADIANS_PER_HZ;
  return Math.abs(swing);
}

/** The most energy that a sine of this frequency explains, with any onset in the last `maxMs`. Exact even for few cycles. */
export function energyAt({ samples, end }: Feed, hz: number, maxMs: number): number {
  const turnRe = Math.cos(RADIANS_PER_HZ * hz);
  const turnIm = Math.sin(RADIANS_PER_HZ * hz);
  let best = 0;
  for (let ms = 1, cos = 1, sin = 0, re = 0, im = 0, cosCos = 0, cosSin = 0; ms <= maxMs; ms++) {
    re += samples[end - ms] * cos;
    im += samples[end - ms] * sin;
    cosCos += cos * cos;
    cosSin += cos * sin;
    const sinSin = ms - cosCos;
    if (ms >= MIN_FIT_MS) best = Math.max(best, (sinSin * re * re - 2 * cosSin * re * im + cosCos * im * im) / (cosCos * sinSin - cosSin * cosSin));
    const turned = cos * turnRe - sin * turnIm;
    sin = sin * turnRe + cos * turnIm;
    cos = turned;
  }
  return best;
}

/** The square of the amplitude. */
export function powerOf({ re, im }: Fit): number {
  return re * re + im * im;
}

/** Starts from a frequency that is good enough for `roughMs`, and follows the tone back no further than `maxMs`. */
export function fitTone(feed: Feed, hz: number, roughMs: number, maxMs: number): Fit {
  const fit = { hz, ms: 0, re: 0.5, im: 0.5 };
  // Each round makes the frequency good enough for twice the length.
  for (let reach = Math.min(maxMs, Math.round(1.5 * roughMs)); ; reach = Math.min(maxMs, 2 * reach)) {
    findOnset(feed, fit, reach);
    if (improve(feed, fit) > 0.3) findOnset(feed, fit, reach);
    if (reach === maxMs || fit.ms < 0.75 * reach) break;
  }
  for (let round = 0; round < 4 && improve(feed, fit) > 0.03; round++);
  return fit;
}
