import { NO_SAMPLES, type Processor } from './blocks';
import { Scratch, concat } from './buffers';
import { MAX_FIR_SAMPLES, type PolyphaseFilter, TAP_GROUP, polyphase } from './kernels/fir';
import { memoize } from './memoize';
import { kaiserLowPass } from './windows';

/** What a resampler keeps. The default passes 3450 Hz of an 8 kHz stream and lets nothing above 4 kHz fold back. */
export interface Passband {
  readonly passHz: number;
  readonly stopHz: number;
  readonly stopDb: number;
}

/** Between rates with no small ratio, outputs are timed to this fraction of a sample, which keeps the error under -55 dB. */
const MAX_PHASES = 1024;

/** Input is worked through in pieces of at most this length, so that memory does not depend on the caller's. */
const PIECE_SAMPLES = 16384;

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

const design = memoize((fromRate: number, toRate: number, passHz: number, stopHz: number, stopDb: number): PolyphaseFilter => {
  const common = gcd(fromRate, toRate);
  const [up, down] = [toRate / common, fromRate / common];
  const phases = Math.min(up, Math.ceil(MAX_PHASES * Math.min(1, toRate / fromRate)));
  const shape = kaiserLowPass(passHz / fromRate, stopHz / fromRate, stopDb);
  const taps = Math.ceil((shape.span + 1) / TAP_GROUP) * TAP_GROUP;
  const table = new Float32Array(phases * taps);
  for (let phase = 0; phase < phases; phase++) {
    const row = table.subarray(phase * taps, (phase + 1) * taps);
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) sum += row[tap] = shape.at(tap - (taps / 2 - 1) - phase / phases);
    // Rows of unequal gain would turn DC into a tone.
    for (let tap = 0; tap < taps; tap++) row[tap] /= sum;
  }
  return { table, taps, phases, up, down };
});

/** Changes the sample rate of a stream. Output sample n is the input at time n / toRate: the filter's delay is taken out. */
export class Resampler implements Processor {
  /** How much input, in samples, must follow an instant before its output can be made. */
  readonly lookahead: number;
  private readonly filter: PolyphaseFilter;
  private readonly longestPiece: number;
  /** It grows to fit the caller's pieces, so a channel of short frames holds little. */
  private held = NO_SAMPLES;
  private readonly output = new Scratch();
  private filled = 0;
  private fraction = 0;

  constructor(fromRate: number, toRate: number, band?: Passband) {
    const nyquist = Math.min(fromRate, toRate) / 2;
    const { passHz, stopHz, stopDb } = band ?? { passHz: 0.8625 * nyquist, stopHz: nyquist, stopDb: 80 };
    this.filter = design(fromRate, toRate, passHz, stopHz, stopDb);
    this.lookahead = this.filter.taps / 2;
    this.longestPiece = Math.min(PIECE_SAMPLES, Math.floor((MAX_FIR_SAMPLES * fromRate) / toRate / 2));
  }

  process(samples: Float32Array): Float32Array {
    if (!samples.length) return NO_SAMPLES;
    const room = this.filter.taps + Math.min(samples.length, this.longestPiece);
    if (room > this.held.length) this.held = concat([this.held, new Float32Array(room - this.held.length)]);
    const { held, filter } = this;
    // Extending the first sample backwards keeps DC from starting with a click.
    if (!this.filled) held.fill(samples[0], 0, (this.filled = this.lookahead - 1));
    const out = this.output.take(this.outputsFrom(this.filled + samples.length));
    for (let used = 0, made = 0; used < samples.length;) {
      const piece = samples.subarray(used, used + held.length - this.filled);
      held.set(piece, this.filled);
      this.filled += piece.length;
      used += piece.length;
      const count = this.outputsFrom(this.filled);
      if (!count) continue;
      polyphase(filter, held.subarray(0, this.filled), this.fraction, out.subarray(made, (made += count)));
      const advance = this.fraction + count * filter.down;
      const spent = Math.floor(advance / filter.up);
      this.fraction = advance % filter.up;
      held.copyWithin(0, spent, this.filled);
      this.filled -= spent;
    }
    return out;
  }

  end(): Float32Array {
    return this.filled ? this.process(new Float32Array(this.lookahead).fill(this.held[this.filled - 1])) : NO_SAMPLES;
  }

  private outputsFrom(inputs: number): number {
    const { taps, up, down } = this.filter;
    return Math.max(0, Math.ceil(((inputs - taps + 1) * up - this.fraction) / down));
  }
}

const UNCHANGED: Processor = { process: (samples) => samples, end: () => NO_SAMPLES };

/** A resampler, or nothing at all between equal rates. */
export function convertRate(fromRate: number, toRate: number): Processor {
  return fromRate === toRate ? UNCHANGED : new Resampler(fromRate, toRate);
}
