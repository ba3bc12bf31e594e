import { CORE_RATE } from '../../dsp/blocks';
import type { Spectrum } from '../../dsp/kernels/fft';
import { BAND_BINS, LINE_SPECTRA, type LineSearch, findLines } from '../../dsp/kernels/lines';
import { dbToAmplitude, meanOf } from '../../dsp/levels';
import { type Analyser, analyser, peakPosition } from '../../dsp/spectrum';
import { HANN_BINS, type Reading, noiseAround, placePeak, readTone } from './reading';
import { PAGE_TONES } from './table';
import { Track } from './track';

/** Over four spectra, noise alone passes this about once a second, and a tone at -20 dB nearly always. */
const LINE_RATIO = 4;

/** A new track looks back through this many spectra for its start. */
const KEPT_SPECTRA = 2 * LINE_SPECTRA;

/** Bounds the work that a buzz, with its dozens of steady harmonics, can cause. */
const MAX_TRACKS = 12;

/** Tones at the ends of the range may be sent this far off. */
const RANGE_MARGIN = 1.015;

/** A line's peak over its skirt. A weak tone's skirt is noise, and must still pass. */
const NARROW = 6;

/** The mean power just outside a steady tone's main lobe. */
function skirt(power: Float32Array, bin: number, side: number): number {
  return (power[bin + 2 * side] + power[bin + 3 * side] + power[bin + 4 * side]) / 3;
}

/** Finds steady tones in a stream and follows them. */
export class ToneTracker {
  readonly tracks: Track[] = [];
  private readonly analyser: Analyser;
  private readonly window: Float32Array;
  private readonly search: LineSearch;
  /** The newest power spectra, which are searched, then as many older ones. Each half is a ring. */
  private readonly spectra: Float32Array[];
  /** The rest of what a new track needs of those spectra, as one ring. */
  private readonly kept: { re: Float32Array; im: Float32Array; total: number }[];
  private readonly floorPower: number;
  private frame = -1;

  constructor(private readonly hop: number, floorDb: number, private readonly onEnded: (track: Track) => void) {
    this.analyser = analyser(2 * hop, 2 * hop, 1);
    this.window = new Float32Array(2 * hop);
    const store = new Float32Array(KEPT_SPECTRA * hop);
    this.spectra = Array.from({ length: KEPT_SPECTRA }, (_, i) => store.subarray(i * hop, (i + 1) * hop));
    this.kept = this.spectra.map(() => ({ re: new Float32Array(hop), im: new Float32Array(hop), total: 0 }));
    const firstBand = Math.floor(this.binOf(PAGE_TONES.min) / BAND_BINS);
    this.search = { spectra: store.subarray(0, LINE_SPECTRA * hop), firstBand, ratio: LINE_RATIO };
    this.floorPower = this.analyser.sinePower * dbToAmplitude(floorDb) ** 2;
  }

  /** Takes the next `hop` samples. */
  push(block: Float32Array): void {
    const { window, hop, spectra, tracks } = this;
    // Starting from the first block's mean keeps DC from being a click.
    if (++this.frame === 0) window.fill(meanOf(block));
    window.copyWithin(0, hop).set(block, hop);
    const spectrum = this.analyser.transform(window);
    const newest = this.frame % LINE_SPECTRA;
    spectra[newest + LINE_SPECTRA].set(spectra[newest]);
    spectra[newest].set(spectrum.power);
    const lines = findLines(this.search, newest);
    const total = lines.total / HANN_BINS;
    const kept = this.kept[this.frame % KEPT_SPECTRA];
    kept.re.set(spectrum.re);
    kept.im.set(spectrum.im);
    kept.total = total;

    for (let i = tracks.length - 1; i >= 0; i--) {
      tracks[i].follow(spectrum, total);
      const { centre, open } = tracks[i];
      if (!open || !this.inRange(centre)) this.close(i);
    }
    for (let i = 0; i < lines.count; i++) {
      const centre = this.placeNewTone(lines.bins[i] | 0, total);
      if (centre) this.begin(centre, spectrum);
    }
  }

  /** Pads the last samples with silence, and closes every track. */
  end(rest: Float32Array): void {
    const block = new Float32Array(this.hop).fill(meanOf(this.window));
    const quiet = block.slice();
    block.set(rest);
    this.push(block);
    this.push(quiet);
    while (this.tracks.length) this.close(0);
  }

  private close(index: number): void {
    const track = this.tracks.splice(index, 1)[0];
    track.open = false;
    this.onEnded(track);
  }

  private binOf(hz: number): number {
    return (hz * 2 * this.hop) / CORE_RATE;
  }

  private inRange(bin: number): boolean {
    return bin > this.binOf(PAGE_TONES.min) / RANGE_MARGIN && bin < this.binOf(PAGE_TONES.max) * RANGE_MARGIN;
  }

  private powerBefore(age: number): Float32Array {
    return this.spectra[((this.frame + KEPT_SPECTRA - age) % LINE_SPECTRA) + (age < LINE_SPECTRA ? 0 : LINE_SPECTRA)];
  }

  /** The bin of a line that is new, narrow, and as it was a hop ago; or 0. Few of a voice's harmonics get through. */
  private placeNewTone(line: number, total: number): number {
    const now = this.powerBefore(0);
    const before = this.powerBefore(1);
    const peak = now[line] + before[line];
    // With 12 dB between them, the window is still filling.
    if (peak > 17 * Math.min(now[line], before[line]) || peak < this.floorPower || !this.inRange(line)) return 0;
    if (peak < now[line - 1] + before[line - 1] || peak < now[line + 1] + before[line + 1]) return 0;
    // A tone far under other sound is of use only if it is long, so it can wait for a third spectrum.
    if (12 * peak < total && 12 * this.powerBefore(2)[line] < peak) return 0;
    // Another tone may lie to one side.
    if (peak < NARROW * Math.min(skirt(now, line, -1) + skirt(before, line, -1), skirt(now, line, 1) + skirt(before, line, 1))) return 0;
    const centre = placePeak(now[line] > before[line] ? now : before, line);
    // A far weaker track in the same place is on something else, and is about to end.
    for (const track of this.tracks) if (Math.abs(track.centre - centre) < track.reach + 0.3 && peak < 50 * track.level ** 2) return 0;

    const noise = (noiseAround(now, line) + noiseAround(before, line)) / 2;
    if (peak + this.powerBefore(2)[line] + this.powerBefore(3)[line] < LINE_RATIO * LINE_SPECTRA * noise) return 0;
    return Math.abs(peakPosition(now, line) - peakPosition(before, line)) < 0.5 + 4 * Math.sqrt(noise / peak) ? centre : 0;
  }

  private begin(centre: number, spectrum: Spectrum): void {
    const { tracks } = this;
    if (tracks.length === MAX_TRACKS) {
      const weakest = tracks.reduce((least, track, i) => (track.level < tracks[least].level ? i : least), 0);
      if (spectrum.power[Math.round(centre)] < 2 * tracks[weakest].level ** 2) return;
      // It has not ended, so it is just dropped.
      tracks.splice(weakest, 1);
    }
    const past: Reading[] = [];
    for (let age = Math.min(this.frame, KEPT_SPECTRA - 1); age >= 0; age--) {
      const { re, im, total } = this.kept[(this.frame - age) % KEPT_SPECTRA];
      past.push(readTone({ re, im, power: this.powerBefore(age) }, total, centre, 0.8));
    }
    tracks.push(new Track(this.analyser, past, this.frame));
  }
}
