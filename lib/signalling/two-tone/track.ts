import { CORE_RATE } from '../../dsp/blocks';
import type { Spectrum } from '../../dsp/kernels/fft';
import type { Analyser } from '../../dsp/spectrum';
import { clamp } from '../../dsp/statistics';
import { offsetByPhase } from './coherence';
import { type ToneQuality, summarise } from './quality';
import { type Reading, isOvertone, readTone, sidebandOffset } from './reading';
import { PAGE_TONES } from './table';

/** The most that one spectrum counts for or against a tone, as a log likelihood, so that none decides alone. */
const MAX_EVIDENCE = 4;

/** Three clear spectra without the tone end it. A dropout that spoils two does not. */
const ENDING_DOUBT = 2.5 * MAX_EVIDENCE;

/** A spectrum in which other sound hides the tone counts a little against it, so that no track lasts for ever. */
const MASKED_EVIDENCE = -1;

/**
 * A tone that has the channel to itself may fade or swell by 12 dB. Any other may do so by 7 dB, so that it is not
 * mistaken for a harmonic of the tone before or after it.
 */
const LEVEL_RANGE_ALONE = 4;
const LEVEL_RANGE = 2.3;
const ALONE_SHARE = 0.45;

/** A tone whose power is less than this many times the noise in a bin cannot be followed. At -20 dB it is 8. */
const LEAST_OVER_NOISE = 2.2;

/** After this many readings, a tone's start and surroundings are known. */
const SETTLING_READINGS = 12;

/** Enough to judge a tone by, however long it lasts. */
const MAX_READINGS = 96;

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
  /** It is only a harmonic of something below the paging band. */
  overtone = false;
  /** In bins. */
  centre: number;
  /** The tone's usual amplitude. */
  level: number;
  /** The usual power of the whole band. */
  private total: number;
  /** The number of the first reading's spectrum, and the indexes of the first and last readings that hold the tone. */
  private origin: number;
  private first: number;
  private last: number;
  /** Where sidebands were last seen, and in how many spectra they have stayed put. */
  private sideband = 0;
  private sidebandCount = 0;
  private doubt = 0;
  private summary?: ToneQuality;
  private summarised = 0;

  /** `readings` ends with a reading from spectrum number `frame`, and the tone is in its last two. */
  constructor(private readonly analyser: Analyser, private readonly readings: Reading[], frame: number) {
    this.origin = frame + 1 - readings.length;
    this.first = this.last = readings.length - 1;
    const newest = readings[this.last];
    this.centre = newest.bin;
    this.total = newest.total;
    this.level = Math.max((readings[this.last - 1].amplitude + newest.amplitude) / 2, newest.clear ? newest.amplitude : 0);
    for (let i = this.last - 1, doubt = 0; i >= 0 && doubt < ENDING_DOUBT / 2; i--) {
      doubt = Math.max(0, doubt - this.evidence(readings[i]));
      if (doubt === 0) this.first = i;
    }
    this.placeEdges();
  }

  get seconds(): number {
    return this.end - this.start;
  }

  /** It is a train of beeps too quick to be seen one by one. */
  get keyed(): boolean {
    return this.sidebandCount >= 4;
  }

  /** In bins. */
  get reach(): number {
    return Math.max(0.8, reachHz(this.centre * this.binHz) / this.binHz);
  }

  get quality(): ToneQuality {
    const count = this.last + this.origin;
    // A long tone that still sounds is not judged anew for every spectrum.
    if (!this.summary || count - this.summarised > (this.open ? (this.last - this.first) >> 3 : 0)) {
      this.summary = summarise(this.readings.slice(Math.max(0, this.first), this.last + 1), this.analyser);
      this.summarised = count;
    }
    return this.summary;
  }

  private get binHz(): number {
    return CORE_RATE / this.analyser.size;
  }

  follow(spectrum: Spectrum, total: number): void {
    const { readings } = this;
    const reading = readTone(spectrum, total, this.centre, this.reach);
    const evidence = this.evidence(reading);
    readings.push(reading);
    this.doubt = Math.max(0, this.doubt - evidence);
    this.open = this.doubt < ENDING_DOUBT;
    if (evidence <= 0) {
      // What little of the tone is in this window still helps to place its end.
      if (this.last === readings.length - 2) this.placeEdges();
      return;
    }

    const age = readings.length - this.first;
    if (age < SETTLING_READINGS) this.lookAround(spectrum.power);
    const weight = 1 / Math.min(6, age);
    if (reading.clear) this.centre += weight * (reading.bin - this.centre);
    else if (this.last === readings.length - 2) this.centre += weight * offsetByPhase(readings[this.last], reading, this.centre);
    this.level += weight * (reading.amplitude - this.level);
    this.total += weight * (total - this.total);
    if (this.doubt > 0) return;
    this.last = readings.length - 1;
    this.placeEdges();
    if (readings.length > MAX_READINGS) {
      readings.shift();
      this.origin++;
      this.first--;
      this.last--;
    }
  }

  private lookAround(power: Float32Array): void {
    this.overtone ||= isOvertone(power, this.centre, PAGE_TONES.min / this.binHz);
    const sideband = sidebandOffset(power, this.centre);
    if (sideband && sideband === this.sideband) this.sidebandCount++;
    this.sideband = sideband;
  }

  private evidence({ amplitude, noise, total, clear }: Reading): number {
    const { level } = this;
    const alone = level * level > ALONE_SHARE * this.total && amplitude * amplitude > ALONE_SHARE * total;
    const range = alone ? LEVEL_RANGE_ALONE : LEVEL_RANGE;
    if (amplitude > range * level) return clear ? -MAX_EVIDENCE : MASKED_EVIDENCE;
    if (clear && amplitude > level / range) return MAX_EVIDENCE;
    if (level * level < LEAST_OVER_NOISE * noise) return MASKED_EVIDENCE;
    return clamp(((2 * amplitude - level) * level) / noise - 0.8, -MAX_EVIDENCE, MAX_EVIDENCE);
  }

  private placeEdges(): void {
    const hopSeconds = this.analyser.size / 2 / CORE_RATE;
    if (this.last - this.first < SETTLING_READINGS) {
      // The track may have begun on noise that happened to lie where the tone then came.
      while (this.first < this.last - 2 && Math.min(2 * this.amplitudeAt(this.first), this.amplitudeAt(this.first + 1)) < this.level / 2) this.first++;
      this.start = Math.max(0, hopSeconds * this.edge(this.first, -1));
    }
    this.end = hopSeconds * this.edge(this.last, 1);
  }

  /** Overlapping Hann windows add up to 1, so the amplitudes around an edge add up to how far the tone reaches. */
  private edge(index: number, outward: number): number {
    const here = this.amplitudeAt(index);
    const full = Math.max(here, this.amplitudeAt(index - outward), Math.min(this.level, this.amplitudeAt(index - 2 * outward)));
    const beyond = this.amplitudeAt(index + outward);
    const reached = beyond > 0 && beyond < here && beyond * beyond > 4 * this.readings[index].noise ? here + beyond : here;
    return this.origin + index + outward * (reached / full - 0.5);
  }

  private amplitudeAt(index: number): number {
    return index >= 0 && index < this.readings.length ? this.readings[index].amplitude : 0;
  }
}
