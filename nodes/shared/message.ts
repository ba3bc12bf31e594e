import { randomUUID } from 'node:crypto';
import { quote } from '../../lib/settings/values';

/** Anything can arrive on a wire, so every property is unknown until it has been checked. */
export type Message = Record<string, unknown>;

const MAX_TOPIC_LENGTH = 1024;

/** How many channels one node follows at once. */
export const MAX_CHANNELS = 1024;

/** The channel of a message. One with no topic is on the channel named "". */
export function topicOf({ topic }: Message): string {
  if (topic === undefined || topic === null) return '';
  if (typeof topic === 'number') return String(topic);
  if (typeof topic !== 'string' || topic.length > MAX_TOPIC_LENGTH) {
    throw new Error(`msg.topic names the channel and must be text of up to ${MAX_TOPIC_LENGTH} characters, not ${quote(topic)}`);
  }
  return topic;
}

/** Throws if following this channel too would take a node past its limit. */
export function checkRoomFor(topic: string, channels: ReadonlyMap<string, unknown>): void {
  if (channels.size >= MAX_CHANNELS && !channels.has(topic)) {
    throw new Error(`no room for channel ${quote(topic)}: a node follows at most ${MAX_CHANNELS} at once`);
  }
}

/** The properties of a message that pass through to those made from it. */
export function passedOn(msg: Message): Message {
  const { payload, audio, irq, encoder, ...rest } = msg;
  return rest;
}

/** `time` is when the event happened, in Unix milliseconds. */
export function irqMessage(cause: Message, event: { readonly type: string }, time: number): Message {
  return { ...passedOn(cause), irq: event.type, payload: { ...event, time: new Date(time).toISOString(), id: randomUUID() } };
}
