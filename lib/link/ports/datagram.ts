// What the UDP, RTP and USRP ports share.
import { type Socket, createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { messageOf } from '../../settings/values';
import { type Placed, Sequencer } from '../sequencer';
import type { Address, InputPort, InputSink, OnFault } from './port';

/** Room for a second of 48 kHz audio, in case this process is held up. */
const RECEIVE_BUFFER_BYTES = 2 ** 20;

/** How long a packet waits for one that it has overtaken. */
const REORDER_MS = 60;

/** A sequence number further than this from the expected one belongs to a sender that has started again. */
const MAX_JUMP = 100;

/** The programs at the other end mostly speak only IPv4, so a name is looked up as that. */
const familyOf = (host: string): 4 | 6 => (isIPv6(host) ? 6 : 4);

const closeSocket = (socket: Socket | undefined): Promise<void> => new Promise((resolve) => (socket ? socket.close(resolve) : resolve()));

export interface DatagramReader {
  /** Throws if the datagram is malformed. */
  read(datagram: Buffer): void;
  close?(): void;
}

export function datagramInput({ host, port }: Address, createReader: (sink: InputSink) => DatagramReader): InputPort {
  let socket: Socket | undefined;
  let reader: DatagramReader | undefined;
  return {
    async open(sink) {
      reader = createReader(sink);
      socket = createSocket({ type: `udp${familyOf(host)}`, recvBufferSize: RECEIVE_BUFFER_BYTES }, (datagram) => {
        try {
          reader?.read(datagram);
        } catch (error) {
          sink.damaged(`a packet was refused: ${messageOf(error)}`);
        }
      });
      await once(socket.bind(port, host), 'listening');
      socket.on('error', (error) => sink.damaged(error.message));
    },
    close() {
      reader?.close?.();
      return closeSocket(socket);
    },
  };
}

export class DatagramSender {
  private socket?: Socket;
  private target = '';
  private fault?: OnFault;
  private recovery?: NodeJS.Timeout;
  private sent: Promise<unknown> = Promise.resolve();

  constructor(private readonly address: Address) {}

  /** The name is looked up once, so that no frame waits for it. */
  async open(fault: OnFault): Promise<void> {
    const family = familyOf(this.address.host);
    this.target = (await lookup(this.address.host, { family })).address;
    this.fault = fault;
    this.socket = createSocket(`udp${family}`).on('error', (error) => this.failed(error));
  }

  send(datagram: Buffer): void {
    this.sent = new Promise((resolve) => {
      this.socket?.send(datagram, this.address.port, this.target, (error) => resolve(error && this.failed(error)));
    });
  }

  /** The last datagram may be the one that unkeys. */
  async close(): Promise<void> {
    if (this.socket) await this.sent;
    clearTimeout(this.recovery);
    await closeSocket(this.socket);
  }

  /** Only sending again can show that the network is back, so the fault lasts just long enough to end the transmission. */
  private failed(error: Error): void {
    this.fault?.(error.message);
    clearTimeout(this.recovery);
    this.recovery = setTimeout(() => this.fault?.(undefined), 100);
  }
}

/** Puts datagrams in the order of their sequence numbers, which wrap round. */
export class DatagramOrder<Content> {
  private readonly damage = { lost: 0, repeated: 0, reordered: 0 };
  private sequencer?: Sequencer<Placed & { readonly content: Content }>;
  private timer?: NodeJS.Timeout;
  private faults = 0;

  constructor(
    private readonly bits: 16 | 32,
    private readonly sink: InputSink,
    private readonly deliver: (content: Content, missingPackets: number) => void,
  ) {}

  push(sequence: number, content: Content): void {
    const spare = 32 - this.bits;
    const ahead = (((sequence - (this.sequencer?.next ?? 0)) << spare) >> spare);
    if (Math.abs(ahead) > MAX_JUMP) this.restart();
    const offset = this.sequencer ? this.sequencer.next + ahead : sequence;
    this.sequencer ??= new Sequencer(offset, this.damage, (piece, missing) => this.deliver(piece.content, missing));
    this.sequencer.push({ offset, length: 1, content });
    clearTimeout(this.timer);
    if (this.sequencer.waiting) this.timer = setTimeout(() => this.flush(), REORDER_MS);
    this.report();
  }

  /** The next packet may have any number. */
  restart(): void {
    this.flush();
    this.sequencer = undefined;
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.sequencer?.flush();
    this.report();
  }

  private report(): void {
    const { lost, repeated, reordered } = this.damage;
    if (lost + repeated + reordered === this.faults) return;
    this.faults = lost + repeated + reordered;
    this.sink.damaged(`packets so far: ${lost} gaps, ${repeated} repeated, ${reordered} out of order`);
  }
}
