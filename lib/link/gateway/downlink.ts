import { setTimeout as delay } from 'node:timers/promises';
import { FRAME_MS } from '../../audio/frame';
import type { Packet } from '../packet';
import type { FailureReason } from '../reports';
import type { TransmitSettings } from '../transmit/fields';
import { Transmitter, type TransmitterHost, silentFrame } from '../transmit/transmitter';

/** A quarter of a frame while there is work, and otherwise often enough to follow the carrier. */
const TICK_MS = { working: 5, idle: 50 };

/** Runs a transmitter by the clock. */
export class Downlink {
  private readonly transmitter: Transmitter;
  private timer?: NodeJS.Timeout;
  private idle = { frames: 0, due: 0 };
  private closed = false;

  /** `continuous` sends silence between transmissions. `ticked` is called after anything may have changed. */
  constructor(
    private readonly settings: TransmitSettings & { readonly continuous: boolean },
    private readonly host: TransmitterHost,
    private readonly ticked: () => void,
  ) {
    this.transmitter = new Transmitter(settings, host);
    this.schedule();
  }

  get keyed(): boolean {
    return this.transmitter.keyed;
  }

  get pending(): number[] {
    return this.transmitter.queue.waiting.map(({ first }) => first.stream);
  }

  listenFromNow(): void {
    this.transmitter.queue.listenFromNow();
  }

  receive(packet: Packet): void {
    const wasIdle = !this.transmitter.queue.waiting.length;
    if (!this.closed) this.transmitter.receive(packet, performance.now());
    if (wasIdle && this.transmitter.queue.waiting.length) this.schedule();
  }

  abort(reason: FailureReason, message: string): void {
    this.transmitter.abort(reason, message);
  }

  /** Resolves when the keyer has answered, or has given up. */
  async close(message: string): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    this.abort('stopped', message);
    while (this.keyed) await delay(TICK_MS.working);
  }

  private schedule(): void {
    const working = this.transmitter.queue.waiting.length || this.settings.continuous;
    clearTimeout(this.timer);
    // Sockets are read between a timer and an immediate, so a pause of ours is not mistaken for one of the sender's.
    this.timer = setTimeout(() => setImmediate(() => this.tick()), TICK_MS[working ? 'working' : 'idle']);
  }

  private tick(): void {
    if (this.closed) return;
    // First, so that the time-out goes on being enforced in a process that survives an error here.
    this.schedule();
    const now = performance.now();
    this.transmitter.tick(now);
    if (this.settings.continuous && !this.keyed) this.fillSilence(now);
    this.ticked();
  }

  private fillSilence(now: number): void {
    const { idle, host: { output } } = this;
    if (now - idle.due > 5 * FRAME_MS) idle.due = now;
    try {
      for (; idle.due <= now; idle.due += FRAME_MS) output.write(silentFrame(idle.frames++, output.sampleRate));
    } catch {
      // The port reports its own faults, and no audio was lost.
    }
  }
}
