import { setTimeout as delay } from 'node:timers/promises';
import type { Connection } from './connection';

const MAX_LETTERS = 10_000;
const MAX_BYTES = 16 * 2 ** 20;

/** Mosquitto's own default for what it keeps in flight. */
const MAX_IN_FLIGHT = 20;

/** A broker that has restarted may have forgotten its subscribers, which need a moment to come back. */
const RESUME_MS = 2500;
const FLUSH_MS = 1000;

/** A broker refuses a message that is too big, or forbidden, by hanging up. Sent for ever, it would hold up all the rest. */
const MAX_HANG_UPS = 4;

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
  /** The oldest message in flight when the connection last broke. It is sent alone, so that no other is blamed for it. */
  private suspect?: { readonly letter: Letter; readonly hangUps: number };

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
    const [letter] = this.inFlight;
    this.recall();
    if (!letter) return;
    this.suspect = { letter, hangUps: letter === this.suspect?.letter ? this.suspect.hangUps + 1 : 1 };
    if (this.suspect.hangUps < MAX_HANG_UPS) return;
    this.take().settled?.(new Error(`dropped, because the broker hung up on it ${MAX_HANG_UPS} times; it may be too big, or forbidden`));
  }

  /** A last, brief try, before closing. */
  async flush(): Promise<void> {
    const deadline = performance.now() + FLUSH_MS;
    if (this.connection.connected) this.resume();
    while (this.open && this.size && performance.now() < deadline) await delay(5);
  }

  /** Gives up what has not been acknowledged. */
  close(): Letter[] {
    this.recall();
    return this.waiting.splice(0);
  }

  private recall(): void {
    clearTimeout(this.timer);
    this.open = false;
    this.wasDown = true;
    this.waiting.unshift(...this.inFlight);
    for (const { text } of this.inFlight) this.waitingBytes += text.length;
    this.inFlight.clear();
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
      if (this.suspect && this.inFlight.has(this.suspect.letter)) return;
      const letter = this.take();
      this.inFlight.add(letter);
      this.connection.publish(letter.topic, letter.text, false, () => {
        if (this.inFlight.delete(letter)) letter.settled?.();
        this.send();
      });
    }
  }
}
