import { dbToAmplitude } from '../../dsp/levels';
import { addInto } from '../../dsp/mixing';
import { ToneSource } from '../../dsp/tone-source';
import { DcsGenerator } from '../../signalling/dcs/generator';
import type { Latches } from '../core/latches';
import { MX_REFERENCE } from '../core/levels';
import type { Board, Step } from '../core/model';
import { Switched } from '../core/switched';
import { dcsWordOf } from './dcs-word';
import { type Input, type Output, REGISTERS } from './registers';
import { txHzOf } from './words';

const { SIGNALING_CONTROL, SIGNALING_SET_UP, CTCSS_TX_FAST_RX_FREQUENCY, SELCALL_TX, AUDIO_CONTROL } = REGISTERS;

/** Table 14: level 31 is 0 dB, and level 0 is off. */
function attenuator(enabled: number, level: number, stepDb: number): number {
  return enabled && level ? dbToAmplitude((level - 31) * stepDb) : 0;
}

/** Both encoders, the summing amplifier and the modulator drives. */
export class Transmitter {
  private readonly selcall: ToneSource;
  private readonly ctcss: ToneSource;
  private readonly dcs = new Switched<DcsGenerator>();
  private selcallHz = 0;
  private ctcssHz = 0;

  constructor(private readonly board: Board, private readonly latches: Latches) {
    this.selcall = new ToneSource(board.sampleRate);
    this.ctcss = new ToneSource(board.sampleRate);
  }

  configure(): void {
    const { latches, board: { crystalHz, sampleRate, speed } } = this;
    const { SUBAUDIO_TX_ENABLE, SELCALL_TX_ENABLE } = latches.of(SIGNALING_CONTROL);
    const { TX_DCS } = latches.of(SIGNALING_SET_UP);
    this.selcallHz = SELCALL_TX_ENABLE ? txHzOf(latches.of(SELCALL_TX), { crystalHz }) : 0;
    const ctcssHz = txHzOf(latches.of(CTCSS_TX_FAST_RX_FREQUENCY), { crystalHz, subAudio: true });
    this.ctcssHz = SUBAUDIO_TX_ENABLE && !TX_DCS ? ctcssHz : 0;
    this.dcs.update(SUBAUDIO_TX_ENABLE && TX_DCS, () => new DcsGenerator(sampleRate / speed));
    // Section 5.2.3: the output is inverted, for the summing amplifier to put right.
    const { word, bits } = dcsWordOf(latches);
    this.dcs.part?.start({ word: ~word, bits }, MX_REFERENCE);
  }

  run({ inputs, outputs }: Step<Input, Output>): void {
    const { txAudioOut, txSubAudioOut, sumOut, mod1, mod2 } = outputs;
    const { MOD_1_ENABLE, MOD_1_LEVEL, MOD_2_ENABLE, MOD_2_LEVEL } = this.latches.of(AUDIO_CONTROL);
    this.selcall.addTo(txAudioOut, this.selcallHz, MX_REFERENCE);
    this.ctcss.addTo(txSubAudioOut, this.ctcssHz, MX_REFERENCE);
    this.dcs.part?.addTo(txSubAudioOut);
    // SUM IN and MOD1 IN, left unconnected, are wired as in Figure 2.
    if (MOD_2_ENABLE) for (const signal of inputs.sumIn ? [inputs.sumIn] : [txAudioOut, txSubAudioOut]) addInto(sumOut, signal, -1);
    addInto(mod1, inputs.mod1In ?? sumOut, attenuator(MOD_1_ENABLE, MOD_1_LEVEL, 0.4));
    addInto(mod2, sumOut, attenuator(MOD_2_ENABLE, MOD_2_LEVEL, 0.2));
  }
}
