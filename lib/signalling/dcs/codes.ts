import { quote, toText } from '../../settings/values';
import { GOLAY_BITS, golayWord, nearestGolayWord, rotate } from './golay';

export const DCS_BAUD = 134.4;

/** Ends a transmission. */
export const TURN_OFF_HZ = DCS_BAUD;

export const DCS_CODES: readonly string[] = `
  023 025 026 031 032 036 043 047 051 053 054 065 071 072 073 074 114 115 116 122 125 131 132 134 143 145
  152 155 156 162 165 172 174 205 212 223 225 226 243 244 245 246 251 252 255 261 263 265 266 271 274 306
  311 315 325 331 332 343 346 351 356 364 365 371 411 412 413 423 431 432 445 446 452 454 455 462 464 465
  466 503 506 516 523 526 532 546 565 606 612 624 627 631 632 654 662 664 703 712 723 731 732 734 743 754`.trim().split(/\s+/);

/** Bits 11 to 9 of every code's word are 100. */
const MARKER = 0x800;
const MARKER_MASK = 0xe00;
const CODE_MASK = 0x1ff;

/** A repeating word, and the names that events give it. Two patterns are the same signal if their `code` is the same. */
export interface DcsPattern {
  /** As it goes on the air, bit 0 first, with the polarity applied. */
  readonly word: number;
  readonly bits: 23 | 24;
  /** The standard code that gives this signal, or else the lowest code that does, or else the word in hexadecimal. */
  readonly code: string;
  /** The same for the inverted signal. */
  readonly invertedCode: string;
}

function dcsWord(code: string): number {
  return golayWord(MARKER | parseInt(code, 8));
}

function nameOf(word: number, bits: number): string {
  const rotations = Array.from({ length: bits }, (_, by) => rotate(word, by, bits));
  const marked = bits === GOLAY_BITS && nearestGolayWord(word) === word ? rotations.filter((each) => (each & MARKER_MASK) === MARKER) : [];
  const codes = marked.map((each) => (each & CODE_MASK).toString(8).padStart(3, '0')).sort();
  const hex = `0x${Math.min(...rotations).toString(16).toUpperCase().padStart(6, '0')}${bits === GOLAY_BITS ? '' : `/${bits}`}`;
  return codes.find((code) => DCS_CODES.includes(code)) ?? codes[0] ?? hex;
}

/** Any raw word. Bits above its length are ignored. */
export function dcsPattern(raw: number, bits: 23 | 24 = GOLAY_BITS, inverted = false): DcsPattern {
  const mask = (1 << bits) - 1;
  const word = (inverted ? ~raw : raw) & mask;
  return { word, bits, code: nameOf(word, bits), invertedCode: nameOf(word ^ mask, bits) };
}

/** A pattern with the name that its user gave it: "D023I". */
export interface DcsCode extends DcsPattern {
  readonly label: string;
}

/** Reads 23, "023", "D023N", "023I" or "DPL 023", or a raw word: "0x763813", or "0xA5C3F0/24" for 24 bits. */
export function parseDcsCode(value: unknown): DcsCode {
  const text = toText(value).toUpperCase();
  const match = /^(?:(?:DCS|DPL|D)? ?(\d{1,3})|0X([\dA-F]{1,6})(?:\/(2[34]))?) ?(N|NORMAL|I|INVERTED|R)?$/.exec(text);
  if (!match) throw new Error(`${quote(value)} is not a DCS code; write it like 023, D023N or 023I`);
  const [, digits, hex, length, polarity = 'N'] = match;
  const inverted = !polarity.startsWith('N');
  if (digits) {
    if (/[89]/.test(digits)) throw new Error(`${quote(value)} is not a DCS code, whose digits run from 0 to 7`);
    return { ...dcsPattern(dcsWord(digits), GOLAY_BITS, inverted), label: `D${digits.padStart(3, '0')}${inverted ? 'I' : 'N'}` };
  }
  const bits = length === '24' ? 24 : GOLAY_BITS;
  const raw = parseInt(hex, 16);
  if (raw >> bits) throw new Error(`${quote(value)} has more than 23 bits; add /24 for a 24-bit word`);
  if (raw === 0 || raw === (1 << bits) - 1) throw new Error(`${quote(value)} never changes level, so it is no signal`);
  return { ...dcsPattern(raw, bits, inverted), label: text.replace('X', 'x') };
}

export const CODE_OPTIONS: readonly (readonly [string, string])[] = [
  ...DCS_CODES.map((code) => [`D${code}N`, `${code} normal`] as const),
  ...DCS_CODES.map((code) => [`D${code}I`, `${code} inverted`] as const),
];
