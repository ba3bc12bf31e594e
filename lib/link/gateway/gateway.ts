import { setTimeout as delay } from 'node:timers/promises';
import { messageOf } from '../../settings/values';
import { type BrokerAccess, Connection } from '../mqtt/connection';
import { withoutSecrets } from '../mqtt/fields';
import { Outbox } from '../mqtt/outbox';
import { parsePacket } from '../packet';
import type { InputSink, OnFault, OutputPort } from '../ports/port';
import { type GatewayStatus, type TransmissionResult, readStatus } from '../reports';
import { type Leaf, topicFor } from '../topics';
import type { Fault } from '../transmit/transmission';
import type { TransmitterHost } from '../transmit/transmitter';
import { Downlink } from './downlink';
import type { Equipment } from './equipment';
import type { GatewaySettings } from './fields';
import { Log } from './log';
import { Uplink } from './uplink';

/** Received audio that the network has not taken is dropped beyond this, which is 15 s of it. */
const MAX_UNSENT_BYTES = 2 ** 18;
const MAX_FAULT_LENGTH = 200;

type Part = 'input' | 'output' | 'ptt' | 'carrier' | 'broker';

export interface GatewayListener {
  log?(text: string): void;
  /** The input has ended for good, with its fault if it had one. */
  exhausted?(fault?: string): void;
}

const offline = (reason: string): string => JSON.stringify({ state: 'offline', reason } satisfies GatewayStatus);

/** Bridges one radio to MQTT, both ways. */
export class Gateway {
  private readonly faults: Partial<Record<Part, string>> = {};
  private readonly log = new Log((text) => this.listener.log?.(text), () => this.downlink?.keyed === true);
  private readonly uplink: Uplink;
  private link?: { readonly connection: Connection; readonly outbox: Outbox };
  private downlink?: Downlink;
  private state: 'starting' | 'online' | 'offline' | 'stopping' = 'starting';
  private starting?: Promise<void>;
  private stopping?: Promise<void>;
  private published?: string;

  constructor(
    private readonly access: BrokerAccess,
    private readonly channel: string,
    private readonly equipment: Equipment,
    private readonly settings: GatewaySettings,
    private readonly listener: GatewayListener = {},
  ) {
    const topic = this.topic('rx/audio');
    this.uplink = new Uplink(equipment.carrier, settings.carrierDb, (packet) => {
      if (this.congested) this.log.complain('received audio is being dropped, because the network cannot keep up');
      else this.link?.connection.publishAudio(topic, packet);
    });
  }

  /** Resolves when the ports are open. The broker may come later. Whether or not it fails, call `stop` in the end. */
  start(): Promise<void> {
    return (this.starting ??= this.open());
  }

  /** Unkeys before anything else. Rejects, after closing everything, if the radio may still be keyed. */
  stop(why = 'the gateway was stopped'): Promise<void> {
    return (this.stopping ??= this.shutDown(why));
  }

  private async open(): Promise<void> {
    const { input, output, ptt, carrier } = this.equipment;
    // The keyer comes first, so that a radio which was left keyed is freed even if the rest fails.
    const steps: [Part, (fault: OnFault) => void | Promise<void>][] = [
      ['ptt', (fault) => ptt.open?.(fault)],
      ['output', (fault) => output?.open?.(fault)],
      ['carrier', (fault) => (typeof carrier === 'string' ? undefined : carrier.open?.(fault))],
      ['input', (fault) => input?.open(this.inputSink(fault))],
    ];
    for (const [part, open] of steps) {
      try {
        if (!this.stopping) await open((text) => this.setFault(part, text));
      } catch (cause) {
        throw new Error(`cannot open the ${part}: ${messageOf(cause)}`, { cause });
      }
    }
    if (this.stopping) return;
    if (output) this.downlink = this.createDownlink(output);
    const connection = new Connection(this.access, {
      up: () => void this.up(connection),
      down: (reason) => this.down(reason),
      message: (topic, payload, retained) => this.message(topic, payload, retained),
    }, { topic: this.topic('status'), payload: Buffer.from(offline('lost')), qos: 1, retain: true });
    this.link = { connection, outbox: new Outbox(connection) };
  }

  private get congested(): boolean {
    return (this.link?.connection.unsentBytes ?? 0) > MAX_UNSENT_BYTES;
  }

  private topic(leaf: Leaf): string {
    return topicFor(this.access.prefix, this.channel, leaf);
  }

