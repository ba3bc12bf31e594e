import { setTimeout as delay } from 'node:timers/promises';
import type { Connection } from './connection';

const MAX_LETTERS = 10_000;
const MAX_BYTES = 16 * 2 ** 20;

/** Mosquitto's own default for what it keeps in flight. */
const MAX_IN_FLIGHT = 20;

/** A broker that has restarted may have forgotten its subscribers, which need a moment to come back. */
const RESUME_MS = 2500;
const FLUSH_MS = 1000;

export interface Letter {
  readonly topic: string;
  readonly text: string;
  /** Called once: when the broker has it, or with an error when it is dropped. */
  readonly settled?: (error?: Error) => void;
}

/** Keeps messages, in order, until a broker has acknowledged them. One that was in flight when a connection broke is sent again. */
export class Outbox {
  private readonly waiting: Letter[] = [];
  private readonly inFlight = new Set<Letter>();
  private waitingBytes = 0;
  private open = false;
  private wasDown = false;
  private timer?: NodeJS.Timeout;

  constructor(private readonly connection: Pick<Connection, 'publish' | 'connected'>) {}

  get size(): number {
    return this.waiting.length + this.inFlight.size;
  }

  /** When it is full, the oldest makes way. */
  post(letter: Letter): void {
    this.waiting.push(letter);
    this.waitingBytes += letter.text.length;
    while (this.size > MAX_LETTERS || this.waitingBytes > MAX_BYTES) {
      this.take().settled?.(new Error('dropped unsent, because too many newer messages are waiting for the broker'));
    }
    this.send();
  }

  up(): void {
    if (this.wasDown) this.timer = setTimeout(() => this.resume(), RESUME_MS);
    else this.resume();
  }

  down(): void {
    clearTimeout(this.timer);
    this.open = false;
    this.wasDown = true;
    this.waiting.unshift(...this.inFlight);
    for (const { text } of this.inFlight) this.waitingBytes += text.length;
    this.inFlight.clear();
  }

  /** A last, brief try, before closing. */
  async flush(): Promise<void> {
    const deadline = performance.now() + FLUSH_MS;
    if (this.connection.connected) this.resume();
    while (this.open && this.size && performance.now() < deadline) await delay(5);
  }

  /** Gives up what has not been acknowledged. */
  close(): Letter[] {
    this.down();
    return this.waiting.splice(0);
  }

  private resume(): void {
    clearTimeout(this.timer);
    this.open = true;
    this.send();
  }

  private take(): Letter {
    const letter = this.waiting.shift() as Letter;
    this.waitingBytes -= letter.text.length;
    return letter;
  }

  private send(): void {
    while (this.open && this.waiting.length && this.inFlight.size < MAX_IN_FLIGHT) {
      const letter = this.take();
      this.inFlight.add(letter);
      this.connection.publish(letter.topic, letter.text, false, () => {
        if (this.inFlight.delete(letter)) letter.settled?.();
        this.send();
      });
    }
  }
}
