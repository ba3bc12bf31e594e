import { atRate } from '../../dsp/at-rate';
import type { Processor } from '../../dsp/blocks';
import { addInto } from '../../dsp/mixing';
import { receiveFilter } from '../../voice/filters';
import { Countdown } from '../core/countdown';
import { Latches } from '../core/latches';
import type { Board, Model, Step } from '../core/model';
import { type Register, pack } from '../core/register';
import { Switched } from '../core/switched';
import { Receiver } from './receiver';
import { type Flag, type Input, type Output, REGISTERS } from './registers';
import { Transmitter } from './transmitter';

const {
  SIGNALING_CONTROL, SIGNALING_SET_UP, RX_TONE_PROGRAM, GENERAL_CONTROL, GENERAL_PURPOSE_TIMER, IRQ_MASK, IRQ_FLAG, STATUS,
} = REGISTERS;

/** Table 9 starts here. */
const NARROWEST_BANDWIDTH = 8;

/** Table 11: eight equal steps from Vss, which is -1, up to the bias, which is 0. */
const dacLevel = (setting: number): number => (setting + 1) / 8 - 1;

export class Mx828 implements Model<Input, Output> {
  private readonly latches = new Latches();
  private readonly receiver: Receiver;
  private readonly transmitter: Transmitter;
  private readonly timer: Countdown;
  private readonly bandPass = new Switched<Processor>();
  private flags = 0;
  private mask = 0;
  private compHigh = false;
  private written = false;

  constructor(private readonly board: Board) {
    this.receiver = new Receiver(board, this.latches, (flag) => this.raise(flag));
    this.transmitter = new Transmitter(board, this.latches);
    this.timer = new Countdown(board.sampleRate / 1000 / board.speed);
  }

  get irq(): boolean {
    return (this.flags & this.mask) !== 0;
  }

  write(register: Register, word: number): void {
    const { board, latches } = this;
    const timerWasEnabled = latches.of(GENERAL_CONTROL).TIMER_ENABLE;
    latches.set(register, word);
    if (register === IRQ_MASK) this.mask = word;
    if (register === RX_TONE_PROGRAM) this.receiver.program(word);
    if (register === GENERAL_PURPOSE_TIMER || latches.of(GENERAL_CONTROL).TIMER_ENABLE !== timerWasEnabled) this.restartTimer();
    this.bandPass.update(
      latches.of(GENERAL_CONTROL).BPF_ENABLE, () => atRate(receiveFilter(), board.coreRate, board.sampleRate),
    );
    this.receiver.configure();
    this.transmitter.configure();
    this.written = true;
  }

  read(register: Register): number {
    if (register === STATUS) return pack(STATUS, this.receiver.status);
    const { flags } = this;
    this.flags = 0;
    return flags;
  }

  run(step: Step<Input, Output>): void {
    const { inputs, outputs, silence } = step;
    const { BPF_UN_MUTE, BPF_6DB_PAD, TIMER_RE_CYCLE, DAC } = this.latches.of(GENERAL_CONTROL);
    const input = inputs.rxAmpIn ?? silence;
    if (this.written) this.checkSetUp();
    this.receiver.push(input);
    this.transmitter.run(step);
    addInto(outputs.rxAmpOut, input, -1);
    if (this.bandPass.part) {
      addInto(outputs.rxAudioOut, this.bandPass.part.process(outputs.rxAmpOut), BPF_UN_MUTE * (BPF_6DB_PAD ? 0.5 : 1));
    }
    if (this.timer.expires(silence.length, TIMER_RE_CYCLE === 1)) this.raise('GPT_IRQ');
    this.compare(inputs.compIn, dacLevel(DAC), outputs.compOut);
  }

  private raise(flag: Flag): void {
    this.flags |= pack(IRQ_FLAG, { [flag]: 1 });
  }

  private restartTimer(): void {
    const { MS } = this.latches.of(GENERAL_PURPOSE_TIMER);
    if (MS && this.latches.of(GENERAL_CONTROL).TIMER_ENABLE) this.timer.start(MS);
    else this.timer.stop();
  }

  /** With COMPIN unconnected, the output stays as it was. */
  private compare(input: Float32Array | undefined, threshold: number, out: Float32Array): void {
    for (let i = 0; i < out.length; i++) {
      const high = input ? input[i] > threshold : this.compHigh;
      if (high !== this.compHigh) this.raise(high ? 'COMP_0_TO_1_IRQ' : 'COMP_1_TO_0_IRQ');
      this.compHigh = high;
      out[i] = high ? 1 : -1;
    }
  }

  /** Only once time moves, because drivers enable the decoder first and set it up after. */
  private checkSetUp(): void {
    const { TONE_DECODER_ENABLE, DCS_RX_ENABLE, SUBAUDIO_TX_ENABLE } = this.latches.of(SIGNALING_CONTROL);
    this.written = false;
    if (DCS_RX_ENABLE && SUBAUDIO_TX_ENABLE) {
      this.board.warn('4.4.2', 'the DCS decoder and the sub-audio transmitter must not both be enabled');
    }
    if (DCS_RX_ENABLE && !TONE_DECODER_ENABLE) this.board.warn('4.4.2', 'the DCS decoder needs TONE DECODER ENABLE too');
    if (TONE_DECODER_ENABLE && !DCS_RX_ENABLE && this.latches.of(SIGNALING_SET_UP).BANDWIDTH < NARROWEST_BANDWIDTH) {
      this.board.warn('4.4.3', 'Table 9 has no bandwidth below 1000');
    }
  }
}
