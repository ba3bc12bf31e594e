const COMPLAINT_INTERVAL_MS = 5000;
const MAX_HELD_LINES = 200;

/** Writing to a terminal that is paused, or to a full pipe, stops the whole process. So nothing is written while keyed. */
export class Log {
  private readonly held: string[] = [];
  private complaints = { at: -Infinity, unsaid: 0 };

  constructor(private readonly write: (text: string) => void, private readonly keyed: () => boolean) {}

  say(text: string): void {
    if (this.held.push(text) > MAX_HELD_LINES) this.held.shift();
    this.flush();
  }

  /** For what can happen with every packet. */
  complain(text: string): void {
    const { at, unsaid } = this.complaints;
    if (performance.now() - at < COMPLAINT_INTERVAL_MS) return void this.complaints.unsaid++;
    this.complaints = { at: performance.now(), unsaid: 0 };
    this.say(unsaid ? `${text} (and ${unsaid} more complaints since the last)` : text);
  }

  flush(): void {
    if (!this.keyed()) for (const text of this.held.splice(0)) this.write(text);
  }
}
