// The selcall addresses that one entry stands for.
import { quote } from '../../settings/values';
import { DIGITS, PART_LENGTH, readTones, tonesFor } from '../../signalling/selcall/code';

/** Any one digit, in a pattern or in a group call. */
export const ANY = '?';

/** "12345", "123??", "123*" for every code that begins so, "12300..12349", or "18533+76845" for two addresses in one call. */
export type SelcallPattern = string;

const WILD = /^[\dA-DF?]*\*?$/;

function readRange(text: string, low: string, high: string, hyphen: boolean): SelcallPattern {
  if (low.length !== high.length) throw new Error(`the ends of the range ${quote(text)} differ in length`);
  // Two addresses in one call are often written with a hyphen too, and as a range they would take in thousands of others.
  if (hyphen && low.length === PART_LENGTH && (low > high || (low[0] !== high[0] && !(/[01]$/.test(low) && high.endsWith('9'))))) {
    throw new Error(`${quote(text)} could be a range or two addresses in one call; write ${low}..${high} or ${low}+${high}`);
  }
  if (low > high) throw new Error(`the range ${quote(text)} runs backwards`);
  return `${low}..${high}`;
}

function checkLength(code: string, digits: number | undefined): string {
  if (digits !== undefined) {
    if (code.length > digits) throw new Error(`the code ${code} is longer than its ${digits} digits`);
    return code.padStart(digits, '0');
  }
  if (code.length >= PART_LENGTH || code.startsWith('0')) return code;
  throw new Error(`the code ${code} is short: a spreadsheet may have stripped its leading zeros. Write ${code.padStart(PART_LENGTH, '0')} `
    + 'with the column formatted as text, or give its length in a column headed "digits"'
    + (code.length === DIGITS.min ? `; a cap code is written QC2 ${code}` : ''));
}

/** `digits` is the length that the book states for the code. */
export function readSelcallPattern(text: string, digits?: number): SelcallPattern {
  const given = text.toUpperCase().replace(/\s/g, '');
  if (/^\d(?:[.,]\d+E[+-]?|E[+-])\d+$/.test(given)) {
    throw new Error(`a spreadsheet has turned the code into the number ${quote(text)}; format the column as text and type it again`);
  }
  const range = /^(\d{3,24})(\.\.\.?|…|TO|[-–])(\d{3,24})$/.exec(given);
  if (range) return readRange(text, range[1], range[3], /[-–]/.test(range[2]));
  const pair = /^(\w{5})\+(\w{5})$/.exec(given);
  if (pair) return pair.slice(1).map((part) => readTones(tonesFor(part, '')).code).join('+');

  const whole = /^(\d+)(?:[.,]00?)?$/.exec(given)?.[1];
  // Only a star that stands alone at the end is any number of digits.
  const code = whole ? checkLength(whole, digits) : given.replace(/G/g, 'A').replace(/X|\*(?!$)|(?<=\*.*)\*/g, ANY);
  if (!/[?*]/.test(code)) {
    if (/[^\dA-F]/.test(code)) throw new Error(`${quote(text)} is not a selcall address, such as 12345, 123?? or 12300..12349`);
    const read = readTones(tonesFor(code, ''));
    return read.parts?.join('+') ?? read.code;
  }
  if (!WILD.test(code) || code.length > DIGITS.max || (code.length < DIGITS.min && !code.endsWith('*'))) {
    throw new Error(`${quote(text)} is not a selcall pattern, such as 123?? or 123*`);
  }
  return code;
}

export function isExact(pattern: SelcallPattern): boolean {
  return !/[?*.]/.test(pattern);
}

/** Whether some way of filling the wildcards in `code` lies between `low` and `high`. */
function fitsBetween(code: string, low: string, high: string): boolean {
  const fits = (i: number, onLow: boolean, onHigh: boolean): boolean => {
    if (i === code.length || (!onLow && !onHigh)) return true;
    return [...(code[i] === ANY ? '0123456789' : code[i])].some((digit) => !(onLow && digit < low[i]) && !(onHigh && digit > high[i])
      && fits(i + 1, onLow && digit === low[i], onHigh && digit === high[i]));
  };
  return code.length === low.length && /^[\d?]+$/.test(code) && fits(0, true, true);
}

/** How many addresses the pattern takes in, if the code reaches one of them. The code may have wildcards too. */
export function breadthIfReached(pattern: SelcallPattern, code: string): number | undefined {
  if (pattern.includes('.')) {
    const [low, high] = pattern.split('..');
    return fitsBetween(code, low, high) ? Number(BigInt(high) - BigInt(low)) + 1 : undefined;
  }
  const full = pattern.endsWith('*') && pattern.length <= code.length ? pattern.slice(0, -1).padEnd(code.length, ANY) : pattern;
  if (full.length !== code.length) return undefined;
  let breadth = 1;
  for (let i = 0; i < full.length; i++) {
    if (full[i] === ANY) breadth *= 10;
    else if (full[i] !== code[i] && code[i] !== ANY) return undefined;
  }
  return breadth;
}
