import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { type IClientOptions, type MqttClient, connect } from 'mqtt';
import { messageOf } from '../../settings/values';

/** A broker that has gone quiet is given up after one and a half times this. */
const KEEPALIVE_SECONDS = 10;
const CONNECT_TIMEOUT_MS = 10_000;
const RETRY_MS = 1000;
const GOODBYE_MS = 1000;

/** Nothing is subscribed to this. Unsubscribing from it gets an answer from any broker, under any access list. */
const PROBE_FILTER = 'radio-signalling/probe';

export interface BrokerAccess {
  readonly url: string;
  readonly prefix: string;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: Pick<IClientOptions, 'ca' | 'cert' | 'key' | 'rejectUnauthorized' | 'servername'>;
}

interface ConnectionListener {
  /** Connected, with a clean session: the time to subscribe. */
  up(): void;
  /** Called when a connection is lost, and when attempts begin to fail or fail in a new way. */
  down(reason: string): void;
  message(topic: string, payload: Buffer, retained: boolean): void;
  /** Called after each message. No more are read until it calls `next`. */
  pace?(next: () => void): void;
}

function reasonOf(error: Error): string {
  // A name with both an IPv4 and an IPv6 address fails with an AggregateError that has no message.
  return error instanceof AggregateError ? messageOf(error.errors[0]) : error.message;
}

/**
 * A connection to a broker that keeps trying. Each attempt has a client of its own, because one that reconnects by itself
 * replays what it had been given, and old audio must never be sent.
 */
export class Connection {
  private readonly clientId = `radio${randomBytes(8).toString('hex')}`;
  private client?: MqttClient;
  private retry?: NodeJS.Timeout;
  private lastReason?: string;
  private closed = false;

  constructor(
    private readonly access: BrokerAccess,
    private readonly listener: ConnectionListener,
    private readonly will?: IClientOptions['will'],
  ) {
    this.retry = setTimeout(() => this.attempt());
  }

  get connected(): boolean {
    return this.client?.connected === true;
  }

  /** How far the network has fallen behind with what it was given. */
  get unsentBytes(): number {
    return this.client?.stream.writableLength ?? 0;
  }

  /** Resolves to whether the broker granted them all. Rejects if the connection is lost first. */
  subscribe(filters: readonly string[], qos: 0 | 1): Promise<boolean> {
    return new Promise((resolve, reject) => {
      if (!this.client?.connected) return reject(new Error('not connected'));
      this.client.subscribe([...filters], { qos }, (error, _granted, answer) => (error && !answer ? reject(error) : resolve(!error)));
    });
  }

  unsubscribe(filter: string, done?: () => void): void {
    if (this.connected) this.client?.unsubscribe(filter, (error) => error || done?.());
  }

  /** Calls back when the broker answers, which it does behind everything that it has queued for this connection. */
  probe(answered: () => void): void {
    this.unsubscribe(PROBE_FILTER, answered);
  }

  /** At most once, and now or never. */
  publishAudio(topic: string, packet: Buffer): void {
    if (this.connected) this.client?.publish(topic, packet);
  }

  /** At QoS 1. `acknowledged` is not called if the connection is lost first. */
  publish(topic: string, text: string, retain: boolean, acknowledged?: () => void): void {
    if (this.connected) this.client?.publish(topic, text, { qos: 1, retain }, (error) => error || acknowledged?.());
  }

  /** Says goodbye, so that the will is not published, unless the broker is too slow to hear it. */
  async close(): Promise<void> {
    const { client } = this;
    this.closed = true;
    this.client = undefined;
    clearTimeout(this.retry);
    if (client?.connected) await Promise.race([client.endAsync().catch(() => undefined), delay(GOODBYE_MS, undefined, { ref: false })]);
    client?.end(true);
    client?.stream.destroy();
  }

  private attempt(): void {
    try {
      this.watch((this.client = connect(this.options())));
    } catch (error) {
      // A certificate or key that cannot be parsed is thrown, not emitted.
      this.lost(messageOf(error));
    }
  }

  private options(): IClientOptions {
    const { access, clientId, will } = this;
    const url = new URL(access.url);
    const protocol = url.protocol.slice(0, -1) as 'mqtt' | 'mqtts' | 'ws' | 'wss';
    const overWebSocket = protocol === 'ws' || protocol === 'wss';
    const password = access.password || decodeURIComponent(url.password) || undefined;
    return {
      ...access.tls,
      protocol, clientId, will, password,
      // The library puts a WebSocket's host back in a URL, and gives any other to the resolver.
      host: overWebSocket ? url.hostname : url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port) || undefined,
      path: overWebSocket ? url.pathname + url.search : undefined,
      wsOptions: { ...access.tls, perMessageDeflate: false },
      // MQTT 3.1.1 allows no password without a name.
      username: access.username || decodeURIComponent(url.username) || (password && ''),
      keepalive: KEEPALIVE_SECONDS, connectTimeout: CONNECT_TIMEOUT_MS, reconnectPeriod: 0, resubscribe: false, queueQoSZero: false,
    };
  }

  private watch(client: MqttClient): void {
    let reason = 'the broker closed the connection';
    const current = (): boolean => this.client === client;
    client.on('error', (error) => {
      reason = reasonOf(error);
      client.stream.destroy();
    });
    client.on('message', (topic, payload, { retain }) => current() && this.listener.message(topic, payload, retain));
    const { pace } = this.listener;
    if (pace) client.handleMessage = (_packet, next) => pace(next);
    client.once('connect', () => {
      // Nagle's algorithm would hold a frame back for up to 40 ms. WebSockets turn it off themselves.
      (client.stream as Partial<Socket>).setNoDelay?.(true);
      this.lastReason = undefined;
      if (current()) this.listener.up();
    });
    client.once('close', () => {
      client.end(true);
      // A connection that times out is closed before its error is emitted.
      process.nextTick(() => current() && this.lost(reason));
    });
  }

  private lost(reason: string): void {
    this.client = undefined;
    if (reason !== this.lastReason) this.listener.down((this.lastReason = reason));
    if (!this.closed) this.retry = setTimeout(() => this.attempt(), RETRY_MS);
  }
}
