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
  return {
    span,
    at(distance) {
      const outward = (2 * distance) / span;
      if (Math.abs(outward) > 1) return 0;
      const angle = Math.PI * width * distance;
      return scale * (angle === 0 ? 1 : Math.sin(angle) / angle) * besselI0(beta * Math.sqrt(1 - outward * outward));
    },
  };
}
