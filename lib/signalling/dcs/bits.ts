// The feed has four samples a bit.

export const SAMPLES_PER_BIT = 4;

/** The matched filter: the mean of the bit that ends before index `end`. */
export function bitAt(samples: Float32Array, end: number): number {
  return (samples[end - 1] + samples[end - 2] + samples[end - 3] + samples[end - 4]) / SAMPLES_PER_BIT;
}

/** A bit of a word as 1 or -1. */
export function signOf(word: number, bit: number): number {
  return 2 * ((word >> bit) & 1) - 1;
}
