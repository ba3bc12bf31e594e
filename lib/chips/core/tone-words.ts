import { quote } from '../../settings/values';

export interface CrystalOption {
  /** The datasheet's crystal by default. */
  readonly crystalHz?: number;
}

function checkHz(hz: number): number {
  if (typeof hz !== 'number' || !(hz > 0 && hz < Infinity)) {
    throw new RangeError(`a frequency must be a number above 0 Hz, not ${quote(hz)}`);
  }
  return hz;
}

/**
 * Every one of these chips describes a received tone in the same way: N whole fractions of its cycle fit in a measuring
 * period, and R ticks of a clock are left over.
 */
export interface Counter {
  readonly periodSeconds: number;
  readonly countsPerCycle: number;
  readonly clockHz: number;
}

/** R is not yet rounded, since the datasheets differ on how. */
export function countsOf(hz: number, { periodSeconds, countsPerCycle, clockHz }: Counter): { N: number; R: number } {
  const N = Math.floor(periodSeconds * countsPerCycle * checkHz(hz));
  return { N, R: (periodSeconds - N / (countsPerCycle * hz)) * clockHz };
}

export function hzOfCounts({ N, R }: { N: number; R: number }, { periodSeconds, countsPerCycle, clockHz }: Counter): number {
  return N / (countsPerCycle * (periodSeconds - R / clockHz));
}

/** A tone generator divides its clock by a whole number, and is off when that is 0. */
export function hzOfDivider(divider: number, clockHz: number): number {
  return divider && clockHz / divider;
}

export function dividerOf(hz: number, clockHz: number): number {
  return Math.round(clockHz / checkHz(hz));
}
