// The waterfall's geometry and colours.
import { clamp } from '../../../lib/dsp/statistics';
import { type Band, COLUMN_ROWS, STEPS_PER_DB, SUB_AUDIO, VOICE } from '../protocol';

/** Above the bands, for the names of calls: two lanes. */
export const LANE_HEIGHT = 14;
export const LANES = 2;
const BAND_GAP = 4;

interface PlacedBand extends Band {
  /** In pixels, one to a row. */
  readonly top: number;
  readonly ticksHz: readonly number[];
}

const TOP = LANES * LANE_HEIGHT + 2;

export const BANDS: readonly PlacedBand[] = [
  { ...VOICE, top: TOP, ticksHz: [500, 1000, 1500, 2000, 2500, 3000] },
  { ...SUB_AUDIO, top: TOP + VOICE.rows + BAND_GAP, ticksHz: [100, 150, 200, 250] },
];
export const HEIGHT = TOP + COLUMN_ROWS + BAND_GAP;

/** Brightness rises steadily along these, so the picture reads without colour vision too. */
const STOPS = [[8, 10, 28], [38, 28, 96], [120, 40, 132], [214, 72, 96], [252, 156, 60], [255, 250, 190]];

/** Keeps the bright colours for the top 15 dB or so, where a tone stands out of its noise. */
const GAMMA = 1.8;

const COLOURS = Array.from({ length: 256 }, (_, step) => {
  const position = (step / 256) ** GAMMA * (STOPS.length - 1);
  const [from, to] = STOPS.slice(Math.floor(position));
  return [...from.map((value, i) => value + (to[i] - value) * (position % 1)), 255];
});

/** The span of the colours: enough that noise alone stays dark, and no more than a window's sidelobes allow. */
const MIN_RANGE = 36 * STEPS_PER_DB;
const MAX_RANGE = 60 * STEPS_PER_DB;

/** The levels of the darkest and brightest colours follow the picture, since feeds differ by 40 dB. */
function rangeOf(columns: readonly (Uint8Array | undefined)[], { firstRow, rows }: Band): [number, number] {
  const counts = new Uint32Array(256);
  let [total, peak] = [0, 0];
  for (const column of columns) {
    if (!column) continue;
    for (let row = 0; row < COLUMN_ROWS; row++) peak = Math.max(peak, column[row]);
    for (let row = firstRow; row < firstRow + rows; row++) counts[column[row]]++;
    total += rows;
  }
  let quartile = 0;
  for (let seen = counts[0]; seen < total / 4; seen += counts[quartile]) quartile++;
  const darkest = Math.max(quartile - 3 * STEPS_PER_DB, peak - MAX_RANGE, 0);
  return [darkest, Math.max(peak, darkest + MIN_RANGE)];
}

/** One pixel to a column. */
export function paint(canvas: HTMLCanvasElement, columns: readonly (Uint8Array | undefined)[]): void {
  const width = columns.length;
  const image = new ImageData(width, HEIGHT);
  for (const band of BANDS) {
    const [darkest, brightest] = rangeOf(columns, band);
    const colours = COLOURS.map((_, level) => COLOURS[clamp(Math.round((255 * (level - darkest)) / (brightest - darkest)), 0, 255)]);
    for (let row = 0; row < band.rows; row++) {
      const line = (band.top + band.rows - 1 - row) * width;
      for (let x = 0; x < width; x++) {
        const colour = colours[columns[x]?.[band.firstRow + row] ?? 0];
        for (let part = 0; part < 4; part++) image.data[4 * (line + x) + part] = colour[part];
      }
    }
  }
  Object.assign(canvas, { width, height: HEIGHT });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
