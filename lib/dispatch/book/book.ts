// An address book, and what is wrong with it. Runs in the editor too.
import { isRecord, messageOf, quote } from '../../settings/values';
import { PART_LENGTH } from '../../signalling/selcall/code';
import { type Address, describeAddress, readAddresses } from './addresses';
import { bare, layoutOf } from './headings';
import { MAX_COLUMNS, MAX_ROWS, type Row, cleanCell, rowOf } from './rows';

export interface Entry {
  readonly name: string;
  readonly where: string;
  readonly address: Address;
  /** The row's other columns, under keys that no event has. */
  readonly columns: Readonly<Record<string, string>>;
}

export interface Book {
  /** One for each address of each row that could be read. */
  readonly entries: readonly Entry[];
  /** The rows that could not, each with its cause. */
  readonly errors: readonly string[];
  /** Rows that were read, though perhaps not as they were meant. */
  readonly warnings: readonly string[];
}

const MAX_CELL_LENGTH = 200;
const MAX_ERRORS_SHOWN = 10;

/** The fields of events and alerts, which a column must neither replace nor seem to be. */
const TAKEN_KEYS = new Set(`
  type at start time id name names nearest nearestPercent state reason resumed levelDb snrDb code tones toneSet parts preamble toneMs
  offsetPercent a b hz capCode digit invertedCode address voice compressed option tolerancePercent label
`.trim().split(/\s+/));

/** Where a column goes when its heading is taken: "id" becomes "entryId". */
export function asideKey(heading: string): string {
  return `entry${heading[0].toUpperCase()}${heading.slice(1)}`;
}

function readRow({ where, cells, others, fault }: Row): { entries: Entry[]; warnings: string[] } {
  if (fault) throw new Error(fault);
  const long = Object.values(cells).find((text) => text.length > MAX_CELL_LENGTH);
  if (long) throw new Error(`${quote(long)} is longer than ${MAX_CELL_LENGTH} characters`);
  const { addresses, spare, warnings } = readAddresses(cells);
  const name = cells.name?.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (!name) throw new Error('it has no name');
  if (others.some(([heading, text]) => /^(?:ctone|tonec)$/.test(bare(heading)) && parseFloat(text) > 0)) {
    warnings.push('only tones A and B are matched, so any page that begins with them alerts it');
  }
  const columns = Object.fromEntries([...others, ...spare]
    .map(([heading, text]) => [TAKEN_KEYS.has(heading) || heading in Object.prototype ? asideKey(heading) : heading, text]));
  return { entries: addresses.map((address) => ({ name, where, address, columns })), warnings };
}

/** Among seven-digit codes, one of five has probably lost its zeros, though it is a good address in itself. */
function shortCodeWarnings(entries: readonly Entry[]): string[] {
  const codes = entries.flatMap(({ address, where }) => (address.type === 'selcall' && /^\d+$/.test(address.code) ? { ...address, where } : []));
  const usual = codes.map(({ code }) => code.length).sort((one, other) => one - other)[codes.length >> 1];
  return codes.filter(({ code }) => code.length >= PART_LENGTH && code.length < usual && !code.startsWith('0')).map(({ code, where }) =>
    `${where}: the code ${code} is shorter than the usual ${usual} digits; a spreadsheet may have stripped its leading zeros`);
}

export function bookOf(rows: readonly Row[]): Book {
  if (rows.length > MAX_ROWS) throw new Error(`a book has at most ${MAX_ROWS} entries`);
  const book = { entries: [] as Entry[], errors: [] as string[], warnings: [] as string[] };
  const firstWith = new Map<string, Entry>();
  for (const row of rows) {
    const about = (text: string): string => `${row.where}${row.cells.name ? ` (${quote(row.cells.name)})` : ''}: ${text}`;
    try {
      const { entries, warnings } = readRow(row);
      if (row.leftOut) {
        book.warnings.push(about(`it looks like an entry, but is left out because ${row.leftOut}`));
        continue;
      }
      for (const entry of entries) {
        const key = `${entry.address.type} ${describeAddress(entry.address)}`;
        const first = firstWith.get(key) ?? entry;
        firstWith.set(key, first);
        if (first.name !== entry.name) warnings.push(`${key} is also ${quote(first.name)} in ${first.where}, so a call to it alerts both`);
      }
      book.entries.push(...entries);
      book.warnings.push(...warnings.map(about));
    } catch (error) {
      if (!row.leftOut) book.errors.push(about(messageOf(error)));
    }
  }
  return { ...book, warnings: [...book.warnings, ...shortCodeWarnings(book.entries)] };
}

/** The table in the editor: an object for each row, keyed by heading. */
export function tableRows(table: unknown): Row[] {
  if (!Array.isArray(table) || table.length > MAX_ROWS) throw new Error(`expected a list of up to ${MAX_ROWS} rows, not ${quote(table)}`);
  return table.flatMap((given: unknown, i) => {
    if (!isRecord(given)) throw new Error(`row ${i + 1} must be an object, such as {"name": "Station 1", "code": "12345"}, not ${quote(given)}`);
    const headings = Object.keys(given).slice(0, MAX_COLUMNS);
    const texts = Object.values(given).slice(0, MAX_COLUMNS)
      .map((value) => (['string', 'number', 'boolean'].includes(typeof value) ? cleanCell(String(value)) : ''));
    return texts.some(Boolean) ? rowOf(`row ${i + 1}`, headings, layoutOf(headings).layout, texts) : [];
  });
}

/** The errors of a book as one message. */
export function listErrors({ errors }: Book): string {
  const more = errors.length - MAX_ERRORS_SHOWN;
  return [...errors.slice(0, MAX_ERRORS_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])].join('\n');
}
