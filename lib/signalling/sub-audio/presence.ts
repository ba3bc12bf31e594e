import { clamp } from '../../dsp/statistics';

/** Odds of a million to one, as a natural logarithm. */
const CERTAIN = 14;

/**
 * Page's test for the loss of a signal: a running sum of the log-odds that it has gone, which never falls below zero.
 * It takes as long as the noise requires, so one rule serves strong signals and weak ones.
 */
export class Presence {
  private doubt = NaN;

  /** `lastSure` is the last position at which there was no doubt. */
  constructor(public lastSure: number) {
    this.doubt = 0;
  }

  get doubted(): boolean {
    return this.doubt > CERTAIN / 2;
  }

  get gone(): boolean {
    return this.doubt >= CERTAIN;
  }

  weigh(logOdds: number, position: number): void {
    // Capped, so that a signal which comes back is believed at once.
    this.doubt = clamp(this.doubt + logOdds, 0, CERTAIN);
    if (this.doubt === 0) this.lastSure = position;
  }
}
