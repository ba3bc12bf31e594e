// Hamlib's rigctld: one command a line over TCP. It leaves the radio keyed when a client goes away.
import { type Socket, connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { messageOf, quote } from '../../settings/values';
import type { Address, CarrierSource, Keyer, OnFault } from './port';

/** A radio on a slow serial line answers within a few hundred milliseconds. */
const ANSWER_MS = 1500;
const RETRY_MS = 250;
const POLL_MS = 50;
const CLOSING_MS = 3000;
const MAX_LINE_LENGTH = 256;

const UNKEY = 'T 0';

const ERRORS: Readonly<Record<string, string>> = {
  '-1': 'invalid parameter; was it started with a PTT type, such as -P RIG?', '-2': 'invalid configuration', '-4': 'not implemented',
  '-5': 'the radio did not answer', '-6': 'input or output error', '-8': 'protocol error', '-9': 'the radio rejected it',
  '-11': 'not available',
};

function refusal(command: string, answer: string): Error {
  const code = /^RPRT (-\d+)$/.exec(answer)?.[1];
  return new Error(`rigctld answered "${command}" with ${quote(answer)}${code && ERRORS[code] ? ` (${ERRORS[code]})` : ''}`);
}

/** A connection that is made when it is needed, and given up at the first doubt. */
class Line {
  private socket?: Socket;
  private readonly asked: { settle(answer: string | Error): void }[] = [];

  /** `lastWords` follow whatever is unanswered on a connection that is given up. */
  constructor(private readonly address: Address, private readonly lost: (error: Error) => void, private readonly lastWords = '') {}

  ask(command: string): Promise<string> {
    const socket = (this.socket ??= this.connect());
    return new Promise((resolve, reject) => {
      // After the timer, one more look at the socket, in case it was this process that was held up.
      const timer = setTimeout(() => setImmediate(() => {
        if (this.asked.includes(question)) this.drop(new Error(`rigctld did not answer "${command}" within ${ANSWER_MS} ms`));
      }), ANSWER_MS);
      const question = {
        settle(answer: string | Error): void {
          clearTimeout(timer);
          if (answer instanceof Error) reject(answer);
          else resolve(answer);
        },
      };
      this.asked.push(question);
      socket.write(`${command}\n`);
    });
  }

  drop(error: Error): void {
    const { socket } = this;
    if (!socket) return;
    this.socket = undefined;
    // Closing outright would reset the connection at rigctld's first answer, and the last words could be lost.
    if (this.asked.length && socket.readyState === 'open') socket.end(this.lastWords).unref().setTimeout(60_000, () => socket.destroy());
    else socket.destroy();
    for (const question of this.asked.splice(0)) question.settle(error);
    this.lost(error);
  }

  private connect(): Socket {
    const socket = connect({ ...this.address, noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 }).setEncoding('latin1');
    const drop = (text: string): void => void (this.socket === socket && this.drop(new Error(text)));
    let partial = '';
    socket.on('data', (text: string) => {
      if (this.socket !== socket) return;
      const lines = (partial + text).split('\n');
      partial = lines.pop() as string;
      for (const line of lines) this.asked.shift()?.settle(line.trim());
      if (partial.length > MAX_LINE_LENGTH) drop('what answers on that port is not rigctld');
    });
    socket.on('error', (error: NodeJS.ErrnoException) => drop(`cannot reach rigctld: ${error.message || error.code}`));
    socket.on('close', () => drop('rigctld closed the connection'));
    return socket;
  }
}

/** Keys through rigctld. From the start, and after any fault, it asks for the radio to be unkeyed until that is confirmed. */
export class RigctldKeyer implements Keyer {
  private readonly line: Line;
  private fault?: OnFault;
  private retry?: NodeJS.Timeout;
  private mayBeKeyed = false;
  /** Counts the commands, so that an old answer is not taken for the state of the radio. */
  private commands = 0;

  constructor(address: Address) {
    // A rigctld that was held up would otherwise act on the old connection's "T 1" after the new one's "T 0".
    this.line = new Line(address, (error) => this.failed(error), `${UNKEY}\n`);
  }

  async open(fault: OnFault): Promise<void> {
    this.fault = fault;
    await this.set(false).catch(() => undefined);
  }

  async set(on: boolean): Promise<void> {
    const command = on ? 'T 1' : UNKEY;
    const count = ++this.commands;
    clearTimeout(this.retry);
    this.mayBeKeyed ||= on;
    const answer = await this.line.ask(command);
    if (answer !== 'RPRT 0') throw this.failed(refusal(command, answer));
    if (on || count !== this.commands) return;
    this.mayBeKeyed = false;
    this.fault?.(undefined);
  }

  async close(): Promise<void> {
    const deadline = performance.now() + CLOSING_MS;
    let problem = '';
    this.fault = undefined;
    clearTimeout(this.retry);
    while (this.mayBeKeyed && performance.now() < deadline) {
      await this.set(false).catch((error: unknown) => ((problem = messageOf(error)), delay(RETRY_MS)));
    }
    this.line.drop(new Error('the gateway is stopping'));
    if (this.mayBeKeyed) throw new Error(`THE RADIO MAY STILL BE KEYED: ${problem}`);
  }

  private failed(error: Error): Error {
    clearTimeout(this.retry);
    if (this.fault) this.retry = setTimeout(() => this.set(false).catch(() => undefined), RETRY_MS);
    this.fault?.(error.message);
    return error;
  }
}

/** Polls rigctld's carrier detect, on a connection of its own, so that a slow answer never delays unkeying. */
export class RigctldCarrier implements CarrierSource {
  carrier: boolean | undefined;
  private readonly line: Line;
  private timer?: NodeJS.Timeout;
  private fault?: OnFault;

  constructor(address: Address) {
    this.line = new Line(address, () => (this.carrier = undefined));
  }

  open(fault: OnFault): Promise<void> {
    this.fault = fault;
    return this.poll();
  }

  close(): void {
    this.fault = undefined;
    clearTimeout(this.timer);
    this.line.drop(new Error('the gateway is stopping'));
  }

  private async poll(): Promise<void> {
    const command = '\\get_dcd';
    try {
      const answer = await this.line.ask(command);
      if (answer !== '0' && answer !== '1') throw refusal(command, answer);
      this.carrier = answer === '1';
      this.fault?.(undefined);
    } catch (error) {
      this.carrier = undefined;
      this.fault?.(messageOf(error));
    }
    if (this.fault) this.timer = setTimeout(() => void this.poll(), this.carrier === undefined ? RETRY_MS : POLL_MS);
  }
}
