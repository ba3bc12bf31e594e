// The thresholds for faint calls assume steady hiss. Quiet speech is not that, and throws up far more peaks. Each measure
// here is 1 for hiss and more for anything else, and divides the strength of a call's tones.
import { GROUP_BINS } from '../../../dsp/kernels/groups';
import { CORE_RATE } from '../../../dsp/blocks';
import { clamp, mean } from '../../../dsp/statistics';
import { measuredHz } from './evidence';
import { CERTAIN, PEAK_WIDTH, VOICE_HZ } from './geometry';
import { FRAMES_PER_TONE } from './spectrogram';
import type { Slot, ToneTracks } from './tone-tracks';

/** A little more than hiss gives at the best frequency within a tone's bandwidth. */
const IDLE_STRENGTH = 3;

/** The power of hiss has a mean square of twice its squared mean. This leaves room for chance. */
const HISS_KURTOSIS = 2.25;

/** A strong tone's own skirts are uneven too, so the discount must stop where such a tone still counts in full. */
const MAX_DISCOUNT = 4;

/** How strong the call's tones are in the slots where they are not sent. */
export function restlessness(tracks: ToneTracks, slots: readonly Slot[]): number {
  const frames = [-2, -1].map((slot) => slots[0].frame + slot * FRAMES_PER_TONE).concat(slots.map(({ frame }) => frame));
  const idle = slots.flatMap(({ tone }) => frames
    .filter((frame) => !slots.some((sent) => sent.tone === tone && Math.abs(sent.frame - frame) < 1.5 * FRAMES_PER_TONE))
    .map((frame) => Math.min(CERTAIN, tracks.power(frame, tone) / tracks.noise(frame, tone))));
  return Math.max(1, mean(idle) / IDLE_STRENGTH);
}

/** How uneven everything but the tones is, in frequency and from slot to slot. */
export function roughness(tracks: ToneTracks, slots: readonly Slot[]): number {
  const { spectrogram } = tracks;
  const { binHz, bins, power, steady } = spectrogram;
  const width = (PEAK_WIDTH * CORE_RATE) / spectrogram.toneLength / binHz;
  const rows = slots.map((slot) => ({ row: slot.frame * bins, own: measuredHz(tracks, slot) / binHz }));
  const ratios: number[] = [];
  for (let from = Math.round(VOICE_HZ.low / binHz); from < VOICE_HZ.high / binHz; from += GROUP_BINS) {
    let count = 0;
    let total = 0;
    let squares = 0;
    for (const { row, own } of rows) {
      for (let bin = from; bin < from + GROUP_BINS; bin++) {
        if (Math.abs(bin - own) < width || steady[bin] > power[row + bin]) continue;
        count++;
        total += power[row + bin];
        squares += power[row + bin] * power[row + bin];
      }
    }
    if (total > 0) ratios.push((count * squares) / (total * total));
  }
  return clamp((mean(ratios) / HISS_KURTOSIS) ** 4, 1, MAX_DISCOUNT);
}
