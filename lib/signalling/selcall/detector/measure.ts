import { CORE_RATE } from '../../../dsp/blocks';
import { NOISE_BANDWIDTH_HZ } from '../../../dsp/levels';
import { mean } from '../../../dsp/statistics';
import { VOICE_HZ, binWidthHz, slotAnalyser } from './geometry';
import type { Spectrogram } from './spectrogram';
import type { Slot } from './tone-tracks';

/** A Hann window over this share of a slot keeps clear of the steps between tones, which would pass for noise. */
const MIDDLE = 0.7;

/** The power of the noise in 5 kHz behind a call's tones, for its report. */
export function noiseBehind({ audio, hop, toneLength }: Spectrogram, slots: readonly Slot[]): number {
  const analyser = slotAnalyser(Math.round(MIDDLE * toneLength), 1);
  const [low, high] = [VOICE_HZ.low, VOICE_HZ.high].map((hz) => Math.round(hz / binWidthHz(analyser)));
  const medians = slots.map(({ frame }) => {
    const start = Math.floor(frame * hop + (toneLength - analyser.length) / 2);
    return analyser.transform(audio.subarray(start, start + analyser.length)).power.slice(low, high).sort()[(high - low) >> 1];
  });
  return (mean(medians) / Math.LN2 / analyser.noisePower) * (NOISE_BANDWIDTH_HZ / (CORE_RATE / 2));
}
