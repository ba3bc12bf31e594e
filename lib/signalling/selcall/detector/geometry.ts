// Where the detector looks. Throughout this folder, "strength" is a tone's energy over the noise density: noise alone
// gives 1 on average, and a 70 ms tone at -10 dB in 5 kHz gives 35.
import { CORE_RATE } from '../../../dsp/blocks';
import { type Analyser, analyser } from '../../../dsp/spectrum';
import type { ToneSet } from '../tone-sets';

/** Above this strength a peak is plainly not noise. */
export const CERTAIN = 14;

/** The band in which a tone must stand alone. It starts above CTCSS. */
export const BAND_HZ = { low: 270, high: 3560 };

/** The part of it that every radio passes. */
export const VOICE_HZ = { low: 400, high: 3000 };

/** The half-width of a steady tone's peak with its first sidelobe, in units of 1 / its length. */
export const PEAK_WIDTH = 2.3;

/** How much shorter and longer than nominal a set's tones may be. ZVEI allows 70 ± 15 ms. */
export const TIMING = { shortest: 0.75, longest: 1.27 };

/** Table 9 leaves about 1.4% between "will decode" and "will not". The limit goes half way. */
const GUARD_PERCENT = 0.7;

/** The greatest frequency error that is accepted, as a share. */
export function offsetLimit(set: ToneSet): number {
  return (set.tolerancePercent + GUARD_PERCENT) / 100;
}

/** Leaves enough groups of bins in the band to measure the noise. */
const MIN_SIZE = 512;

/** A spectrum of `length` samples, padded so that a tone between two bins loses about 1 dB at most. */
export function slotAnalyser(length: number, taper: number): Analyser {
  return analyser(length, 2 ** Math.ceil(Math.log2(Math.max(MIN_SIZE, 1.75 * length))), taper);
}

/** The power spectrum of one slot, with CTCSS and its skirt taken out. */
export function powerAboveSubAudio(slot: Analyser, samples: Float32Array): Float32Array {
  const { power } = slot.transform(samples);
  const edge = ((BAND_HZ.low + CORE_RATE / slot.length) * slot.size) / CORE_RATE;
  for (let bin = 0; bin < edge; bin++) power[bin] = 0;
  return power;
}

export function binWidthHz({ size }: Analyser): number {
  return CORE_RATE / size;
}
