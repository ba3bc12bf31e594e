import { setTimeout as delay } from 'node:timers/promises';
import { CORE_RATE } from '../../dsp/blocks';
import { type BrokerAccess, Connection } from '../mqtt/connection';
import { Outbox } from '../mqtt/outbox';
import { levelsFor } from '../receive/selection';
import { type FailureReason, type GatewayStatus, type TransmissionResult, failure, readResult, readStatus } from '../reports';
import { channelIn, topicFor } from '../topics';
import { type Buffering, Outgoing } from './outgoing';

const MAX_PENDING = 1024;
const MAX_GATEWAYS = 16_384;
const MAX_UNSENT_BYTES = 16 * 2 ** 20;

/** Waiting is counted in sweeps, not by the clock, so a busy event loop does not look like a silent gateway. */
const SWEEP_MS = 100;

/** For a gateway to take up a stream or give its result. It allows for the pause in its outbox after reconnecting. */
const ANSWER_MS = 5000;

/** A gateway's own limits on waiting and on transmitting are an hour each at the most. */
const LONGEST_WAIT_MS = 2 * 3600_000;

/** On closing, a page that is with a gateway has this long to go out, and then this long to be taken back. */
const CLOSING_MS = { finish: 3000, cancel: 500 };

/** What the writer of a transmission holds. Once there is a result, it does nothing. */
interface Transmitting {
  write(samples: Float32Array): void;
  /** Some of the audio never came. */
  lost(): void;
  end(cut: boolean): void;
}

interface Pending {
  readonly channel: string;
  readonly outgoing: Outgoing;
  readonly settled: (result: TransmissionResult) => void;
  /** Since it ended, and since then or a gateway last listed it. */
  waitedMs: number;
  unlistedMs: number;
}

