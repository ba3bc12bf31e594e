import { CORE_RATE } from '../../dsp/blocks';
import type { Spectrum } from '../../dsp/kernels/fft';
import { NOISE_BANDWIDTH_HZ, powerToDb } from '../../dsp/levels';
import type { Analyser } from '../../dsp/spectrum';
import { HANN_BINS, type Reading, readTone, response } from './reading';

/** What a track's readings add up to. */
export interface ToneQuality {
  readonly hz: number;
  readonly levelDb: number;
  readonly snrDb: number;
  /** The tone's energy over the noise density: how sure it is that there was a tone at all. */
  readonly strength: number;
  /** How far the frequency moved, between its quartiles. Zero when the tone is too weak to tell. */
  readonly waverHz: number;
  /** 1 for an unbroken tone of one level; its duty cycle for a train of beeps. */
  readonly solidity: number;
  /** Its part of all the power in the band. */
  readonly share: number;
  /** The same, leaving out noise as dense as that beside it. */
  readonly shareOfSound: number;
}

/** The most that one spectrum counts for or against a tone, as a log likelihood, so that none decides alone. */
const MAX_EVIDENCE = 4;

/** Three clear spectra without the tone end it. A dropout that spoils two does not. */
const ENDING_DOUBT = 2.5 * MAX_EVIDENCE;

/** A spectrum in which other sound hides the tone counts a little against it, so that no track lasts for ever. */
const MASKED_EVIDENCE = -1;

/** A tone may fade or swell by this factor, 12 dB, and remain the same tone. */
const LEVEL_RANGE = 4;

/** Enough to judge a tone by, however long it lasts. */
const MAX_READINGS = 96;

