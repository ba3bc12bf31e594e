/** A timer that counts samples. */
export class Countdown {
  private left = Infinity;
  private period = Infinity;

  /** `samplesPerMs` allows for the crystal. */
  constructor(private readonly samplesPerMs: number) {}

  get running(): boolean {
    return this.left < Infinity;
  }

  start(ms: number): void {
    this.left = this.period = ms * this.samplesPerMs;
  }

  stop(): void {
    this.left = Infinity;
  }

  /** Whether it ran out in these samples. If so it stops or, without losing the fraction of a sample, starts again. */
  expires(count: number, repeat = false): boolean {
    this.left -= count;
    // Periods are fractions, whose sums are not exact.
    if (this.left > 1e-6) return false;
    this.left = repeat ? this.left + this.period : Infinity;
    return true;
  }
}
