import { WORK_FLOATS, loadKernel } from './kernel';

/** A filter's rows are padded to a multiple of this. */
export const TAP_GROUP = 8;

/** The most samples that one call takes or gives. */
export const MAX_FIR_SAMPLES = WORK_FLOATS / 2;

/** A FIR filter that makes `up` outputs from every `down` inputs. */
export interface PolyphaseFilter {
  /** `phases` rows of `taps` weights. Row p is for an output that falls p/phases of the way between two inputs. */
  readonly table: Float32Array;
  readonly taps: number;
  readonly phases: number;
  readonly up: number;
  readonly down: number;
}

/** Fills `output`. The first window starts at `input[0]`, and the first output falls `fraction`/`up` of a sample late. */
type Polyphase = (filter: PolyphaseFilter, input: Float32Array, fraction: number, output: Float32Array) => void;

export const plainPolyphase: Polyphase = ({ table, taps, phases, up, down }, input, fraction, output) => {
  for (let i = 0; i < output.length; i++) {
    const position = fraction + i * down;
    const first = Math.floor(position / up);
    const row = taps * Math.floor((position % up) * (phases / up));
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) sum += input[first + tap] * table[row + tap];
    output[i] = sum;
  }
};

const kernel = loadKernel<{ polyphase(...args: number[]): void }>('fir');

export const polyphase: Polyphase = !kernel ? plainPolyphase : ({ table, taps, phases, up, down }, input, fraction, output) => {
  kernel.floats.set(input);
  kernel.run.polyphase(0, 4 * MAX_FIR_SAMPLES, output.length, kernel.table(table), taps, phases, up, down, fraction);
  output.set(kernel.floats.subarray(MAX_FIR_SAMPLES, MAX_FIR_SAMPLES + output.length));
};
