import type { Feed } from '../sub-audio/decoder';
import { type Fit, MAX_FIT_MS, MIN_FIT_MS, RADIANS_PER_HZ, powerOf, residual } from './fit';

const PARTS = 8;

/** Long enough to hold a syllable and a pause, in blocks shorter than either. */
const FLUTTER_MS = 500;
const BLOCK_MS = 50;
const MIN_BLOCKS = 5;

/** A carrier takes at least this much off the power of a receiver's noise. */
const QUIETING = 20;

/**
 * Measures one frequency in overlapping parts of the samples. Returns the mean square of its amplitude, and how much of
 * that varies from part to part. The parts are triangular, to keep out other frequencies.
 */
export function measureParts(samples: Float32Array, radians: number): { power: number; varying: number } {
  const length = Math.floor(samples.length / (PARTS + 1));
  const turnRe = Math.cos(radians);
  const turnIm = Math.sin(radians);
  let cos = 1;
  let sin = 0;
  let risingRe = 0;
  let risingIm = 0;
  let sumRe = 0;
  let sumIm = 0;
  let power = 0;
  for (let part = 0, at = samples.length - (PARTS + 1) * length; part <= PARTS; part++) {
    let flatRe = 0;
    let flatIm = 0;
    let fallingRe = 0;
    let fallingIm = 0;
    for (let i = 0; i < length; i++, at++) {
      fallingRe += flatRe += samples[at] * cos;
      fallingIm += flatIm += samples[at] * sin;
      const turned = cos * turnRe - sin * turnIm;
      sin = sin * turnRe + cos * turnIm;
      cos = turned;
    }
    if (part) {
      sumRe += risingRe + fallingRe;
      sumIm += risingIm + fallingIm;
      power += (risingRe + fallingRe) ** 2 + (risingIm + fallingIm) ** 2;
    }
    risingRe = length * flatRe - fallingRe;
    risingIm = length * flatIm - fallingIm;
  }
  const scale = 4 / (PARTS * length ** 4);
  return { power: scale * power, varying: scale * (power - (sumRe * sumRe + sumIm * sumIm) / PARTS) };
}

/** How far parts of the latest fit differ from it, as a share of its power. Noise alone gives 5 over the fit's ratio. */
export function unsteadinessOf(fit: Fit): number {
  return measureParts(residual.subarray(MAX_FIT_MS - fit.ms), RADIANS_PER_HZ * fit.hz).power / powerOf(fit);
}

/** How much stronger the latest fit's first half is than its second, as a share. Noise alone gives √(2 / its ratio). */
export function decayOf(fit: Fit): number {
  const { ms } = fit;
  const twiceCos = 2 * Math.cos(RADIANS_PER_HZ * fit.hz);
  let excess = 0;
  for (let ago = 0, value = fit.re, next = (fit.re * twiceCos) / 2 + fit.im * Math.sin(RADIANS_PER_HZ * fit.hz); ago < ms; ago++) {
    excess += (2 * ago < ms ? -1 : 1) * value * residual[MAX_FIT_MS - 1 - ago];
    const older = twiceCos * next - value;
    value = next;
    next = older;
  }
  return (4 * excess) / (powerOf(fit) * ms);
}

/** How much the power of all but the latest fit has varied lately: its standard deviation over its mean. */
export function flutterOf({ samples, end, position }: Feed, fit: Fit): number {
  const blocks = Math.floor(Math.min(position, Math.max(FLUTTER_MS, fit.ms)) / BLOCK_MS);
  let sum = 0;
  let squares = 0;
  for (let block = 0; block < blocks; block++) {
    let energy = 0;
    for (let ago = block * BLOCK_MS + 1; ago <= (block + 1) * BLOCK_MS; ago++) {
      const left = ago <= fit.ms ? residual[MAX_FIT_MS - ago] : samples[end - ago];
      energy += left * left;
    }
    sum += energy;
    squares += energy * energy;
  }
  return blocks < MIN_BLOCKS ? Infinity : Math.sqrt((blocks * squares) / (sum * sum) - 1);
}

/**
 * A tone that arrives with a carrier follows loud noise, some of which a fit takes in by chance. Returns the length
 * since the noise stopped, or the whole length of the latest fit if it holds no such drop.
 */
export function calmMsOf({ ms }: Fit): number {
  let total = 0;
  for (let i = MAX_FIT_MS - ms; i < MAX_FIT_MS; i++) total += residual[i] * residual[i];
  let best = ms;
  for (let calm = 1, energy = 0, most = 0; calm < ms; calm++) {
    energy += residual[MAX_FIT_MS - calm] ** 2;
    const drop = (total - energy) / (ms - calm) / (energy / calm);
    if (calm < MIN_FIT_MS || !(drop > QUIETING)) continue;
    // The likelihood of two variances.
    const odds = calm * Math.log(drop) + ms * Math.log((total * (ms - calm)) / (ms * (total - energy)));
    if (odds > most) {
      most = odds;
      best = calm;
    }
  }
  return best;
}
