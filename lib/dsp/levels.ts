// Levels are in dB relative to a full-scale sine.

/** Stands for digital silence, since JSON has no infinity. */
const SILENCE_DB = -140;

/** Signal-to-noise ratios count the noise in this bandwidth, as the datasheets do. */
export const NOISE_BANDWIDTH_HZ = 5000;

/** A gain, or the peak amplitude of a sine at this level. */
export function dbToAmplitude(db: number): number {
  return 10 ** (db / 20);
}

export function amplitudeToDb(amplitude: number): number {
  return Math.max(SILENCE_DB, 20 * Math.log10(amplitude));
}

export function powerToDb(ratio: number): number {
  return amplitudeToDb(Math.sqrt(ratio));
}

export function meanOf(samples: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i];
  return samples.length ? sum / samples.length : 0;
}

/** The level of any audio, leaving out its DC. */
export function levelOf(samples: Float32Array): number {
  const mean = meanOf(samples);
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += (samples[i] - mean) ** 2;
  return samples.length ? powerToDb((2 * sum) / samples.length) : SILENCE_DB;
}

/** Rounds a figure for a report. */
export function roundTo(value: number, decimals: number): number {
  const scale = 10 ** decimals;
  // Adding zero turns -0 into 0.
  return Math.round(value * scale) / scale + 0;
}
