// Values as people type them, in a form, a flag, a message or a spreadsheet.

const MAX_QUOTED = 40;

/** A short, safe rendering of any value, for an error message. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > MAX_QUOTED ? `${value.slice(0, MAX_QUOTED)}…` : value);
  if (ArrayBuffer.isView(value)) return `${value.byteLength} bytes`;
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'function' ? 'a function' : String(value);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : quote(error);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

/** A string or a number, as trimmed text. */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number' && Number.isFinite(value)) return String(value);
  throw new Error(`expected text or a number, not ${quote(value)}`);
}

/** Reads 88.5, "88,5" or, when `unit` is "Hz", "88.5 Hz". */
export function toNumber(value: unknown, unit = ''): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value;
  const match = typeof value === 'string' ? /^([+-]?(?:\d{1,15}(?:[.,]\d{0,20})?|[.,]\d{1,20}))\s*(\S*)$/.exec(value.trim().replace('−', '-')) : null;
  if (!match || (match[2] && match[2].toLowerCase() !== unit.toLowerCase())) throw new Error(`${quote(value)} is not a number`);
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(match[1])) throw new Error(`the comma in ${quote(value)} could mark thousands or decimals; write it without one`);
  return Number(match[1].replace(',', '.'));
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly unit?: string;
  readonly integer?: boolean;
}

export function toNumberIn(value: unknown, { min, max, unit, integer }: Range): number {
  const number = toNumber(value, unit);
  if (integer && !Number.isInteger(number)) throw new Error(`${number} is not a whole number`);
  if (number < min || number > max) throw new Error(`${number} is outside ${min} to ${max}${unit ? ` ${unit}` : ''}`);
  return number;
}

export function toBoolean(value: unknown): boolean {
  const word = ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim().toLowerCase() : '';
  if (['true', 'on', 'yes', '1'].includes(word)) return true;
  if (['false', 'off', 'no', '0'].includes(word)) return false;
  throw new Error(`${quote(value)} is neither true nor false`);
}

/** Runs a parser and says what it was reading if it fails. */
export function naming<T>(what: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new Error(`${what}: ${messageOf(error)}`, { cause: error });
  }
}
