import { FRAME_MS } from '../../lib/audio/frame';

/** After a longer hold-up the lost time is let go, or catching up would cause the next one. */
const MAX_CATCH_UP_MS = 200;

/** Calls `tick` once for each frame of real time, until it returns false. */
export class FrameClock {
  private timer?: NodeJS.Timeout;
  private reached = 0;

  constructor(private readonly tick: () => boolean) {}

  start(): void {
    if (this.timer) return;
    this.reached = performance.now();
    this.timer = setInterval(() => this.catchUp(), FRAME_MS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private catchUp(): void {
    const now = performance.now();
    this.reached = Math.max(this.reached, now - MAX_CATCH_UP_MS);
    // With more chips than the processor can run, the rest of Node-RED must still get its turn.
    while (this.timer && this.reached + FRAME_MS <= now && performance.now() - now < FRAME_MS) {
      this.reached += FRAME_MS;
      if (!this.tick()) this.stop();
    }
  }
}
