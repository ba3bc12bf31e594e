// Whether a fitted tone stands out of what surrounds it in the sub-audio band.
import { analyser } from '../../dsp/spectrum';
import { fade } from '../../dsp/windows';
import { DCS_BAUD } from '../dcs/codes';
import { GOLAY_BITS } from '../dcs/golay';
import type { Feed } from '../sub-audio/decoder';
import { meanPower } from '../sub-audio/spectra';
import { type Fit, MAX_FIT_MS, RATE, powerOf, residual } from './fit';
import { isMains } from './mains';

/** As a natural logarithm of odds. Ten hours of noise hold about e^19 chances to look like a tone. */
const CERTAIN = 23;

/** The same odds as a ratio of energy to noise, where the noise is known from a longer stretch. */
const CERTAIN_RATIO = 30;
const LONG_MS = 512;

/** Wide enough for a good estimate, and narrow enough to follow coloured noise. */
const NEAR_HZ = 60;
export const LOWEST_HZ = 35;

/** Above this a transmitter's voice filter lets speech through. */
const HIGHEST_HZ = 268;

/** From this length on, lines 6 Hz apart can be told from the gaps between them. */
export const RESOLVED_MS = 340;
const DCS_LINE_HZ = DCS_BAUD / GOLAY_BITS;

/** The share of the length that is faded at each end, to keep speech from leaking down. */
const EDGE = 0.1;
const EDGE_SHAPE = Float32Array.from({ length: 256 }, (_, i) => fade((i + 0.5) / 256));

const SIZES = [128, 256, 512, 1024, 2048].map((size) => new Float32Array(size));

interface Leftover {
  readonly power: Float32Array;
  /** Turns a power into a variance per sample. */
  readonly scale: number;
}

/** The spectrum of the last `ms` of the feed, with the fitted tone taken out. */
function leftover({ samples, end }: Feed, fit: Fit, ms: number): Leftover {
  const padded = SIZES.find(({ length }) => length >= ms) ?? SIZES[0];
  for (let i = 0; i < ms - fit.ms; i++) padded[i] = samples[end - ms + i];
  for (let i = ms - fit.ms; i < ms; i++) padded[i] = residual[MAX_FIT_MS - ms + i];
  padded.fill(0, ms);
  const edge = Math.round(EDGE * ms);
  for (let i = 0; i < edge; i++) {
    const weight = EDGE_SHAPE[Math.floor(((i + 0.5) * EDGE_SHAPE.length) / edge)];
    padded[i] *= weight;
    padded[ms - 1 - i] *= weight;
  }
  return { power: analyser(padded.length, padded.length, 0).transform(padded).power, scale: 1 / (ms - 1.25 * edge) };
}

/** A mean that leaves out the lines of mains hum, which are no noise to a tone beside them. */
function meanBetweenHum(power: Float32Array, fromHz: number, toHz: number, ms: number): number {
  const binHz = RATE / (2 * power.length);
  let sum = 0;
  let count = 0;
  for (let bin = Math.round(fromHz / binHz); bin * binHz <= toHz; bin++) {
    if (isMains(bin * binHz, (1.5 * RATE) / ms)) continue;
    sum += power[bin];
    count++;
  }
  return sum / count;
}

/** How much more there is at the lines of a repeating DCS word than between them. */
function combExcess(power: Float32Array): number {
  const binsPerLine = (DCS_LINE_HZ * 2 * power.length) / RATE;
  let excess = 0;
  for (let line = 4; line < GOLAY_BITS; line++) excess += power[Math.round(line * binsPerLine)] - power[Math.round((line + 0.5) * binsPerLine)];
  return excess;
}

export interface Standing {
  /** The variance of white noise that is as dense as the noise at the tone. */
  readonly noise: number;
  /** The same, judged only from the tone's own time and neighbourhood. */
  readonly near: number;
  /** The tone's energy over the noise's density. */
  readonly ratio: number;
  /** Noise would not make such a tone in days. */
  readonly certain: boolean;
}

/** For the latest fit. The noise is measured from the audio itself, so the odds allow for its error. */
export function standingOf(feed: Feed, fit: Fit): Standing {
  const { hz, ms } = fit;
  const energy = (powerOf(fit) * ms) / 4;
  // Rounding leaves noise even in a perfect tone.
  const least = 1e-7 * energy + Number.MIN_VALUE;
  const fromHz = Math.max(LOWEST_HZ, hz - NEAR_HZ);
  const toHz = Math.max(hz + 12, Math.min(HIGHEST_HZ, hz + NEAR_HZ));
  const freeBins = ((toHz - fromHz) * ms) / RATE - 1.5;
  const { power, scale } = leftover(feed, fit, ms);
  const mean = ms >= RESOLVED_MS ? meanBetweenHum(power, fromHz, toHz, ms) : meanPower(power, RATE, fromHz, toHz);
  const near = least + mean * scale * (1 + 1.5 / freeBins);
  const certain = freeBins * Math.log1p(energy / near / freeBins) >= CERTAIN;
  if (ms >= RESOLVED_MS) {
    const onLine = Math.abs(hz - DCS_LINE_HZ * Math.round(hz / DCS_LINE_HZ)) < 0.004 * hz + 0.2;
    return { noise: near, near, ratio: energy / near, certain: certain && !(onLine && combExcess(power) * scale > 0.7 * energy) };
  }

  const wide = least + meanPower(power, RATE, LOWEST_HZ, Math.min(toHz + NEAR_HZ, HIGHEST_HZ)) * scale;
  const longMs = Math.max(ms, Math.min(LONG_MS, feed.position));
  const long = leftover(feed, fit, longMs);
  const usual = least + meanPower(long.power, RATE, fromHz, toHz) * long.scale;
  const usualWide = meanPower(long.power, RATE, LOWEST_HZ, HIGHEST_HZ) * long.scale;
  const now = Math.max(near, wide);
  // The longer estimate is the better one, unless the noise has just changed, as it does when a carrier arrives.
  const noise = usual < 3 * now && now < 2.5 * usual ? Math.max(usual, 0.7 * wide, usualWide < 1.6 * usual ? usualWide : 0) : 1.3 * now;
  return { noise, near, ratio: energy / noise, certain: certain || energy >= CERTAIN_RATIO * Math.max(now, usual) };
}
