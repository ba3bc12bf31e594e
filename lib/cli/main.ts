#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, quote } from '../settings/values';
import { type Command, PROGRAM, UsageError, complain, isHelpFlag, parseArguments } from './command';
import { commandHelp, programHelp } from './help';
import { tuneEngine } from './tune-engine';

/** A command's code is loaded only when it is run, and without the cost of starting the ES module loader. */
/* eslint-disable @typescript-eslint/no-require-imports */
const COMMANDS = new Map<string, (args: readonly string[]) => Command>([
  ['decode', () => (require('./decode') as typeof import('./decode')).DECODE],
  ['encode', (args) => (require('./encode') as typeof import('./encode')).encodeCommand(args)],
  ['directory', () => (require('./directory') as typeof import('./directory')).DIRECTORY],
  ['gateway', () => (require('./gateway') as typeof import('./gateway')).GATEWAY],
]);
/* eslint-enable @typescript-eslint/no-require-imports */

const [EXIT_FAILED, EXIT_USAGE] = [1, 2];

function print(text: string): number {
  process.stdout.write(`${text}\n`);
  return 0;
}

async function run([name, ...args]: readonly string[]): Promise<number> {
  if (name === '--version' || name === '-v') return print(JSON.parse(readFileSync(join(__dirname, '../../../package.json'), 'utf8')).version);
  if (name === 'help' && args.length) return run([...args, '--help']);
  if (name === 'help' || isHelpFlag(name)) return print(programHelp([...COMMANDS].map(([key, load]) => [key, load([])])));
  const command = COMMANDS.get(name)?.(args);
  if (!command) throw new UsageError(`${name === undefined ? 'name a command' : `${quote(name)} is not a command`}: ${[...COMMANDS.keys()].join(', ')}`);
  if (args.slice(0, args.includes('--') ? args.indexOf('--') : undefined).some(isHelpFlag)) return print(commandHelp(command));
  const { settings, operands } = parseArguments(command, args);
  return command.run(settings, operands);
}

async function main(args: readonly string[]): Promise<void> {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough.
    if (error.code === 'EPIPE') process.exit(0);
    complain(`cannot write to standard output: ${error.message}`);
    process.exit(EXIT_FAILED);
  });
  try {
    process.exitCode = await run(args);
  } catch (error) {
    const usage = error instanceof UsageError;
    complain(`${messageOf(error)}${usage ? `\nSee ${PROGRAM} ${COMMANDS.has(args[0]) ? `${args[0]} ` : ''}--help` : ''}`);
    process.exitCode = usage ? EXIT_USAGE : EXIT_FAILED;
  }
}

tuneEngine();
void main(process.argv.slice(2));
