import { CORE_RATE } from '../../../dsp/blocks';
import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import { type Analyser, peakPosition } from '../../../dsp/spectrum';
import { argMax } from '../../../dsp/statistics';
import { BAND_HZ, binWidthHz, slotAnalyser } from './geometry';

/** Noise alone passes this in about one spectrum of thirty. */
const MIN_STRENGTH = 9;

/** A second peak this close to the first means a voice or a chord, or the change from one tone to the next. */
const MAX_RIVAL = 0.4;

/** The noise beside a peak is measured this many groups of bins away, clear of the peak's own skirts. */
const NOISE_NEAR = 2;
const NOISE_FAR = 4;

/** How fast a steady whine is learned, for each spectrum: slowly enough to leave a stretched first tone alone. */
const WHINE_GROWTH = 1.04;

/** The cheap test that runs all the time: is there one tone, alone, in this stretch of audio? */
export class Spotter {
  readonly analyser: Analyser;
  /** The last tone found. */
  hz = 0;
  strength = 0;
  private readonly firstGroup: number;
  private readonly endGroup: number;
  private readonly totals: Float64Array;
  private readonly whine: Float64Array;
  private readonly floorPower: number;

  constructor(length: number, floorAmplitude: number) {
    this.analyser = slotAnalyser(length, 0.2);
    const groupHz = GROUP_BINS * binWidthHz(this.analyser);
    this.firstGroup = Math.max(1, Math.floor(BAND_HZ.low / groupHz));
    this.endGroup = Math.min(Math.ceil(BAND_HZ.high / groupHz), CORE_RATE / 2 / groupHz);
    this.totals = new Float64Array(this.endGroup + 1);
    this.whine = new Float64Array(this.endGroup);
    // A window seldom lies squarely on a tone.
    this.floorPower = (floorAmplitude ** 2 * this.analyser.sinePower) / 4;
  }

  findsTone(samples: Float32Array): boolean {
    const { firstGroup, endGroup, totals, whine } = this;
    const { power } = this.analyser.transform(samples);
    const groups = summariseGroups(power);
    for (let group = firstGroup; group < endGroup; group++) totals[group + 1] = totals[group] + groups[2 * group];

    let best = -1;
    let bestPeak = this.floorPower;
    let rivalPeak = 0;
    for (let group = firstGroup; group < endGroup; group++) {
      const peak = groups[2 * group + 1];
      const lowFrom = Math.max(firstGroup, group - NOISE_FAR);
      const lowTo = Math.max(firstGroup, group - NOISE_NEAR + 1);
      const highFrom = Math.min(endGroup, group + NOISE_NEAR);
      const highTo = Math.min(endGroup, group + NOISE_FAR + 1);
      const beside = (totals[lowTo] - totals[lowFrom] + totals[highTo] - totals[highFrom]) / (GROUP_BINS * (lowTo - lowFrom + highTo - highFrom));
      const noise = whine[group] > 4 * beside ? whine[group] / 4 : beside;
      const grown = WHINE_GROWTH * (whine[group] > beside ? whine[group] : beside);
      whine[group] = peak < grown ? peak : grown;
      if (peak <= MIN_STRENGTH * noise) continue;
      // One tone can straddle two groups.
      const apart = group > best + 1;
      if (peak > bestPeak) {
        if (apart && best >= 0) rivalPeak = bestPeak;
        best = group;
        bestPeak = peak;
        this.strength = peak / noise;
      } else if (apart && peak > rivalPeak) {
        rivalPeak = peak;
      }
    }
    if (best < 0 || rivalPeak > MAX_RIVAL * bestPeak) return false;
    const bin = argMax(power, best * GROUP_BINS, Math.min((best + 1) * GROUP_BINS, power.length - 1));
    this.hz = peakPosition(power, bin) * binWidthHz(this.analyser);
    return true;
  }
}
