// When two given tones began and ended.
import { CORE_RATE } from '../../dsp/blocks';
import type { TonePair } from './sighting';

/** The envelope has a point every 2 ms. */
export const STEP = 16;

/** Each point covers 10 ms, which parts the nearest row and column. Point 0 is centred this far into the samples. */
const STEPS_PER_POINT = 5;
export const MARGIN = (STEP * STEPS_PER_POINT) / 2;

export const MAX_ENVELOPE_SAMPLES = 1280;

/** Between the 10 ms hole that a key must survive and the 24 ms gap of the quickest senders. */
export const BREAK_SAMPLES = 136;

const MAX_STEPS = MAX_ENVELOPE_SAMPLES / STEP;
const [sumsRe, sumsIm, low, high] = [0, 1, 2, 3].map(() => new Float64Array(MAX_STEPS + 1));

/** The amplitude of one frequency at each point. */
function demodulate(samples: Float32Array, hz: number, out: Float64Array): void {
  const turn = (2 * Math.PI * hz) / CORE_RATE;
  const cos = Math.cos(turn);
  const sin = Math.sin(turn);
  const stepCos = Math.cos(STEP * turn);
  const stepSin = -Math.sin(STEP * turn);
  const steps = Math.floor(samples.length / STEP);
  const twiceCos = 2 * cos;
  let before = samples[0];
  for (let step = 0, at = 0, phaseRe = 1, phaseIm = 0; step < steps; step++) {
    // Goertzel's recurrence, on the differences between samples: they have no DC, and little hum or CTCSS.
    let newer = 0;
    let older = 0;
    for (const end = at + STEP; at < end; at++) {
      const next = samples[at] - before - older + twiceCos * newer;
      before = samples[at];
      older = newer;
      newer = next;
    }
    const re = newer - cos * older;
    const im = sin * older;
    sumsRe[step + 1] = sumsRe[step] + re * phaseRe - im * phaseIm;
    sumsIm[step + 1] = sumsIm[step] + re * phaseIm + im * phaseRe;
    const turnedRe = phaseRe * stepCos - phaseIm * stepSin;
    phaseIm = phaseRe * stepSin + phaseIm * stepCos;
    phaseRe = turnedRe;
  }
  const scale = 1 / (STEP * STEPS_PER_POINT * Math.sin(turn / 2));
  for (let point = 0; point + STEPS_PER_POINT <= steps; point++) {
    const re = sumsRe[point + STEPS_PER_POINT] - sumsRe[point];
    const im = sumsIm[point + STEPS_PER_POINT] - sumsIm[point];
    out[point] = scale * Math.sqrt(re * re + im * im);
  }
}

/** The geometric mean of the two tones' amplitudes, which falls when either stops. Shared: valid until the next call. */
export function envelopeOf(samples: Float32Array, { lowHz, highHz }: TonePair): Float64Array {
  demodulate(samples, lowHz, low);
  demodulate(samples, highHz, high);
  const points = Math.floor(samples.length / STEP) - STEPS_PER_POINT + 1;
  for (let point = 0; point < points; point++) low[point] = Math.sqrt(low[point] * high[point]);
  return low.subarray(0, points);
}

/** The last point, going from `from` in `direction`, at which the tones have half of `level`, short of a break. */
export function edgeOf(envelope: Float64Array, from: number, direction: 1 | -1, level: number): number {
  let edge = from;
  let shortfall = 0;
  for (let point = from + direction; point >= 0 && point < envelope.length; point += direction) {
    const excess = envelope[point] / level - 0.55;
    // A point at full level makes up for several without, so that a hole is soon left behind.
    shortfall = Math.max(0, shortfall - (excess > 0 ? 3 * Math.min(excess, 0.5) : excess));
    if (excess > 0 && shortfall === 0) edge = point;
    else if (excess <= 0 && Math.abs(point - edge) * STEP > BREAK_SAMPLES) break;
  }
  return edge;
}

/** The mean over points `from` to `to`, as far as they exist, or 0. */
export function meanBetween(envelope: Float64Array, from: number, to: number): number {
  const first = Math.max(0, from);
  const last = Math.min(envelope.length - 1, to);
  let sum = 0;
  for (let point = first; point <= last; point++) sum += envelope[point];
  return last < first ? 0 : sum / (last - first + 1);
}
