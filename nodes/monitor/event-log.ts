import { newStreamId } from '../../lib/audio/frame';
import { type SignalEvent, describeEvent } from '../../lib/signalling/events';
import type { LoggedEvent } from './protocol';
import type { Trace } from './trace';

const KEPT_EVENTS = 30;
const MAX_TEXT_LENGTH = 80;

type Event = Readonly<Record<string, unknown>>;

/** Copied by the letter, since a slice would keep the whole of a huge string alive. */
function short(value: unknown): string {
  return typeof value === 'string' ? [...value.slice(0, MAX_TEXT_LENGTH)].join('') : '';
}

function textOf(event: Event): string {
  try {
    const text = short(describeEvent(event as unknown as SignalEvent));
    if (text && !/undefined|NaN/.test(text)) return text;
  } catch {
    // An event made by hand may lack what a decoder's has.
  }
  return short(event.state) || (Array.isArray(event.flags) ? short(event.flags.slice(0, 8).map(short).join(' ')) : '');
}

function detailOf({ toneSet, levelDb, snrDb, reason, nearest }: Event): string {
  const db = (label: string, value: unknown): string => (Number.isFinite(value) ? `${label}${Math.round(value as number)} dB` : '');
  return [short(toneSet), db('', levelDb), db('SNR ', snrDb), short(reason), short(nearest) && `nearest: ${short(nearest)}`].filter(Boolean).join(', ');
}

/** The latest events of one channel. */
export class EventLog {
  revision = '';
  private entries: { readonly id: string; readonly event: LoggedEvent }[] = [];

  get events(): LoggedEvent[] {
    return this.entries.map(({ event }) => event);
  }

  add(heard: Event, trace: Trace | undefined): void {
    const id = short(heard.id);
    const parsed = Date.parse(short(heard.time));
    const time = Number.isNaN(parsed) ? Date.now() : parsed;
    const seconds = typeof heard.at === 'number' && typeof heard.start === 'number' ? heard.at - heard.start : 0;
    const name = short(heard.name) || undefined;
    const mark = trace?.markFor(time - 1000 * (seconds || 0), time);
    const event = { type: short(heard.type), text: textOf(heard), name, detail: detailOf(heard), time, mark };
    // A call comes from its decoder, and again from a directory with each name that it reached.
    const twin = this.entries.findIndex((entry) => id && entry.id === id && (!name || (entry.event.name ?? name) === name));
    if (twin < 0) this.entries = [{ id, event }, ...this.entries.slice(0, KEPT_EVENTS - 1)];
    else if (!this.entries[twin].event.name) this.entries[twin] = { id, event };
    this.revision = newStreamId();
  }
}
