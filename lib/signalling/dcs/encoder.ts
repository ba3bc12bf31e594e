import { dbToAmplitude } from '../../dsp/levels';
import { SubAudioMixer } from '../sub-audio/mixer';
import type { DcsEncodeSettings } from './fields';
import { DcsGenerator } from './generator';

/** Adds a code under audio, and the turn-off tone after it. */
export class DcsEncoder extends SubAudioMixer<DcsGenerator> {
  protected readonly tailMs: number;

  constructor(settings: DcsEncodeSettings) {
    super(new DcsGenerator(), settings.leadMs);
    this.tailMs = settings.turnOffMs;
    this.retune(settings);
  }

  retune({ code, levelDb }: Pick<DcsEncodeSettings, 'code' | 'levelDb'>): void {
    this.generator.start(code, dbToAmplitude(levelDb));
  }

  protected startTail(): void {
    this.generator.turnOff();
  }
}
