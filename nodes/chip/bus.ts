import type { Chip } from '../../lib/chips';
import { type Datasheet, wordOf } from '../../lib/chips/core/register';
import { type Named, nameBits } from './readings';
import { MAX_TRANSACTIONS, type Transaction, registerAt } from './transactions';

interface Reading extends Named {
  readonly register: string;
  readonly address: number;
  readonly value: number;
}

export interface Reply {
  readonly bytes: Uint8Array;
  readonly reading: Reading;
}

interface Job {
  readonly transactions: readonly Transaction[];
  readonly replies: Reply[];
  next: number;
  finish(replies: readonly Reply[] | undefined): void;
}

/** Runs each message's transactions in turn, pausing where they say, in the chip's time. */
export class Bus {
  /** Samples until the pause in hand is over, or 0 if there is none. */
  pause = 0;
  private readonly jobs: Job[] = [];
  private waiting = 0;

  constructor(private readonly chip: Chip, private readonly datasheet: Datasheet, private readonly sampleRate: number) {}

  /** `finish` gets no replies if the bus is closed first. */
  submit(transactions: readonly Transaction[], finish: Job['finish']): void {
    if (this.waiting + transactions.length > MAX_TRANSACTIONS) {
      throw new Error(`at most ${MAX_TRANSACTIONS} transactions can wait for one chip`);
    }
    this.waiting += transactions.length;
    this.jobs.push({ transactions, replies: [], next: 0, finish });
    this.resume();
  }

  /** `count` is no more than the pause. */
  elapse(count: number): void {
    if (!this.pause) return;
    this.pause -= count;
    this.resume();
  }

  close(): void {
    for (const { finish } of this.jobs.splice(0)) finish(undefined);
  }

  private resume(): void {
    while (this.jobs.length && !this.pause) {
      const job = this.jobs[0];
      const transaction = job.transactions.at(job.next++);
      if (!transaction) {
        this.jobs.shift();
        this.waiting -= job.transactions.length;
        job.finish(job.replies);
      } else if ('waitMs' in transaction) {
        this.pause = Math.ceil((transaction.waitMs * this.sampleRate) / 1000);
      } else {
        job.replies.push(...this.transfer(transaction.bytes));
      }
    }
  }

  private transfer(sent: readonly number[]): Reply[] {
    const bytes = this.chip.transfer(sent);
    const [address] = sent;
    const entry = bytes.length ? registerAt(this.datasheet, address) : undefined;
    if (!entry) return [];
    const value = wordOf(bytes);
    return [{ bytes, reading: { register: entry[0], address, value, ...nameBits([[entry[1], value]]) } }];
  }
}
