import { CORE_RATE } from '../../../dsp/blocks';
import { peakPosition } from '../../../dsp/spectrum';
import { argMax } from '../../../dsp/statistics';
import { TONE_NAMES, type ToneSet } from '../tone-sets';
import { CERTAIN, offsetLimit } from './geometry';
import { ECHO_SHARE, FRAMES_PER_TONE, type Spectrogram } from './spectrogram';

export const TONE_COUNT = TONE_NAMES.length;

/** Below this a peak is plainly noise, and its frequency is not worth finding. */
const FAINT = 3;

/** This far from a tone, in units of 1 / its length, the matched filter gives a twentieth of its peak. */
const SIDE = 1.5;

/** How well a real encoder's tones agree about its offset. */
const ENCODER_SCATTER = 0.0015;

/** The most that disagreeing with the call's offset costs a tone, so that a strong one from a poor encoder still counts. */
const MAX_MISFIT = 4;

/** Group and separator tones are rarer than digits and the repeat tone, so they need more proof. */
export const RARE_TONE = /[A-DF]/;
const RARITY = [...TONE_NAMES].map((name) => (RARE_TONE.test(name) ? 2 : 0));

/** One tone of a set, in one frame. */
export interface Slot {
  readonly frame: number;
  readonly tone: number;
}

/** How each tone of a set rises and falls through a spectrogram. Outside it, all is silent. */
export class ToneTracks {
  readonly frames: number;
  private readonly powers: Float32Array;
  private readonly noises: Float32Array;
  private readonly offsets: Float32Array;
  private readonly peaks: Uint8Array;

  constructor(readonly spectrogram: Spectrogram, readonly set: ToneSet) {
    const { frames, binHz, steady } = spectrogram;
    this.frames = frames;
    this.powers = new Float32Array(frames * TONE_COUNT);
    this.noises = new Float32Array(frames * TONE_COUNT).fill(1);
    this.offsets = new Float32Array(frames * TONE_COUNT);
    this.peaks = new Uint8Array(frames * TONE_COUNT);
    const side = Math.round((SIDE * CORE_RATE) / spectrogram.toneLength / binHz);
    const bands = set.hz.map((hz) => this.bandOf(hz)
      .map((edge, upper) => (upper ? Math.ceil(edge / binHz) : Math.floor(edge / binHz))));
    for (let frame = 0; frame < frames; frame++) {
      const power = spectrogram.spectrum(frame);
      for (let tone = 0, at = frame * TONE_COUNT; tone < TONE_COUNT; tone++, at++) {
        if (!set.hz[tone]) continue;
        const bin = argMax(power, bands[tone][0], bands[tone][1] + 1);
        const noise = (this.noises[at] = spectrogram.noiseAt(frame, bin));
        this.powers[at] = Math.max(0, power[bin] - steady[bin]);
        if (power[bin] < FAINT * noise) continue;
        const rises = power[bin] >= power[bin - 1] && power[bin] >= power[bin + 1];
        this.peaks[at] = Number(rises && power[bin - side] + power[bin + side] < 0.5 * power[bin] + 6 * noise);
        const position = peakPosition(power, bin);
        this.offsets[at] = (position * binHz) / set.hz[tone] - 1;
        // Makes good the loss of a tone that lies between two bins.
        this.powers[at] *= 1 + 3.3 * (((position - bin) * binHz * spectrogram.toneLength) / CORE_RATE) ** 2;
      }
    }
  }

  power(frame: number, tone: number): number {
    return frame >= 0 && frame < this.frames ? this.powers[frame * TONE_COUNT + tone] : 0;
  }

  /** Whether there is a narrow peak here, and not the slope of another, or the splash of a tone starting or stopping. */
  isPeak(frame: number, tone: number): boolean {
    return this.peaks[frame * TONE_COUNT + tone] === 1;
  }

  noise(frame: number, tone: number): number {
    return this.noises[Math.max(0, Math.min(this.frames - 1, frame)) * TONE_COUNT + tone];
  }

  /** The power that is new, and not an echo of the same tone just before. */
  fresh(frame: number, tone: number): number {
    const earlier = frame - FRAMES_PER_TONE;
    const echo = this.power(earlier, tone) - CERTAIN * this.noise(earlier, tone);
    return this.power(frame, tone) - (echo > 0 ? ECHO_SHARE * echo : 0);
  }

  /** How far from nominal the tone is, as a share. */
  offset(frame: number, tone: number): number {
    return this.offsets[frame * TONE_COUNT + tone];
  }

  /** The standard error of that offset. */
  offsetError(frame: number, tone: number): number {
    const strength = Math.max(1, this.power(frame, tone) / this.noise(frame, tone));
    const measuring = (0.5 * CORE_RATE) / this.spectrogram.toneLength / Math.sqrt(strength) / this.set.hz[tone];
    return Math.sqrt(measuring * measuring + ENCODER_SCATTER * ENCODER_SCATTER);
  }

  /** The fresh strength, less what it costs to disagree with the call's offset once that is known. */
  strength(frame: number, tone: number, callOffset?: number): number {
    const strength = this.fresh(frame, tone) / this.noise(frame, tone);
    if (callOffset === undefined || strength < FAINT) return strength;
    const misfit = (this.offset(frame, tone) - callOffset) / this.offsetError(frame, tone);
    return strength - RARITY[tone] - Math.min(MAX_MISFIT, Math.max(0, (misfit * misfit - 2) / 2));
  }

  /** The one offset that best fits these tones: their weighted mean, leaving out any that is far from their median. */
  commonOffset(slots: readonly Slot[]): number {
    const readings = slots.map(({ frame, tone }) => ({ offset: this.offset(frame, tone), error: this.offsetError(frame, tone) }));
    const middle = readings.toSorted((a, b) => a.offset - b.offset)[readings.length >> 1].offset;
    let total = 0;
    let weights = 0;
    for (const { offset, error } of readings) {
      const weight = Math.abs(offset - middle) < 4 * error ? error ** -2 : 0;
      total += weight * offset;
      weights += weight;
    }
    return total / weights;
  }

  /** The frequencies that count as this tone. They stop half way to the next. */
  private bandOf(hz: number): [low: number, high: number] {
    const reach = hz * offsetLimit(this.set);
    const midpoints = this.set.hz.filter((other) => other && other !== hz).map((other) => (other + hz) / 2);
    return [Math.max(hz - reach, ...midpoints.filter((mid) => mid < hz)), Math.min(hz + reach, ...midpoints.filter((mid) => mid > hz))];
  }
}
