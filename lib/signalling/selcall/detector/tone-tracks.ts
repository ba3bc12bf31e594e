import { CORE_RATE } from '../../../dsp/blocks';
import { peakPosition } from '../../../dsp/spectrum';
import { argMax, clamp } from '../../../dsp/statistics';
import { TONE_NAMES, type ToneSet } from '../tone-sets';
import { CERTAIN, offsetLimit } from './geometry';
import { ECHO_SHARE, FRAMES_PER_TONE, type Spectrogram } from './spectrogram';

export const TONE_COUNT = TONE_NAMES.length;

/** Below this a peak is plainly noise, and its frequency is not worth finding. */
const FAINT = 3;

/** This far from a tone, in units of 1 / its length, the matched filter gives a twentieth of its peak. */
const SIDE = 1.5;

/** The curvature of that filter's peak. */
const SCALLOP = Math.PI ** 2 / 3;

/** Noise makes a whine waver. */
const WHINE_MARGIN = 1.3;

/** How well a real encoder's tones agree about its offset. */
const ENCODER_SCATTER = 0.0015;

/** The most that disagreeing with the call's offset costs a tone, so that a strong one from a poor encoder still counts. */
const MAX_MISFIT = 4;

/** Group and separator tones are rarer than digits and the repeat tone, so they need more proof. */
const RARITY = [...TONE_NAMES].map((name) => (/[A-DF]/.test(name) ? 2 : 0));

export function isRare(tone: number): boolean {
  return RARITY[tone] > 0;
}

/** One tone of a set, in one frame. */
export interface Slot {
  readonly frame: number;
  readonly tone: number;
}

/** The frequencies that count as a tone. They stop half way to the next. */
function bandOf(set: ToneSet, hz: number): [low: number, high: number] {
  const reach = hz * offsetLimit(set);
  const midpoints = set.hz.filter((other) => other && other !== hz).map((other) => (other + hz) / 2);
  return [Math.max(hz - reach, ...midpoints.filter((mid) => mid < hz)), Math.min(hz + reach, ...midpoints.filter((mid) => mid > hz))];
}

/** How each tone of a set rises and falls through a spectrogram. Outside it, all is silent. */
export class ToneTracks {
  readonly frames: number;
  private readonly powers: Float32Array;
  private readonly noises: Float32Array;
  private readonly offsets: Float32Array;
  private readonly peaks: Uint8Array;

  constructor(readonly spectrogram: Spectrogram, readonly set: ToneSet) {
    const { frames } = spectrogram;
    this.frames = frames;
    this.powers = new Float32Array(frames * TONE_COUNT);
    this.noises = new Float32Array(frames * TONE_COUNT).fill(1);
    this.offsets = new Float32Array(frames * TONE_COUNT);
    this.peaks = new Uint8Array(frames * TONE_COUNT);
    set.hz.forEach((hz, tone) => {
      const [lowHz, highHz] = bandOf(set, hz);
      if (hz) this.follow(tone, Math.floor(lowHz / spectrogram.binHz), Math.ceil(highHz / spectrogram.binHz));
    });
  }

  power(frame: number, tone: number): number {
    return frame >= 0 && frame < this.frames ? this.powers[frame * TONE_COUNT + tone] : 0;
  }

  /** Whether there is a narrow peak here, and not the slope of another, or the splash of a tone starting or stopping. */
  isPeak(frame: number, tone: number): boolean {
    return this.peaks[frame * TONE_COUNT + tone] === 1;
  }

  /** Rules out a peak that a closer look showed to be no tone. */
  dismiss({ frame, tone }: Slot): void {
    for (let near = Math.max(0, frame - 2); near <= Math.min(this.frames - 1, frame + 2); near++) this.peaks[near * TONE_COUNT + tone] = 0;
  }

  noise(frame: number, tone: number): number {
    return this.noises[clamp(frame, 0, this.frames - 1) * TONE_COUNT + tone];
  }

  /** The power that is new: neither an echo of the same tone just before, nor a whine that is there before and after. */
  fresh(frame: number, tone: number): number {
    const before = this.power(frame - FRAMES_PER_TONE, tone);
    const noise = this.noise(frame, tone);
    const whine = WHINE_MARGIN * Math.min(before, this.power(frame + FRAMES_PER_TONE, tone)) - 2 * FAINT * noise;
    return this.power(frame, tone) - Math.max(0, whine, ECHO_SHARE * (before - CERTAIN * noise));
  }

  /** The share of its amplitude that a tone has here, beside a quarter of a tone earlier or later. It is 1 where the window fits. */
  fit(frame: number, tone: number): number {
    const best = Math.max(this.power(frame - 2, tone), this.power(frame - 1, tone), this.power(frame + 1, tone), this.power(frame + 2, tone));
    // Noise moves an amplitude by about this much, which is no fault of the timing.
    return Math.min(1, (Math.sqrt(this.power(frame, tone)) + Math.sqrt(this.noise(frame, tone))) / Math.sqrt(best));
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
    return strength - RARITY[tone] - clamp((misfit * misfit - 2) / 2, 0, MAX_MISFIT);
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

  private follow(tone: number, low: number, high: number): void {
    const { spectrogram } = this;
    const { power, bins, binHz, steady, toneLength } = spectrogram;
    const hz = this.set.hz[tone];
    const cellBins = CORE_RATE / toneLength / binHz;
    const side = Math.round(SIDE * cellBins);
    for (let frame = 0, row = 0, at = tone; frame < this.frames; frame++, row += bins, at += TONE_COUNT) {
      const top = argMax(power, row + low, row + high + 1);
      const bin = top - row;
      const peak = power[top];
      this.powers[at] = Math.max(0, peak - steady[bin]);
      this.noises[at] = spectrogram.noiseAt(frame, bin);
      if (peak < FAINT * this.noises[at]) continue;
      const position = peakPosition(power, top) - row;
      this.offsets[at] = (position * binHz) / hz - 1;
      // Makes good the loss of a tone that lies between two bins.
      this.powers[at] *= 1 + SCALLOP * ((position - bin) / cellBins) ** 2;
      if (peak < power[top - 1] || peak < power[top + 1]) continue;
      if (peak > (CERTAIN / 2) * this.noises[at]) this.noises[at] = spectrogram.noiseIn(frame, bin);
      this.peaks[at] = Number(power[top - side] + power[top + side] < 0.5 * peak + 4 * this.noises[at]);
    }
  }
}
