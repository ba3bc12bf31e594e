// What one Hann-windowed spectrum says about a tone near a given frequency. Frequencies are in bins.
import type { Spectrum } from '../../dsp/kernels/fft';

export interface Reading {
  readonly bin: number;
  /** The square root of the tone's power. */
  readonly amplitude: number;
  /** Its amplitude and phase at the middle of the window, taking it to be where it was expected. */
  readonly re: number;
  readonly im: number;
  /** The power in one bin of whatever lies around the tone. */
  readonly noise: number;
  /** All the power within SKIRT_BINS, less noise, scaled so that a steady tone gives its amplitude squared. */
  readonly nearby: number;
  /** The same, for the whole band and with the noise. */
  readonly total: number;
  /** The tone stands so far above the noise that this one spectrum gives its frequency. */
  readonly clear: boolean;
}

/** A Hann window spreads a tone's power over this many bins. */
export const HANN_BINS = 1.5;

/** Keying and wavering put sidebands here. */
const SKIRT_BINS = 4;

/** Noise is measured outside the skirt, up to here. */
const NOISE_BINS = 18;

/** Noise alone reaches this in one bin of 10^10. */
const CLEAR_RATIO = 25;

/** The mean of exponentially distributed powers over their geometric mean. */
const GEOMETRIC_BIAS = 1.781;

/** Far below any floor. It keeps a product of powers in range. */
const LEAST_POWER = 1e-9;

/** The window's response to a tone up to a bin away, within 2%. */
function response(offset: number): number {
  const square = offset * offset;
  return 1 - 0.64 * square + 0.14 * square * square;
}

/** A geometric mean, which another tone nearby hardly moves. */
export function noiseAround(power: Float32Array, bin: number): number {
  let product = 1;
  for (let away = SKIRT_BINS + 1; away <= NOISE_BINS; away++) {
    product *= (power[bin - away] + LEAST_POWER) * (power[bin + away] + LEAST_POWER);
  }
  return GEOMETRIC_BIAS * Math.exp(Math.log(product) / (2 * (NOISE_BINS - SKIRT_BINS)));
}

/** Where the tone that peaks at `bin` lies, from the ratio of that bin to its larger neighbour. */
export function placePeak(power: Float32Array, bin: number): number {
  const side = power[bin + 1] > power[bin - 1] ? 1 : -1;
  const ratio = Math.sqrt(power[bin + side] / (power[bin] + LEAST_POWER));
  return bin + side * Math.max(0, (2 * ratio - 1) / (ratio + 1));
}

/** Takes a clear peak within `reach` of `centre` for the tone. With none, it measures what is at `centre` itself. */
export function readTone({ re, im, power }: Spectrum, total: number, centre: number, reach: number): Reading {
  const middle = Math.round(centre);
  const noise = noiseAround(power, middle);
  let peak = middle;
  for (let bin = Math.floor(centre - reach); bin < centre + reach + 1; bin++) if (power[bin] > power[peak]) peak = bin;
  let nearby = -(2 * SKIRT_BINS + 1) * noise;
  for (let bin = middle - SKIRT_BINS; bin <= middle + SKIRT_BINS; bin++) nearby += power[bin];
  nearby /= HANN_BINS;

  // The two bins either side, each weighted by its response. The sign moves phase to the middle of the window.
  const below = Math.floor(centre);
  const lower = response(centre - below);
  const upper = response(below + 1 - centre);
  const scale = (below & 1 ? -1 : 1) / (lower * lower + upper * upper);
  const toneRe = scale * (lower * re[below] - upper * re[below + 1]);
  const toneIm = scale * (lower * im[below] - upper * im[below + 1]);
  let amplitude = Math.sqrt(toneRe * toneRe + toneIm * toneIm);

  const standsOut = power[peak] > CLEAR_RATIO * noise;
  const place = standsOut ? placePeak(power, peak) : centre;
  const clear = standsOut && Math.abs(place - centre) <= reach;
  if (clear) amplitude = Math.sqrt(power[peak]) / response(place - peak);
  // What is far below a peak just out of reach is that peak's skirt.
  else if (standsOut && 9 * amplitude * amplitude < power[peak]) amplitude = 0;
  return { bin: clear ? place : centre, amplitude, re: toneRe, im: toneIm, noise, nearby, total, clear };
}

/** Whether the tone at `centre` is a harmonic of a far stronger one below `limit`, such as CTCSS or a deep voice. */
export function isOvertone(power: Float32Array, centre: number, limit: number): boolean {
  const least = 4 * power[Math.round(centre)];
  for (let number = Math.ceil(centre / limit); number <= 9; number++) {
    const bin = Math.round(centre / number);
    if (power[bin] > least && Math.abs(placePeak(power, bin) - centre / number) < 0.15) return true;
  }
  return false;
}

/** How many bins from `centre` lie two sidebands within 13 dB of it, as quick keying makes; or 0. */
export function sidebandOffset(power: Float32Array, centre: number): number {
  const bin = Math.round(centre);
  let offset = 0;
  for (let away = 3, most = power[bin] / 20; away <= 30; away++) {
    const weaker = Math.min(power[bin - away], power[bin + away]);
    if (weaker <= most) continue;
    most = weaker;
    offset = away;
  }
  return offset;
}
