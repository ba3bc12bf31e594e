// The voice paths, in the order of the CMX883's Table 1. Every block here returns as many samples as it takes.
import { IirFilter } from '../dsp/biquad';
import { NO_SAMPLES, type Processor } from '../dsp/blocks';
import { VOICE_HIGH_PASS } from '../dsp/elliptic';
import { compressor, expander } from './compandor';
import { type ChannelSpacing, channelFilter, deEmphasis, preEmphasis, receiveFilter } from './filters';
import { Scrambler } from './scrambler';

export interface VoicePath {
  /** On receive, both spacings choose the one receive filter. */
  readonly filter: ChannelSpacing | 'none';
  readonly emphasis?: boolean;
  readonly compand?: boolean;
  readonly scramble?: boolean;
  /** The compandor's 0 dB point. */
  readonly unityDb?: number;
}

/** Blocks that hold nothing back, one after another. Those given as false or undefined are left out. */
export function inSeries(...blocks: (Processor | false | undefined)[]): Processor {
  const used = blocks.filter((block) => !!block);
  return {
    process: (samples) => used.reduce((audio, block) => block.process(audio), samples),
    end: () => NO_SAMPLES,
  };
}

export function transmitChain({ filter, emphasis, compand, scramble, unityDb }: VoicePath): Processor {
  return inSeries(
    // DC and hum never reach the expander, so they must not set the compressor's gain.
    compand && filter !== 'none' && new IirFilter(VOICE_HIGH_PASS),
    compand && compressor(unityDb),
    scramble && new Scrambler(),
    emphasis && preEmphasis(),
    filter !== 'none' && channelFilter(filter),
  );
}

export function receiveChain({ filter, emphasis, compand, scramble, unityDb }: VoicePath): Processor {
  return inSeries(
    filter !== 'none' && receiveFilter(),
    emphasis && deEmphasis(),
    scramble && new Scrambler(),
    compand && expander(unityDb),
  );
}
