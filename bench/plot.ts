export interface Curve {
  readonly name: string;
  /** multimon-ng's, not ours. */
  readonly peer: boolean;
  readonly points: readonly (readonly [snrDb: number, share: number])[];
}

/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00'];
const DB = { low: -20, high: 12, step: 4 };
const BOX = { left: 60, right: 620, top: 20, bottom: 300 };
const DASH = ' stroke-dasharray="6 4"';

const x = (db: number): number => BOX.left + ((BOX.right - BOX.left) * (db - DB.low)) / (DB.high - DB.low);
const y = (share: number): number => Math.round(10 * (BOX.bottom - (BOX.bottom - BOX.top) * share)) / 10;
const text = (atX: number, atY: number, words: string, anchor = 'middle'): string => `<text x="${atX}" y="${atY}" text-anchor="${anchor}">${words}</text>`;
const line = (path: string, colour: string, extra = ''): string => `<path d="${path}" fill="none" stroke="${colour}"${extra}/>`;

/** An SVG of calls decoded against noise. */
export function plot(curves: readonly Curve[]): string {
  const names = [...new Set(curves.map(({ name }) => name))];
  const colourOf = (name: string): string => COLOURS[names.indexOf(name)];
  const key = (row: number, label: string, colour: string, dash = ''): string =>
    line(`M640 ${36 + 22 * row}h28`, colour, ` stroke-width="2"${dash}`) + text(675, 40 + 22 * row, label, 'start');
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 780 350" font-family="sans-serif" font-size="13" fill="#333">',
    '<rect width="780" height="350" fill="#fff"/>',
    ...Array.from({ length: (DB.high - DB.low) / DB.step + 1 }, (_, i) => DB.low + i * DB.step)
      .map((db) => line(`M${x(db)} ${BOX.top}V${BOX.bottom}`, '#e4e4e4') + text(x(db), BOX.bottom + 18, String(db))),
    ...[0, 0.25, 0.5, 0.75, 1].map((share) => line(`M${BOX.left} ${y(share)}H${BOX.right}`, '#e4e4e4') + text(BOX.left - 6, y(share) + 4, `${100 * share}%`, 'end')),
    text((BOX.left + BOX.right) / 2, 340, 'Calls decoded, against signal over the noise in 5 kHz (dB)'),
    ...curves.map(({ name, peer, points }) =>
      line(`M${points.map(([db, share]) => `${x(db)} ${y(share)}`).join('L')}`, colourOf(name), ` stroke-width="2"${peer ? DASH : ''}`)),
    ...names.map((name, row) => key(row, name, colourOf(name))),
    key(names.length + 1, 'this package', '#333'),
    key(names.length + 2, 'multimon-ng', '#333', DASH),
    '</svg>\n',
  ].join('\n');
}
