import type { Connection } from '../mqtt/connection';

/**
 * Measures how long messages wait between the broker and us, by timing an answer that has to queue behind them.
 * The senders' clocks play no part.
 */
export class BacklogMeter {
  private askedAt?: number;
  private lastMs = 0;
  /** The network's own round trip. */
  private bestMs = Infinity;

  constructor(private readonly connection: Connection) {}

  /** Asks again, if the last question has been answered. */
  read(): number {
    if (!this.connection.connected) return 0;
    const waitedMs = this.askedAt === undefined ? 0 : performance.now() - this.askedAt;
    if (this.askedAt === undefined) this.ask();
    return Math.max(0, Math.max(this.lastMs, waitedMs) - this.bestMs);
  }

  /** On a new connection, before subscribing, while nothing can be queued. */
  reset(): void {
    this.lastMs = 0;
    this.ask();
  }

  private ask(): void {
    const askedAt = (this.askedAt = performance.now());
    this.connection.probe(() => {
      this.askedAt = undefined;
      this.lastMs = performance.now() - askedAt;
      this.bestMs = Math.min(this.bestMs, this.lastMs);
    });
  }
}
