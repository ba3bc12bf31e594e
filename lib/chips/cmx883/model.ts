import { Scratch } from '../../dsp/buffers';
import { dbToAmplitude } from '../../dsp/levels';
import { addInto } from '../../dsp/mixing';
import { clamp } from '../../dsp/statistics';
import { Countdown } from '../core/countdown';
import { Latches } from '../core/latches';
import type { Board, Model, Step } from '../core/model';
import { type Register, pack } from '../core/register';
import { Switched } from '../core/switched';
import { AuxAdc } from './aux-adc';
import type { Context } from './context';
import { Modulator } from './modulator';
import { P, Program } from './program';
import { Receiver } from './receiver';
import { AUDIO_OUTPUT, CMX883, type Flag, type Input, MODE, type Output, REGISTERS } from './registers';
import { checkSetUp, checkWrite } from './rules';

const {
  ANALOGUE_GAIN, SIGNAL_ROUTING, AUXILIARY_ADC_THRESHOLDS, AUXILIARY_ADC_CONTROL, AUX_ADC_MONITOR_DATA, POWER_DOWN_CONTROL,
  MODE_CONTROL, STATUS, PROGRAMMING_REGISTER, XTCSS_RX_DATA, TONE_STATUS, INTERRUPT_MASK,
} = REGISTERS;

/** Section 1.6.20 says "normally within 250 microseconds". A little less keeps that true at any sample rate. */
const PROGRAMMING_MS = 0.18;

/** Section 1.8.1: the shortest that a read of STATUS can take on the bus. */
const POLL_MS = 0.006;

/** Section 1.6.3. */
const GAIN_STEP_DB = 3.2;
const FULL_VOLUME = 15;

/** Section 1.6.17: these are 0 in transmit. */
const RECEIVE_FLAGS = ['IN_BAND_TONE_STATE_CHANGE', 'CTCSS_STATE_CHANGE', 'DCS_STATE_CHANGE'] as const;

const AMPLIFIERS = { input2: 'INPUT_2_AMP', mic: 'MIC_AMP', disc: 'DISC_AMP' } as const;

export class Cmx883 implements Model<Input, Output>, Context {
  readonly latches = new Latches();
  program: Program;
  private flags: Partial<Record<Flag, boolean>> = {};
  private readonly programming: Countdown;
  private readonly receiver = new Switched<Receiver>();
  private readonly adc = new Switched<AuxAdc>();
  private modulator?: Modulator;
  private transmitting = false;
  private adcData = 0;
  private xtcssData = 0;
  private written = false;
  private readonly input = new Scratch();
  private readonly received = new Scratch();

  constructor(readonly board: Board) {
    this.program = new Program(board);
    this.programming = new Countdown(board.sampleRate / 1000 / board.speed);
    this.latches.set(AUXILIARY_ADC_THRESHOLDS, pack(AUXILIARY_ADC_THRESHOLDS, { HIGH: 255 }));
  }

  get irq(): boolean {
    return Boolean(this.flags.IRQ && this.latches.of(INTERRUPT_MASK).IRQ);
  }

  raise(flag: Flag): void {
    this.flags[flag] = true;
    if (this.latches.of(INTERRUPT_MASK)[flag]) this.flags.IRQ = true;
  }

  write(register: Register, word: number): void {
    checkWrite(this, register, word);
    if (register === PROGRAMMING_REGISTER) this.load(word);
    else if (register === POWER_DOWN_CONTROL) this.setPower(word);
    else this.latches.set(register, word);
    this.configure();
  }

  read(register: Register): number {
    if (register === XTCSS_RX_DATA) return this.xtcssData;
    if (register === TONE_STATUS) return this.receiver.part?.toneStatus ?? 0;
    if (!this.latches.of(POWER_DOWN_CONTROL).SIGNAL_PROCESSING) {
      this.board.warn(register.section, 'this register is valid only while signal processing is on');
    }
    if (register === AUX_ADC_MONITOR_DATA) return this.adcData;
    // Firmware waits for the flag in a bare loop of reads, which would never end if they took no time.
    this.passProgrammingTime((POLL_MS * this.board.sampleRate) / 1000);
    const word = pack(STATUS, this.flags);
    this.flags = { PROGRAMMING_FLAG: this.flags.PROGRAMMING_FLAG };
    return word;
  }

