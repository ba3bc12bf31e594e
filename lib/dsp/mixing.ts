/** Adds audio, scaled, to audio of the same length. */
export function addInto(out: Float32Array, samples: Float32Array, gain = 1): void {
  if (gain) for (let i = 0; i < out.length; i++) out[i] += gain * samples[i];
}
