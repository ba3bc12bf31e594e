// Register maps are data, under the datasheets' names. They run in the editor too.
import { quote } from '../../settings/values';

/** One bit, or the highest and lowest of several. */
type Bits = number | readonly [high: number, low: number];

export interface Register<Field extends string = string> {
  readonly address: number;
  /** The data bytes that follow the address. */
  readonly bytes: 0 | 1 | 2;
  readonly access: 'read' | 'write';
  /** Where the datasheet describes it. */
  readonly section: string;
  /** Any bit that is in no field is reserved. */
  readonly fields: Readonly<Record<Field, Bits>>;
}

export type FieldValues<R extends Register> = Record<keyof R['fields'], number>;

/** All that can be known of a chip without running it. */
export interface Datasheet<Input extends string = string, Output extends string = string> {
  readonly title: string;
  readonly crystalHz: number;
  /** The section that lists the addresses. */
  readonly addressSection: string;
  readonly registers: Readonly<Record<string, Register>>;
  /** What an interrupt routine reads, in order. */
  readonly interruptRegisters: readonly string[];
  readonly inputs: readonly Input[];
  readonly outputs: readonly Output[];
}

function describing(access: Register['access']) {
  return <Field extends string>(
    address: number, bytes: Register['bytes'], section: string, fields: Record<Field, Bits>,
  ): Register<Field> => ({ address, bytes, access, section, fields });
}

export const writable = describing('write');
export const readable = describing('read');

function placeOf(bits: Bits): { shift: number; max: number } {
  const [high, low] = typeof bits === 'number' ? [bits, bits] : bits;
  return { shift: low, max: 2 ** (high - low + 1) - 1 };
}

export function unpack<Field extends string>({ fields }: Pick<Register<Field>, 'fields'>, word: number): Record<Field, number> {
  const values = {} as Record<Field, number>;
  for (const name in fields) {
    const { shift, max } = placeOf(fields[name]);
    values[name] = (word >> shift) & max;
  }
  return values;
}

/** Fields that are left out are zero. */
export function pack<Field extends string>(
  { fields }: Pick<Register<Field>, 'fields'>,
  values: Partial<Record<NoInfer<Field>, number | boolean>>,
): number {
  let word = 0;
  for (const name in fields) {
    const { shift, max } = placeOf(fields[name]);
    const value = Number(values[name] ?? 0);
    if (!(value >= 0 && value <= max)) throw new RangeError(`${name} would be ${value}, but holds only 0 to ${max}`);
    word |= value << shift;
  }
  return word;
}

/** A register's data as it goes on the bus, high byte first. */
export function bytesOf(word: number, { bytes }: Register): number[] {
  return [word >> 8, word % 256].slice(2 - bytes);
}

export function wordOf(bytes: Iterable<number>): number {
  return [...bytes].reduce((word, byte) => 256 * word + byte, 0);
}

/** A number as the datasheets write it: $C1. */
export function hex(value: number, bytes = 1): string {
  return `$${value.toString(16).toUpperCase().padStart(2 * bytes, '0')}`;
}

export function checkWord(what: string, value: unknown, bytes: number): number {
  const max = 256 ** bytes - 1;
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new RangeError(`${what} must be a whole number from 0 to ${max} (${hex(max)}), not ${quote(value)}`);
}

/** Reads 193, "193", "$C1", "0xC1" or "0b11000001". */
export function parseWord(value: unknown, bytes: number, what = 'a number'): number {
  const text = typeof value === 'string' && value.length < 40 ? value.trim().replace(/^\$/, '0x') : '';
  return checkWord(what, /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? Number(text) : value, bytes);
}