  private inputSink(fault: OnFault): InputSink {
    return {
      audio: (samples, sampleRate, carrier) => void (this.stopping || this.uplink.audio(samples, sampleRate, carrier)),
      skip: (count) => this.uplink.skip(count),
      end: (cut) => this.uplink.end(cut),
      room: async () => {
        while (!this.stopping && (this.state === 'starting' || this.congested)) await delay(10);
      },
      damaged: (text) => this.log.complain(`input: ${text}`),
      fault,
      exhausted: () => this.listener.exhausted?.(this.faults.input ?? this.faults.broker),
    };
  }

  private createDownlink(output: OutputPort): Downlink {
    const obstacle = (): Fault | undefined => {
      const reason = this.faults.ptt ? 'ptt' : 'output';
      const message = this.faults[reason];
      return message ? { reason, message } : undefined;
    };
    // A carrier detect that has failed cannot say that the channel is clear.
    const busy = (): boolean => this.uplink.carrier === true || this.faults.carrier !== undefined;
    const host: TransmitterHost = { output, keyer: this.equipment.ptt, busy, obstacle, result: (result) => this.result(result) };
    return new Downlink(this.settings, host, () => {
      this.announce();
      this.log.flush();
    });
  }

  private async up(connection: Connection): Promise<void> {
    this.log.say(`connected to ${withoutSecrets(this.access.url)} as channel ${this.channel}`);
    this.downlink?.listenFromNow();
    this.link?.outbox.up();
    try {
      void connection.subscribe([this.topic('status')], 0).catch(() => undefined);
      const granted = !this.downlink || await connection.subscribe([this.topic('tx/audio')], 1);
      if (this.stopping) return;
      this.state = 'online';
      this.published = undefined;
      this.setFault('broker', granted ? undefined : `the broker refused a subscription to ${this.topic('tx/audio')}`);
      this.announce();
    } catch {
      // The connection was lost again, which `down` deals with.
    }
  }

  private down(reason: string): void {
    if (!this.stopping) this.state = 'offline';
    this.link?.outbox.down();
    this.downlink?.abort('broker-lost', 'the gateway lost the broker');
    this.setFault('broker', `no connection to ${withoutSecrets(this.access.url)}: ${reason}`);
  }

  private message(topic: string, payload: Buffer, retained: boolean): void {
    if (topic === this.topic('status')) {
      // The will of an earlier connection can be published long after this one has begun.
      if (!retained && readStatus(payload)?.state === 'offline') this.published = undefined;
      return this.announce();
    }
    if (retained) return this.log.complain('retained audio is never transmitted');
    try {
      this.downlink?.receive(parsePacket(payload));
    } catch (error) {
      this.log.complain(`audio to transmit was refused: ${messageOf(error)}`);
    }
  }

  private result(result: TransmissionResult): void {
    if (result.state === 'sent') this.log.say(`transmitted ${result.seconds} s`);
    else if (result.seconds === undefined) this.log.complain(`a transmission was refused: ${result.message}`);
    else this.log.say(`a transmission failed: ${result.message}`);
    this.link?.outbox.post({ topic: this.topic('tx/result'), text: JSON.stringify(result) });
  }

  private announce(): void {
    if (this.state !== 'online') return;
    const { faults, downlink } = this;
    const status: GatewayStatus = { state: 'online', faults, canTransmit: downlink !== undefined, pending: downlink?.pending };
    const text = JSON.stringify(status);
    if (text !== this.published) this.link?.connection.publish(this.topic('status'), (this.published = text), true);
  }

  private setFault(part: Part, fault: string | undefined): void {
    const text = fault?.slice(0, MAX_FAULT_LENGTH);
    if (this.faults[part] === text || this.stopping) return;
    this.faults[part] = text;
    if (text || part !== 'broker') this.log.say(`${part}: ${text ?? 'working again'}`);
    this.announce();
  }

  private async shutDown(why: string): Promise<void> {
    const { input, output, ptt, carrier } = this.equipment;
    this.state = 'stopping';
    const steps = [
      () => this.downlink?.close(why),
      () => this.starting?.catch(() => undefined),
      () => ptt.close?.(),
      () => output?.close?.(),
      () => input?.close(),
      () => (typeof carrier === 'string' ? undefined : carrier.close?.()),
      () => this.uplink.end(true),
      () => this.signOff(),
    ];
    const errors: unknown[] = [];
    for (const step of steps) await (async () => step())().catch((error: unknown) => errors.push(error));
    if (errors.length) throw errors[0];
  }

  private async signOff(): Promise<void> {
    if (!this.link) return;
    const { connection, outbox } = this.link;
    await outbox.flush();
    outbox.close();
    connection.publish(this.topic('status'), offline('stopped'), true);
    await connection.close();
  }
}
