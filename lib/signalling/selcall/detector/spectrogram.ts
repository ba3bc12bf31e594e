import { Scratch } from '../../../dsp/buffers';
import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import type { Analyser } from '../../../dsp/spectrum';
import { BAND_HZ, binWidthHz, slotAnalyser } from './geometry';

/** Spectra for each tone length. A tone is then never more than a sixteenth out of step with one of them. */
export const FRAMES_PER_TONE = 8;

/** Nearly rectangular, which is the matched filter; the slight taper keeps a strong neighbour out. */
const TAPER = 0.1;

/** Noise and steady lines change slowly, so they are measured in every fourth frame. */
const SURVEY_STEP = 4;
const NOISE_REACH_GROUPS = 3;
const NOISE_REACH_SURVEYS = 5;

/** A line's weakest moment understates it, since noise adds to it and takes from it. */
const STEADY_MARGIN = 3;

/** Keeps strengths finite in digital silence: -130 dB. */
const LEAST_NOISE = 1e-13;

// Shared, since a stretch of audio is read from start to finish without yielding.
const powerStore = new Scratch();
const neighbours = new Float32Array(2 * NOISE_REACH_GROUPS + 1);

function medianOfGroups(groups: Float32Array, from: number, to: number): number {
  for (let count = 0; count <= to - from; count++) {
    const value = groups[2 * (from + count)];
    let at = count;
    for (; at > 0 && neighbours[at - 1] > value; at--) neighbours[at] = neighbours[at - 1];
    neighbours[at] = value;
  }
  return neighbours[(to - from + 1) >> 1] / GROUP_BINS;
}

/** A stretch of audio through a filter matched to one tone length, at every frequency. Valid until the next is made. */
export class Spectrogram {
  readonly analyser: Analyser;
  readonly frames: number;
  readonly hop: number;
  readonly binHz: number;
  /** For each bin, the power of a whine or hum that lasts throughout. */
  readonly steady: Float32Array;
  private readonly bins: number;
  private readonly groups: number;
  private readonly power: Float32Array;
  private readonly noise: Float32Array;

  constructor(readonly audio: Float32Array, readonly toneLength: number) {
    this.analyser = slotAnalyser(toneLength, TAPER);
    this.hop = toneLength / FRAMES_PER_TONE;
    this.frames = Math.floor((audio.length - toneLength) / this.hop) + 1;
    this.binHz = binWidthHz(this.analyser);
    this.bins = this.analyser.size / 2;
    this.groups = this.bins / GROUP_BINS;
    this.power = powerStore.take(this.frames * this.bins);
    for (let frame = 0; frame < this.frames; frame++) {
      const start = Math.floor(frame * this.hop);
      this.power.set(this.analyser.transform(audio.subarray(start, start + toneLength)).power, frame * this.bins);
    }
    this.steady = new Float32Array(this.bins).fill(Infinity);
    this.noise = this.smooth(this.survey());
  }

  spectrum(frame: number): Float32Array {
    return this.power.subarray(frame * this.bins, (frame + 1) * this.bins);
  }

  /** The mean power of the noise in a bin. */
  noiseAt(frame: number, bin: number): number {
    return this.noise[Math.floor(frame / SURVEY_STEP) * this.groups + Math.floor(bin / GROUP_BINS)];
  }

  /** Finds the steady lines, and returns the noise in each group of bins: the median of those around it, which tones do not move. */
  private survey(): Float32Array {
    const { groups, steady } = this;
    const first = Math.max(1, Math.floor(BAND_HZ.low / this.binHz / GROUP_BINS));
    const last = Math.min(groups - 1, Math.floor(BAND_HZ.high / this.binHz / GROUP_BINS));
    const noise = new Float32Array(Math.ceil(this.frames / SURVEY_STEP) * groups);
    for (let row = 0; row * SURVEY_STEP < this.frames; row++) {
      const power = this.spectrum(Math.min(this.frames - 1, row * SURVEY_STEP + SURVEY_STEP / 2));
      const sums = summariseGroups(power);
      for (let group = 0; group < groups; group++) {
        const centre = Math.max(first, Math.min(last, group));
        // As far to one side as to the other, so that sloping noise is not misjudged.
        const reach = Math.max(1, Math.min(NOISE_REACH_GROUPS, centre - first, last - centre));
        noise[row * groups + group] = medianOfGroups(sums, Math.max(first, centre - reach), Math.min(last, centre + reach));
      }
      for (let bin = 0; bin < power.length; bin++) if (STEADY_MARGIN * power[bin] < steady[bin]) steady[bin] = STEADY_MARGIN * power[bin];
    }
    return noise;
  }

  /** Averages over time, except where the noise jumps: a squelch opening or a crash. */
  private smooth(instant: Float32Array): Float32Array {
    const { groups } = this;
    const rows = instant.length / groups;
    const least = LEAST_NOISE * this.analyser.sinePower;
    const smoothed = new Float32Array(instant.length);
    for (let row = 0; row < rows; row++) {
      for (let group = 0; group < groups; group++) {
        const own = instant[row * groups + group];
        let total = 0;
        let count = 0;
        for (let near = Math.max(0, row - NOISE_REACH_SURVEYS); near < Math.min(rows, row + NOISE_REACH_SURVEYS + 1); near++) {
          const other = instant[near * groups + group];
          if (other > 3 * own || own > 3 * other) continue;
          total += other;
          count++;
        }
        smoothed[row * groups + group] = Math.max(least, total / count);
      }
    }
    return smoothed;
  }
}
