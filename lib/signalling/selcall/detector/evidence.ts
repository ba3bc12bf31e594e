import { clamp, median } from '../../../dsp/statistics';
import { CERTAIN, offsetLimit } from './geometry';
import { SlotSpectrum } from './purity';
import { FRAMES_PER_TONE } from './spectrogram';
import { type Slot, TONE_COUNT, type ToneTracks } from './tone-tracks';

/** A tone stands alone when nothing else comes within 8 dB of it. */
export const MAX_CLUTTER = 0.16;

/** A vowel can pass that for a moment, but hardly this. */
export const SPOTLESS = 0.015;

/** How many earlier tones may still be echoing. */
export const ECHO_SLOTS = 3;

/** What the spectrum says of one tone of a chain. */
export interface Evidence extends Slot {
  readonly power: number;
  readonly strength: number;
  readonly hz: number;
  /** The loudest unexplained peak, over this tone. */
  readonly clutter: number;
  readonly sharpness: number;
  /** Whether the peak itself, and not only its skirt, is within the set's bandwidth. */
  readonly inBand: boolean;
}

export function measuredHz(tracks: ToneTracks, { frame, tone }: Slot): number {
  return tracks.set.hz[tone] * (1 + tracks.offset(frame, tone));
}

/** `around` are the tones that may rightly show beside this one: the next, and those that may be echoing. */
export function examine(tracks: ToneTracks, slot: Slot, around: readonly Slot[], callOffset: number): Evidence {
  const { frame, tone } = slot;
  const spectrum = new SlotSpectrum(tracks.spectrogram, frame);
  const peak = spectrum.peakNear(measuredHz(tracks, slot));
  const other = spectrum.loudestExcept([peak.hz, ...around.map((near) => measuredHz(tracks, near))], peak.hz);
  const offset = peak.strength > 4 * CERTAIN ? peak.hz / tracks.set.hz[tone] - 1 : tracks.offset(frame, tone);
  return {
    frame,
    tone,
    power: tracks.power(frame, tone),
    strength: tracks.strength(frame, tone, callOffset),
    hz: peak.hz,
    clutter: other ? other.power / peak.power : 0,
    sharpness: spectrum.sharpness(peak),
    inBand: Math.abs(offset) <= offsetLimit(tracks.set) + 2 * tracks.offsetError(frame, tone),
  };
}

/** What a call's own tones say that another of its tones should look like. */
export class Expectation {
  readonly strength: number;
  readonly power: number;
  /** Weaker than this is surely no tone of the call. */
  readonly absentBelow: number;
  /** Stronger than this is surely one. In a faint call the two overlap, and in a strong one they leave room for doubt. */
  readonly presentAbove: number;
  readonly offset: number;
  private readonly scatter: number;

  /** `chain` may have picked up noise at its ends, so only its strongest `minTones`, and any others that are certain, count. */
  constructor(private readonly tracks: ToneTracks, chain: readonly Slot[], minTones: number) {
    const strengthOf = ({ frame, tone }: Slot): number => tracks.strength(frame, tone);
    const slots = chain.toSorted((a, b) => strengthOf(b) - strengthOf(a)).filter((slot, rank) => rank < minTones || strengthOf(slot) > CERTAIN);
    this.offset = tracks.commonOffset(slots);
    this.scatter = median(slots.map(({ frame, tone }) => Math.abs(tracks.offset(frame, tone) - this.offset)));
    this.strength = median(slots.map(strengthOf));
    this.power = median(slots.map(({ frame, tone }) => tracks.power(frame, tone)));
    // Near where a tone of the call's strength, and the best of sixteen in noise, are equally likely.
    this.absentBelow = clamp(4 + 0.25 * this.strength, 7, CERTAIN);
    this.presentAbove = clamp(0.34 * Math.max(this.strength, strengthOf(slots[1])), 5.5, 18);
  }

  /** Real calls differ by 15 dB from tone to tone, so only what is 22 dB down is too quiet to belong. */
  isAbsent({ frame, tone }: Slot): boolean {
    return this.tracks.strength(frame, tone, this.offset) < this.absentBelow || this.tracks.fresh(frame, tone) < this.power / 160;
  }

  isPresent({ frame, tone }: Slot): boolean {
    return this.tracks.strength(frame, tone, this.offset) >= this.presentAbove && this.tracks.power(frame, tone) >= this.power / 90;
  }

  /** Whether a tone is where this call's encoder would put it. */
  isInTune({ frame, tone }: Slot): boolean {
    return Math.abs(this.tracks.offset(frame, tone) - this.offset) <= 2.5 * this.tracks.offsetError(frame, tone) + 3 * this.scatter;
  }

  /** The strongest tone in a frame, leaving out some. */
  bestIn(frame: number, except: (tone: number) => boolean): Slot | undefined {
    let best: Slot | undefined;
    let most = 0;
    for (let tone = 0; tone < TONE_COUNT; tone++) {
      const strength = this.tracks.strength(frame, tone, this.offset);
      if (strength <= most || except(tone)) continue;
      most = strength;
      best = { frame, tone };
    }
    return best;
  }

  /** Whether a slot's tone beats every other that it could be: by 3 dB, if both are real. */
  isUnambiguous(slot: Evidence, around: readonly Slot[]): boolean {
    const { tracks } = this;
    const sameHz = (tone: number): boolean => Math.abs(measuredHz(tracks, { frame: slot.frame, tone }) - slot.hz) < tracks.spectrogram.binHz * 3;
    const fading = (tone: number): boolean => tracks.power(slot.frame, tone) < tracks.power(slot.frame - FRAMES_PER_TONE, tone);
    const adjacent = (near: Slot): boolean => Math.abs(near.frame - slot.frame) < 1.5 * FRAMES_PER_TONE;
    const rival = this.bestIn(slot.frame, (tone) =>
      tone === slot.tone || sameHz(tone) || around.some((near) => near.tone === tone && (adjacent(near) || fading(tone))));
    if (!rival) return true;
    const strength = tracks.strength(rival.frame, rival.tone, this.offset);
    if (strength > CERTAIN) return slot.power > 2 * tracks.fresh(rival.frame, rival.tone);
    return this.beats(slot.strength, strength);
  }

  /** Whether the call's tone is more likely the first of two peaks than the second, by odds of about 20 to 1. */
  beats(strength: number, rival: number): boolean {
    return 2 * Math.sqrt(this.strength) * (Math.sqrt(strength) - Math.sqrt(Math.max(0, rival))) > 3;
  }
}
