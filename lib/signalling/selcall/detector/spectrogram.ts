import { Scratch } from '../../../dsp/buffers';
import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import type { Analyser } from '../../../dsp/spectrum';
import { argMax, clamp } from '../../../dsp/statistics';
import { CERTAIN, binWidthHz, powerAboveSubAudio, slotAnalyser } from './geometry';
import { type GroupRange, groupsInBand, noiseAround } from './noise';

/** Spectra for each tone length. A tone is then never more than a sixteenth out of step with one of them. */
export const FRAMES_PER_TONE = 8;

/** Of a tone's power one tone length ago, this much is taken to be still echoing. */
export const ECHO_SHARE = 0.5;

/** Nearly rectangular, which is the matched filter; the slight taper keeps a strong neighbour out. */
const TAPER = 0.1;

/** Noise changes slowly, so it is measured in some frames only. They must not keep step with the changes of tone, which splatter. */
const SURVEY_STEP = 5;
const NOISE_REACH_SURVEYS = 3;

/** Noise that differs by more than this has really changed: a squelch opened or crashed, or a strong tone stepped. */
const NOISE_JUMP = 2.5;

/** More than this over its neighbours, a group holds a long tone and not noise. */
const MAX_HUMP = 5;

/** A line's weakest moment understates it, since noise adds to it and takes from it. */
const STEADY_MARGIN = 2;

/** Keeps strengths finite in digital silence: -130 dB. */
const LEAST_NOISE = 1e-13;

/** A peak this far under the loudest new one in its frame, or the loudest of all, is a harmonic, a sidelobe or splatter. */
const MIN_SHARE_OF_NEW = 0.15;
const MIN_SHARE_OF_ALL = 0.06;

// Shared, since a stretch of audio is read from start to finish without yielding.
const powerStore = new Scratch();
const summaryStore = new Scratch();

/** A stretch of audio through a filter matched to one tone length, at every frequency. Valid until the next is made. */
export class Spectrogram {
  readonly analyser: Analyser;
  readonly frames: number;
  readonly bins: number;
  readonly hop: number;
  readonly binHz: number;
  /** A row of `bins` for each frame. */
  readonly power: Float32Array;
  /** For each bin, the power of a whine or hum that lasts throughout. */
  readonly steady: Float32Array;
  /** For each frame, the least power that a tone of a call could have beside what else is there. */
  readonly least: Float32Array;
  readonly band: GroupRange;
  private readonly groups: number;
  private readonly summaries: Float32Array;
  private readonly noise: Float32Array;

  constructor(readonly audio: Float32Array, readonly toneLength: number) {
    this.analyser = slotAnalyser(toneLength, TAPER);
    this.hop = toneLength / FRAMES_PER_TONE;
    this.frames = Math.floor((audio.length - toneLength) / this.hop) + 1;
    this.binHz = binWidthHz(this.analyser);
    this.bins = this.analyser.size / 2;
    this.groups = this.bins / GROUP_BINS;
    this.band = groupsInBand(this.binHz);
    this.power = powerStore.take(this.frames * this.bins);
    this.summaries = summaryStore.take(this.frames * 2 * this.groups);
    this.transform();
    this.steady = this.findSteady();
    this.noise = this.smooth(this.survey());
    this.least = this.findLeast();
  }

  /** The mean power of the noise in a bin, around the time of a frame. */
  noiseAt(frame: number, bin: number): number {
    return this.noise[Math.floor(frame / SURVEY_STEP) * this.groups + Math.floor(bin / GROUP_BINS)];
  }

  /** The same, unless this very frame is plainly noisier or quieter than that. */
  noiseIn(frame: number, bin: number): number {
    const usual = this.noiseAt(frame, bin);
    const now = noiseAround(this.summaries, Math.floor(bin / GROUP_BINS), this.band, frame * 2 * this.groups);
    if (now > NOISE_JUMP * usual) return now;
    return now * NOISE_JUMP * MAX_HUMP < usual ? Math.max(now * MAX_HUMP, LEAST_NOISE * this.analyser.sinePower) : usual;
  }

