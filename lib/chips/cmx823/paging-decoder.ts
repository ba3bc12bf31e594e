// What the CMX823 and the CMX813 before it have in common.
import type { ToneDetector } from '../../signalling/tone-meter/detector';
import { SENSITIVITY_MARGIN_DB, sineLevelDb } from '../core/levels';
import type { Board } from '../core/model';
import { type ToneListener, toneDetector } from '../core/tone-detector';

/** Section 1.7.1.3: -65 dB from 775 mV at any supply, which is the smallest share of the highest. */
const MIN_LEVEL_DB = sineLevelDb(775, 5.5) - 65 - SENSITIVITY_MARGIN_DB;

/** Chosen to give the typical response and de-response times of section 1.7.1.3. */
const TIMING = {
  fast: { windowMs: 18, confirmMs: 6, dropoutMs: 36 },
  slow: { windowMs: 24, confirmMs: 8, dropoutMs: 68 },
};

/** Section 1.5.1, DECODER BANDWIDTH. */
export function bandwidthPercent(setting: number): number {
  return 0.1 + 0.2 * setting;
}

export function pagingDetector(board: Board, fast: boolean, listener: ToneListener): ToneDetector {
  return toneDetector(board, { minHz: 280, maxHz: 3500, minLevelDb: MIN_LEVEL_DB, ...TIMING[fast ? 'fast' : 'slow'] }, listener);
}

/** A list that keeps the last entries loaded into it. */
export class ToneRam<Entry> {
  entries: readonly Entry[] = [];
  full = false;

  constructor(private readonly capacity: number) {}

  /** Whether this entry filled it. */
  load(entry: Entry): boolean {
    const wasFull = this.full;
    this.entries = [...this.entries, entry].slice(-this.capacity);
    this.full = this.entries.length === this.capacity;
    return this.full && !wasFull;
  }

  clear(): void {
    this.entries = [];
    this.full = false;
  }
}
