import { createChip } from '../../lib/chips';
import { messageOf } from '../../lib/settings/values';
import { AudioInput } from '../shared/audio-input';
import { isAudioBuffer } from '../shared/audio-payload';
import { type Behaviour, type NodeContext, defineNode } from '../shared/define-node';
import { type Message, checkRoomFor, passedOn, topicOf } from '../shared/message';
import type { Reply } from './bus';
import { FrameClock } from './clock';
import { type Wiring, form, wiringOf } from './form';
import { Host } from './host';
import { MAX_RAW_BYTES, isRaw, readTransactions } from './transactions';

const IRQS = 0;
const REPLIES = 1;
const AUDIO = 2;

type Fields = typeof form.fields;

/** Bytes are answered with bytes, one object with one object, and a list or a script with a list. */
function replyPayload(payload: unknown, replies: readonly Reply[]): unknown {
  if (isRaw(payload)) return Buffer.from(replies[0].bytes);
  return Array.isArray(payload) || typeof payload === 'string' ? replies.map(({ reading }) => reading) : replies[0].reading;
}

class ChipNode implements Behaviour {
  private readonly hosts = new Map<string, Host>();
  private readonly wiring: Wiring;
  private readonly audio: AudioInput<Fields>;
  private readonly clock = new FrameClock(() => this.tick());
  private started = false;

  constructor(private readonly context: NodeContext<Fields>) {
    const { settings } = context;
    // A crystal that the chip refuses should show on deploying.
    createChip(settings.chip, settings);
    this.wiring = wiringOf(settings);
    this.audio = new AudioInput(context, {
      sampleRate: settings.sampleRate,
      open: (stream) => {
        const listener = this.hostFor(stream.topic, stream.msg).listenTo(stream);
        const end = (cut: boolean): void => {
          listener.end(cut);
          this.clock.start();
        };
        return { ...listener, end };
      },
    });
    this.clock.start();
  }

  input(msg: Message): void | Promise<void> {
    if (this.isAudio(msg)) return this.audio.input(msg);
    const { payload } = msg;
    const transactions = readTransactions(this.wiring.datasheet, payload);
    if (!transactions.length) throw new Error('msg.payload holds no transaction');
    const cause = passedOn(msg);
    const host = this.hostFor(topicOf(msg), cause);
    host.wake(cause);
    this.clock.start();
    return new Promise((resolve, reject) => host.bus.submit(transactions, (replies) => {
      if (!replies) return reject(new Error('the node was stopped before it had finished'));
      if (replies.length) this.context.send(REPLIES, { ...cause, payload: replyPayload(payload, replies) });
      resolve();
    }));
  }

  close(): void {
    this.audio.close();
    this.clock.stop();
    for (const host of this.hosts.values()) host.close();
  }

  private isAudio({ payload, audio }: Message): boolean {
    if (!Buffer.isBuffer(payload)) return isAudioBuffer(payload);
    return audio !== undefined || payload.length > MAX_RAW_BYTES || this.context.settings.pcmFormat !== 'none';
  }

  private hostFor(topic: string, cause: Message): Host {
    const { context } = this;
    checkRoomFor(topic, this.hosts);
    const host = this.hosts.get(topic) ?? new Host(context.settings, this.wiring, {
      irq: (msg, summary) => {
        this.audio.status.report(topic, summary);
        context.send(IRQS, msg);
      },
      audio: (frame) => context.send(AUDIO, frame),
      warn: (text) => context.node.warn(text),
    }, cause);
    this.hosts.set(topic, host);
    return host;
  }

  /** No message causes this, so an error has no `done` to go to, and thrown from a timer it would stop Node-RED. */
  private tick(): boolean {
    try {
      // A script may start a timer or a tone, so the chip of the nameless channel does not wait for a message.
      if (!this.started && this.wiring.script.length) this.hostFor('', {});
      const running = [...this.hosts.values()].filter((host) => host.freeRunning);
      for (const host of running) host.tick();
      return running.length > 0;
    } catch (error) {
      this.context.node.error(messageOf(error));
      return false;
    } finally {
      this.started = true;
    }
  }
}

export default defineNode(form, (context) => new ChipNode(context));
