import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import { type Analyser, peakPosition } from '../../../dsp/spectrum';
import { argMax } from '../../../dsp/statistics';
import { binWidthHz, powerAboveSubAudio, slotAnalyser } from './geometry';
import { type GroupRange, groupsInBand, noiseAround } from './noise';

/** Noise alone passes this in about one spectrum of six. */
const MIN_STRENGTH = 7.5;

/** A second peak counts from this strength. */
const RIVAL_STRENGTH = 11;

/** One this close to the first means a voice or a chord, or the change from one tone to the next. */
const MAX_RIVAL = 0.12;

/** The half-width of a tone's own peak, in units of 1 / the window's length. */
const PEAK_WIDTH = 2.2;

/** How fast a steady whine is learned, for each spectrum: slowly enough to leave a stretched first tone alone. */
const WHINE_GROWTH = 1.04;

/** The cheap test that runs all the time: is there one tone, alone, in this stretch of audio? */
export class Spotter {
  readonly analyser: Analyser;
  /** The last tone found. */
  hz = 0;
  strength = 0;
  /** The noise in the middle of the band. */
  background = 0;
  private readonly band: GroupRange;
  /** For each group of bins, the power of a peak that has been there all along. */
  private readonly whine: Float64Array;
  private readonly floorPower: number;
  private readonly peakBins: number;
  /** The bins of the latest loud peak and of the one before, which may linger beside it. */
  private latestBin = 0;
  private earlierBin = 0;

  constructor(length: number, floorAmplitude: number) {
    this.analyser = slotAnalyser(length, 0.2);
    this.band = groupsInBand(binWidthHz(this.analyser));
    this.whine = new Float64Array(this.band.last + 1);
    // A window seldom lies squarely on a tone.
    this.floorPower = (floorAmplitude ** 2 * this.analyser.sinePower) / 4;
    this.peakBins = Math.round((PEAK_WIDTH * this.analyser.size) / length);
  }

  findsTone(samples: Float32Array): boolean {
    const power = powerAboveSubAudio(this.analyser, samples);
    const summary = summariseGroups(power);
    const group = this.loudestGroup(summary);
    if (group < 0) return false;
    const peak = summary[2 * group + 1];
    const noise = noiseAround(summary, group, this.band);
    if (peak < MIN_STRENGTH * noise) return false;
    const bin = argMax(power, group * GROUP_BINS, (group + 1) * GROUP_BINS);
    if (Math.abs(bin - this.latestBin) > this.peakBins) this.earlierBin = this.latestBin;
    this.latestBin = bin;
    if (this.hasRival(power, summary, bin, noise)) return false;
    this.hz = peakPosition(power, bin) * binWidthHz(this.analyser);
    this.strength = peak / noise;
    this.background = noiseAround(summary, (this.band.first + this.band.last) >> 1, this.band);
    return true;
  }

  /** Of the groups whose peak stands out from a quiet group nearby, so that the loud end of sloping noise does not win. */
  private loudestGroup(summary: Float32Array): number {
    const { band: { first, last }, whine } = this;
    let best = -1;
    let bestPeak = this.floorPower;
    for (let group = first; group <= last; group++) {
      const peak = summary[2 * group + 1];
      const beside = (summary[2 * (group > first + 1 ? group - 2 : group + 3)] + summary[2 * (group < last - 1 ? group + 2 : group - 3)]) / (2 * GROUP_BINS);
      const known = whine[group];
      const grown = WHINE_GROWTH * (known > beside ? known : beside);
      whine[group] = peak < grown ? peak : grown;
      if (peak > bestPeak && peak > 2.5 * known && peak > 5 * beside) {
        best = group;
        bestPeak = peak;
      }
    }
    return best;
  }

  private hasRival(power: Float32Array, summary: Float32Array, bin: number, noise: number): boolean {
    const { band, whine, peakBins, earlierBin } = this;
    const least = Math.max(MAX_RIVAL * power[bin], RIVAL_STRENGTH * noise);
    for (let group = band.first; group <= band.last; group++) {
      if (summary[2 * group + 1] < Math.max(least, 2.5 * whine[group])) continue;
      let peak = 0;
      for (let at = group * GROUP_BINS; at < (group + 1) * GROUP_BINS; at++) {
        if (power[at] > peak && Math.abs(at - bin) > peakBins && Math.abs(at - earlierBin) > peakBins) peak = power[at];
      }
      if (peak >= least && peak > RIVAL_STRENGTH * noiseAround(summary, group, band)) return true;
    }
    return false;
  }
}
