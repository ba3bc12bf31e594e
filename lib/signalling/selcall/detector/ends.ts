// Where a call starts and stops. A call that might have one tone more or fewer is not reported at all.
import { median } from '../../../dsp/statistics';
import { ECHO_SLOTS, type Expectation, MAX_CLUTTER, examine, measuredHz } from './evidence';
import { CERTAIN } from './geometry';
import { SlotSpectrum } from './purity';
import { FRAMES_PER_TONE } from './spectrogram';
import type { Slot, ToneTracks } from './tone-tracks';

export type Direction = -1 | 1;

/** `unseen`: the audio that would tell has not come yet, or is no longer held. */
export type Flank = 'clear' | 'doubtful' | 'unseen';

/** Fewer tones than this, one silent slot from a call, are taken for more of that call after a fade. */
const MIN_SEPARATE_TONES = 4;

/** The search chose the end tone's timing freely, and so flatters it beside the slot beyond the other end. */
const SHIFT_MARGIN = 1;

/** Whether a tone at or after the end of a call is one of its earlier tones, echoing as the rest of them do. */
export function isEcho(tracks: ToneTracks, slot: Slot, before: readonly Slot[]): boolean {
  return before.slice(-ECHO_SLOTS).some((source) => {
    if (source.tone !== slot.tone) return false;
    const lag = slot.frame - source.frame;
    const share = tracks.power(slot.frame, slot.tone) / tracks.power(source.frame, source.tone);
    const others = before.filter(({ frame, tone }) =>
      frame < source.frame && !before.some((other) => other.tone === tone && other.frame > frame && other.frame < frame + lag + FRAMES_PER_TONE));
    const usual = others.length ? median(others.map(({ frame, tone }) => tracks.power(frame + lag, tone) / tracks.power(frame, tone))) : 0;
    return share < 0.5 && share < Math.max(5 * usual, 0.05);
  });
}

/** The outermost frame that the first or last tone still fills. It is far from the slot when the tone is stretched. */
export function outerFrame(tracks: ToneTracks, { frame, tone }: Slot, direction: Direction): number {
  const lasts = (at: number): boolean => {
    const power = tracks.power(at, tone);
    return power > 0.25 * tracks.power(frame, tone) && power > 5 * tracks.noise(at, tone);
  };
  let edge = frame;
  while (lasts(edge + direction)) edge += direction;
  // The filter's output falls to half when half of its window has left the tone.
  const filled = edge - (direction * FRAMES_PER_TONE) / 2;
  return direction * (filled - frame) > FRAMES_PER_TONE / 4 ? filled : frame;
}

/** Looks past one end of a call for anything that could be more of it. */
export class FlankCheck {
  private readonly end: Slot;
  private readonly nearby: readonly Slot[];
  private readonly edge: number;

  /** `pace` is the frames from one tone to the next. */
  constructor(
    private readonly tracks: ToneTracks,
    private readonly expected: Expectation,
    private readonly slots: readonly Slot[],
    private readonly pace: number,
    private readonly direction: Direction,
  ) {
    this.end = slots[direction < 0 ? 0 : slots.length - 1];
    this.nearby = direction < 0 ? [this.end] : slots.slice(-ECHO_SLOTS);
    this.edge = outerFrame(tracks, this.end, direction);
  }

  verdict(): Flank {
    if (!this.isSeen(2)) return 'unseen';
    if (this.mayBeTone() || this.mayBeShifted() || this.holdsForeignTone()) return 'doubtful';
    const beyond = this.toneIn(2);
    if (!beyond || !this.isClean(beyond)) return 'clear';
    // A long tone there is a preamble or an alert, and a row of them is another call.
    for (let slot = 3; slot <= 1 + MIN_SEPARATE_TONES; slot++) {
      if (!this.isSeen(slot)) return this.direction > 0 ? 'unseen' : 'clear';
      const next = this.expected.bestIn(this.frameOf(slot), () => false);
      if (!next || this.expected.isAbsent(next)) return 'doubtful';
      if (slot === 3 && this.tracks.power(next.frame, beyond.tone) > 0.5 * this.tracks.power(beyond.frame, beyond.tone)) break;
    }
    return 'clear';
  }

  private frameOf(slot: number): number {
    return Math.round(this.edge + this.direction * slot * this.pace);
  }

  private isSeen(slot: number): boolean {
    return this.frameOf(slot) >= 0 && this.frameOf(slot) < this.tracks.frames;
  }

  private bestIn(slot: number): Slot | undefined {
    const { tracks, direction } = this;
    const frame = this.frameOf(slot);
    const excused = (tone: number): boolean => {
      if (slot === 1 && tone === this.end.tone) return true;
      // The fringe of something further out.
      if (slot === 1 && tracks.power(this.frameOf(2), tone) > 3 * tracks.power(frame, tone)) return true;
      if (direction < 0 || !this.nearby.some((near) => near.tone === tone)) return false;
      return tracks.power(frame, tone) < tracks.power(this.frameOf(slot - 1), tone) || isEcho(tracks, { frame, tone }, this.slots);
    };
    return this.expected.bestIn(frame, excused);
  }

  private toneIn(slot: number): Slot | undefined {
    const best = this.bestIn(slot);
    return best && !this.expected.isAbsent(best) ? best : undefined;
  }

  /** A faint tone here and noise at the other end would make a call of the same length, one slot along. */
  private mayBeShifted(): boolean {
    const strengthOf = (slot: Slot | undefined): number => (slot ? this.tracks.strength(slot.frame, slot.tone, this.expected.offset) : 0);
    const otherEnd = strengthOf(this.slots.at(this.direction < 0 ? -1 : 0));
    return otherEnd < CERTAIN && !this.expected.beats(otherEnd - SHIFT_MARGIN, strengthOf(this.bestIn(1)));
  }

  private isClean(slot: Slot): boolean {
    const { clutter, strength, inBand } = examine(this.tracks, slot, this.nearby, this.expected.offset);
    return clutter <= MAX_CLUTTER && strength > CERTAIN && inBand && this.expected.isInTune(slot) && this.expected.isPresent(slot);
  }

  /** Speech often follows a call at once, and puts something near one tone or another. That is not a tone. */
  private mayBeTone(): boolean {
    const slot = this.toneIn(1);
    if (!slot) return false;
    const { clutter, sharpness, power } = examine(this.tracks, slot, this.nearby, this.expected.offset);
    if (clutter <= MAX_CLUTTER && sharpness > 0.5) return true;
    const misfit = Math.abs(this.tracks.offset(slot.frame, slot.tone) - this.expected.offset);
    return misfit < 2 * this.tracks.offsetError(slot.frame, slot.tone) && power > this.expected.power / 3 && sharpness > 0.8;
  }

  /** A short tone from outside the set, right against the call, makes it part of a tune or of another system's call. */
  private holdsForeignTone(): boolean {
    const { tracks, expected } = this;
    const known = this.nearby.map((slot) => measuredHz(tracks, slot));
    const spectrum = new SlotSpectrum(tracks.spectrogram, this.frameOf(1));
    const peak = spectrum.loudestExcept(known);
    if (!peak || peak.power < expected.power / 10) return false;
    const other = spectrum.loudestExcept([...known, peak.hz], peak.hz);
    if (other && other.power > MAX_CLUTTER * peak.power) return false;
    const further = new SlotSpectrum(tracks.spectrogram, this.frameOf(2)).peakNear(peak.hz);
    return further.power < peak.power / 2 || Math.abs(further.hz - peak.hz) > tracks.spectrogram.binHz;
  }
}
