import { msToSamples } from '../../../dsp/blocks';
import type { ToneSet } from '../tone-sets';
import { bestChain } from './chain';
import { outerFrame } from './ends';
import { Expectation } from './evidence';
import { type Sequence, judge } from './judge';
import { FRAMES_PER_TONE, Spectrogram } from './spectrogram';
import { type Slot, ToneTracks } from './tone-tracks';

/** The weakest tone worth considering before anything is known of the call. */
const MIN_STRENGTH = 5;

/** A chain that scores less than this cannot pass the judge. */
const MIN_SCORE = 20;

/** A reading that fits its set this well is not tried again in the others. One rare tone is already more. */
const BEYOND_RIVALRY = 2;

const MAX_RETRIES = 6;

export interface Reading {
  readonly sequences: Sequence[];
  /** Where a run of tones began that has not ended yet. */
  unfinished?: number;
}

function readSet(tracks: ToneTracks, minTones: number, reading: Reading): void {
  const taken = new Uint8Array(tracks.frames);
  const take = (slots: readonly Slot[]): void => {
    taken.fill(1, Math.max(0, slots[0].frame - FRAMES_PER_TONE / 2), slots[slots.length - 1].frame + FRAMES_PER_TONE / 2 + 1);
  };
  const { hop } = tracks.spectrogram;
  for (const { start, end, misfit } of reading.sequences) {
    if (misfit < BEYOND_RIVALRY) taken.fill(1, Math.max(0, Math.floor(start / hop) - FRAMES_PER_TONE / 2), Math.ceil(end / hop) - FRAMES_PER_TONE / 2);
  }
  for (let retries = 0; ;) {
    const rough = bestChain(tracks, { taken, minStrength: MIN_STRENGTH });
    if (rough.score < MIN_SCORE) return;
    let { slots } = rough;
    if (slots.length >= minTones) {
      // Knowing the call's offset and strength rules out most of what noise could offer.
      const { offset, absentBelow, presentAbove } = new Expectation(tracks, slots, minTones);
      slots = bestChain(tracks, { taken, offset, minStrength: Math.min(absentBelow, presentAbove) }).slots;
    }
    const judgement = slots.length < minTones ? undefined : judge(tracks, slots, minTones);
    if (judgement === 'again' && retries++ < MAX_RETRIES) continue;
    take(slots.length ? slots : rough.slots);
    if (typeof judgement === 'object') reading.sequences.push(judgement);
    if (judgement !== 'unfinished') continue;
    reading.unfinished = Math.min(reading.unfinished ?? Infinity, outerFrame(tracks, slots[0], -1) * hop);
  }
}

/** The costly test: finds every call in a stretch of audio. Where sets disagree about the same tones, the best reading stands. */
export function readSequences(audio: Float32Array, sets: readonly ToneSet[], minTones: number): Reading {
  const all: Reading = { sequences: [] };
  let spectrogram: Spectrogram | undefined;
  for (const set of sets) {
    const toneLength = msToSamples(set.toneMs);
    if (spectrogram?.toneLength !== toneLength) spectrogram = new Spectrogram(audio, toneLength);
    readSet(new ToneTracks(spectrogram, set), minTones, all);
    const leavesNoRoom = ({ start, end, misfit }: Sequence): boolean =>
      misfit < BEYOND_RIVALRY && Math.max(start, audio.length - end) < (minTones + 1) * toneLength;
    if (all.sequences.some(leavesNoRoom)) break;
  }
  const sequences: Sequence[] = [];
  for (const sequence of all.sequences.sort((a, b) => b.tones.length - a.tones.length || a.misfit - b.misfit)) {
    if (!sequences.some(({ start, end }) => start < sequence.end && sequence.start < end)) sequences.push(sequence);
  }
  return { sequences: sequences.sort((a, b) => a.start - b.start), unfinished: all.unfinished };
}
