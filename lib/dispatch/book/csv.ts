import { parse } from 'papaparse';
import { quote } from '../../settings/values';
import { kindNamed } from './addresses';
import { type Layout, bare, hasAddress, layoutOf } from './headings';
import { MAX_COLUMNS, MAX_ROWS, type Row, cleanCell, rowOf } from './rows';

const DELIMITERS = [',', ';', '\t', '|'];

/** How far down the headings may be, under titles and notes. */
const MAX_TITLE_ROWS = 50;
const MAX_TITLE_CHARACTERS = 65_536;

/** Spreadsheets save a great many empty rows. */
const MAX_LINES = 5 * MAX_ROWS;

interface Header {
  readonly delimiter: string;
  readonly index: number;
  readonly headings: readonly string[];
  readonly layout: Layout;
  readonly clash?: [number, number];
}

/** The cells of each row up to its last that is not empty, and the first row whose quotes do not close. */
function split(text: string, delimiter: string, limit: number): { records: string[][]; unclosed?: number } {
  // A space before an opening quote would make the quote part of the text.
  const tight = text.replace(new RegExp(`(^|[${delimiter}]) {1,40}"(?=[^"\\n]{0,500}" *(?:[${delimiter}]|$))`, 'gm'), '$1"');
  const records: string[][] = [];
  let unclosed: number | undefined;
  parse<string[]>(tight, {
    delimiter, newline: '\n', fastMode: false,
    step({ data, errors }, parser) {
      if (errors.length) unclosed ??= records.length;
      records.push(data.slice(0, data.findLastIndex((cell) => cell.trim()) + 1).slice(0, MAX_COLUMNS + 1).map(cleanCell));
      if (records.length > limit) parser.abort();
    },
  });
  return { records, unclosed };
}

/** The row, and the delimiter, under which most headings are known. */
function findHeader(text: string): Header {
  const candidates = DELIMITERS.flatMap((delimiter) => split(text.slice(0, MAX_TITLE_CHARACTERS), delimiter, MAX_TITLE_ROWS).records
    .map((headings, index) => ({ delimiter, index, headings, ...layoutOf(headings) })));
  const known = ({ layout }: Header): number => Object.keys(layout).length;
  const [header] = candidates.filter(({ headings, layout }) => headings.length > 1 && (hasAddress(layout) || layout.hz !== undefined))
    .sort((one, other) => known(other) - known(one) || one.index - other.index);
  if (!header) throw new Error('no row of headings was found; the first row should be like name,code,a,b');

  const { headings, layout, clash, index } = header;
  const refuse = (cause: string): never => {
    throw new Error(`row ${index + 1}: ${cause}`);
  };
  if (headings.length > MAX_COLUMNS) refuse(`a book has at most ${MAX_COLUMNS} columns`);
  if (clash) refuse(`the columns ${clash.map((column) => quote(headings[column])).join(' and ')} mean the same; rename one`);
  if ((layout.a === undefined) !== (layout.b === undefined)) {
    refuse('tones A and B need a column each, headed a and b; head a long tone "long tone"');
  }
  // A first column that is nothing else holds the names, in whatever language it is headed.
  const first = headings.findIndex(Boolean);
  if (!Object.values(layout).includes(first)) layout.name ??= first;
  if (layout.name === undefined) refuse('no column is headed "name"');
  return header;
}

/** "#3 Engine" is a name. */
const isComment = ([first = '']: readonly string[]): boolean => /^#(?![\d*#]|[A-D][\d*#]*$)/.test(first);

/** Also true of an empty row. */
const isUnits = (cells: readonly string[]): boolean => cells.every((cell) => /^[([]?(?:hz|%|s|ms|-)?[)\]]?$/i.test(cell));
const isTotal = ([first]: readonly string[]): boolean => /^(?:(?:grand |sub)?totals?|sum)(?::.*)?$/i.test(first);

export function csvRows(text: string): Row[] {
  const { delimiter, index, headings, layout } = findHeader(text);
  const { records, unclosed } = split(text, delimiter, MAX_LINES);
  if (records.length > MAX_LINES) throw new Error(`a book has at most ${MAX_ROWS} entries`);
  // A column of "Fire" and "EMS" is just another column, whatever its heading.
  const { type } = layout;
  if (type !== undefined && !records.slice(index + 1).some((cells) => kindNamed(cells[type] ?? ''))) delete layout.type;

  const repeatsHeadings = (cells: string[]): boolean => headings.every((heading, column) => bare(heading) === bare(cells[column] ?? ''));
  const faultOf = (cells: string[], i: number): string | undefined => {
    if (i === unclosed) return 'a quotation mark is out of place or never closed, which may hide the rows below it';
    if (cells.length <= headings.length) return undefined;
    return `it has ${cells.length} cells under ${headings.length} headings; put quotes round a value with ${quote(delimiter)} in it`;
  };
  return records.flatMap((cells, i) => {
    if (i !== unclosed && (isUnits(cells) || isComment(cells) || repeatsHeadings(cells))) return [];
    const footer = i !== unclosed && isTotal(cells) ? 'its name is that of a spreadsheet\'s footer; rename it if it is a crew' : undefined;
    const leftOut = i < index ? 'it is above the headings' : footer;
    return { ...rowOf(`row ${i + 1}`, headings, layout, cells), fault: faultOf(cells, i), leftOut };
  });
}
