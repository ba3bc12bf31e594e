// Topics are PREFIX/CHANNEL/LEAF. This file runs in the editor too.
import { quote, toText } from '../settings/values';

export const DEFAULT_PREFIX = 'radio';

export type Leaf = 'rx/audio' | 'rx/event' | 'tx/audio' | 'tx/result' | 'status';

const MAX_NAME_LENGTH = 128;
const MAX_PREFIX_LEVELS = 16;

/** A broker drops a client that uses a control character, a non-character or half a surrogate pair in a topic. */
const NOT_IN_TOPICS = /[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/u;

export function isChannelName(name: string): boolean {
  return name.length > 0 && name.length <= MAX_NAME_LENGTH && !/[/+#]/.test(name) && !NOT_IN_TOPICS.test(name);
}

/** A channel is one level of a topic, so that its name can never reach another channel or another leaf. */
export function toChannelName(value: unknown): string {
  const name = toText(value);
  if (!isChannelName(name)) {
    throw new Error(`${quote(value)} cannot name a channel: use 1 to ${MAX_NAME_LENGTH} characters, without /, + or #`);
  }
  return name;
}

export function toPrefix(value: unknown): string {
  const prefix = toText(value).replace(/\/$/, '');
  const levels = prefix.split('/', MAX_PREFIX_LEVELS + 1);
  if (levels.length > MAX_PREFIX_LEVELS || !levels.every(isChannelName) || prefix.startsWith('$')) {
    throw new Error(`${quote(value)} cannot begin a topic: use names joined by /, without + or #`);
  }
  return prefix;
}

export function toTopicFilter(value: unknown): string {
  const filter = toText(value);
  if (filter.startsWith('$share/')) {
    throw new Error('a shared subscription deals one channel out to several subscribers, so none can decode it');
  }
  const valid = (level: string, i: number, all: string[]): boolean =>
    level === '' || level === '+' || isChannelName(level) || (level === '#' && i === all.length - 1);
  if (filter.length > MAX_NAME_LENGTH * MAX_PREFIX_LEVELS || !filter.split('/').every(valid)) {
    throw new Error(`${quote(value)} is not an MQTT topic filter`);
  }
  return filter;
}

export function topicFor(prefix: string, channel: string, leaf: Leaf): string {
  return `${prefix}/${channel}/${leaf}`;
}

/** The channel of a topic that is PREFIX/CHANNEL/LEAF. */
export function channelIn(topic: string, prefix: string, leaf: Leaf): string | undefined {
  const channel = topic.slice(prefix.length + 1, -leaf.length - 1);
  return isChannelName(channel) && topic === topicFor(prefix, channel, leaf) ? channel : undefined;
}
