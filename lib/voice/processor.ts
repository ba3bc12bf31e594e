import { NO_SAMPLES, type Processor } from '../dsp/blocks';
import { dbToAmplitude } from '../dsp/levels';
import { receiveChain, transmitChain } from './chains';
import type { VoiceSettings } from './fields';
import { Gain } from './gain';
import { Limiter } from './limiter';

/** Slow enough that a change of gain does not click. */
const GAIN_RAMP_MS = 20;

const PATH_SETTINGS = ['direction', 'filter', 'emphasis', 'compand', 'scramble', 'unityDb'] as const;

function chainFor(settings: VoiceSettings): Processor {
  return settings.direction === 'transmit' ? transmitChain(settings) : receiveChain(settings);
}

/** A whole voice path. The gain is on the side away from the channel, so that it does not upset the compandor's levels. */
export class VoiceProcessor implements Processor {
  private chain: Processor;
  private readonly gain: Gain;
  private readonly limiter: Limiter;

  constructor(private settings: VoiceSettings) {
    this.chain = chainFor(settings);
    this.gain = new Gain(dbToAmplitude(settings.gainDb));
    this.limiter = new Limiter(dbToAmplitude(settings.limitDb));
  }

  retune(settings: VoiceSettings): void {
    if (PATH_SETTINGS.some((key) => settings[key] !== this.settings[key])) this.chain = chainFor(settings);
    this.gain.set(dbToAmplitude(settings.gainDb), GAIN_RAMP_MS);
    this.limiter.ceiling = dbToAmplitude(settings.limitDb);
    this.settings = settings;
  }

  process(samples: Float32Array): Float32Array {
    const { chain, gain } = this;
    return this.limiter.process(this.settings.direction === 'transmit' ? chain.process(gain.process(samples)) : gain.process(chain.process(samples)));
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}
