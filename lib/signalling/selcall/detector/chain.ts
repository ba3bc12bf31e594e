import { REPEAT_TONE, TONE_NAMES } from '../tone-sets';
import { FRAMES_PER_TONE } from './spectrogram';
import { type Slot, TONE_COUNT, type ToneTracks } from './tone-tracks';

/** The likeliest tones kept for each frame. */
const CHOICES = 3;

/** Frames from one tone to the next that are tried as the call's own pace. */
const PACES = [8, 7, 9, 6, 10];

/** How far, in frames, one tone may stray from that pace. It pays the square of the distance, which only a strong tone can. */
export const MAX_STRAY = 3;
const MIN_STEP = 5;
export const STRAY_COST = 0.8;
const ODD_PACE_COST = 0.4;

/** What a tone must earn to be worth adding: a little over the best that noise offers in a slot. */
const TONE_COST = 5.5;

/** Past this strength a tone is certain, and being louder should not let it outvote the others. */
const PLENTY = 30;

/** A strong tone must be taken where it is, within a quarter of its length, and pays for less than a perfect fit. */
const MIN_FIT = 0.72;
const MISTIMING_COST = 70;

/** Passes ZVEI's 15 ms gaps, but not the 65 ms after a preamble. */
const MIN_OVERLAP = 0.55;

const REPEAT = TONE_NAMES.indexOf(REPEAT_TONE);

interface Chain {
  readonly slots: readonly Slot[];
  readonly score: number;
}

interface ChainLimits {
  /** Frames that are already explained. */
  readonly taken: Uint8Array;
  readonly minStrength: number;
  /** Without it the search is a rough one, at the nominal pace only. */
  readonly offset?: number;
}

/** The best few tones of every frame, best first, with -1 where there are no more. */
function shortlist(tracks: ToneTracks, { taken, minStrength, offset }: ChainLimits): { tones: Int8Array; worths: Float32Array } {
  const tones = new Int8Array(tracks.frames * CHOICES).fill(-1);
  const worths = new Float32Array(tones.length).fill(-Infinity);
  for (let frame = 0; frame < tracks.frames; frame++) {
    if (taken[frame]) continue;
    const least = tracks.spectrogram.least[frame];
    for (let tone = 0; tone < TONE_COUNT; tone++) {
      if (!tracks.isPeak(frame, tone) || tracks.power(frame, tone) < Math.max(least, minStrength * tracks.noise(frame, tone))) continue;
      const strength = tracks.strength(frame, tone, offset);
      if (strength < minStrength || tracks.fresh(frame, tone) < least) continue;
      const fit = tracks.fit(frame, tone);
      if (fit < MIN_FIT) continue;
      const value = Math.min(strength, PLENTY) - TONE_COST - MISTIMING_COST * (1 - fit);
      for (let at = (frame + 1) * CHOICES - 1, last = at; at >= frame * CHOICES && worths[at] < value; at--) {
        if (at < last) {
          tones[at + 1] = tones[at];
          worths[at + 1] = worths[at];
        }
        tones[at] = tone;
        worths[at] = value;
      }
    }
  }
  return { tones, worths };
}

/** Whether the repeat tone carries on for a second slot, as it does when the same tone is also the separator. */
export function isDoubled(tracks: ToneTracks, slot: Slot, nextFrame: number): boolean {
  return slot.tone === REPEAT && nextFrame - slot.frame > FRAMES_PER_TONE + MAX_STRAY
    && tracks.power((slot.frame + nextFrame) >> 1, REPEAT) > 0.25 * tracks.power(slot.frame, REPEAT);
}

/** Half way from one tone to the next, their amplitudes add up to 1, less any silence between them. */
function touches(tracks: ToneTracks, from: Slot, to: Slot): boolean {
  const middle = (from.frame + to.frame) >> 1;
  const share = ({ frame, tone }: Slot): number => Math.sqrt((tracks.power(middle, tone) + 2 * tracks.noise(frame, tone)) / tracks.power(frame, tone));
  return share(from) + share(to) > MIN_OVERLAP;
}

/** The likeliest run of evenly spaced tones, each different from the last. The whole run is scored at once (Viterbi). */
export function bestChain(tracks: ToneTracks, limits: ChainLimits): Chain {
  const { tones, worths } = shortlist(tracks, limits);
  const totals = new Float32Array(tones.length);
  const links = new Int32Array(tones.length);
  let best: Chain = { slots: [], score: 0 };

  for (const pace of limits.offset === undefined ? PACES.slice(0, 1) : PACES) {
    let end = -1;
    for (let at = 0; at < tones.length; at++) {
      if (tones[at] < 0) continue;
      const frame = Math.floor(at / CHOICES);
      let before = -ODD_PACE_COST * (pace - FRAMES_PER_TONE) ** 2;
      links[at] = -1;
      for (let slots = 1; slots <= 2; slots++) {
        for (let stray = -MAX_STRAY; stray <= MAX_STRAY; stray++) {
          const earlier = frame - slots * pace - stray;
          if (earlier < 0 || frame - earlier < MIN_STEP) continue;
          for (let from = earlier * CHOICES; from < (earlier + 1) * CHOICES && tones[from] >= 0; from++) {
            if (tones[from] === tones[at]) continue;
            if (slots === 2 && !(tones[from] === REPEAT && isDoubled(tracks, { frame: earlier, tone: REPEAT }, frame))) continue;
            const total = totals[from] - STRAY_COST * stray * stray;
            if (total <= before) continue;
            if (slots === 1 && !touches(tracks, { frame: earlier, tone: tones[from] }, { frame, tone: tones[at] })) continue;
            before = total;
            links[at] = from;
          }
        }
      }
      totals[at] = before + worths[at];
      if (end < 0 || totals[at] > totals[end]) end = at;
    }
    if (end < 0 || totals[end] <= best.score) continue;
    const slots: Slot[] = [];
    for (let at = end; at >= 0; at = links[at]) slots.unshift({ frame: Math.floor(at / CHOICES), tone: tones[at] });
    best = { slots, score: totals[end] };
  }
  return best;
}
