// A tone comes alone. A voice, a note, hum and data come with harmonics, and distortion with the tones that made it.
import { CORE_RATE } from '../../dsp/blocks';
import { dbToAmplitude } from '../../dsp/levels';
import { analyser, peakPosition } from '../../dsp/spectrum';
import type { Feed } from '../sub-audio/decoder';
import { meanPower } from '../sub-audio/spectra';
import { type Fit, RATE, powerOf } from './fit';
import { isMains } from './mains';

const LENGTHS = [384, 512, 768, 1024, 1536, 2048, 3072, 4096];
export const INPUT_MEMORY = LENGTHS[LENGTHS.length - 1];

/** A voice can hold its pitch for less than this, so a shorter tone is believed only where there is no voice. */
const SYLLABLE_MS = 230;

/** Further below the rest of the audio than this, a tone is a by-product of it. */
const FAINTEST_SHARE = dbToAmplitude(-36) ** 2;

/** Harmonics are looked for up to here: below DTMF and most paging tones, and past a voice's first formant. */
const HARMONICS_TO_HZ = 680;

/** A square wave's harmonics hold 0.23 of its fundamental's power, and some encoders send little better. */
const FAMILY_SHARE = 0.25;

/** Rectified mains has a second harmonic at 0.04 or more, and a tone from a radio has far less. */
const RIPPLE_SHARE = 0.02;

/** The spectrum of the input while the tone lasted, as squares of amplitudes. */
class Scene {
  readonly binHz: number;
  /** What the feed's noise gives in a bin. */
  readonly noise: number;
  private readonly power: Float32Array;
  private readonly scale: number;

  constructor(feed: Feed, ms: number, noise: number) {
    const length = LENGTHS.findLast((each) => each <= (1.1 * ms * CORE_RATE) / RATE) ?? LENGTHS[0];
    const { transform, size, sinePower, noisePower } = analyser(length, 2 ** Math.ceil(Math.log2(length) + 0.5), 1);
    this.power = transform(feed.input(length)).power;
    this.scale = 1 / sinePower;
    this.binHz = CORE_RATE / size;
    this.resolutionHz = CORE_RATE / length;
    this.noise = (noise * (CORE_RATE / RATE) * noisePower) / sinePower;
  }

  readonly resolutionHz: number;

  at(hz: number): number {
    return this.power[Math.round(hz / this.binHz)] * this.scale;
  }

  mean(fromHz: number, toHz: number): number {
    return meanPower(this.power, CORE_RATE, Math.max(0, fromHz), toHz) * this.scale;
  }

  /** All the power above the sub-audio band. */
  voiceBand(): number {
    // A Hann window spreads a sine over one and a half bins.
    return (this.mean(300, 3800) * 3500) / (1.5 * this.resolutionHz);
  }

  /** The power of a narrow line at this frequency, or 0 if none stands clear of its surroundings. */
  line(hz: number): number {
    const [from, to] = [2 * this.resolutionHz, 4 * this.resolutionHz];
    const peak = this.at(hz);
    return peak > 5 * Math.max(this.noise, this.mean(hz - to, hz - from), this.mean(hz + from, hz + to)) ? peak : 0;
  }

  /** The strongest frequency above the sub-audio band, other than one already found. */
  strongest(exceptHz = 0): number {
    const { power, binHz } = this;
    let best = Math.round(300 / binHz);
    for (let bin = best; bin < power.length - 1; bin++) {
      if (power[bin] > power[best] && Math.abs(bin * binHz - exceptHz) > 3 * this.resolutionHz) best = bin;
    }
    return peakPosition(power, best) * binHz;
  }
}

/** Anything at the harmonics of a voice whose pitch, or twice whose pitch, is this frequency. */
function hasVoice(scene: Scene, hz: number, power: number): boolean {
  const limit = Math.max(0.01 * power, 7 * scene.noise);
  for (let multiple = hz > 140 ? 0.5 : 2; multiple * hz < HARMONICS_TO_HZ; multiple += hz > 140 ? 0.5 : 1) {
    if (multiple !== 1 && scene.at(multiple * hz) > limit) return true;
  }
  return false;
}

/** Whether the tone is one harmonic among others of some pitch. */
function hasFamily(scene: Scene, hz: number, power: number): boolean {
  if (isMains(hz / 2, 0.002 * hz) && scene.line(2 * hz) > RIPPLE_SHARE * power) return true;
  for (let own = 1; hz / own > Math.max(45, 6 * scene.resolutionHz); own++) {
    let sum = 0;
    let votes = 0;
    for (let harmonic = 1; harmonic * hz < own * HARMONICS_TO_HZ || harmonic <= 4; harmonic++) {
      const line = harmonic === own ? 0 : scene.line((harmonic * hz) / own);
      sum += line;
      // Speech over a true tone can put one line at a harmonic by chance, but only in the voice band.
      if (line > RIPPLE_SHARE * power) votes += (harmonic * hz) / own < 270 && (own === 1 || !isMains(hz, 0.003 * hz)) ? 2 : 1;
    }
    if (votes >= 2 && sum > FAMILY_SHARE * power) return true;
  }
  return false;
}

/** Whether two stronger tones, such as a DTMF key's, would make this one in a distorting amplifier. */
function isProduct(scene: Scene, hz: number, power: number): boolean {
  const a = scene.strongest();
  const b = scene.strongest(a);
  const products = [a - b, 2 * a - b, 2 * b - a, 3 * a - 2 * b, 3 * b - 2 * a];
  return Math.min(scene.line(a), scene.line(b)) > 4 * power && products.some((each) => Math.abs(Math.abs(each) - hz) < 0.25 * scene.resolutionHz + 0.5);
}

/** `noise` is the variance of the feed's noise at the tone. */
export function standsAlone(feed: Feed, fit: Fit, noise: number): boolean {
  const { hz, ms } = fit;
  const power = powerOf(fit);
  const scene = new Scene(feed, ms, noise);
  if (ms < SYLLABLE_MS ? hasVoice(scene, hz, power) : hasFamily(scene, hz, power)) return false;
  return power > FAINTEST_SHARE * scene.voiceBand() && !isProduct(scene, hz, power);
}
