import type { Processor } from '../../dsp/blocks';
import { addInto } from '../../dsp/mixing';
import { ToneSource } from '../../dsp/tone-source';
import { DcsGenerator } from '../../signalling/dcs/generator';
import { TONE_NAMES } from '../../signalling/selcall/tone-sets';
import { ADDRESSES, MAINTENANCE_HZ, WORD_TONES, XTCSS_TONES, tonesOfWord } from '../../signalling/xtcss/word';
import { transmitChain } from '../../voice/chains';
import { Switched } from '../core/switched';
import { type Context, voicePath } from './context';
import { IN_BAND, REGISTERS, SPECIAL_SUB_AUDIO } from './registers';
import { CTCSS_HZ, inBandTonesHz } from './tones';

const { MODE_CONTROL, AUDIO_AND_DEVICE_ADDRESS_CONTROL, TX_IN_BAND_TONE, XTCSS_TX_DATA, AUDIO_TONE } = REGISTERS;

interface Burst {
  readonly tonesHz: readonly number[];
  readonly toneSamples: number;
  sent: number;
}

/** Makes the two bands. It reads the registers only in `configure`, so it can carry on through a ramp down. */
export class Transmitter {
  private readonly tone: ToneSource;
  private readonly subTone: ToneSource;
  private readonly voice = new Switched<Processor>();
  private readonly dcs = new Switched<DcsGenerator>();
  private readonly xtcss = new Switched<Burst | undefined>();
  private toneHz = 0;
  private subToneHz = 0;
  private maintained = false;

  constructor(private readonly context: Context) {
    this.tone = new ToneSource(context.board.sampleRate);
    this.subTone = new ToneSource(context.board.sampleRate);
  }

  configure(): void {
    const { context } = this;
    const { board, latches, program } = context;
    const mode = latches.of(MODE_CONTROL);
    const { SPECIAL_SUB_AUDIO: special, DEVICE_ADDRESS } = latches.of(AUDIO_AND_DEVICE_ADDRESS_CONTROL);
    const audioTone = mode.AUDIO_TONE && mode.IN_BAND === IN_BAND.none;
    const inBandTone = mode.IN_BAND === IN_BAND.tone;
    this.toneHz = audioTone ? latches.of(AUDIO_TONE).HZ : inBandTone ? inBandTonesHz(program)[latches.of(TX_IN_BAND_TONE).TONE] : 0;
    this.voice.update(mode.VOICE && !mode.AUDIO_TONE && !inBandTone, () => voicePath(context, transmitChain));
    this.xtcss.update(mode.IN_BAND === IN_BAND.xtcss, () => this.newBurst(DEVICE_ADDRESS));
    this.maintained = special === SPECIAL_SUB_AUDIO.maintenance && this.xtcss.part !== undefined;
    this.subToneHz = mode.CTCSS ? CTCSS_HZ[DEVICE_ADDRESS] ?? 0 : 0;

    this.dcs.update(!mode.CTCSS && (mode.DCS || mode.DCS_INVERSE), () => new DcsGenerator(board.sampleRate / board.speed));
    const { word, bits } = program.dcsPattern;
    if (special === SPECIAL_SUB_AUDIO.turnOff) this.dcs.part?.turnOff(program.subAudioAmplitude);
    else this.dcs.part?.start({ word: mode.DCS ? word : ~word, bits }, program.subAudioAmplitude);
  }

  /** Adds to both bands, which come silent. */
  run(input: Float32Array, inBand: Float32Array, subAudio: Float32Array): void {
    const { board: { speed }, program } = this.context;
    const voice = this.voice.part?.process(input);
    const burst = this.xtcss.part;
    const indexAfter = (tones: number): number => (burst ? Math.max(0, tones * burst.toneSamples - burst.sent) : 0);
    // Section 1.5.5: the maintenance tone starts as the fourth tone ends, and the voice a tone's length after that.
    const [subAudioFrom, voiceFrom] = [indexAfter(WORD_TONES), indexAfter(WORD_TONES + 1)];
    if (burst) this.sendBurst(burst, inBand);
    else this.tone.addTo(inBand, this.toneHz * speed, program.toneAmplitude);
    if (voice) addInto(inBand.subarray(voiceFrom), voice.subarray(voiceFrom));
    this.subTone.addTo(
      subAudio.subarray(subAudioFrom), (this.maintained ? MAINTENANCE_HZ : this.subToneHz) * speed, program.subAudioAmplitude,
    );
    this.dcs.part?.addTo(subAudio);
  }

  /** Section 1.6.9: an address outside the valid range sends nothing. */
  private newBurst(address: number): Burst | undefined {
    const { board, latches, program } = this.context;
    if (address < ADDRESSES.min || address > ADDRESSES.max) return undefined;
    const { S0: s0, S1: s1 } = latches.of(XTCSS_TX_DATA);
    return {
      tonesHz: [...tonesOfWord({ address, s0, s1 })].map((name) => XTCSS_TONES.hz[TONE_NAMES.indexOf(name)] * board.speed),
      toneSamples: Math.round((program.xtcssToneMs * board.sampleRate) / 1000 / board.speed),
      sent: 0,
    };
  }

  private sendBurst(burst: Burst, out: Float32Array): void {
    const { tonesHz, toneSamples, sent } = burst;
    const end = WORD_TONES * toneSamples;
    burst.sent += out.length;
    for (let at = sent; at < Math.min(end, burst.sent);) {
      const index = Math.floor(at / toneSamples);
      const next = (index + 1) * toneSamples;
      this.tone.addTo(out.subarray(at - sent, next - sent), tonesHz[index], this.context.program.toneAmplitude);
      at = next;
    }
    if (sent < end && burst.sent >= end) this.context.raise('XTCSS_4_TONE_SET_COMPLETE');
  }
}
