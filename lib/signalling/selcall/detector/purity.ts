import { CORE_RATE } from '../../../dsp/blocks';
import { peakPosition } from '../../../dsp/spectrum';
import { argMax, clamp } from '../../../dsp/statistics';
import { BAND_HZ, CERTAIN, PEAK_WIDTH, powerAboveSubAudio, slotAnalyser } from './geometry';
import type { Spectrogram } from './spectrogram';

/** Tapered enough that the tones before and after leave little behind. */
const TAPER = 0.5;

/** What clipping adds. They fold about 4 kHz when it happens at the core's own rate. */
const HARMONICS = [2, 3, 4, 5];

export interface Peak {
  readonly hz: number;
  /** On the spectrogram's scale. */
  readonly power: number;
  readonly strength: number;
}

/** What else is in the spectrum where a tone should stand alone. Speech and music always have more. */
export class SlotSpectrum {
  private readonly power: Float32Array;
  private readonly widthHz: number;
  private readonly lobeBins: number;
  private readonly noiseScale: number;

  constructor(private readonly spectrogram: Spectrogram, private readonly frame: number) {
    const { audio, toneLength, hop, analyser: matched, steady } = spectrogram;
    const analyser = slotAnalyser(toneLength, TAPER);
    const start = Math.floor(clamp(frame, 0, spectrogram.frames - 1) * hop);
    const scale = matched.sinePower / analyser.sinePower;
    const power = powerAboveSubAudio(analyser, audio.subarray(start, start + toneLength));
    this.power = new Float32Array(power.length);
    for (let bin = 0; bin < power.length; bin++) this.power[bin] = Math.max(0, scale * power[bin] - steady[bin]);
    this.widthHz = (PEAK_WIDTH * CORE_RATE) / toneLength;
    this.lobeBins = (analyser.size * analyser.noisePower) / (4 * analyser.sinePower);
    this.noiseScale = (scale * analyser.noisePower) / matched.noisePower;
  }

  /** The peak at or beside a frequency. */
  peakNear(hz: number): Peak {
    return this.peakAt(argMax(this.power, this.binOf(hz - this.widthHz), this.binOf(hz + this.widthHz) + 1));
  }

  /** The most powerful peak that is surely not noise, leaving out these tones and their harmonics. */
  loudestExcept(tones: readonly number[], fundamental = 0): Peak | undefined {
    const folded = (hz: number): number => Math.abs(hz - CORE_RATE * Math.round(hz / CORE_RATE));
    const excused = new Uint8Array(this.power.length);
    for (const hz of [...tones, ...HARMONICS.map((multiple) => folded(multiple * fundamental))]) {
      excused.fill(1, this.binOf(hz - this.widthHz), this.binOf(hz + this.widthHz) + 1);
    }
    let best = -1;
    let most = 0;
    for (let bin = this.binOf(BAND_HZ.low), last = this.binOf(BAND_HZ.high); bin <= last; bin++) {
      if (this.power[bin] <= most || excused[bin] || this.power[bin] < CERTAIN * this.noiseAt(bin)) continue;
      most = this.power[(best = bin)];
    }
    return best < 0 ? undefined : this.peakAt(best);
  }

  /** About 1 for a steady tone. A gliding one spreads its power, and gives less. */
  sharpness({ hz, power }: Peak): number {
    let total = 0;
    for (let bin = this.binOf(hz - this.widthHz); bin <= this.binOf(hz + this.widthHz); bin++) total += this.power[bin] - this.noiseAt(bin);
    return total > power * this.lobeBins ? (power * this.lobeBins) / total : 1;
  }

  private peakAt(bin: number): Peak {
    return { hz: peakPosition(this.power, bin) * this.spectrogram.binHz, power: this.power[bin], strength: this.power[bin] / this.noiseAt(bin) };
  }

  private noiseAt(bin: number): number {
    return this.noiseScale * this.spectrogram.noiseAt(clamp(this.frame, 0, this.spectrogram.frames - 1), bin);
  }

  private binOf(hz: number): number {
    return clamp(Math.round(hz / this.spectrogram.binHz), 1, this.power.length - 2);
  }
}
