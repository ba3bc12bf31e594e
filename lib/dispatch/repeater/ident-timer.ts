import { msToSamples } from '../../dsp/blocks';

/** How long before its deadline an ident starts to look for a pause, at most and as a share of the interval. */
const MAX_EARLY_SAMPLES = msToSamples(60_000);
const EARLY_SHARE = 0.25;

/** When to identify: only after use, in a pause if one comes, and always finished within the interval. Times are in samples. */
export class IdentTimer {
  private lastStart = -Infinity;
  /** While an ident is owed: from when a pause will do, and the latest that it can start. */
  private owed?: { politeFrom: number; deadline: number };

  constructor(private readonly interval: number, private readonly length: number) {}

  /** Whether a new timer would do just as this one will. */
  isFresh(now: number): boolean {
    return !this.owed && now - this.lastStart >= this.interval;
  }

  /** A user is being repeated. After a long rest, the ident takes the first pause. */
  use(now: number): void {
    if (this.owed || !this.length) return;
    const fresh = this.isFresh(now);
    const deadline = (fresh ? now : this.lastStart) + this.interval - this.length;
    this.owed = { deadline, politeFrom: fresh ? now : deadline - Math.min(MAX_EARLY_SAMPLES, EARLY_SHARE * this.interval) };
  }

  request(now: number): void {
    this.owed = { politeFrom: now, deadline: this.owed?.deadline ?? now + this.interval - this.length };
  }

  isDue(now: number, pause: boolean): boolean {
    return this.owed !== undefined && now >= (pause ? this.owed.politeFrom : this.owed.deadline);
  }

  started(now: number): void {
    this.lastStart = now;
    this.owed = undefined;
  }

  /** It was cut off, so it does not count. */
  abandoned(now: number): void {
    this.owed = { politeFrom: now, deadline: now };
  }
}
