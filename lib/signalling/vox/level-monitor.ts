// The CMX883's signal monitor (section 1.5.2): an 8-bit converter and a comparator with two thresholds.
import { clamp } from '../../dsp/statistics';

export const MAX_COUNTS = 255;

/** Converts a share of the converter's range, from 0 to 1. */
export function toCounts(share: number): number {
  return clamp(Math.floor(share * (MAX_COUNTS + 1)), 0, MAX_COUNTS);
}

type Zone = 'high' | 'between' | 'low';

/** Compares readings with two thresholds in the same unit. With both the same it is a plain comparator. */
export class LevelMonitor {
  /** Where the last reading lay. One that equals a threshold has not crossed it. */
  zone: Zone = 'between';

  constructor(public high: number, public low: number) {}

  /** Returns the threshold that this reading has crossed, if the one before had not. */
  read(level: number): 'high' | 'low' | undefined {
    const before = this.zone;
    this.zone = level > this.high ? 'high' : level < this.low ? 'low' : 'between';
    return this.zone === before || this.zone === 'between' ? undefined : this.zone;
  }
}
