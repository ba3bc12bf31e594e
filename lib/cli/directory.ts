import { describeAddress } from '../dispatch/book/addresses';
import { type Entry, listErrors } from '../dispatch/book/book';
import { readBookFile } from '../dispatch/book/file';
import { Directory } from '../dispatch/directory/directory';
import { flagField } from '../settings/fields';
import { type Command, UsageError, complain, printable } from './command';

const FIELDS = { json: flagField({ label: 'JSON', default: false, hint: 'Print one entry a line, as JSON.' }) };

/** For `decode --directory`. Throws unless every row can be read. */
export function loadDirectory(path: string): Directory {
  const book = readBookFile(path);
  book.warnings.forEach(complain);
  if (book.errors.length) throw new Error(listErrors(book));
  return new Directory(book.entries);
}

function jsonLines(entries: readonly Entry[]): string[] {
  return entries.map(({ name, address, columns }) => JSON.stringify({ name, ...address, ...columns }));
}

function tableLines(entries: readonly Entry[]): string[] {
  const rows = entries.map(({ name, address, columns }) => [
    name, address.type, describeAddress(address), Object.entries(columns).map(([key, text]) => `${key}=${JSON.stringify(text)}`).join(' '),
  ]);
  const widths = [0, 1, 2].map((column) => Math.max(...rows.map((cells) => cells[column].length)));
  return rows.map((cells) => printable(cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ').trimEnd()));
}

export const DIRECTORY: Command<typeof FIELDS> = {
  summary: 'Check an address book, and print it as it was understood.',
  usage: 'directory FILE [options]',
  notes: 'FILE is CSV, with headings such as name,code,a,b, or a TwoToneDetect tones.cfg. Exits 1 if a row cannot be read.',
  fields: FIELDS,
  async run({ json }, operands) {
    if (operands.length !== 1) throw new UsageError('name one address book');
    const { entries, errors, warnings } = readBookFile(operands[0]);
    process.stdout.write((json ? jsonLines : tableLines)(entries).map((line) => `${line}\n`).join(''));
    [...warnings, ...errors].forEach(complain);
    return errors.length ? 1 : 0;
  },
};
