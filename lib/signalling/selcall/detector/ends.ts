// Where a call starts and stops. A call that might have one tone more or fewer is not reported at all.
import { median } from '../../../dsp/statistics';
import { ECHO_SLOTS, type Expectation, MAX_CLUTTER, SPOTLESS, examine, measuredHz } from './evidence';
import { CERTAIN } from './geometry';
import { SlotSpectrum } from './purity';
import { FRAMES_PER_TONE } from './spectrogram';
import { type Slot, type ToneTracks, isRare } from './tone-tracks';

type Direction = -1 | 1;

/** `unseen`: the audio that would tell has not come yet, or is no longer held. */
type Flank = 'clear' | 'doubtful' | 'unseen';

/** Fewer tones than this, one silent slot from a call, are taken for more of that call after a fade. */
const MIN_SEPARATE_TONES = 4;

/** The search chose the end tone's timing freely, and so flatters it beside the slot beyond the other end. */
const SHIFT_MARGIN = 1;

/** Frames after a tone at which its echo is measured: from when it has surely stopped. */
const ECHO_LAGS = [11, 14, 17, 21];

/** How loud a call's tones still are once they have stopped, as a share of their power. */
function reverberation(tracks: ToneTracks, slots: readonly Slot[]): number {
  return Math.max(...ECHO_LAGS.map((lag) => {
    const shares = slots
      .filter(({ frame, tone }) => !slots.some((other) => other.tone === tone && other.frame > frame && other.frame < frame + lag + FRAMES_PER_TONE))
      .map(({ frame, tone }) => (tracks.power(frame + lag, tone) - 5 * tracks.noise(frame + lag, tone)) / tracks.power(frame, tone));
    return median(shares);
  }));
}

/** Whether a tone after these is one of them again, no louder than the room would make it. */
export function isEcho(tracks: ToneTracks, slot: Slot, before: readonly Slot[]): boolean {
  const sources = before.filter(({ tone }) => tone === slot.tone).map(({ frame, tone }) => tracks.power(frame, tone));
  const share = tracks.power(slot.frame, slot.tone) / Math.max(0, ...sources);
  return share < 0.02 || (share < 0.55 && share < 10 * reverberation(tracks, before));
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
    if (this.mayBeTone() || this.mayBeShifted() || this.mayBeFaintPair() || this.holdsForeignTone()) return 'doubtful';
    const beyond = this.toneIn(2);
    if (!beyond || !this.isClean(beyond)) return 'clear';
    // A long tone there is a preamble or an alert, and a row of them is another call.
    for (let slot = 3; slot <= 1 + MIN_SEPARATE_TONES; slot++) {
      if (!this.isSeen(slot)) return this.direction < 0 && slot > 3 ? 'clear' : 'unseen';
      if (slot === 3 && this.tracks.power(this.frameOf(slot), beyond.tone) > 0.5 * this.tracks.power(beyond.frame, beyond.tone)) break;
      const next = this.expected.bestIn(this.frameOf(slot), () => false);
      if (!next || this.expected.isAbsent(next)) return 'doubtful';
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
      if (!tracks.isPeak(frame, tone) || (slot === 1 && tone === this.end.tone)) return true;
      // The fringe of something further out.
      if (slot === 1 && tracks.power(this.frameOf(2), tone) > 3 * tracks.power(frame, tone)) return true;
      if (direction < 0 || !this.slots.some((earlier) => earlier.tone === tone)) return false;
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
    const otherEnd = this.strengthOf(this.slots.at(this.direction < 0 ? -1 : 0));
    return otherEnd < CERTAIN && !this.expected.beats(otherEnd - SHIFT_MARGIN, this.strengthOf(this.bestIn(1)));
  }

  /** Two tones of a faint call may each pass for noise, but not both together. */
  private mayBeFaintPair(): boolean {
    const [near, far] = [1, 2].map((slot) => this.strengthOf(this.bestIn(slot)));
    return this.expected.strength < 3 * CERTAIN && near + Math.min(far, CERTAIN) > 1.1 * this.expected.absentBelow + 6 && near > 4;
  }

  private strengthOf(slot: Slot | undefined): number {
    return slot ? this.tracks.strength(slot.frame, slot.tone, this.expected.offset) : 0;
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
    if (clutter <= SPOTLESS && sharpness > 0.5 && !isRare(slot.tone)) return true;
    return this.expected.isInTune(slot) && sharpness > 0.7 && power > this.expected.power / (clutter <= MAX_CLUTTER ? 10 : 2);
  }

  /** A short tone from outside the set, right against the call, makes it part of a tune or of another system's call. */
  private holdsForeignTone(): boolean {
    const { tracks, expected } = this;
    const known = this.nearby.map((slot) => measuredHz(tracks, slot));
    const spectrum = new SlotSpectrum(tracks.spectrogram, this.frameOf(1));
    const peak = spectrum.loudestExcept(known);
    if (!peak || peak.power < expected.power / 10) return false;
    const other = spectrum.loudestExcept([...known, peak.hz], peak.hz);
    if (other && other.power > 2 * SPOTLESS * peak.power) return false;
    return spectrum.sharpness(peak) > 0.65 && new SlotSpectrum(tracks.spectrogram, this.frameOf(2)).peakNear(peak.hz).power < peak.power / 4;
  }
}
