import { isUtf8 } from 'node:buffer';

/** More than this is an alphabet that Windows-1252 does not have. */
const MAX_ACCENTS_IN_A_ROW = 3;

const NOT_TEXT: readonly (readonly [start: string, what: string])[] = [
  ['PK\x03\x04', 'an Excel or OpenDocument workbook'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook'],
  ['%PDF', 'a PDF'],
];

/** Headings and digits are ASCII, so in UTF-16 most zero bytes fall on one side. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 1024);
  const [even, odd] = [0, 1].map((side) => head.filter((byte, i) => byte === 0 && i % 2 === side).length);
  if (even + odd < head.length / 8) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function utf8(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : undefined;
}

/** Word by word, since a UTF-8 file to which another program has added a row holds both. */
function decodeLegacy(bytes: Uint8Array, warn: (text: string) => void): string {
  const latin = Buffer.from(bytes).toString('latin1');
  const western = new TextDecoder('windows-1252');
  let foreign = false;
  const text = latin.replace(/[\x80-\xff]+/g, (run) => {
    const word = Buffer.from(run, 'latin1');
    foreign ||= run.length > MAX_ACCENTS_IN_A_ROW && !isUtf8(word);
    // Unless they are streaming, some versions of Node.js read this as Latin-1 and lose the curly quotes.
    return utf8(word) ?? western.decode(word, { stream: true });
  });
  if (foreign) warn('names may be garbled, since the file seems to be in neither UTF-8 nor Windows-1252; save it as UTF-8');
  return text;
}

/** A file's text, whether it was saved as UTF-8, UTF-16 or Windows-1252, with plain line ends. */
export function decodeText(bytes: Uint8Array, warn: (text: string) => void): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const other = NOT_TEXT.find(([mark]) => start.startsWith(mark));
  if (other) throw new Error(`this is ${other[1]}; save it as CSV`);
  const order = utf16Order(bytes);
  const decoded = order ? new TextDecoder(order).decode(bytes) : utf8(bytes) ?? decodeLegacy(bytes, warn);
  // DOS programs end a file with Ctrl-Z.
  const text = decoded.replace(/\r{0,2}\n|\r/g, '\n').replace('\x1a', '');
  if (text.includes('\0')) throw new Error('this is not a text file; an address book is CSV or a tones.cfg');
  return text;
}
