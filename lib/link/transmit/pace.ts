/** Live audio that stops for this long has stalled. With the time it takes to unkey, this stays under two seconds. */
export const STALL_MS = 1500;

/** Three frames of 20 ms, less a little jitter: the fewest that show a rhythm. */
const MIN_SPAN_MS = 35;

/** Longer than any usual packet, and shorter than a retransmission by TCP. */
const HOLD_UP_MS = 100;

/** Tells audio that is arriving as it happens from a page, which comes as fast as it can. */
export class Pace {
  private audioMs = 0;
  private firstAt?: number;
  private spanMs = 0;
  /** A page that was held up once passes through looking like real time, so its longest hold-up shows no rhythm. */
  private holdUpMs = 0;
  /** Nor do pauses that would cut the audio off if it were on the air. */
  private stalledMs = 0;

  /** A piece has arrived, with `audioMs` of the stream before it. */
  note(audioMs: number, now: number): void {
    const spanMs = now - (this.firstAt ??= now);
    const pauseMs = spanMs - this.spanMs;
    if (pauseMs >= STALL_MS) this.stalledMs += pauseMs;
    else if (pauseMs > HOLD_UP_MS) this.holdUpMs = Math.max(this.holdUpMs, pauseMs);
    [this.audioMs, this.spanMs] = [audioMs, spanMs];
  }

  /** The allowance grows with time, so a source that delivers in lumps, or began with a burst, is recognised a little later. */
  get live(): boolean {
    const { audioMs, spanMs } = this;
    const rhythmMs = spanMs - this.holdUpMs - this.stalledMs;
    const leadMs = audioMs - spanMs;
    return rhythmMs >= Math.max(MIN_SPAN_MS, audioMs / 4) && leadMs <= 15 + spanMs / 2 && leadMs >= -(30 + spanMs / 4);
  }
}