  private transform(): void {
    const { audio, toneLength, groups, summaries } = this;
    for (let frame = 0; frame < this.frames; frame++) {
      const start = Math.floor(frame * this.hop);
      const power = powerAboveSubAudio(this.analyser, audio.subarray(start, start + toneLength));
      this.power.set(power, frame * this.bins);
      summaries.set(summariseGroups(power).subarray(0, 2 * groups), frame * 2 * groups);
    }
  }

  private findSteady(): Float32Array {
    const { power, bins, frames } = this;
    const steady = power.slice(0, bins);
    for (let row = (frames - 1) * bins; row > 0; row -= 2 * FRAMES_PER_TONE * bins) {
      for (let bin = 0; bin < bins; bin++) if (power[row + bin] < steady[bin]) steady[bin] = power[row + bin];
    }
    for (let bin = 0; bin < bins; bin++) steady[bin] *= STEADY_MARGIN;
    return steady;
  }

  /** The noise in each group of bins, at each survey. */
  private survey(): Float32Array {
    const { groups, frames, summaries } = this;
    const rows = Math.ceil(frames / SURVEY_STEP);
    const noise = new Float32Array(rows * groups);
    const own = new Float32Array(rows);
    for (let group = 0; group < groups; group++) {
      for (let row = 0; row < rows; row++) {
        const start = Math.min(frames - 1, row * SURVEY_STEP + (SURVEY_STEP >> 1)) * 2 * groups;
        noise[row * groups + group] = noiseAround(summaries, group, this.band, start);
        own[row] = summaries[start + 2 * group] / GROUP_BINS;
      }
      // Where the noise has a hump or a steep edge, a group's own quieter moments show more than its neighbours do.
      const quiet = own.sort()[Math.floor(rows / 4)];
      for (let at = group; at < noise.length; at += groups) noise[at] = clamp(quiet, noise[at], MAX_HUMP * noise[at]);
    }
    return noise;
  }

  private smooth(surveyed: Float32Array): Float32Array {
    // A lone high survey fell on a change of tone, and measured its splatter. A frame that really is noisy shows in noiseIn.
    for (let at = this.groups; at < surveyed.length - this.groups; at++) {
      const beside = Math.max(surveyed[at - this.groups], surveyed[at + this.groups]);
      if (surveyed[at] > NOISE_JUMP * beside) surveyed[at] = beside;
    }
    const reach = NOISE_REACH_SURVEYS * this.groups;
    const smoothed = new Float32Array(surveyed.length);
    for (let at = 0; at < surveyed.length; at++) {
      let total = 0;
      let count = 0;
      for (let near = at - reach; near <= at + reach; near += this.groups) {
        if (near < 0 || near >= surveyed.length || surveyed[near] > NOISE_JUMP * surveyed[at] || surveyed[at] > NOISE_JUMP * surveyed[near]) continue;
        total += surveyed[near];
        count++;
      }
      smoothed[at] = Math.max(LEAST_NOISE * this.analyser.sinePower, total / count);
    }
    return smoothed;
  }

  private findLeast(): Float32Array {
    const { frames, groups, band, steady, summaries, noise } = this;
    const least = new Float32Array(frames);
    for (let group = band.first; group <= band.last; group++) {
      const whine = steady[argMax(steady, group * GROUP_BINS, (group + 1) * GROUP_BINS)];
      for (let frame = 0, at = 2 * group + 1; frame < frames; frame++, at += 2 * groups) {
        if (summaries[at] < CERTAIN * noise[((frame / SURVEY_STEP) | 0) * groups + group]) continue;
        const peak = summaries[at] - whine;
        const echo = frame < FRAMES_PER_TONE ? 0 : ECHO_SHARE * summaries[at - FRAMES_PER_TONE * 2 * groups];
        least[frame] = Math.max(least[frame], MIN_SHARE_OF_ALL * peak, MIN_SHARE_OF_NEW * (peak - echo));
      }
    }
    return least;
  }
}