function quantile(values: number[], share: number): number {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** How far a tone may stray and be the same tone: well under the 1.5% or 15 Hz between the closest in any plan. */
export function reachHz(hz: number): number {
  return Math.min(0.009 * hz, 11);
}

/** One tone, followed from spectrum to spectrum. Spectra overlap by half, and number n is centred on n hops. */
export class Track {
  /** In seconds. While the track is open, `end` is as far as the tone has been heard. */
  start = 0;
  end = 0;
  open = true;
  /** In bins. */
  centre: number;
  /** The tone's usual amplitude. */
  level: number;
  private readonly readings: Reading[] = [];
  /** The frequency that each step in phase gave, for a tone too weak for one spectrum to place. */
  private readonly phaseBins: number[] = [];
  /** The number of the first reading's spectrum, and the indexes of the first and last readings that hold the tone. */
  private origin: number;
  private first: number;
  private last: number;
  private doubt = 0;
  private phase = NaN;
  private summary?: ToneQuality;

  /** `past` ends with a reading from spectrum number `frame`, and the tone is in its last two. */
  constructor(private readonly analyser: Analyser, past: readonly Reading[], frame: number, spectrum: Spectrum) {
    this.readings.push(...past);
    this.origin = frame + 1 - past.length;
    this.first = this.last = past.length - 1;
    this.centre = past[this.last].bin;
    this.level = Math.max(mean(past.slice(-2).map(({ amplitude }) => amplitude)), past[this.last].clear ? past[this.last].amplitude : 0);
    for (let i = this.last - 1, doubt = 0; i >= 0 && doubt < ENDING_DOUBT / 2; i--) {
      doubt = Math.max(0, doubt - this.evidence(past[i]));
      if (doubt === 0) this.first = i;
    }
    this.phase = this.phaseIn(spectrum);
    this.placeEdges();
  }

  get seconds(): number {
    return this.end - this.start;
  }

  /** In bins. */
  get reach(): number {
    return Math.max(0.8, reachHz(this.centre * this.binHz) / this.binHz);
  }

  get quality(): ToneQuality {
    return (this.summary ??= this.summarise());
  }

  private get binHz(): number {
    return CORE_RATE / this.analyser.size;
  }

  follow(spectrum: Spectrum, total: number): void {
    const { readings } = this;
    const reading = readTone(spectrum.power, total, this.centre, this.reach);
    const evidence = this.evidence(reading);
    readings.push(reading);
    this.doubt = Math.max(0, this.doubt - evidence);
    this.open = this.doubt < ENDING_DOUBT;
    const phase = evidence > 0 ? this.phaseIn(spectrum) : NaN;
    // From one spectrum to the next, phase gains half a turn for each bin of frequency.
    const halfTurns = (phase - this.phase) / Math.PI - this.centre;
    this.phase = phase;
    if (evidence <= 0) return;

    const weight = 1 / Math.min(6, readings.length - this.first);
    if (!Number.isNaN(halfTurns) && this.phaseBins.length < MAX_READINGS) {
      const offset = halfTurns - 2 * Math.round(halfTurns / 2);
      this.phaseBins.push(this.centre + offset);
      if (!reading.clear) this.centre += weight * offset;
    }
    if (reading.clear) this.centre += weight * (reading.bin - this.centre);
    this.level += weight * (reading.amplitude - this.level);
    if (this.doubt > 0) return;
    this.last = readings.length - 1;
    this.placeEdges();
    this.summary = undefined;
    if (readings.length > MAX_READINGS) {
      readings.shift();
      [this.origin, this.first, this.last] = [this.origin + 1, this.first - 1, this.last - 1];
    }
  }

  private evidence({ amplitude, noise, clear }: Reading): number {
    const { level } = this;
    if (amplitude > LEVEL_RANGE * level) return clear ? -MAX_EVIDENCE : MASKED_EVIDENCE;
    if (clear && amplitude > level / LEVEL_RANGE) return MAX_EVIDENCE;
    if (level * level < 2 * noise) return MASKED_EVIDENCE;
    return Math.max(-MAX_EVIDENCE, Math.min(MAX_EVIDENCE, ((2 * amplitude - level) * level) / noise - 1));
  }

  /** At the middle of the window. */
  private phaseIn({ re, im }: Spectrum): number {
    const below = Math.floor(this.centre);
    const sign = below & 1 ? -1 : 1;
    const [lower, upper] = [sign * response(this.centre - below), -sign * response(below + 1 - this.centre)];
    return Math.atan2(lower * im[below] + upper * im[below + 1], lower * re[below] + upper * re[below + 1]);
  }

  private placeEdges(): void {
    const hopSeconds = this.analyser.size / 2 / CORE_RATE;
    // By then the start is settled.
    if (this.last - this.first < 12) this.start = Math.max(0, hopSeconds * this.edge(this.first, -1));
    this.end = hopSeconds * this.edge(this.last, 1);
  }

  /** Overlapping Hann windows add up to 1, so the amplitudes around an edge add up to how far the tone reaches. */
  private edge(index: number, outward: number): number {
    const at = (step: number): number => this.readings[index + outward * step]?.amplitude ?? 0;
    const full = Math.max(Math.min(this.level, Math.max(at(-2), at(-3))), at(-1), at(0));
    const beyond = this.readings[index + outward]?.clear && at(1) < at(0) ? at(1) : 0;
    return this.origin + index + outward * ((at(0) + beyond) / full - 0.5);
  }

  private summarise(): ToneQuality {
    const all = this.readings.slice(Math.max(0, this.first), this.last + 1);
    const loudest = all.reduce((best, reading) => (reading.amplitude > best.amplitude ? reading : best));
    // The windows at either end hold only part of the tone.
    const inner = all.length > 3 ? all.slice(1, -1) : [loudest];
    const noise = quantile(all.map((reading) => reading.noise), 0.4);
    const power = Math.max(quantile(inner.map(({ amplitude }) => amplitude ** 2), 0.5) - noise, noise / 100);
    const clearBins = inner.filter(({ clear }) => clear).map(({ bin }) => bin);
    const mostlyClear = 2 * clearBins.length > inner.length;
    const bins = mostlyClear ? clearBins : this.phaseBins.length ? this.phaseBins : [this.centre];
    const middle = quantile(bins, 0.5);
    const total = quantile(inner.map((reading) => reading.total), 0.5);
    const bandBins = this.analyser.size / 2;
    const unmasked = inner.filter((reading) => reading.noise <= 10 * noise || 30 * reading.noise < power);
    return {
      hz: this.binHz * mean(bins.filter((bin) => Math.abs(bin - middle) < 0.5)),
      levelDb: powerToDb(power / this.analyser.sinePower),
      snrDb: powerToDb((power / noise) * ((HANN_BINS * this.binHz) / NOISE_BANDWIDTH_HZ)),
      strength: all.reduce((sum, reading) => sum + Math.min(reading.amplitude ** 2, 4 * power) / Math.max(noise, reading.noise / 2) - 1, 0),
      waverHz: mostlyClear ? this.binHz * (quantile(bins, 0.75) - quantile(bins, 0.25)) : 0,
      solidity: mean(unmasked.map(({ amplitude }) => amplitude)) ** 2 / Math.max(noise, mean(unmasked.map(({ nearby }) => nearby))),
      share: power / total,
      shareOfSound: power / Math.max(power, total - (2 * noise * bandBins) / HANN_BINS),
    };
  }
}
