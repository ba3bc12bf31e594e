// Turns a form into the definition that the editor registers.
import { type Field, readField, readSettings, variableIn } from '../../../lib/settings/fields';
import { isBlank, messageOf } from '../../../lib/settings/values';
import { type NodeForm, type Role, inputId } from '../form';

export type EditedNode = Record<string, unknown>;

/** What a node's own `editor/index.ts` may export as its default, for what a plain form cannot do. */
export interface EditorHooks {
  /** Once, when the node is added to the palette. */
  onpaletteadd?(): void;
  onpaletteremove?(): void;
  /** Draws each custom field, in the element whose id is its input's id and "-editor". */
  prepare?(node: EditedNode): void;
  /** Writes each custom field back to the node. */
  save?(node: EditedNode): void;
}

const COLOURS: Readonly<Record<Role, string | undefined>> = {
  link: '#d8bfd8', decode: '#a6d5c0', encode: '#f3c58f', audio: '#a9cbe8', logic: '#e2d96e', config: undefined,
};

function problemOf(attempt: () => unknown): string {
  try {
    attempt();
    return '';
  } catch (error) {
    return messageOf(error);
  }
}

/** Only the runtime can tell what an environment variable holds. */
function fieldProblem(spec: Field<unknown>, value: unknown): string {
  return variableIn(value) ? '' : problemOf(() => readField(spec, value));
}

/** Contradictions between fields, looked for only when each is valid alone. */
function formProblem(form: NodeForm, values: EditedNode): string {
  return problemOf(() => readSettings(form.fields, values)) ? '' : problemOf(() => form.check?.(readSettings(form.fields, values)));
}

function storedDefault(spec: Field<unknown>): unknown {
  if (spec.control === 'select') return String(spec.default ?? '');
  return spec.control === 'checkbox' || spec.control === 'custom' ? spec.default : '';
}

function defaults(form: NodeForm): Record<string, unknown> {
  const entries = Object.entries(form.fields).map(([key, spec]) => [key, spec.control === 'config'
    ? { value: '', type: spec.configType, required: !spec.advanced, label: spec.label }
    : {
      value: storedDefault(spec),
      label: spec.label,
      // The editor takes a returned string as the reason only from a validator that declares two parameters.
      validate: (value: unknown, _options: unknown) => (fieldProblem(spec, value) ? `${spec.label}: ${fieldProblem(spec, value)}` : true),
    }]);
  const name = {
    value: '',
    validate(this: EditedNode, _value: unknown, _options: unknown) {
      return $(`#${inputId(form, 'name')}`).is(':visible') || formProblem(form, this) || true;
    },
  };
  return { name, ...Object.fromEntries(entries) };
}

/** Shows a stored value that the editor's own filling-in gets wrong: one left out of an imported flow, or not in a list. */
function fillIn(input: JQuery, spec: Field<unknown>, stored: unknown): void {
  const value = isBlank(stored) ? storedDefault(spec) : stored;
  if (spec.control === 'checkbox' && !fieldProblem(spec, value) && !variableIn(value)) input.prop('checked', spec.parse(value) === true);
  if (spec.control !== 'select') return;
  if (!spec.options?.some(([choice]) => choice === String(value))) $('<option>').val(String(value)).text(String(value)).appendTo(input);
  input.val(String(value));
}

function prepare(form: NodeForm, node: EditedNode): void {
  const fields = Object.entries(form.fields).map(([key, spec]) => ({ key, spec, input: $(`#${inputId(form, key)}`), row: $(`#${inputId(form, key)}-row`) }));
  const refresh = (): void => {
    const values: EditedNode = Object.fromEntries(fields.map(({ key, spec, input }) =>
      [key, spec.control === 'custom' ? node[key] : spec.control === 'checkbox' ? input.prop('checked') : input.val()]));
    for (const { key, spec, row } of fields) {
      const problem = spec.control === 'config' || spec.control === 'custom' ? '' : fieldProblem(spec, values[key]);
      row.children('.radio-error').text(problem);
      row.toggle(Boolean(problem) || !spec.showWhen || spec.showWhen[1].includes(values[spec.showWhen[0]] as string));
    }
    $(`#${inputId(form, 'form')}-error`).text(formProblem(form, values));
  };
  for (const { key, spec, input } of fields) {
    fillIn(input, spec, node[key]);
    input.on('input change', refresh);
    const changed = !isBlank(node[key]) && node[key] !== storedDefault(spec);
    if (spec.advanced && changed) input.closest('details').prop('open', true);
  }
  refresh();
}

function labelOf(form: NodeForm, node: EditedNode): string {
  const summary = problemOf(() => readSettings(form.fields, node)) ? undefined : form.summary?.(readSettings(form.fields, node));
  if (!summary) return form.label;
  return form.role === 'config' ? summary : `${form.label} ${summary}`;
}

export function definition(form: NodeForm, hooks: EditorHooks = {}): Record<string, unknown> {
  const onCanvas = {
    category: 'radio',
    color: COLOURS[form.role],
    icon: `${form.type}.svg`,
    paletteLabel: form.label,
    inputs: form.source ? 0 : 1,
    outputs: form.outputs.length,
    outputLabels: form.outputs,
    labelStyle(this: EditedNode) {
      return this.name ? 'node_label_italic' : '';
    },
  };
  return {
    ...(form.role === 'config' ? { category: 'config' } : onCanvas),
    defaults: defaults(form),
    credentials: form.credentials,
    label(this: EditedNode) {
      return this.name || labelOf(form, this);
    },
    oneditprepare(this: EditedNode) {
      prepare(form, this);
      hooks.prepare?.(this);
    },
    oneditsave(this: EditedNode) {
      hooks.save?.(this);
    },
    onpaletteadd: hooks.onpaletteadd,
    onpaletteremove: hooks.onpaletteremove,
  };
}
