// Which channels a receiver follows. This file runs in the editor too.
import { quote, toText } from '../../settings/values';
import { toChannelName } from '../topics';

const MAX_LISTED = 1024;
const MAX_SHARES = 1000;

/** Share `index` of `count`, from 1. */
export interface Share {
  readonly index: number;
  readonly count: number;
}

/** Names, separated by commas, in which * stands for any text. */
export function toChannelList(value: unknown): readonly string[] {
  const entries = (Array.isArray(value) ? value.map(toText) : toText(value).split(',')).map((entry) => entry.trim()).filter(Boolean);
  if (!entries.length || entries.length > MAX_LISTED) throw new Error(`list from 1 to ${MAX_LISTED} channels`);
  return [...new Set(entries.map((entry) => (entry === '+' || entry === '#' ? '*' : toChannelName(entry))))];
}

export function toShare(value: unknown): Share {
  const [, index, count] = (/^(\d{1,4}) ?(?:of|\/) ?(\d{1,4})$/.exec(toText(value)) ?? []).map(Number);
  if (!(index >= 1 && index <= count && count <= MAX_SHARES)) throw new Error(`${quote(value)} is not a share such as "2 of 3"`);
  return { index, count };
}

function isPattern(entry: string): boolean {
  return entry.includes('*');
}

function matches(entry: string, name: string): boolean {
  if (!isPattern(entry)) return entry === name;
  const parts = entry.split('*');
  let at = 0;
  for (const [i, part] of parts.entries()) {
    const found = i === parts.length - 1 ? name.length - part.length : name.indexOf(part, at);
    if (found < at || (i === 0 && found > 0) || !name.startsWith(part, found)) return false;
    at = found + part.length;
  }
  return true;
}

/** FNV-1a, then MurmurHash3's finish. Instances of different versions must agree, so this can never change. */
function score(name: string, index: number): number {
  let hash = 0x811c9dc5;
  for (const character of `${index}/${name}`) hash = Math.imul(hash ^ (character.codePointAt(0) as number), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** The share that scores highest has the channel, so adding a share moves only the channels that the new one takes. */
function shareOf(name: string, count: number): number {
  const scores = Array.from({ length: count }, (_, i) => score(name, i + 1));
  return scores.indexOf(Math.max(...scores)) + 1;
}

export function isSelected(name: string, channels: readonly string[], share?: Share): boolean {
  return channels.some((entry) => matches(entry, name)) && (!share || shareOf(name, share.count) === share.index);
}

/** The levels to subscribe to. A pattern needs every channel, since MQTT has no wildcard for part of a name. */
export function levelsFor(channels: readonly string[], share?: Share): string[] {
  return channels.some(isPattern) ? ['+'] : channels.filter((name) => isSelected(name, [name], share));
}

/** The name, where a list is just one. */
export function onlyChannel(channels: readonly string[]): string | undefined {
  return channels.length === 1 && !isPattern(channels[0]) ? channels[0] : undefined;
}
