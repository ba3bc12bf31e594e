import { atRate } from '../../dsp/at-rate';
import type { Processor } from '../../dsp/blocks';
import type { VoicePath } from '../../voice/chains';
import type { Latches } from '../core/latches';
import { sineLevelDb } from '../core/levels';
import type { Board } from '../core/model';
import type { Program } from './program';
import { type Flag, REGISTERS, SUPPLY_VOLTS, VOICE_FILTERS } from './registers';

/** What the parts of the chip share. */
export interface Context {
  readonly board: Board;
  readonly latches: Latches;
  readonly program: Program;
  raise(flag: Flag): void;
}

/** Section 1.8.1: the compandor's 0 dB point. */
const UNITY_DB = sineLevelDb(100, SUPPLY_VOLTS);

/** Section 1.6.8: $C2 is read when the voice path starts, and not again. */
export function voicePath({ board, latches }: Context, chain: (path: VoicePath) => Processor): Processor {
  const { SCRAMBLE, COMPAND, VOICE_FILTER, EMPHASIS } = latches.of(REGISTERS.AUDIO_AND_DEVICE_ADDRESS_CONTROL);
  const path = {
    filter: VOICE_FILTERS[VOICE_FILTER] ?? 'none', emphasis: !!EMPHASIS, compand: !!COMPAND, scramble: !!SCRAMBLE,
    unityDb: UNITY_DB,
  };
  return atRate(chain(path), board.coreRate, board.sampleRate);
}

/** Even a threshold of 0 has a floor. */
const MIN_MILLIVOLTS = 0.5;

/** The datasheet's sensitivity of -26 dB is 15.4 mV, with the threshold at 16 mV. */
const THRESHOLD_SLACK_DB = 1;

/** Sections 1.6.20.2 and 3. */
export function thresholdDb(millivolts: number): number {
  return sineLevelDb(Math.max(MIN_MILLIVOLTS, millivolts), SUPPLY_VOLTS) - THRESHOLD_SLACK_DB;
}
