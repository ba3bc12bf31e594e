// C-BUS transactions as people write them. The editor checks the start-up script with this too.
import { type Datasheet, type Register, bytesOf, hex, parseWord } from '../../lib/chips/core/register';
import { isRecord, naming, quote, toNumberIn } from '../../lib/settings/values';

/** The bytes that go on the bus, or a pause in the chip's time. */
export type Transaction = { readonly bytes: readonly number[] } | { readonly waitMs: number };

export const MAX_TRANSACTIONS = 10_000;
const MAX_SCRIPT_LENGTH = 200_000;

/** The longest transaction is an address and two bytes. A little more is let through, for the chip to warn of. */
export const MAX_RAW_BYTES = 8;

const WAIT = { min: 0, max: 60_000, unit: 'ms' };

/** "Rx Tone Program", "rxToneProgram" and "RX_TONE_PROGRAM" are one name. */
const bare = (name: string): string =>
  name.toUpperCase().replaceAll('&', 'AND').replace('SIGNALLING', 'SIGNALING').replace(/[^A-Z\d]/g, '');

export function registerAt({ registers }: Datasheet, address: number): [name: string, register: Register] | undefined {
  return Object.entries(registers).find(([, register]) => register.address === address);
}

function addressOf({ title, registers }: Datasheet, given: unknown): number {
  if (typeof given !== 'string' || !/^[a-z]/i.test(given)) return parseWord(given, 1, 'the register');
  const name = given.length < 100 && Object.keys(registers).find((known) => bare(known) === bare(given));
  if (!name) throw new Error(`the ${title} has no register ${quote(given)}; it has ${Object.keys(registers).join(', ')}`);
  return registers[name].address;
}

/** As on the bus, the register decides whether this is a read or a write. */
function access(datasheet: Datasheet, given: unknown, value: unknown): Transaction {
  const address = addressOf(datasheet, given);
  const [name, register] = registerAt(datasheet, address) ?? [];
  if (!register) return { bytes: [address] };
  if (register.access === 'read' || !register.bytes) {
    if (value !== undefined) {
      throw new Error(`${name} (${hex(address)}) ${register.bytes ? 'is read-only' : 'is a bare command'}, and takes no value`);
    }
    return { bytes: [address] };
  }
  const word = parseWord(value, register.bytes, `the value of ${name}`);
  return { bytes: [address, ...bytesOf(word, register)] };
}

/** A Buffer, or a list of nothing but bytes. */
export function isRaw(payload: unknown): payload is ArrayLike<unknown> {
  const isByte = (item: unknown): boolean =>
    typeof item === 'number' || (typeof item === 'string' && /^(\$|0[xb])?[\da-f]{1,8}$/i.test(item));
  return ArrayBuffer.isView(payload) || (Array.isArray(payload) && payload.length > 0 && payload.every(isByte));
}

function readOne(datasheet: Datasheet, given: unknown): Transaction {
  if (isRaw(given)) {
    if (!(given.length > 0 && given.length <= MAX_RAW_BYTES)) {
      throw new Error(`a transaction is an address and up to two bytes, not ${given.length} bytes`);
    }
    return { bytes: Array.from(given, (byte) => parseWord(byte, 1, 'a byte')) };
  }
  if (isRecord(given) && given.waitMs !== undefined) return { waitMs: naming('waitMs', () => toNumberIn(given.waitMs, WAIT)) };
  if (isRecord(given) && (given.register ?? given.address) !== undefined) {
    return access(datasheet, given.register ?? given.address, given.value);
  }
  throw new Error(`expected { register, value }, { waitMs } or bytes, not ${quote(given)}`);
}

function readLine(datasheet: Datasheet, line: string): Transaction {
  const [first, second, ...rest] = line.split(/\s+/);
  if (rest.length) throw new Error(`expected a register and at most one value, not ${quote(line)}`);
  return first.toLowerCase() === 'wait' ? { waitMs: toNumberIn(second, WAIT) } : access(datasheet, first, second);
}

function checkCount(count: number): void {
  if (count > MAX_TRANSACTIONS) throw new Error(`at most ${MAX_TRANSACTIONS} transactions can be given at once, not ${count}`);
}

/** One transaction a line, with comments after "#"; or JSON. */
function readScript(datasheet: Datasheet, script: string): Transaction[] {
  if (script.length > MAX_SCRIPT_LENGTH) throw new Error(`a script is at most ${MAX_SCRIPT_LENGTH} characters long`);
  if (/^[[{]/.test(script.trimStart())) return readTransactions(datasheet, naming('the JSON', () => JSON.parse(script) as unknown));
  const lines = script.split('\n').map((line) => line.split('#', 1)[0].trim());
  checkCount(lines.filter(Boolean).length);
  return lines.flatMap((line, i) => (line ? [naming(`line ${i + 1}`, () => readLine(datasheet, line))] : []));
}

/** Reads all of them before any is run, so that a mistake never leaves a chip half set up. */
export function readTransactions(datasheet: Datasheet, given: unknown): Transaction[] {
  if (typeof given === 'string') return readScript(datasheet, given);
  if (Array.isArray(given)) checkCount(given.length);
  if (!Array.isArray(given) || isRaw(given)) return [readOne(datasheet, given)];
  return Array.from(given, (item, i) => naming(`transaction ${i + 1}`, () => readOne(datasheet, item)));
}
