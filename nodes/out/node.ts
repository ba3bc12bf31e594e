import { randomUUID } from 'node:crypto';
import { isSelected, onlyChannel } from '../../lib/link/receive/selection';
import { type TransmissionResult, failure } from '../../lib/link/reports';
import { toChannelName, topicFor } from '../../lib/link/topics';
import { Sender } from '../../lib/link/transmit/sender';
import { isRecord, messageOf, naming, quote } from '../../lib/settings/values';
import { accessTo } from '../broker/access';
import { AudioInput } from '../shared/audio-input';
import { type Behaviour, type NodeContext, defineNode } from '../shared/define-node';
import { type Message, irqMessage, passedOn, topicOf } from '../shared/message';
import { StatusLine } from '../shared/status';
import type { Listener, StreamView } from '../shared/stream';
import { form } from './form';
import { collect, leave } from './handover';

const MAX_EVENT_LENGTH = 2 ** 20;
const REMEMBERED_STREAMS = 4096;
const MAX_ID_LENGTH = 256;

const IGNORED: Listener<unknown> = { push() {}, end() {} };

const keyOf = (topic: string, id = ''): string => `${topic}\0${id.slice(0, MAX_ID_LENGTH)}`;

class RadioOut implements Behaviour {
  private readonly sender: Sender;
  private readonly audio: AudioInput<typeof form.fields>;
  private readonly prefix: string;
  /** The streams that have begun, so that the rest of one that broke off is not taken for another. */
  private readonly begun: Set<string>;
  /** Results that are held back, from when the node begins to close, or until the flow has started. */
  private held?: Message[];
  private readonly starting: NodeJS.Immediate;
  private outage?: string;

  constructor(private readonly context: NodeContext<typeof form.fields>) {
    const { RED, node, settings, status } = context;
    const access = accessTo(RED, settings.broker);
    const { results, letters, begun } = collect(RED, node.id);
    this.prefix = access.prefix;
    this.begun = begun;
    this.sender = new Sender(access, settings.channel, (outage) => this.linkChanged(outage));
    const settled = (error?: Error): void => error && node.error(`an event was ${error.message}`);
    for (const letter of letters) this.sender.outbox.post({ ...letter, settled });
    this.held = [...results];
    this.starting = setImmediate(() => this.release());
    // This node's status tells of the link, so that of its audio is not shown.
    const unseen = new StatusLine(node);
    unseen.close();
    this.audio = new AudioInput({ ...context, status: unseen }, { overlapping: true, open: (stream) => this.open(stream) });
    status.show('yellow', 'ring', 'connecting');
  }

  input(msg: Message): void | Promise<void> {
    const { payload, audio, irq } = msg;
    if (isRecord(payload) && (typeof irq === 'string' || typeof payload.type === 'string')) return this.publishEvent(msg, payload);
    try {
      return this.audio.input(msg);
    } catch (error) {
      // Without its first frame, a page could call the wrong address.
      const id = isRecord(audio) ? audio.stream : undefined;
      const key = (typeof id === 'string' || typeof id === 'number') && keyOf(topicOf(msg), String(id));
      if (key && !this.begun.has(key)) this.refuse(key, msg, error);
      // Frames still in flight as the flow stops belong to a transmission that already has its result.
      else if (key && this.audio.isClosed) return;
      throw error;
    }
  }

  async close(): Promise<void> {
    const { RED, node } = this.context;
    clearImmediate(this.starting);
    const results = (this.held ??= []);
    this.audio.close();
    await this.sender.close();
    const letters = this.sender.outbox.close();
    for (const letter of letters) letter.settled?.();
    if (letters.length) node.warn(`${letters.length} events have not reached the broker; they are lost unless this node is deployed again`);
    const [wires = []] = (node as { wires?: string[][] }).wires ?? [];
    if (wires.every((id) => RED.nodes.getNode(id))) this.release();
    else if (results.length) node.warn(`${results.length} transmissions ended as the flow stopped; their results follow if it starts again`);
    leave(RED, node.id, { results, letters, begun: this.begun });
  }

