import { performance } from 'node:perf_hooks';

const CHECK_MS = 500;

/** Audio that waits longer than this is on its way to overflowing the broker's queue, which would put holes in every channel. */
const MAX_BACKLOG_MS = 300;

/** A backlog with time to spare is the network's doing, and shedding would not help. */
const BUSY_SHARE = 0.9;

/** Shedding misses calls and a backlog only delays them, so a deploy or code that is still being compiled gets time to pass. */
const GRACE_SECONDS = 2;
const MEASURING_SECONDS = 1.5;
const CALM_CHECKS = 6;

/** The share of the process's time to aim for. The rest works off the backlog and absorbs bursts. */
const TARGET_SHARE = 0.8;

/** One that supplies channels. */
export interface Governed {
  /** How long audio is waiting to be read, by our own clock. */
  backlogMs(): number;
  /** The process has become overloaded, has recovered, or has changed what it sheds. */
  loadChanged(load: Load): void;
}

export interface Sheddable {
  /** Its audio is no longer wanted, until it is admitted again. */
  shed(): void;
}

export interface Load {
  readonly overloaded: boolean;
  /** How many channels the process has cut itself down to. */
  readonly limit?: number;
}

/** Keeps a process within what it can decode in real time, by dropping the newest channels whole. */
export class Governor {
  /** The audio that has been passed on since the last check. */
  audioSeconds = 0;
  private readonly suppliers = new Set<Governed>();
  private readonly admitted = new Set<Sheddable>();
  private limit = Infinity;
  private refused = false;
  private overloaded = false;
  /** How long it has been flat out and behind, and what it has done since the grace ran out. */
  private strainedSeconds = 0;
  private measured = { audioSeconds: 0, seconds: 0 };
  private calmChecks = 0;
  private timer?: NodeJS.Timeout;

  join(supplier: Governed): void {
    this.suppliers.add(supplier);
    if (this.timer) return;
    let before = performance.eventLoopUtilization();
    this.timer = setInterval(() => {
      const now = performance.eventLoopUtilization();
      const { utilization, active, idle } = performance.eventLoopUtilization(now, before);
      before = now;
      this.check((active + idle) / 1000, utilization);
    }, CHECK_MS);
  }

  leave(supplier: Governed): void {
    this.suppliers.delete(supplier);
    if (this.suppliers.size) return;
    clearInterval(this.timer);
    this.timer = undefined;
    this.limit = Infinity;
    this.overloaded = false;
  }

  admit(channel: Sheddable): boolean {
    if (this.admitted.size < this.limit) this.admitted.add(channel);
    else this.refused = true;
    return this.admitted.has(channel);
  }

  release(channel: Sheddable): void {
    this.admitted.delete(channel);
  }

  /** `busyShare` is how much of the last `seconds` the process spent working. */
  check(seconds: number, busyShare: number): void {
    const behind = [...this.suppliers].some((supplier) => supplier.backlogMs() > MAX_BACKLOG_MS);
    const strained = behind && busyShare > BUSY_SHARE;
    this.measured = strained && this.strainedSeconds >= GRACE_SECONDS
      ? { audioSeconds: this.measured.audioSeconds + this.audioSeconds, seconds: this.measured.seconds + seconds }
      : { audioSeconds: 0, seconds: 0 };
    // One long pause is not sustained strain.
    this.strainedSeconds = strained ? this.strainedSeconds + Math.min(seconds, GRACE_SECONDS / 2) : 0;
    this.audioSeconds = 0;
    this.calmChecks = behind ? 0 : this.calmChecks + 1;
    if (this.measured.seconds >= MEASURING_SECONDS) this.cutDown();
    else if (this.overloaded && this.calmChecks >= CALM_CHECKS) this.recover(busyShare);
  }

  private cutDown(): void {
    // Flat out, the seconds of audio done in each second are the channels that the process can carry.
    const capacity = this.measured.audioSeconds / this.measured.seconds;
    this.measured = { audioSeconds: 0, seconds: 0 };
    const carried = this.admitted.size;
    // With capacity to spare it is already catching up, as after a pause or when a sender bursts.
    if (BUSY_SHARE * capacity > carried) return;
    // No more than nine tenths at a time, since the process may only have been held up by something else.
    const limit = Math.max(1, Math.ceil(carried / 10), Math.floor(TARGET_SHARE * capacity));
    for (const channel of [...this.admitted].slice(limit)) channel.shed();
    // Ending their streams is work too, which must not be measured as the cost of the rest.
    this.strainedSeconds = 0;
    this.settle(true, limit);
  }

  private recover(busyShare: number): void {
    const { refused } = this;
    this.calmChecks = 0;
    this.refused = false;
    if (!refused) return this.settle(false, Infinity);
    if (busyShare < TARGET_SHARE) this.settle(true, Math.floor(this.limit * Math.min(2, TARGET_SHARE / busyShare)));
  }

  private settle(overloaded: boolean, limit: number): void {
    if (overloaded === this.overloaded && limit === this.limit) return;
    this.overloaded = overloaded;
    this.limit = limit;
    for (const supplier of this.suppliers) supplier.loadChanged(overloaded ? { overloaded, limit } : { overloaded });
  }
}
