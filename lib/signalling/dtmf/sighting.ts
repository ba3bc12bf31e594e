// The cheap test, run on every block: are there two peaks near the tones of a key?
import { CORE_RATE } from '../../dsp/blocks';
import { analyser, peakPosition } from '../../dsp/spectrum';
import { argMax } from '../../dsp/statistics';
import { COLUMN_HZ, DTMF_KEYS, ROW_HZ } from './table';

/** 32 ms: the quickest keys fill it. */
export const SIGHTING_SAMPLES = 256;

export interface TonePair {
  readonly key: string;
  readonly lowHz: number;
  readonly highHz: number;
}

const { transform, sinePower } = analyser(SIGHTING_SAMPLES, SIGHTING_SAMPLES, 1);
const BIN_HZ = CORE_RATE / SIGHTING_SAMPLES;

/** The rows lie in bins 22 to 30 and the columns in 39 to 52. */
const [FIRST_BIN, LAST_ROW_BIN, FIRST_COLUMN_BIN, LAST_BIN] = [21, 31, 38, 54];

/** Over the mean of the other bins. A key at -5 dB gives each tone about 15. */
const LEAST_EACH = 4;
const LEAST_TOGETHER = 18;

/** These leave room for noise: the close look is stricter. */
const MAX_TWIST = 30;
const MAX_OFFSET = 0.032;

export function offsetFrom(hz: number, nominals: readonly number[]): number {
  return hz / nominals[nearest(hz, nominals)] - 1;
}

function nearest(hz: number, nominals: readonly number[]): number {
  let index = 0;
  while (index < nominals.length - 1 && hz * hz > nominals[index] * nominals[index + 1]) index++;
  return index;
}

export function keyOf(lowHz: number, highHz: number): string {
  return DTMF_KEYS[4 * nearest(lowHz, ROW_HZ) + nearest(highHz, COLUMN_HZ)];
}

/** `floor` is the least amplitude of interest. */
export function sightKey(samples: Float32Array, floor: number): TonePair | undefined {
  const { power } = transform(samples);
  let sum = 0;
  for (let bin = FIRST_BIN; bin <= LAST_BIN; bin++) sum += power[bin];
  const low = argMax(power, FIRST_BIN, LAST_ROW_BIN + 1);
  const high = argMax(power, FIRST_COLUMN_BIN, LAST_BIN + 1);
  const lowPower = power[low];
  const highPower = power[high];
  const weaker = Math.min(lowPower, highPower);
  if (!(weaker > (floor * floor * sinePower) / 8) || lowPower + highPower > MAX_TWIST * weaker) return undefined;
  const peaks = power[low - 1] + lowPower + power[low + 1] + power[high - 1] + highPower + power[high + 1];
  const rest = (sum - peaks) / (LAST_BIN - FIRST_BIN - 5);
  if (weaker < LEAST_EACH * rest || lowPower + highPower < LEAST_TOGETHER * rest) return undefined;
  const lowHz = BIN_HZ * peakPosition(power, low);
  const highHz = BIN_HZ * peakPosition(power, high);
  if (Math.abs(offsetFrom(lowHz, ROW_HZ)) > MAX_OFFSET || Math.abs(offsetFrom(highHz, COLUMN_HZ)) > MAX_OFFSET) return undefined;
  return { key: keyOf(lowHz, highHz), lowHz, highHz };
}
