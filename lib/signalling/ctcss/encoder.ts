import { dbToAmplitude } from '../../dsp/levels';
import { SubAudioMixer } from '../sub-audio/mixer';
import type { CtcssEncodeSettings } from './fields';
import { CtcssGenerator } from './generator';

const BURST_MS = { 120: 180, 180: 150, 240: 180, none: 0 };

/** Adds a tone under audio, and a reverse burst after it. */
export class CtcssEncoder extends SubAudioMixer<CtcssGenerator> {
  protected readonly tailMs: number;
  private readonly burstDegrees: number;

  constructor(settings: CtcssEncodeSettings) {
    super(new CtcssGenerator(), settings.leadMs);
    this.tailMs = BURST_MS[settings.reverseBurst];
    this.burstDegrees = Number(settings.reverseBurst);
    this.retune(settings);
  }

  retune({ tone, levelDb }: Pick<CtcssEncodeSettings, 'tone' | 'levelDb'>): void {
    this.generator.start(tone, dbToAmplitude(levelDb));
  }

  protected startTail(): void {
    this.generator.shiftPhase(this.burstDegrees);
  }
}
