import { type Entry, asideKey } from '../book/book';
import type { Heard } from '../calls';
import { TOLERANCE_FIELD } from './fields';
import { matchEntries, nearestEntry } from './match';

/** Keys further apart than this belong to different codes. */
const KEY_GAP_SECONDS = 3;
const MAX_KEY_RUNS = 1024;

interface Lookup {
  /** The entries that the event is for, the closest first. */
  readonly entries: readonly Entry[];
  /** What was called, where one entry takes in several codes. */
  readonly code?: string;
}

/** Says who a call is for. */
export class Directory {
  /** By channel: the DTMF keys so far, while they could still become a listed code. */
  private readonly keyRuns = new Map<string, { keys: string; at: number }>();

  constructor(public entries: readonly Entry[], private readonly tolerancePercent = TOLERANCE_FIELD.default) {}

  lookUp(event: Heard, channel = ''): Lookup {
    if (event.type === 'dtmf') return this.followKey(event, channel);
    const entries = matchEntries(this.entries, event, this.tolerancePercent);
    return { entries, code: event.type === 'selcall' && typeof event.code === 'string' ? event.code : undefined };
  }

  /** The event with the nearest entry named. */
  unlisted(event: Heard): Heard {
    return { ...event, ...nearestEntry(this.entries, event) };
  }

  /** The event with its name and other columns, or else with its nearest entry. */
  named(event: Heard, channel = ''): Heard {
    const { entries } = this.lookUp(event, channel);
    return entries.length ? alertFor(event, entries[0], entries) : this.unlisted(event);
  }

  /** A code is called by the key that completes it, as in a pager, unless a longer code begins the same way. */
  private followKey({ digit, at }: Heard, channel: string): Lookup {
    if (typeof digit !== 'string' || digit.length !== 1 || typeof at !== 'number') return { entries: [] };
    const run = this.keyRuns.get(channel);
    const keys = (run && at > run.at && at - run.at <= KEY_GAP_SECONDS ? run.keys : '') + digit;
    const begun = this.entries.filter(({ address }) => address.type === 'dtmf' && address.code.startsWith(keys));
    const complete = begun.length > 0 && begun.every(({ address }) => 'code' in address && address.code === keys);
    this.keyRuns.delete(channel);
    if (complete) return { entries: begun };
    // A run that has gone wrong stays wrong until it ends, so that 9123 does not call 123.
    if (begun.length || digit !== '#') this.keyRuns.set(channel, { keys: begun.length ? keys : '!', at });
    if (this.keyRuns.size > MAX_KEY_RUNS) this.keyRuns.delete(this.keyRuns.keys().next().value as string);
    return { entries: [] };
  }
}

/** Listing more names in each of a group call's alerts would take memory as their number squared. */
const MAX_NAMES = 100;

/** The event as an alert for one of the entries that it reached. */
export function alertFor(event: Heard, entry: Entry, reached: readonly Entry[]): Heard {
  // These may be left from an earlier directory that did not list the call.
  const { name, names, nearest, nearestPercent, ...own } = event;
  const columns = Object.entries(entry.columns).map(([key, text]) => [Object.hasOwn(own, key) ? asideKey(key) : key, text]);
  const all = [...new Set(reached.slice(0, MAX_NAMES).map((each) => each.name))];
  return { ...own, name: entry.name, ...(all.length > 1 && { names: all }), ...Object.fromEntries(columns), ...own };
}
