import { Scratch } from '../../../dsp/buffers';
import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import type { Analyser } from '../../../dsp/spectrum';
import { argMax } from '../../../dsp/statistics';
import { CERTAIN, binWidthHz, slotAnalyser } from './geometry';
import { type GroupRange, groupsInBand, noiseAround } from './noise';

/** Spectra for each tone length. A tone is then never more than a sixteenth out of step with one of them. */
export const FRAMES_PER_TONE = 8;

/** Of a tone's power one tone length ago, this much is taken to be still echoing. */
export const ECHO_SHARE = 0.5;

/** Nearly rectangular, which is the matched filter; the slight taper keeps a strong neighbour out. */
const TAPER = 0.1;

/** Noise and steady lines change slowly, so they are measured in every fourth frame. */
const SURVEY_STEP = 4;
const NOISE_REACH_SURVEYS = 5;

/** More than this over its neighbours, a group holds a long tone and not noise. */
const MAX_HUMP = 5;

/** A line's weakest moment understates it, since noise adds to it and takes from it. */
const STEADY_MARGIN = 3;

/** Keeps strengths finite in digital silence: -130 dB. */
const LEAST_NOISE = 1e-13;

// Shared, since a stretch of audio is read from start to finish without yielding.
const powerStore = new Scratch();

/** A stretch of audio through a filter matched to one tone length, at every frequency. Valid until the next is made. */
export class Spectrogram {
  readonly analyser: Analyser;
  readonly frames: number;
  readonly hop: number;
  readonly binHz: number;
  /** For each bin, the power of a whine or hum that lasts throughout. */
  readonly steady: Float32Array;
  /** For each frame, the power of the loudest peak that is neither noise, nor steady, nor an echo of the frame a tone before. */
  readonly loudest: Float32Array;
  private readonly band: GroupRange;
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
    this.band = groupsInBand(this.binHz);
    const peaks = new Float32Array(this.frames * this.groups);
    this.power = powerStore.take(this.frames * this.bins);
    for (let frame = 0; frame < this.frames; frame++) {
      const start = Math.floor(frame * this.hop);
      const { power } = this.analyser.transform(audio.subarray(start, start + toneLength));
      this.power.set(power, frame * this.bins);
      const summary = summariseGroups(power);
      for (let group = 0; group < this.groups; group++) peaks[frame * this.groups + group] = summary[2 * group + 1];
    }
    this.steady = new Float32Array(this.bins).fill(Infinity);
    this.noise = this.smooth(this.survey());
    this.loudest = this.findLoudest(peaks);
  }

  spectrum(frame: number): Float32Array {
    return this.power.subarray(frame * this.bins, (frame + 1) * this.bins);
  }

  /** The mean power of the noise in a bin. */
  noiseAt(frame: number, bin: number): number {
    return this.noise[Math.floor(frame / SURVEY_STEP) * this.groups + Math.floor(bin / GROUP_BINS)];
  }

  private findLoudest(peaks: Float32Array): Float32Array {
    const { frames, groups, band, steady } = this;
    const loudest = new Float32Array(frames);
    for (let group = band.first; group <= band.last; group++) {
      const whine = steady[argMax(steady, group * GROUP_BINS, (group + 1) * GROUP_BINS)];
      for (let frame = 0, at = group; frame < frames; frame++, at += groups) {
        const fresh = peaks[at] - whine - (frame < FRAMES_PER_TONE ? 0 : ECHO_SHARE * peaks[at - FRAMES_PER_TONE * groups]);
        if (fresh > loudest[frame] && peaks[at] > CERTAIN * this.noiseAt(frame, group * GROUP_BINS)) loudest[frame] = fresh;
      }
    }
    return loudest;
  }

  /** Finds the steady lines, and returns the noise in each group of bins. */
  private survey(): Float32Array {
    const { groups, steady } = this;
    const noise = new Float32Array(Math.ceil(this.frames / SURVEY_STEP) * groups);
    const own = new Float32Array(noise.length);
    const rows = noise.length / groups;
    for (let row = 0; row < rows; row++) {
      const power = this.spectrum(Math.min(this.frames - 1, row * SURVEY_STEP + SURVEY_STEP / 2));
      const summary = summariseGroups(power);
      for (let group = 0; group < groups; group++) {
        noise[row * groups + group] = noiseAround(summary, group, this.band);
        own[group * rows + row] = summary[2 * group] / GROUP_BINS;
      }
      for (let bin = 0; bin < power.length; bin++) if (STEADY_MARGIN * power[bin] < steady[bin]) steady[bin] = STEADY_MARGIN * power[bin];
    }
    // Where the noise has a hump or a steep edge, a group's own quieter moments show more than its neighbours do.
    for (let group = 0; group < groups; group++) {
      const quiet = own.subarray(group * rows, (group + 1) * rows).sort()[Math.floor(rows / 3)];
      for (let at = group; at < noise.length; at += groups) noise[at] = Math.max(noise[at], Math.min(quiet, MAX_HUMP * noise[at]));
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
