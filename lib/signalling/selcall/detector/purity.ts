import { CORE_RATE } from '../../../dsp/blocks';
import { GROUP_BINS, summariseGroups } from '../../../dsp/kernels/groups';
import { peakPosition } from '../../../dsp/spectrum';
import { argMax, clamp } from '../../../dsp/statistics';
import { CERTAIN, PEAK_WIDTH, powerAboveSubAudio, slotAnalyser } from './geometry';
import type { Spectrogram } from './spectrogram';

/** Tapered enough that the tones before and after leave little behind. */
const TAPER = 0.5;

/** What clipping adds. They fold about 4 kHz when it happens at the core's own rate. */
const HARMONICS = [2, 3, 4, 5];

interface Peak {
  readonly hz: number;
  /** On the spectrogram's scale. */
  readonly power: number;
  readonly strength: number;
}

/** What else is in the spectrum where a tone should stand alone. Speech and music always have more. */
export class SlotSpectrum {
  private readonly frame: number;
  private readonly raw: Float32Array;
  /** From this spectrum's scale to the spectrogram's, for a tone and for noise. */
  private readonly scale: number;
  private readonly noiseScale: number;
  private readonly widthHz: number;
  private readonly lobeBins: number;

  constructor(private readonly spectrogram: Spectrogram, frame: number) {
    const { audio, toneLength, hop, analyser: matched } = spectrogram;
    const analyser = slotAnalyser(toneLength, TAPER);
    this.frame = clamp(frame, 0, spectrogram.frames - 1);
    const start = Math.floor(this.frame * hop);
    this.raw = powerAboveSubAudio(analyser, audio.subarray(start, start + toneLength)).slice();
    this.scale = matched.sinePower / analyser.sinePower;
    this.noiseScale = (this.scale * analyser.noisePower) / matched.noisePower;
    this.widthHz = (PEAK_WIDTH * CORE_RATE) / toneLength;
    this.lobeBins = (analyser.size * analyser.noisePower) / (4 * analyser.sinePower);
  }

  /** The peak at or beside a frequency. */
  peakNear(hz: number): Peak {
    return this.peakAt(argMax(this.raw, this.binOf(hz - this.widthHz), this.binOf(hz + this.widthHz) + 1));
  }

  /** The most powerful peak that is surely not noise, leaving out these tones and the harmonics of one. */
  loudestExcept(tones: readonly number[], fundamental = 0): Peak | undefined {
    const folded = (hz: number): number => Math.abs(hz - CORE_RATE * Math.round(hz / CORE_RATE));
    const rest = this.raw.slice();
    for (const hz of [...tones, ...HARMONICS.map((multiple) => folded(multiple * fundamental))]) {
      rest.fill(0, this.binOf(hz - this.widthHz), this.binOf(hz + this.widthHz) + 1);
    }
    const summary = summariseGroups(rest);
    let best = -1;
    let most = 0;
    for (let group = this.spectrogram.band.first; group <= this.spectrogram.band.last; group++) {
      const least = Math.max(most, CERTAIN * this.noiseAt(group * GROUP_BINS));
      if (this.scale * summary[2 * group + 1] <= least) continue;
      const bin = argMax(rest, group * GROUP_BINS, (group + 1) * GROUP_BINS);
      if (this.powerAt(bin) > least) most = this.powerAt((best = bin));
    }
    return best < 0 ? undefined : this.peakAt(best);
  }

  /** About 1 for a steady tone. A gliding one spreads its power, and gives less. */
  sharpness({ hz, power }: Peak): number {
    let total = 0;
    for (let bin = this.binOf(hz - this.widthHz), last = this.binOf(hz + this.widthHz); bin <= last; bin++) total += this.powerAt(bin) - this.noiseAt(bin);
    return total > power * this.lobeBins ? (power * this.lobeBins) / total : 1;
  }

  private peakAt(bin: number): Peak {
    const power = this.powerAt(bin);
    return { hz: peakPosition(this.raw, bin) * this.spectrogram.binHz, power, strength: power / this.noiseAt(bin) };
  }

  private powerAt(bin: number): number {
    return Math.max(0, this.scale * this.raw[bin] - this.spectrogram.steady[bin]);
  }

  private noiseAt(bin: number): number {
    return this.noiseScale * this.spectrogram.noiseAt(this.frame, bin);
  }

  private binOf(hz: number): number {
    return clamp(Math.round(hz / this.spectrogram.binHz), 1, this.raw.length - 2);
  }
}
