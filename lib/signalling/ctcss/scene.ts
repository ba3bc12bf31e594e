import { CORE_RATE } from '../../dsp/blocks';
import { meanOf } from '../../dsp/levels';
import { analyser, peakPosition } from '../../dsp/spectrum';
import type { Feed } from '../sub-audio/decoder';
import { meanPower } from '../sub-audio/spectra';
import { RATE } from './fit';
import { measureParts } from './steadiness';

const LENGTHS = [384, 512, 640, 768, 1024, 1280, 1536, 1792, 2048, 2560, 3072, 4096];
export const INPUT_MEMORY = LENGTHS[LENGTHS.length - 1];

const VOICE_FROM_HZ = 290;
const VOICE_TO_HZ = 3800;

/** How far a line stands above its surroundings. Only a steady one reaches the second figure. */
const CLEARANCE = 5;
const UNMISTAKABLE_CLEARANCE = 40;

const HISS_PARTS = 8;

const centred = new Float32Array(INPUT_MEMORY);
const sorted = new Float32Array(INPUT_MEMORY / 2);

/** The spectrum of the full-band input while a tone lasted, as squares of amplitudes. Valid until the next scene or transform. */
export class Scene {
  /** A sine spreads twice this far each way. */
  readonly resolutionHz: number;
  private readonly binHz: number;
  private readonly power: Float32Array;
  private readonly scale: number;
  private readonly samples: Float32Array;

  constructor(feed: Feed, ms: number) {
    const length = LENGTHS.findLast((each) => each <= (1.05 * ms * CORE_RATE) / RATE) ?? LENGTHS[0];
    const { transform, size, sinePower } = analyser(length, 2 ** Math.ceil(Math.log2(length)), 1);
    const input = feed.input(length);
    const dc = meanOf(input);
    this.samples = centred.subarray(0, length);
    for (let i = 0; i < length; i++) centred[i] = input[i] - dc;
    this.power = transform(this.samples).power;
    this.scale = 1 / sinePower;
    this.binHz = CORE_RATE / size;
    this.resolutionHz = CORE_RATE / length;
  }

  /** What noise of this variance in the feed gives in a bin. */
  fromVariance(variance: number): number {
    return (6 * variance * this.resolutionHz) / RATE;
  }

  mean(fromHz: number, toHz: number): number {
    return meanPower(this.power, CORE_RATE, Math.max(0, fromHz), toHz) * this.scale;
  }

  /** All the power in the voice band. A Hann window spreads a sine over one and a half bins. */
  voicePower(): number {
    return (this.mean(VOICE_FROM_HZ, VOICE_TO_HZ) * (VOICE_TO_HZ - VOICE_FROM_HZ)) / (1.5 * this.resolutionHz);
  }

  /** What white noise would give in a bin, if it had as much treble as the quietest part of the audio. */
  quietestHiss(): number {
    const { samples } = this;
    const length = Math.floor((samples.length - 1) / HISS_PARTS);
    let least = Infinity;
    for (let from = 1; from + length <= samples.length; from += length) {
      let energy = 0;
      for (let i = from; i < from + length; i++) energy += (samples[i] - samples[i - 1]) ** 2;
      least = Math.min(least, energy);
    }
    return this.fromVariance((least / (2 * length)) * (RATE / CORE_RATE));
  }

  /** The highest bin of a band, and the mean that the band would have without its peaks, leaving out what `skips` says. */
  survey(fromHz: number, toHz: number, skips?: (hz: number) => boolean): { peak: number; floor: number } {
    let count = 0;
    for (let bin = Math.ceil(fromHz / this.binHz); bin * this.binHz <= toHz; bin++) {
      if (!skips?.(bin * this.binHz)) sorted[count++] = this.power[bin] * this.scale;
    }
    sorted.subarray(0, count).sort();
    return { peak: sorted[count - 1], floor: sorted[count >> 1] / Math.LN2 };
  }

  /** The power of a narrow line at this frequency, or 0 if none stands clear of its surroundings. */
  line(hz: number, clearance = CLEARANCE): number {
    const [from, to] = [2 * this.resolutionHz, 5 * this.resolutionHz];
    const bin = Math.round(hz / this.binHz);
    const peak = Math.max(this.power[bin - 1] / 2, this.power[bin], this.power[bin + 1] / 2) * this.scale;
    return peak > (clearance / 2) * (this.mean(hz - to, hz - from) + this.mean(hz + from, hz + to)) ? peak : 0;
  }

  /** Whether a frequency keeps its level and phase as well as `noise`, in a bin, lets it. */
  isSteady(hz: number, noise: number): boolean {
    if (this.line(hz, UNMISTAKABLE_CLEARANCE)) return true;
    const { power, varying } = measureParts(this.samples, (2 * Math.PI * hz) / CORE_RATE);
    return varying < 0.08 * power + 8 * noise;
  }

  /** Whether a frequency holds at least `least` power, under `share` of which changes in level or phase. */
  holds(hz: number, least: number, share: number): boolean {
    const { power, varying } = measureParts(this.samples, (2 * Math.PI * hz) / CORE_RATE);
    return power > least && varying < share * power;
  }

  /** The strongest frequency in the voice band, other than one already found. */
  strongest(exceptHz = 0): number {
    const { power, binHz } = this;
    let best = power.length - 2;
    for (let bin = Math.round(VOICE_FROM_HZ / binHz); bin * binHz < VOICE_TO_HZ; bin++) {
      if (power[bin] > power[best] && Math.abs(bin * binHz - exceptHz) > 3 * this.resolutionHz) best = bin;
    }
    return peakPosition(power, best) * binHz;
  }
}