/** Sends transmissions and events to channels, and sees that each transmission gets exactly one result. */
export class Sender {
  readonly outbox: Outbox;
  private readonly connection: Connection;
  private readonly pending = new Map<number, Pending>();
  private readonly gateways = new Map<string, GatewayStatus>();
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS);
  private flusher?: NodeJS.Immediate;
  private subscribed = false;
  private outage?: string;

  /** `linkChanged` is told why there is no connection, or nothing when there is one. */
  constructor(
    private readonly access: BrokerAccess,
    private readonly channels: readonly string[],
    private readonly linkChanged: (outage?: string) => void,
  ) {
    this.connection = new Connection(access, {
      up: () => this.up(),
      down: (reason) => this.down(reason),
      message: (topic, payload, retained) => this.message(topic, payload, retained),
    });
    this.outbox = new Outbox(this.connection);
  }

  transmit(channel: string, buffering: Buffering, settled: Pending['settled']): Transmitting {
    const outgoing = new Outgoing(buffering);
    const pending: Pending = { channel, outgoing, settled, waitedMs: 0, unlistedMs: 0 };
    const open = (): boolean => this.pending.get(outgoing.stream) === pending;
    const fail = (reason: FailureReason, message: string): void => void (open() && this.fail(pending, reason, message));
    this.pending.set(outgoing.stream, pending);
    // Audio is never kept for a broker or gateway that may come back, by when it could be stale.
    if (this.outage) fail('broker-lost', `there is no connection to the broker: ${this.outage}`);
    if (this.gateways.get(channel)?.state === 'offline') fail('gateway-lost', 'the gateway is offline');
    if (this.pending.size > MAX_PENDING) fail('queue-full', `${MAX_PENDING} transmissions are already waiting for their results`);
    return {
      write: (samples) => {
        if (!open()) return;
        outgoing.write(samples);
        this.flushSoon();
        const unsentBytes = this.connection.unsentBytes + 4 * (outgoing.length - outgoing.packed);
        if (unsentBytes > MAX_UNSENT_BYTES) fail('queue-full', 'the network cannot keep up');
      },
      lost: () => void (outgoing.live || fail('incomplete', 'some of the audio never reached the node')),
      end: (cut) => {
        if (cut) fail('cut', 'the stream broke off before its end');
        if (!outgoing.length) fail('invalid', 'the stream holds no audio');
        outgoing.ended = true;
        this.flushSoon();
      },
    };
  }

  /** Settles every transmission. What is left in the outbox is the caller's to take. */
  async close(): Promise<void> {
    const answerable = (): boolean => [...this.pending.values()].some(({ channel }) => this.gateways.get(channel)?.canTransmit);
    const waitFor = async (ms: number): Promise<void> => {
      for (const deadline = performance.now() + ms; answerable() && performance.now() < deadline;) await delay(10);
    };
    this.flush();
    await waitFor(CLOSING_MS.finish);
    // A result that crosses the cancellation is the true one.
    for (const pending of this.pending.values()) if (this.gateways.get(pending.channel)?.canTransmit) this.cancel(pending);
    await waitFor(CLOSING_MS.cancel);
    for (const pending of this.pending.values()) this.fail(pending, 'stopped', 'the node was stopped before a result came');
    clearInterval(this.sweeper);
    clearImmediate(this.flusher);
    await this.outbox.flush();
    await this.connection.close();
  }

  private up(): void {
    const { prefix } = this.access;
    const filters = levelsFor(this.channels).flatMap((level) => [topicFor(prefix, level, 'status'), topicFor(prefix, level, 'tx/result')]);
    const ready = (): void => {
      this.subscribed = true;
      this.linkChanged();
      this.flush();
    };
    this.outage = undefined;
    this.outbox.up();
    if (filters.length) this.connection.subscribe(filters, 1).then(ready, () => undefined);
    else ready();
  }

  private down(reason: string): void {
    this.outage = reason;
    this.subscribed = false;
    this.gateways.clear();
    this.outbox.down();
    for (const pending of this.pending.values()) this.fail(pending, 'broker-lost', `the broker was lost before a result came: ${reason}`);
    this.linkChanged(reason);
  }

  private message(topic: string, payload: Buffer, retained: boolean): void {
    const channel = channelIn(topic, this.access.prefix, 'status');
    if (channel) return this.status(channel, readStatus(payload));
    const result = retained ? undefined : readResult(payload);
    const pending = result && this.pending.get(result.stream);
    if (pending && pending.channel === channelIn(topic, this.access.prefix, 'tx/result')) this.settle(pending, result);
  }

  private status(channel: string, status: GatewayStatus | undefined): void {
    this.gateways.delete(channel);
    if (status && this.gateways.size < MAX_GATEWAYS) this.gateways.set(channel, status);
    if (status?.state !== 'offline') return;
    for (const pending of this.pending.values()) {
      if (pending.channel === channel) this.fail(pending, 'gateway-lost', 'the gateway is offline');
    }
  }

  private flushSoon(): void {
    this.flusher ??= setImmediate(() => {
      this.flusher = undefined;
      this.flush();
    });
  }

  private flush(): void {
    if (!this.subscribed) return;
    for (const { channel, outgoing } of this.pending.values()) for (const packet of outgoing.takePackets()) this.publish(channel, packet);
  }

  private publish(channel: string, packet: Buffer): void {
    this.connection.publishAudio(topicFor(this.access.prefix, channel, 'tx/audio'), packet);
  }

  private sweep(): void {
    for (const pending of this.pending.values()) {
      const { channel, outgoing } = pending;
      if (!outgoing.ended || !this.subscribed) continue;
      const gateway = this.gateways.get(channel);
      pending.waitedMs += SWEEP_MS;
      pending.unlistedMs = gateway?.pending?.includes(outgoing.stream) ? 0 : pending.unlistedMs + SWEEP_MS;
      // A gateway that does not list its queue can answer only after it has played the audio.
      const playingMs = outgoing.live || gateway?.canTransmit !== undefined ? 0 : (1000 * outgoing.length) / CORE_RATE;
      if (pending.unlistedMs <= ANSWER_MS + playingMs && pending.waitedMs <= LONGEST_WAIT_MS) continue;
      if (gateway?.canTransmit === false) this.fail(pending, 'no-transmitter', 'the gateway has no output');
      else this.fail(pending, 'no-answer', `no gateway answered on channel ${channel}`);
    }
  }

  private cancel({ channel, outgoing }: Pending): void {
    // A whole stream that no known gateway holds has had its last packet.
    const packet = outgoing.ended && !this.gateways.has(channel) ? undefined : outgoing.cancellation();
    if (packet) this.publish(channel, packet);
  }

  /** What the flow is told has failed must not go out afterwards. */
  private fail(pending: Pending, reason: FailureReason, message: string): void {
    this.cancel(pending);
    this.settle(pending, failure(pending.outgoing.stream, reason, message));
  }

  private settle({ outgoing, settled }: Pending, result: TransmissionResult): void {
    this.pending.delete(outgoing.stream);
    settled(result);
  }
}
