import { checkRoomFor } from './message';

const MAX_WAITING = 5000;

/** Runs the jobs of each channel one after another, so that two clips on one channel never interleave. */
export class TopicQueue {
  private readonly tails = new Map<string, Promise<unknown>>();
  private waiting = 0;

  constructor(private readonly closed: AbortSignal) {}

  /** On an idle channel the job runs at once, and one that returns no promise costs none. */
  run(topic: string, job: () => void | Promise<void>): void | Promise<void> {
    checkRoomFor(topic, this.tails);
    const before = this.tails.get(topic);
    const pending = before ? this.after(before, job) : job();
    if (!pending) return;
    const release = (): void => void (this.tails.get(topic) === tail && this.tails.delete(topic));
    const tail: Promise<void> = pending.then(release, release);
    this.tails.set(topic, tail);
    return pending;
  }

  private after(before: Promise<unknown>, job: () => void | Promise<void>): Promise<void> {
    if (this.waiting >= MAX_WAITING) throw new Error(`${MAX_WAITING} messages are already waiting for earlier audio to finish`);
    this.waiting++;
    return before.then(() => {
      this.waiting--;
      this.closed.throwIfAborted();
      return job();
    });
  }
}
