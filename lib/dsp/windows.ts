import { memoize } from './memoize';

/** A flat window with cosine edges. `taper` is the share of it in those edges: 0 is rectangular and 1 is Hann. */
export const tukeyWindow = memoize((length: number, taper: number): Float32Array => {
  const edge = (taper * length) / 2;
  return Float32Array.from({ length }, (_, i) => {
    const inward = Math.min(i + 0.5, length - i - 0.5);
    return inward < edge ? fade(inward / edge) : 1;
  });
});

/** A raised cosine, from 0 at 0 to 1 at 1. */
export function fade(progress: number): number {
  return 0.5 - 0.5 * Math.cos(Math.PI * progress);
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-10 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** Enough for the error of reading between them to stay under -100 dB. */
const KAISER_POINTS = 512;

interface LowPassShape {
  /** The width of the impulse response, in samples. */
  readonly span: number;
  /** Its value at any distance from the centre, in samples. */
  at(distance: number): number;
}

/** A Kaiser-windowed sinc. The edges are fractions of the sample rate, and `stopDb` is at least 50. */
export function kaiserLowPass(passEdge: number, stopEdge: number, stopDb: number): LowPassShape {
  const span = Math.ceil((stopDb - 7.95) / (14.36 * (stopEdge - passEdge)));
  const beta = 0.1102 * (stopDb - 8.7);
  const width = passEdge + stopEdge;
  const scale = width / besselI0(beta);
  // A resampler asks for tens of thousands of values, and the Bessel function is slow.
  const window = Float64Array.from({ length: KAISER_POINTS + 2 }, (_, i) => scale * besselI0(beta * Math.sqrt(Math.max(0, 1 - (i / KAISER_POINTS) ** 2))));
  return {
    span,
    at(distance) {
      const outward = (2 * KAISER_POINTS * Math.abs(distance)) / span;
      if (outward > KAISER_POINTS) return 0;
      const point = Math.floor(outward);
      const angle = Math.PI * width * distance;
      return (angle === 0 ? 1 : Math.sin(angle) / angle) * (window[point] + (outward - point) * (window[point + 1] - window[point]));
    },
  };
}
