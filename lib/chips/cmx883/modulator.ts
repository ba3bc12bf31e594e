import { Scratch } from '../../dsp/buffers';
import { dbToAmplitude } from '../../dsp/levels';
import { addInto } from '../../dsp/mixing';
import { Gain } from '../../voice/gain';
import { Limiter } from '../../voice/limiter';
import { Countdown } from '../core/countdown';
import type { Context } from './context';
import { P } from './program';
import { MOD_ROUTING, type Output, REGISTERS } from './registers';
import { Transmitter } from './transmitter';

const { ANALOGUE_GAIN, SIGNAL_ROUTING, POWER_DOWN_CONTROL } = REGISTERS;

/** Section 1.6.3: level 7 is 0 dB, and level 0 is off. */
const attenuator = (level: number): number => (level ? dbToAmplitude(2 * (level - 7)) : 0);

const PATHS = [
  {
    pin: 'mod1', fine: P.FINE_OUTPUT_GAIN_1, offset: P.OUTPUT_1_OFFSET, invert: 'INV_1', level: 'MOD_1_LEVEL',
    finePower: 'FINE_GAIN_1', coarsePower: 'COARSE_GAIN_1',
  },
  {
    pin: 'mod2', fine: P.FINE_OUTPUT_GAIN_2, offset: P.OUTPUT_2_OFFSET, invert: 'INV_2', level: 'MOD_2_LEVEL',
    finePower: 'FINE_GAIN_2', coarsePower: 'COARSE_GAIN_2',
  },
] as const;

/** One transmission, from the transmitter's two bands to MOD_1 and MOD_2. */
export class Modulator {
  readonly transmitter: Transmitter;
  /** The ramp down is over. */
  finished = false;
  private readonly bands = [new Scratch(), new Scratch()];
  private readonly paths = PATHS.map((path) => ({ ...path, mix: new Scratch(), limiter: new Limiter(1, 0) }));
  private readonly ramps: Gain[];
  private readonly rampDown: Countdown;

  constructor(private readonly context: Context) {
    this.transmitter = new Transmitter(context);
    const samplesPerChipSecond = context.board.sampleRate / context.board.speed;
    this.ramps = PATHS.map(() => new Gain(0, samplesPerChipSecond));
    this.rampDown = new Countdown(samplesPerChipSecond / 1000);
    this.ramp(1, context.latches.of(SIGNAL_ROUTING).RAMP_UP && context.program.rampMs('UP'));
  }

  stop(): void {
    const ms = this.context.latches.of(SIGNAL_ROUTING).RAMP_DOWN && this.context.program.rampMs('DOWN');
    this.ramp(0, ms);
    this.rampDown.start(ms);
  }

  /** Returns MOD_1 as it is before its attenuator, for monitoring. */
  run(input: Float32Array, outputs: Record<Output, Float32Array>): Float32Array {
    const { latches, program } = this.context;
    const { MOD_ROUTING: routing } = latches.of(SIGNAL_ROUTING);
    const gains = latches.of(ANALOGUE_GAIN);
    const power = latches.of(POWER_DOWN_CONTROL);
    const [inBand, subAudio] = this.bands.map((band) => band.take(input.length).fill(0));
    this.transmitter.run(input, inBand, subAudio);
    const [monitor] = this.paths.map((path, i) => {
      const first = path.pin === 'mod1';
      const live = routing !== MOD_ROUTING.bias && power[path.finePower];
      const gain = live ? program.fineGain(path.fine) * (gains[path.invert] ? -1 : 1) : 0;
      const mix = path.mix.take(input.length).fill(gain && -program.offset(path.offset));
      if (first || routing === MOD_ROUTING.bothToBoth) addInto(mix, inBand, gain);
      if (!first || routing !== MOD_ROUTING.apart) addInto(mix, subAudio, gain);
      path.limiter.ceiling = program.ceiling;
      const signal = this.ramps[i].process(path.limiter.process(mix));
      addInto(outputs[path.pin], signal, power[path.coarsePower] * attenuator(gains[path.level]));
      return signal;
    });
    this.finished ||= this.rampDown.expires(input.length);
    return monitor;
  }

  private ramp(to: number, ms: number): void {
    for (const ramp of this.ramps) ramp.set(to, ms);
  }
}
