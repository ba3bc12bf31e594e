import type { Field } from '../settings/fields';
import { type Command, PROGRAM, flagOf, isSwitch } from './command';

const LINE_COLUMNS = 100;
const FLAG_COLUMNS = 36;

function wrap(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S(?:.{0,${LINE_COLUMNS - indent - 1}}(?= |$)|\\S*)`, 'g')) ?? [];
  return lines.join(`\n${' '.repeat(indent)}`);
}

function row(term: string, text: string, columns: number): string {
  const start = `  ${term}  `;
  return (start.length > columns ? `  ${term}\n${' '.repeat(columns)}` : start.padEnd(columns)) + wrap(text, columns);
}

function defaultOf(spec: Field<unknown>): string | undefined {
  const plain = typeof spec.default === 'string' || typeof spec.default === 'number';
  if (plain && spec.default !== '') return `${spec.default}${spec.unit ? ` ${spec.unit}` : ''}`;
  // A placeholder that trails off is an example, not a default.
  return spec.placeholder?.endsWith('…') ? undefined : spec.placeholder;
}

function flagRow(key: string, spec: Field<unknown>, letter: string | undefined): string {
  const flag = `${letter ? `-${letter}, ` : ''}${flagOf(key)}`;
  const term = isSwitch(spec) ? flag.replace('--', spec.default ? '--[no-]' : '--') : `${flag} ${/^[a-z]+$/i.test(spec.unit ?? '') ? spec.unit?.toUpperCase() : 'VALUE'}`;
  const choices = spec.control === 'select' && spec.options?.map(([value]) => value).join(', ');
  const initial = defaultOf(spec);
  const sentences = [`${spec.label}${choices ? `: ${choices}` : ''}.`, spec.hint, initial && `Default: ${initial}.`];
  return row(term, sentences.filter(Boolean).join(' '), FLAG_COLUMNS);
}

export function commandHelp({ summary, usage, notes, fields, shortFlags = {} }: Command): string {
  const rows = Object.entries(fields).map(([key, spec]) => flagRow(key, spec, Object.keys(shortFlags).find((letter) => shortFlags[letter] === key)));
  return [`Usage: ${PROGRAM} ${usage}`, summary, rows.length && `Options:\n${rows.join('\n')}`, notes].filter(Boolean).join('\n\n');
}

export function programHelp(commands: readonly (readonly [name: string, command: Command])[]): string {
  return [
    `Usage: ${PROGRAM} COMMAND [options]`,
    `Commands:\n${commands.map(([name, { summary }]) => row(name, summary, 14)).join('\n')}`,
    `${PROGRAM} COMMAND --help lists the options of a command, and ${PROGRAM} --version prints the version.`,
  ].join('\n\n');
}
