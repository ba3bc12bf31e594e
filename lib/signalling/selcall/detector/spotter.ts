import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import { type Analyser, peakPosition } from '../../../dsp/spectrum';
import { argMax, clamp } from '../../../dsp/statistics';
import { PEAK_WIDTH, VOICE_HZ, binWidthHz, powerAboveSubAudio, slotAnalyser } from './geometry';
import { type GroupRange, groupsInBand, noiseAround } from './noise';

/** Noise alone passes this in about one spectrum of six. */
const MIN_STRENGTH = 7.5;

/** A quicker first test, against the mean of two groups nearby. */
const STANDING = 5;

/** Up to this strength a tone's own skirts do not show, and hiss beside it seldom steps by this much. */
const FAINT = 45;
const LUMP = 3;

/** Amid speech a faint peak is one more vowel. A faint call's own changes of tone stay under this share. */
const MAX_VOICED = 0.2;
const VOICE_LOOKS = 12;

/** A second peak counts from this strength. */
const RIVAL_STRENGTH = 11;

/** One this close to the first means a voice or a chord, or the change from one tone to the next. */
const MAX_RIVAL = 0.12;

/** Spectra for which a peak must hold its level before it is a whine: to be no rival, and to be no tone, however stretched. */
const WHINE_LOOKS = { rival: 8, tone: 160 };

/** What a change of level takes off that count. */
const WAVER_LOOKS = 4;

export interface Sighting {
  /** The position of the end of the window. */
  readonly at: number;
  readonly hz: number;
  readonly strength: number;
  /** The noise in the middle of the band. */
  readonly background: number;
}

/** The cheap test that runs all the time: is there one tone, alone, in this stretch of audio? */
export class Spotter {
  readonly analyser: Analyser;
  private readonly band: GroupRange;
  private readonly voice: GroupRange;
  /** The groups in about 250 Hz. */
  private readonly stride: number;
  /** For each group of bins, the level that its peak has been holding, and for how many spectra. */
  private readonly held: Float32Array;
  private readonly heldLooks: Int32Array;
  private readonly floorPower: number;
  private readonly peakBins: number;
  /** The bins of the latest loud peak and of the one before, which may linger beside it. */
  private latestBin = 0;
  private earlierBin = 0;
  /** The share of recent spectra that looked like a voice. */
  private voiced = 0;

  constructor(length: number, floorAmplitude: number) {
    this.analyser = slotAnalyser(length, 0.2);
    this.band = groupsInBand(binWidthHz(this.analyser));
    const groupHz = GROUP_BINS * binWidthHz(this.analyser);
    this.voice = { first: Math.ceil(VOICE_HZ.low / groupHz), last: Math.floor(VOICE_HZ.high / groupHz) - 1 };
    this.stride = Math.ceil(250 / groupHz);
    this.held = new Float32Array(this.band.last + 1);
    this.heldLooks = new Int32Array(this.band.last + 1);
    // A window seldom lies squarely on a tone.
    this.floorPower = (floorAmplitude ** 2 * this.analyser.sinePower) / 4;
    this.peakBins = Math.round((PEAK_WIDTH * this.analyser.size) / length);
  }

  look(samples: Float32Array, at: number): Sighting | undefined {
    const power = powerAboveSubAudio(this.analyser, samples);
    const summary = summariseGroups(power);
    const group = this.loudestGroup(summary);
    this.voiced *= 1 - 1 / VOICE_LOOKS;
    if (group < 0) return undefined;
    const peak = summary[2 * group + 1];
    const noise = noiseAround(summary, group, this.band);
    if (peak < MIN_STRENGTH * noise) return undefined;
    const bin = argMax(power, group * GROUP_BINS, (group + 1) * GROUP_BINS);
    if (Math.abs(bin - this.latestBin) > this.peakBins) this.earlierBin = this.latestBin;
    this.latestBin = bin;
    const faint = peak < FAINT * noise;
    if ((faint && this.isLumpy(summary, group)) || this.hasRival(power, summary, bin, noise)) {
      this.voiced += 1 / VOICE_LOOKS;
      return undefined;
    }
    if (faint && this.voiced > MAX_VOICED) return undefined;
    const background = noiseAround(summary, (this.band.first + this.band.last) >> 1, this.band);
    return { at, hz: peakPosition(power, bin) * binWidthHz(this.analyser), strength: peak / noise, background };
  }

  /** Of the groups whose peak stands out from a quiet group nearby, so that the loud end of sloping noise does not win. */
  private loudestGroup(summary: Float32Array): number {
    const { band: { first, last }, held, heldLooks } = this;
    let best = -1;
    let bestPeak = this.floorPower;
    for (let group = first; group <= last; group++) {
      const peak = summary[2 * group + 1];
      const beside = summary[2 * (group > first + 1 ? group - 2 : group + 3)] + summary[2 * (group < last - 1 ? group + 2 : group - 3)];
      const stands = peak * 2 * GROUP_BINS > STANDING * beside;
      if (!stands && !heldLooks[group]) continue;
      const holds = Math.abs(peak - held[group]) < 0.5 * held[group];
      heldLooks[group] = clamp(heldLooks[group] + (holds ? 1 : -WAVER_LOOKS), 0, 2 * WHINE_LOOKS.tone);
      if (!heldLooks[group]) held[group] = peak;
      if (stands && peak > bestPeak && !this.isWhine(group, peak, WHINE_LOOKS.tone)) {
        best = group;
        bestPeak = peak;
      }
    }
    return best;
  }

  /** Hiss changes little from one group to the next, even where it slopes. The formants of a voice change a lot. */
  private isLumpy(summary: Float32Array, own: number): boolean {
    const { voice: { first, last }, stride } = this;
    let steps = 0;
    for (let group = first; group + stride <= last; group += stride) {
      if (Math.abs(group - own) <= 1 || Math.abs(group + stride - own) <= 1) continue;
      const ratio = summary[2 * group] / summary[2 * (group + stride)];
      // De-emphasis alone makes each group up to twice as loud as the next.
      if (ratio > 2 * LUMP || ratio < 1 / LUMP) steps++;
    }
    return steps >= 2;
  }

  private isWhine(group: number, peak: number, looks: number): boolean {
    return this.heldLooks[group] >= looks && peak < 2.5 * this.held[group];
  }

  private hasRival(power: Float32Array, summary: Float32Array, bin: number, noise: number): boolean {
    const { band, peakBins, earlierBin } = this;
    const least = Math.max(MAX_RIVAL * power[bin], RIVAL_STRENGTH * noise);
    for (let group = band.first; group <= band.last; group++) {
      if (summary[2 * group + 1] < least || this.isWhine(group, summary[2 * group + 1], WHINE_LOOKS.rival)) continue;
      let peak = 0;
      for (let at = group * GROUP_BINS; at < (group + 1) * GROUP_BINS; at++) {
        if (power[at] > peak && Math.abs(at - bin) > peakBins && Math.abs(at - earlierBin) > peakBins) peak = power[at];
      }
      if (peak >= least && peak > RIVAL_STRENGTH * noiseAround(summary, group, band)) return true;
    }
    return false;
  }
}
