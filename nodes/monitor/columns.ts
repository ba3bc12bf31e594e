import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';
import { Blocker, History } from '../../lib/dsp/buffers';
import { powerToDb } from '../../lib/dsp/levels';
import { analyser } from '../../lib/dsp/spectrum';
import { type Band, COLUMN_MS, COLUMN_ROWS, SUB_AUDIO, VOICE, dbToByte } from './protocol';

const HOP = msToSamples(COLUMN_MS);
const HANN = 1;

/** Long enough to part neighbouring CTCSS tones, and short enough to part the tones of a selcall. */
const WINDOWS = [
  { band: SUB_AUDIO, length: 21 * HOP, size: 4096 },
  { band: VOICE, length: 2 * HOP, size: 512 },
];
const SPAN = WINDOWS[0].length;

/** Both windows are centred on their column, so that the bands line up. It is therefore made this many columns late. */
const LAG_COLUMNS = (SPAN / HOP - 1) / 2;

/** Each row takes its strongest bin, so that a tone shows its true level wherever in the row it lies. */
function fillRows(column: Uint8Array, { lowHz, rowHz, rows, firstRow }: Band, power: Float32Array, size: number, sinePower: number): void {
  const binAt = (row: number): number => Math.ceil(((lowHz + row * rowHz) * size) / CORE_RATE);
  for (let row = 0; row < rows; row++) {
    let strongest = 0;
    for (let bin = binAt(row); bin < binAt(row + 1); bin++) strongest = Math.max(strongest, power[bin]);
    column[firstRow + row] = dbToByte(powerToDb(strongest / sinePower));
  }
}

/** Turns one stream into columns of the waterfall. A column is valid only during the call. */
export class ColumnMaker {
  private readonly history = new History(SPAN);
  private readonly blocker = new Blocker(HOP, (block) => this.step(block));
  private readonly column = new Uint8Array(COLUMN_ROWS);

  constructor(private readonly onColumn: (column: Uint8Array) => void) {}

  push(samples: Float32Array): void {
    this.blocker.push(samples);
  }

  end(): void {
    this.push(new Float32Array((LAG_COLUMNS + 1) * HOP - 1));
  }

  private step(block: Float32Array): void {
    const { history, column } = this;
    history.append(block);
    if (history.end <= LAG_COLUMNS * HOP) return;
    const centre = history.end - SPAN / 2;
    for (const { band, length, size } of WINDOWS) {
      const { transform, sinePower } = analyser(length, size, HANN);
      fillRows(column, band, transform(history.slice(centre - length / 2, centre + length / 2)).power, size, sinePower);
    }
    this.onColumn(column);
  }
}
