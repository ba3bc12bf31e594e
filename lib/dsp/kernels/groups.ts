import { WORK_FLOATS, loadKernel } from './kernel';

export const GROUP_BINS = 16;

const MAX_GROUPS = 2048;

/** Shrinks a spectrum: the sum of group g of its bins is at 2g, and their peak at 2g + 1. Valid until the next call. */
type Summarise = (power: Float32Array) => Float32Array;

const plainOutput = new Float32Array(2 * MAX_GROUPS);

export const plainSummariseGroups: Summarise = (power) => {
  for (let group = 0; group < power.length / GROUP_BINS; group++) {
    let sum = 0;
    let peak = 0;
    for (let bin = group * GROUP_BINS; bin < (group + 1) * GROUP_BINS; bin++) {
      sum += power[bin];
      peak = Math.max(peak, power[bin]);
    }
    plainOutput[2 * group] = sum;
    plainOutput[2 * group + 1] = peak;
  }
  return plainOutput;
};

const kernel = loadKernel<{ summarise(...args: number[]): void }>('groups');
const OUTPUT = WORK_FLOATS / 2;
const output = kernel?.floats.subarray(OUTPUT, OUTPUT + 2 * MAX_GROUPS) ?? plainOutput;

export const summariseGroups: Summarise = !kernel ? plainSummariseGroups : (power) => {
  kernel.floats.set(power);
  kernel.run.summarise(0, 4 * OUTPUT, power.length / GROUP_BINS);
  return output;
};
