import { argMax, median } from '../../../dsp/statistics';
import { isDoubled } from './chain';
import { FRAMES_PER_TONE } from './spectrogram';
import type { Slot, ToneTracks } from './tone-tracks';

const HALF = FRAMES_PER_TONE / 2;

/** The frame whose window is centred on the change from one tone to the next. */
function changeOver(tracks: ToneTracks, from: Slot, to: Slot): number {
  const share = (slot: Slot, frame: number): number => Math.sqrt(tracks.power(frame, slot.tone) / tracks.power(slot.frame, slot.tone));
  const fits = Array.from({ length: to.frame - from.frame + 1 }, (_, i) => {
    const frame = from.frame + i;
    return share(from, frame - HALF) - share(from, frame + HALF) + share(to, frame + HALF) - share(to, frame - HALF);
  });
  return from.frame + argMax(fits);
}

/** In slots: a tone that lasts longer fills two. The repeat tone is expected to, where it runs into a separator. */
const DOUBLE = { expected: 1.45, unexpected: 1.65 };

/** How many slots each tone fills. */
export function slotCounts(tracks: ToneTracks, slots: readonly Slot[]): number[] {
  return slots.map((slot, i) => {
    if (i === 0 || i === slots.length - 1) return 1;
    const length = (changeOver(tracks, slot, slots[i + 1]) - changeOver(tracks, slots[i - 1], slot)) / FRAMES_PER_TONE;
    return length > DOUBLE[isDoubled(tracks, slot, slots[i + 1].frame) ? 'expected' : 'unexpected'] ? 2 : 1;
  });
}

/** The frames from one tone to the next, measured on the inner tones, since the first and last may be stretched. */
export function paceOf(tracks: ToneTracks, slots: readonly Slot[], slotCount: number): number {
  return (changeOver(tracks, slots[slots.length - 2], slots[slots.length - 1]) - changeOver(tracks, slots[0], slots[1])) / (slotCount - 2);
}

/** Whether the inner tones mostly outlast their slots: a slower call, which its own echoes have made to look quick. */
export function overstays(tracks: ToneTracks, slots: readonly Slot[], pace: number): boolean {
  const step = Math.max(FRAMES_PER_TONE, Math.round(pace));
  return median(slots.slice(1, -1).map(({ frame, tone }) => {
    const outside = Math.max(tracks.power(frame - step, tone), tracks.power(frame + step, tone));
    return (outside - 5 * tracks.noise(frame, tone)) / tracks.power(frame, tone);
  })) > 0.4;
}