  private channelOf(msg: Message, allowed: readonly string[]): string {
    if (!allowed.length) throw new Error('no channel is set on the node, so it does not transmit');
    const channel = onlyChannel(allowed) ?? naming('msg.topic', () => toChannelName(topicOf(msg)));
    if (!isSelected(channel, allowed)) throw new Error(`msg.topic is ${quote(channel)}, which is not one of the node's channels`);
    return channel;
  }

  private publishEvent(msg: Message, event: Record<string, unknown>): Promise<void> {
    const { channel } = this.context.settings;
    const topic = topicFor(this.prefix, this.channelOf(msg, channel.length ? channel : ['*']), 'rx/event');
    const text = naming('the event is not plain JSON', () =>
      JSON.stringify({ ...event, type: event.type ?? msg.irq, time: event.time ?? new Date().toISOString(), id: event.id ?? randomUUID() }));
    if (text.length > MAX_EVENT_LENGTH) throw new Error(`an event has at most ${MAX_EVENT_LENGTH} characters, not ${text.length}`);
    return new Promise((resolve, reject) => {
      const settled = (error?: Error): void => (error ? reject(new Error(`the event was ${error.message}`)) : resolve());
      this.sender.outbox.post({ topic, text, settled });
      if (this.outage) this.showOutage();
    });
  }

  private open({ topic, id, msg, origin }: StreamView<unknown>): Listener<unknown> {
    const { settings, status } = this.context;
    const key = keyOf(topic, id);
    if (origin > 0 && this.begun.has(key)) return IGNORED;
    const cause = passedOn(msg);
    let channel: string;
    try {
      channel = this.channelOf(cause, settings.channel);
    } catch (error) {
      this.refuse(key, cause, error);
      throw error;
    }
    this.remember(key);
    status.show('blue', 'dot', `sending on ${channel}`);
    const transmitting = this.sender.transmit(channel, settings.buffering, (result) => this.report(cause, channel, result));
    return {
      push: transmitting.write,
      markLost: transmitting.lost,
      end(cut) {
        // Live audio can be joined part-way, but a page cannot, and only by now is it certain which this is.
        if (origin > 0 && !cut) transmitting.lost();
        transmitting.end(cut);
      },
    };
  }

  private remember(key: string): void {
    const { begun } = this;
    if (begun.add(key).size > REMEMBERED_STREAMS) begun.delete(begun.values().next().value as string);
  }

  private refuse(key: string, cause: Message, error: unknown): void {
    this.remember(key);
    this.report(cause, undefined, failure(0, 'invalid', messageOf(error)));
  }

  private report(cause: Message, channel: string | undefined, { stream, ...result }: TransmissionResult): void {
    const { status, send } = this.context;
    const msg = irqMessage({ topic: channel, ...cause }, { ...result, ...(channel && { channel }) }, Date.now());
    if (result.state === 'sent') status.show('green', 'dot', `sent on ${channel}`);
    else status.show('red', 'dot', `failed: ${result.reason}`);
    if (this.held) this.held.push(msg);
    else send(0, msg);
  }

  private release(): void {
    for (const msg of this.held?.splice(0) ?? []) this.context.send(0, msg);
    this.held = undefined;
  }

  private linkChanged(outage: string | undefined): void {
    this.outage = outage;
    if (!outage) return this.context.status.show('green', 'ring', 'connected');
    this.context.node.warn(`broker disconnected: ${outage}`);
    this.showOutage();
  }

  private showOutage(): void {
    const { size } = this.sender.outbox;
    this.context.status.show('red', 'ring', size ? `disconnected: ${size} events waiting` : `disconnected: ${this.outage}`);
  }
}

export default defineNode(form, (context) => new RadioOut(context));
