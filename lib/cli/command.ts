// A subcommand's flags and help follow from its Fields: the key `floorDb` is the flag --floor-db.
import { type Field, type Fields, type Settings, readField } from '../settings/fields';
import { messageOf, quote } from '../settings/values';

export const PROGRAM = 'radio-signalling';

export interface Command<F extends Fields = Fields> {
  /** One sentence. */
  readonly summary: string;
  /** What follows the program's name: "decode FILE... [options]". */
  readonly usage: string;
  /** Printed at the end of --help. */
  readonly notes?: string;
  readonly fields: F;
  /** One-letter flags, and the keys of the fields that they stand for. */
  readonly shortFlags?: Readonly<Record<string, string>>;
  /** `operands` are the arguments that are not flags. Resolves to the exit code. An error is printed, and exits 1. */
  run(settings: Settings<F>, operands: readonly string[]): Promise<number>;
}

/** The command line itself is wrong. Exits 2. */
export class UsageError extends Error {}

/** Runs a check of what the user typed, so that its failure counts as a usage error. */
export function checkUsage<T>(check: () => T, what?: string): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(`${what ? `${what}: ` : ''}${messageOf(error)}`, { cause: error });
  }
}

/** Writes a line on standard error. */
export function complain(text: string): void {
  process.stderr.write(`${PROGRAM}: ${printable(text)}\n`);
}

/** Text from a file or its name must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?');
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export const isSwitch = (spec: Field<unknown>): boolean => spec.control === 'checkbox';

export const isHelpFlag = (arg: string): boolean => arg === '--help' || arg === '-h';

/** A lone dash is standard input, and a negative number is a value. */
const isFlag = (arg: string): boolean => /^-[^\d.]/.test(arg);

export function parseArguments({ fields, shortFlags = {} }: Command, args: readonly string[]): { settings: Settings<Fields>; operands: string[] } {
  const keys = new Map(Object.keys(fields).map((key) => [flagOf(key), key]));
  for (const [letter, key] of Object.entries(shortFlags)) keys.set(`-${letter}`, key);
  const given = new Map<string, string>();
  const operands: string[] = [];
  for (let i = 0; i < args.length; i++) {
    if (args[i] === '--') {
      operands.push(...args.slice(i + 1));
      break;
    }
    if (!isFlag(args[i])) {
      operands.push(args[i]);
      continue;
    }
    const [flag, attached] = args[i].split(/=(.*)/s) as [string, string?];
    const negated = keys.has(flag) ? undefined : keys.get(flag.replace(/^--no-/, '--'));
    const key = keys.get(flag) ?? (negated && isSwitch(fields[negated]) && attached === undefined ? negated : undefined);
    if (key === undefined) throw new UsageError(`there is no option ${quote(flag)}`);
    const value = attached ?? (isSwitch(fields[key]) ? String(!negated) : args[++i]);
    if (value === undefined || (attached === undefined && value.startsWith('--'))) throw new UsageError(`${flag} needs a value`);
    if (given.has(key) && given.get(key) !== value) throw new UsageError(`${flag} is given twice`);
    given.set(key, value);
  }
  const entries = Object.entries(fields).map(([key, spec]) => [key, checkUsage(() => readField(spec, given.get(key)), flagOf(key))]);
  return { settings: Object.fromEntries(entries), operands };
}
