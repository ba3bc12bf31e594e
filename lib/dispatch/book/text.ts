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

function decode(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const unmarked = bytes[0] === 0xef && bytes[1] === 0xbb ? bytes.subarray(3) : bytes;
    // Unless they are streaming, some versions of Node.js read this as Latin-1 and lose the curly quotes.
    return new TextDecoder('windows-1252').decode(unmarked, { stream: true });
  }
}

/** A file's text, whether it was saved as UTF-8, UTF-16 or Windows-1252, with plain line ends. */
export function decodeText(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const other = NOT_TEXT.find(([mark]) => start.startsWith(mark));
  if (other) throw new Error(`this is ${other[1]}; save it as CSV`);
  // DOS programs end a file with Ctrl-Z.
  const text = decode(bytes).replace(/\r{0,2}\n|\r/g, '\n').replace('\x1a', '');
  if (text.includes('\0')) throw new Error('this is not a text file; an address book is CSV or a tones.cfg');
  return text;
}