  run(step: Step<Input, Output>): void {
    const { length } = step.silence;
    if (this.written) checkSetUp(this);
    this.written = false;
    this.passProgrammingTime(length);
    const highFrom = this.adc.part?.run(this.amplified(step, this.latches.of(AUXILIARY_ADC_CONTROL).INPUT));
    const awakeFrom = highFrom !== undefined && this.startUp() ? highFrom : 0;
    if (!this.receiver.part && !this.modulator) return;

    const routing = this.latches.of(SIGNAL_ROUTING);
    const power = this.latches.of(POWER_DOWN_CONTROL);
    const { INPUT_GAIN, AUDIO_LEVEL } = this.latches.of(ANALOGUE_GAIN);
    const input = this.input.take(length).fill(0);
    const inputGain = power.INPUT_GAIN * dbToAmplitude(GAIN_STEP_DB * INPUT_GAIN) * this.program.fineGain(P.FINE_INPUT_GAIN);
    if (routing.INPUT) addInto(input, this.amplified(step, routing.INPUT), inputGain);

    const received = this.received.take(length).fill(0);
    this.receiver.part?.run(input.subarray(awakeFrom), received.subarray(awakeFrom));
    const monitor = this.modulator?.run(input, step.outputs);
    if (this.modulator?.finished) this.modulator = undefined;

    const volume = AUDIO_LEVEL && power.AUDIO_OUTPUT * dbToAmplitude(GAIN_STEP_DB * (AUDIO_LEVEL - FULL_VOLUME));
    const fineGain = power.FINE_GAIN_1 * this.program.fineGain(P.FINE_OUTPUT_GAIN_1);
    const { audio } = step.outputs;
    if (routing.AUDIO_OUTPUT === AUDIO_OUTPUT.voice) addInto(audio, received, volume * fineGain);
    if (routing.AUDIO_OUTPUT === AUDIO_OUTPUT.mod1 && monitor) addInto(audio, monitor, volume);
    // The input gain and the expander can ask for more than the supply has.
    for (let i = 0; i < length; i++) audio[i] = clamp(audio[i], -1, 1);
  }

  private passProgrammingTime(samples: number): void {
    if (this.processing && this.programming.expires(samples)) this.raise('PROGRAMMING_FLAG');
  }

  private get processing(): boolean {
    const { SIGNAL_PROCESSING, DISABLE_XTAL } = this.latches.of(POWER_DOWN_CONTROL);
    return Boolean(SIGNAL_PROCESSING && !DISABLE_XTAL);
  }

  /** An input pin, after its amplifier, by its number in $B1 or $B3. */
  private amplified({ inputs, silence }: Step<Input, Output>, number: number): Float32Array {
    const pin = CMX883.inputs[number];
    const powered = pin === 'sigMonitor' || this.latches.of(POWER_DOWN_CONTROL)[AMPLIFIERS[pin]];
    return (powered && inputs[pin]) || silence;
  }

  private load(word: number): void {
    if (!this.processing) {
      return this.board.warn('1.6.20', 'programming needs signal processing and the crystal on; the word was lost');
    }
    if (!this.flags.PROGRAMMING_FLAG) {
      this.board.warn('1.6.20', 'the PROGRAMMING REGISTER was written while the Programming Flag was 0');
    }
    this.flags.PROGRAMMING_FLAG = false;
    this.programming.start(PROGRAMMING_MS);
    this.program.load(word);
  }

  /** Section 1.6.7. */
  private setPower(word: number): void {
    const wasOn = this.latches.of(POWER_DOWN_CONTROL).SIGNAL_PROCESSING;
    this.latches.set(POWER_DOWN_CONTROL, word);
    const { SIGNAL_PROCESSING, PROG_REG_SAVE } = this.latches.of(POWER_DOWN_CONTROL);
    if (SIGNAL_PROCESSING === wasOn) return;
    if (SIGNAL_PROCESSING && !PROG_REG_SAVE) this.program = new Program(this.board);
    this.programming.stop();
    if (SIGNAL_PROCESSING) this.raise('PROGRAMMING_FLAG');
    else this.flags.PROGRAMMING_FLAG = false;
  }

  /** Section 1.6.8, automatic receive start-up. Returns whether the chip woke. */
  private startUp(): boolean {
    const power = this.latches.of(POWER_DOWN_CONTROL);
    if (!power.RX_AUTO_START_UP || power.SIGNAL_PROCESSING) return false;
    this.setPower(pack(POWER_DOWN_CONTROL, { ...power, SIGNAL_PROCESSING: 1 }));
    this.configure();
    return true;
  }

  private configure(): void {
    const { AUX_ADC, BIAS, DISABLE_XTAL } = this.latches.of(POWER_DOWN_CONTROL);
    const awake = this.processing && BIAS;
    const mode = awake ? this.latches.of(MODE_CONTROL).MODE : MODE.idle;
    this.adc.update(AUX_ADC && BIAS && !DISABLE_XTAL, () => new AuxAdc(this, (counts) => (this.adcData = counts)));
    this.receiver.update(mode === MODE.receive, () => new Receiver(this, (word) => (this.xtcssData = word)));
    this.receiver.part?.configure();

    const transmitting = mode === MODE.transmit;
    if (transmitting && !this.transmitting) this.modulator = new Modulator(this);
    if (transmitting) for (const flag of RECEIVE_FLAGS) this.flags[flag] = false;
    if (!transmitting && this.transmitting) this.modulator?.stop();
    if (transmitting) this.modulator?.transmitter.configure();
    if (!awake) this.modulator = undefined;
    this.transmitting = transmitting;
    this.written = true;
  }
}
