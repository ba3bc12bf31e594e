import { type Stats, readFileSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { messageOf } from '../../settings/values';
import { type Book, bookOf } from './book';
import { csvRows } from './csv';
import { decodeText } from './text';
import { isTonesCfg, tonesCfgRows } from './tones-cfg';

const MAX_BYTES = 4 * 2 ** 20;
const POLL_MS = 400;

/** Recognises CSV or a tones.cfg by its content. */
export function parseBook(bytes: Uint8Array): Book {
  const warnings: string[] = [];
  const text = decodeText(bytes, (warning) => warnings.push(warning));
  if (!text.trim()) throw new Error('the file is empty');
  const book = bookOf(isTonesCfg(text) ? tonesCfgRows(text) : csvRows(text));
  if (!book.entries.length && !book.errors.length) throw new Error('it has headings but no entries');
  return { ...book, warnings: [...warnings, ...book.warnings] };
}

/** A file that cannot be read at all gives a book with no entries and one error. Each message begins with the path. */
export function readBookFile(path: string): Book {
  const located = (text: string): string => `${path}: ${text}`;
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats?.isFile()) throw new Error(stats ? 'this is not a file' : 'there is no such file');
    if (stats.size > MAX_BYTES) throw new Error(`an address book has at most ${MAX_BYTES} bytes, not ${stats.size}`);
    const { entries, errors, warnings } = parseBook(readFileSync(path));
    return { entries, errors: errors.map(located), warnings: warnings.map(located) };
  } catch (error) {
    return { entries: [], errors: [located(messageOf(error))], warnings: [] };
  }
}

const versionOf = (stats?: Stats): string => (stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : '');

/**
 * Reads a book now, and again whenever its file has changed and then stayed the same for a moment, so that a file
 * is not read half written. Polls, because editors replace files and network shares send no notice. Returns a way to stop.
 */
export function followBookFile(path: string, onBook: (book: Book) => void): () => void {
  let loaded = '';
  let seen = '';
  let timer: NodeJS.Timeout | undefined;
  const look = async (): Promise<void> => {
    const version = versionOf(await stat(path).catch(() => undefined));
    if (!timer) return;
    if (version === seen && version !== loaded) {
      loaded = version;
      onBook(readBookFile(path));
    }
    seen = version;
    timer.refresh();
  };
  try {
    loaded = versionOf(statSync(path));
  } catch {
    // Reading it reports the cause.
  }
  onBook(readBookFile(path));
  timer = setTimeout(look, POLL_MS);
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
