import { newStreamId } from '../../lib/audio/frame';
import { encodePcm } from '../../lib/audio/pcm';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { History } from '../../lib/dsp/buffers';
import { levelOf, roundTo } from '../../lib/dsp/levels';
import type { Listener, StreamView } from '../shared/stream';
import { ColumnMaker } from './columns';
import { COLUMN_MS, COLUMN_ROWS, KEPT_COLUMNS, type LoggedEvent, type TraceUpdate, type Watch } from './protocol';

/** Just under full scale, which is as high as µ-law goes. */
const CLIPPED = 0.98;
const CLIP_HOLD_SAMPLES = 2 * CORE_RATE;
const LEVEL_SAMPLES = CORE_RATE / 5;
const KEPT_SAMPLES = 2 * CORE_RATE;

/** The blank between one stream and the next. */
const GAP_COLUMNS = 4;

/** An event can arrive before the audio that it was heard in, by this much at most. */
const MAX_LEAD_COLUMNS = 250;

const base64 = (bytes: Uint8Array): string => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');

/** The waterfall, level and sound of one channel, for as long as someone is watching it. */
export class Trace {
  private readonly id = newStreamId();
  private readonly ring = new Uint8Array(KEPT_COLUMNS * COLUMN_ROWS);
  private readonly sound = new History(KEPT_SAMPLES);
  private columns = 0;
  private clippedAt = -Infinity;
  private live = false;
  /** The latest stream's first column, and that column's time in Unix milliseconds. */
  private anchor?: { readonly column: number; readonly time: number };

  open(stream: StreamView<unknown>): Listener<unknown> {
    if (this.columns) for (let i = 0; i < GAP_COLUMNS; i++) this.append(new Uint8Array(COLUMN_ROWS));
    this.anchor = { column: this.columns, time: stream.time + 1000 * stream.origin };
    this.clippedAt = -Infinity;
    this.live = true;
    const maker = new ColumnMaker((column) => this.append(column));
    return {
      push: (samples) => {
        maker.push(samples);
        this.sound.append(samples);
        if (samples.some((sample) => Math.abs(sample) >= CLIPPED)) this.clippedAt = this.sound.end;
      },
      end: () => {
        maker.end();
        this.live = false;
      },
    };
  }

  /** The columns between two times, if they belong to the latest stream. */
  markFor(fromTime: number, toTime: number): LoggedEvent['mark'] {
    const { anchor } = this;
    if (!anchor) return undefined;
    const [from, to] = [fromTime, toTime].map((time) => anchor.column + Math.round((time - anchor.time) / COLUMN_MS));
    if (to < anchor.column || to > this.columns + MAX_LEAD_COLUMNS) return undefined;
    return { trace: this.id, from: Math.min(to, Math.max(from, anchor.column)), to };
  }

  /** What has come since the sidebar last asked. */
  since(watch: Watch): TraceUpdate {
    const { sound, columns } = this;
    const { column = 0, sample = sound.end } = watch.trace === this.id ? watch : {};
    const first = Math.min(columns, Math.max(0, column, columns - KEPT_COLUMNS));
    const fresh = new Uint8Array((columns - first) * COLUMN_ROWS);
    for (let at = first; at < columns; at++) fresh.set(this.slot(at), (at - first) * COLUMN_ROWS);
    const latest = (count: number): Float32Array => sound.slice(sound.end - Math.max(0, Math.min(count, sound.end, KEPT_SAMPLES)), sound.end);
    return {
      id: this.id,
      column: columns,
      columns: base64(fresh),
      levelDb: this.live ? roundTo(levelOf(latest(LEVEL_SAMPLES)), 1) : undefined,
      clipping: sound.end - this.clippedAt < CLIP_HOLD_SAMPLES,
      sample: sound.end,
      sound: watch.listen ? base64(encodePcm(latest(sound.end - sample), 'mulaw')) : undefined,
    };
  }

  private slot(column: number): Uint8Array {
    const at = (column % KEPT_COLUMNS) * COLUMN_ROWS;
    return this.ring.subarray(at, at + COLUMN_ROWS);
  }

  private append(column: Uint8Array): void {
    this.slot(this.columns++).set(column);
  }
}
