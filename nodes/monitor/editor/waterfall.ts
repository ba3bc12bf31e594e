import { clamp } from '../../../lib/dsp/statistics';
import { COLUMN_ROWS, KEPT_COLUMNS, type LoggedEvent, byteToDb } from '../protocol';
import { BANDS, HEIGHT, LANES, LANE_HEIGHT, paint } from './picture';

/** Columns that have come, up to the one numbered `end`. */
interface Columns {
  readonly id: string;
  readonly end: number;
  readonly bytes: Uint8Array;
}

interface Picture {
  readonly id: string;
  readonly end: number;
  readonly columns: readonly Uint8Array[];
  readonly events: readonly LoggedEvent[];
}

function axis(): JQuery {
  return $('<div class="radio-monitor-axis">').append(BANDS.flatMap(({ ticksHz, top, rows, lowHz, rowHz }) =>
    ticksHz.map((hz) => $('<span>').text(hz).css('top', top + rows - (hz - lowHz) / rowHz))));
}

/** Spectra against time, with the events marked. While it is held, it keeps what it had and can be dragged. */
export class Waterfall {
  private readonly canvas = document.createElement('canvas');
  private readonly marks = $('<div class="radio-monitor-marks">');
  private readonly readout = $('<output>');
  private readonly plot = $('<div class="radio-monitor-plot">').append(this.canvas, this.marks, this.readout);
  readonly element = $('<div class="radio-monitor-waterfall">').css('height', HEIGHT).append(axis(), this.plot);
  private live: Picture = { id: '', end: 0, columns: [], events: [] };
  private frozen?: Picture;
  /** How many columns the view has been dragged back. */
  private back = 0;
  private shown: (Uint8Array | undefined)[] = [];

  constructor(private readonly onHold: (held: boolean) => void) {
    this.plot[0].addEventListener('pointermove', (event) => this.point(event));
    this.plot.on('pointerleave', () => this.readout.text(''));
  }

  get held(): boolean {
    return this.frozen !== undefined;
  }

  private get width(): number {
    return Math.min(KEPT_COLUMNS, this.plot[0].clientWidth);
  }

  update(fresh: Columns | undefined, events = this.live.events): void {
    const before = this.live;
    const { id, end, bytes } = fresh ?? { ...before, bytes: new Uint8Array(0) };
    const added = Array.from({ length: bytes.length / COLUMN_ROWS }, (_, i) => bytes.subarray(i * COLUMN_ROWS, (i + 1) * COLUMN_ROWS));
    this.live = { id, end, events, columns: [...(id === before.id ? before.columns : []), ...added].slice(-KEPT_COLUMNS) };
    const changed = added.length > 0 || id !== before.id || events !== before.events;
    if ((changed && !this.held) || this.width !== this.shown.length) this.draw();
  }

  hold(held: boolean): void {
    this.frozen = held ? this.live : undefined;
    this.onHold(held);
    this.scrollTo(0);
  }

  /** Holds the picture with an event in the middle, if its audio is still kept. */
  reveal({ mark }: LoggedEvent): void {
    const picture = [this.frozen, this.live]
      .find((each) => each && mark?.trace === each.id && mark.from <= each.end && mark.to > each.end - each.columns.length);
    if (!mark || !picture) return;
    this.frozen = picture;
    this.onHold(true);
    this.scrollTo(picture.end - (mark.from + mark.to + this.width) / 2);
  }

  private scrollTo(back: number): void {
    this.back = clamp(Math.round(back), 0, (this.frozen?.columns.length ?? 0) - this.width);
    this.draw();
  }

  private point({ clientX, clientY, buttons, movementX }: PointerEvent): void {
    if (buttons === 1 && movementX) {
      if (!this.held) this.hold(true);
      this.scrollTo(this.back + movementX);
    }
    const { left, top } = this.canvas.getBoundingClientRect();
    const [column, y] = [this.shown[Math.floor(clientX - left)], Math.floor(clientY - top)];
    const band = BANDS.find((each) => y >= each.top && y < each.top + each.rows);
    if (!band || !column) return void this.readout.text('');
    const row = band.top + band.rows - 1 - y;
    this.readout.text(`${Math.round(band.lowHz + (row + 0.5) * band.rowHz)} Hz, ${Math.round(byteToDb(column[band.firstRow + row]))} dB`);
  }

  private draw(): void {
    const { width, back } = this;
    if (!width) return;
    const picture = this.frozen ?? this.live;
    const first = picture.columns.length - back - width;
    this.shown = Array.from({ length: width }, (_, x) => picture.columns[first + x]);
    paint(this.canvas, this.shown);
    this.drawMarks(picture, picture.end - back - width, width);
  }

  /** A label takes the first lane that has room. Where none has, the mark goes without. */
  private drawMarks({ id, events }: Picture, firstColumn: number, width: number): void {
    this.marks.empty();
    const taken: [number, number][][] = Array.from({ length: LANES }, () => []);
    for (const { mark, type, text, name } of events) {
      if (mark?.trace !== id || mark.to < firstColumn || mark.from > firstColumn + width) continue;
      const left = mark.from - firstColumn;
      $('<div>').css({ left, width: mark.to - mark.from, top: BANDS[0].top }).appendTo(this.marks);
      const label = $('<span>').text(/\d/.test(text) || type === 'dtmf' ? `${text} ${name ?? ''}` : `${type} ${text}`).appendTo(this.marks);
      const length = label[0].offsetWidth + 2;
      const start = clamp(left, 0, width - length);
      const lane = taken.findIndex((spans) => spans.every(([from, to]) => to <= start || from >= start + length));
      if (lane < 0) label.remove();
      else taken[lane].push([start, start + length]);
      label.css({ left: start, top: (LANES - 1 - lane) * LANE_HEIGHT + 1 });
    }
  }
}
