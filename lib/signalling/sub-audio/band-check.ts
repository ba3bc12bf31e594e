import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import type { History } from '../../dsp/buffers';
import { dbToAmplitude } from '../../dsp/levels';
import { analyser } from '../../dsp/spectrum';
import { meanPower } from './spectra';

const INTERVAL_SAMPLES = msToSamples(250);
const SUB_AUDIO_HZ = [60, 160] as const;
const VOICE_HZ = [400, 1600] as const;

/** Quieter audio, in a bin of the voice band, says nothing about the feed. */
const AUDIBLE_POWER = dbToAmplitude(-70) ** 2;

/** Two seconds of sound before the first verdict, and a memory of about half a minute. */
const MIN_LOOKS = 8;
const MEMORY = 1 - 1 / 120;

/** Even a second-order filter at 300 Hz leaves less than this, bin for bin. */
const MISSING_RATIO = dbToAmplitude(-15) ** 2;

/** Notices a feed whose sub-audio band has been filtered out, as a radio's loudspeaker output has. */
export class BandCheck {
  static readonly SAMPLES = 256;
  missing = false;
  private readonly analyser = analyser(BandCheck.SAMPLES, BandCheck.SAMPLES, 1);
  private next = INTERVAL_SAMPLES;
  private looks = 0;
  private subAudio = 0;
  private voice = 0;

  /** A signal has been decoded, which settles the question for this stream. */
  pass(): void {
    this.missing = false;
    this.next = Infinity;
  }

  follow(input: History): void {
    for (; this.next <= input.end; this.next += INTERVAL_SAMPLES) {
      const { transform, sinePower } = this.analyser;
      const { power } = transform(input.slice(this.next - BandCheck.SAMPLES, this.next));
      const voice = meanPower(power, CORE_RATE, ...VOICE_HZ);
      if (voice < AUDIBLE_POWER * sinePower) continue;
      this.voice = MEMORY * this.voice + voice;
      this.subAudio = MEMORY * this.subAudio + meanPower(power, CORE_RATE, ...SUB_AUDIO_HZ);
      this.missing = ++this.looks >= MIN_LOOKS && this.subAudio < MISSING_RATIO * this.voice;
    }
  }
}
