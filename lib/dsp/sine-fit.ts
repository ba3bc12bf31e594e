// The one sine that best explains a stretch of audio, by least squares. Unlike a spectrum's peak it stays exact when the
// stretch holds only a cycle or two. Frequencies are in radians a sample.
import { clamp } from './statistics';

export interface SineFit {
  readonly omega: number;
  /** The amplitudes of the cosine and the sine, about the middle of the stretch. */
  readonly even: number;
  readonly odd: number;
  /** The part of the stretch's sum of squares that the sine explains. */
  readonly energy: number;
}

function fitAt(samples: Float32Array, omega: number): SineFit {
  const { length } = samples;
  const twiceCos = 2 * Math.cos(omega);
  let last = 0;
  let before = 0;
  for (let i = 0; i < length; i++) {
    const next = samples[i] + twiceCos * last - before;
    before = last;
    last = next;
  }
  const half = (omega * (length - 1)) / 2;
  const withCos = last * Math.cos(half) - before * Math.cos(half + omega);
  const withSin = last * Math.sin(half) - before * Math.sin(half + omega);
  const imbalance = Math.sin(length * omega) / Math.sin(omega);
  const even = (2 * withCos) / (length + imbalance);
  const odd = (2 * withSin) / (length - imbalance);
  return { omega, even, odd, energy: even * withCos + odd * withSin };
}

/** How far to look either side, in bins: wide enough to climb to the peak, then narrow enough to be exact. */
const SEARCH_STEPS = [0.3, 0.08];

/** Starts from a guess that is within half a bin. */
export function fitSine(samples: Float32Array, guess: number): SineFit {
  let fit = fitAt(samples, guess);
  for (const bins of SEARCH_STEPS) {
    const step = (2 * Math.PI * bins) / samples.length;
    const below = fitAt(samples, fit.omega - step).energy;
    const above = fitAt(samples, fit.omega + step).energy;
    const curve = 2 * fit.energy - below - above;
    const move = curve > 0 ? (above - below) / (2 * curve) : Math.sign(above - below);
    fit = fitAt(samples, fit.omega + step * clamp(move, -1.5, 1.5));
  }
  return fit;
}

/** Fills `rest` with what the fit leaves unexplained. */
export function subtractSine(samples: Float32Array, { omega, even, odd }: SineFit, rest: Float32Array): void {
  const valueAt = (i: number): number => {
    const angle = omega * (i - (samples.length - 1) / 2);
    return even * Math.cos(angle) + odd * Math.sin(angle);
  };
  const twiceCos = 2 * Math.cos(omega);
  for (let i = 0, value = valueAt(0), before = valueAt(-1); i < samples.length; i++) {
    rest[i] = samples[i] - value;
    const next = twiceCos * value - before;
    before = value;
    value = next;
  }
}
