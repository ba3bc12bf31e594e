// A setting is declared once, as a Field. Its form row, validation, command-line flag and type all follow from that.
// This file and those that declare fields run in the editor too, so they import nothing from Node.js.
import { type Range, isBlank, naming, quote, toBoolean, toNumberIn, toText } from './values';

interface FieldText {
  readonly label: string;
  /** One sentence, under the form row and in --help. */
  readonly hint?: string;
  /** Folded away in the form. */
  readonly advanced?: boolean;
  /** A message may change it. Never set this on a path, a URL or anything else that reaches outside the flow. */
  readonly live?: boolean;
  /** The form shows the row only while another field has one of these values. */
  readonly showWhen?: readonly [field: string, values: readonly (string | boolean)[]];
}

export interface Field<T> extends FieldText {
  /** `config` picks a config node, and `custom` is drawn by the node's own editor code. */
  readonly control: 'text' | 'lines' | 'select' | 'checkbox' | 'config' | 'custom';
  readonly default: T;
  /** Reads a value that is not blank, or throws an error that names the cause. */
  parse(value: unknown): T;
  /** Values and their labels: the choices of a select, or suggestions for a text box. */
  readonly options?: readonly (readonly [value: string, label: string])[];
  /** What an empty box means. */
  readonly placeholder?: string;
  readonly unit?: string;
  readonly configType?: string;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type Settings<F extends Fields> = { readonly [Key in keyof F]: F[Key]['default'] };

export function numberField<Default extends number | undefined>(
  spec: FieldText & Range & { default: Default; placeholder?: string },
): Field<number | Default> {
  return { control: 'text', placeholder: spec.default?.toString(), ...spec, parse: (value) => toNumberIn(value, spec) };
}

export function flagField(spec: FieldText & { default: boolean }): Field<boolean> {
  return { control: 'checkbox', ...spec, parse: toBoolean };
}

/** One of the keys of `choices`, whose values are the labels. */
export function choiceField<Choice extends string>(
  spec: FieldText & { choices: Readonly<Record<Choice, string>>; default: NoInfer<Choice> },
): Field<Choice> {
  const keys = Object.keys(spec.choices) as Choice[];
  return {
    control: 'select',
    ...spec,
    options: Object.entries<string>(spec.choices),
    parse(value) {
      const wanted = toText(value).toLowerCase();
      const choice = keys.find((key) => key.toLowerCase() === wanted);
      if (choice === undefined) throw new Error(`${quote(value)} is not one of ${keys.join(', ')}`);
      return choice;
    },
  };
}

/** Anything else: a text box, unless `control` says otherwise, read by its own parser. */
export function field<T>(spec: Omit<Field<T>, 'control'> & Partial<Pick<Field<T>, 'control'>>): Field<T> {
  return { control: 'text', ...spec };
}

/** Node-RED leaves `${NAME}` in a setting as it is when the variable is not set. */
export function variableIn(value: unknown): string | undefined {
  return typeof value === 'string' ? /^\$[{(]([^\s{}()]+)[})]$/.exec(value.trim())?.[1] : undefined;
}

export function readField<T>(spec: Field<T>, value: unknown): T {
  if (isBlank(value)) return spec.default;
  const variable = variableIn(value);
  if (variable) throw new Error(`the environment variable ${variable} is not set`);
  return spec.parse(value);
}

/** Parses every field. What is missing or blank takes its default; other keys are ignored. */
export function readSettings<F extends Fields>(fields: F, given: Readonly<Record<string, unknown>> = {}): Settings<F> {
  const entries = Object.entries(fields).map(([key, spec]) => [key, naming(`${spec.label} (${key})`, () => readField(spec, given[key]))]);
  return Object.fromEntries(entries) as Settings<F>;
}
