// Turns a form into the definition that the editor registers.
import { readSettings } from '../../../lib/settings/fields';
import type { NodeForm, Role } from '../form';
import { Dialog, storedDefault } from './dialog';
import { fieldProblem, formProblem, problemOf } from './problems';

type EditedNode = Record<string, unknown>;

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

/** Only one form of a type is open at a time, and each type has its own copy of this code. */
let dialog: Dialog | undefined;

function defaults(form: NodeForm): Record<string, unknown> {
  const entries = Object.entries(form.fields).map(([key, spec]) => [key, spec.control === 'config'
    ? { value: '', type: spec.configType, required: !spec.advanced, label: spec.label }
    : {
      value: storedDefault(spec),
      label: spec.label,
      // The editor takes a returned string as the reason only from a validator that declares two parameters.
      validate: (value: unknown, _options: unknown) => (fieldProblem(spec, value) ? `${spec.label}: ${fieldProblem(spec, value)}` : true),
    }]);
  // Fields that contradict each other mark the node through its name, except while the form is there to say so.
  const name = {
    value: '',
    validate(this: EditedNode, _value: unknown, _options: unknown) {
      return dialog?.node === this || formProblem(form, this) || true;
    },
  };
  return { name, ...Object.fromEntries(entries) };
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
    // The palette puts spaces round an ordinary hyphen.
    paletteLabel: form.label.replaceAll('-', '\u2011'),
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
      dialog = new Dialog(form, this);
      hooks.prepare?.(this);
    },
    oneditsave(this: EditedNode) {
      hooks.save?.(this);
      dialog?.keepUntouched();
      dialog = undefined;
    },
    oneditcancel() {
      dialog = undefined;
    },
    onpaletteadd: hooks.onpaletteadd,
    onpaletteremove: hooks.onpaletteremove,
  };
}
