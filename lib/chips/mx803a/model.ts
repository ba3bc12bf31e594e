import { addInto } from '../../dsp/mixing';
import { ToneSource } from '../../dsp/tone-source';
import { Countdown } from '../core/countdown';
import { MX_REFERENCE } from '../core/levels';
import type { Board, Model, Step } from '../core/model';
import { type FieldValues, type Register, pack, unpack } from '../core/register';
import { Receiver } from './receiver';
import { BANDS, type Band, type Input, type Output, REGISTERS } from './registers';
import { mx803a } from './words';

const {
  GENERAL_RESET, CONTROL, STATUS, RX_NOTONE_TIMER, TX_TONE_GENERATOR_1, TX_TONE_GENERATOR_2, GENERAL_PURPOSE_TIMER,
} = REGISTERS;

/** Table 7. */
const TIMER_STEP_MS = 10;

const VSS = -1;

export class Mx803a implements Model<Input, Output> {
  private control = unpack(CONTROL, 0);
  private status = unpack(STATUS, 0);
  private rxWord = 0;
  private notoneSteps = 0;
  private timerSteps = 0;
  private receiver?: Receiver;
  private readonly timer: Countdown;
  private readonly generators: { source: ToneSource; hz: number; powered: boolean }[];
  private cal = false;

  constructor(private readonly board: Board) {
    this.timer = new Countdown(board.sampleRate / 1000 / board.speed);
    this.generators = [1, 2].map(() => ({ source: new ToneSource(board.sampleRate), hz: 0, powered: false }));
  }

  get irq(): boolean {
    const { control, status } = this;
    return Boolean((control.TIMER_INTERRUPT && this.timerExpired)
      || (control.DECODER_INTERRUPTS && (status.NOTONE_TIMER_EXPIRED || status.RX_TONE_MEASUREMENT_COMPLETE)));
  }

  write(register: Register, word: number): void {
    if (register === GENERAL_RESET) this.reset();
    else if (register === CONTROL) this.writeControl(unpack(CONTROL, word));
    else if (register === GENERAL_PURPOSE_TIMER) this.writeTimer(unpack(GENERAL_PURPOSE_TIMER, word).PERIOD);
    else if (register === RX_NOTONE_TIMER) this.writeNotoneTimer(unpack(RX_NOTONE_TIMER, word).PERIOD);
    else this.writeGenerator(register, word);
  }

  read(register: Register): number {
    if (register !== STATUS) return this.rxWord;
    const word = pack(STATUS, { ...this.status, GENERAL_PURPOSE_TIMER_EXPIRED: this.timerExpired });
    this.clearStatus();
    return word;
  }

  run(step: Step<Input, Output>): void {
    const { inputs, outputs, silence } = step;
    (this.receiver ??= this.newReceiver()).push(inputs.rxAudioIn ?? silence);
    if (this.timer.expires(silence.length, true)) this.status.GENERAL_PURPOSE_TIMER_EXPIRED = 1;
    if (inputs.logicInput) this.status.LOGIC_INPUT_STATUS = Number(inputs.logicInput[silence.length - 1] > 0);
    if (this.control.AUDIO_SWITCH && inputs.audioSwitchIn) outputs.audioSwitchOut.set(inputs.audioSwitchIn);
    this.transmit(step);
  }

  private get band(): Band {
    return BANDS[this.control.BAND] ?? BANDS[0];
  }

  /** Section 5.2.1: a period of 0 is a permanent interrupt. */
  private get timerExpired(): boolean {
    return Boolean(this.status.GENERAL_PURPOSE_TIMER_EXPIRED || (this.control.TIMER_INTERRUPT && !this.timerSteps));
  }

  private reset(): void {
    for (const register of [CONTROL, RX_NOTONE_TIMER, GENERAL_PURPOSE_TIMER, TX_TONE_GENERATOR_1, TX_TONE_GENERATOR_2]) {
      this.write(register, 0);
    }
    this.clearStatus();
    this.receiver = undefined;
  }

  private clearStatus(): void {
    this.status = { ...unpack(STATUS, 0), LOGIC_INPUT_STATUS: this.status.LOGIC_INPUT_STATUS };
  }

  private writeControl(control: FieldValues<typeof CONTROL>): void {
    const before = this.band;
    this.control = control;
    if (!BANDS[control.BAND]) this.board.warn('5.2.1', 'band selection 11 must not be used');
    if (control.TIMER_INTERRUPT && !this.timerSteps) {
      this.board.warn('5.2.1', 'the timer interrupt is permanent until the timer has a period');
    }
    if (this.band !== before) this.receiver = undefined;
    if (this.band.slowness !== before.slowness) this.startTimer();
  }

  private writeTimer(steps: number): void {
    this.timerSteps = steps;
    this.status.GENERAL_PURPOSE_TIMER_EXPIRED = 0;
    this.startTimer();
  }

  private startTimer(): void {
    if (this.timerSteps) this.timer.start(this.timerSteps * TIMER_STEP_MS * this.band.slowness);
    else this.timer.stop();
  }

  private writeNotoneTimer(steps: number): void {
    this.notoneSteps = steps;
    this.status.NOTONE_TIMER_EXPIRED = 0;
  }

  private writeGenerator(register: Register, word: number): void {
    const { CAL, DIVIDER } = unpack(TX_TONE_GENERATOR_2, word);
    const hz = mx803a.txHz(word, this.board);
    const nominalHz = hz / this.board.speed;
    if (hz && (nominalHz < 208 || nominalHz > 3000)) this.board.warn('5.2.3.4', 'tones outside 208 to 3000 Hz are not specified');
    Object.assign(this.generators[register === TX_TONE_GENERATOR_1 ? 0 : 1], { hz, powered: DIVIDER > 0 });
    if (register === TX_TONE_GENERATOR_2) this.cal = CAL === 1;
  }

  private newReceiver(): Receiver {
    return new Receiver(this.board, this.band, {
      measured: (word) => {
        this.rxWord = word;
        this.status.RX_TONE_MEASUREMENT_COMPLETE = 1;
      },
      notone: () => (this.status.NOTONE_TIMER_EXPIRED = 1),
      notoneSteps: () => this.notoneSteps,
    });
  }

  private transmit({ inputs, outputs }: Step<Input, Output>): void {
    const { tone1Out, tone2Out, sumOut, switchedSumOut, calCuesOut } = outputs;
    const [first, second] = this.generators;
    first.source.addTo(tone1Out, first.hz, MX_REFERENCE);
    second.source.addTo(tone2Out, second.hz, MX_REFERENCE);
    // Left unconnected, the summing amplifier takes both tones, as Figure 2 wires it.
    if (first.powered || second.powered) {
      for (const signal of inputs.sumIn ? [inputs.sumIn] : [tone1Out, tone2Out]) addInto(sumOut, signal, -1);
    }
    if (this.control.SUMMING_SWITCH) switchedSumOut.set(sumOut);
    if (!second.powered) calCuesOut.fill(VSS);
    else if (second.hz) calCuesOut.set(this.cal ? tone2Out.map((sample) => MX_REFERENCE * Math.sign(sample)) : sumOut);
  }
}
