import { type Fft, createFft } from './kernels/fft';
import { memoize } from './memoize';
import { clamp } from './statistics';
import { tukeyWindow } from './windows';

/** The spectrum of a fixed length of audio. */
export interface Analyser {
  readonly length: number;
  readonly size: number;
  readonly transform: Fft;
  /** The power that a sine of amplitude 1 gives at its peak. */
  readonly sinePower: number;
  /** The mean power that white noise of variance 1 gives in a bin. */
  readonly noisePower: number;
}

/** `length` samples under a Tukey window, padded to `size`, a power of two. */
export const analyser = memoize((length: number, size: number, taper: number): Analyser => {
  const window = tukeyWindow(length, taper);
  return {
    length,
    size,
    transform: createFft(size, window),
    sinePower: (window.reduce((sum, weight) => sum + weight, 0) / 2) ** 2,
    noisePower: window.reduce((sum, weight) => sum + weight * weight, 0),
  };
});

/** Where the peak at `bin` really lies, in bins, from a parabola through the magnitudes around it. */
export function peakPosition(power: Float32Array, bin: number): number {
  const below = Math.sqrt(power[bin - 1]);
  const above = Math.sqrt(power[bin + 1]);
  const curve = 2 * Math.sqrt(power[bin]) - below - above;
  return curve > 0 ? bin + clamp((above - below) / (2 * curve), -0.5, 0.5) : bin;
}
