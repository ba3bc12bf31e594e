import type { Field } from '../../../lib/settings/fields';
import { isBlank } from '../../../lib/settings/values';
import { type NodeForm, inputId } from '../form';
import { fieldProblem, formProblem } from './problems';

interface Row {
  readonly key: string;
  readonly spec: Field<unknown>;
  readonly input: JQuery;
  /** What the input held when the dialog opened. */
  readonly opening: unknown;
}

export function storedDefault(spec: Field<unknown>): unknown {
  if (spec.control === 'select') return String(spec.default ?? '');
  return spec.control === 'checkbox' || spec.control === 'custom' ? spec.default : '';
}

const contentOf = (input: JQuery): unknown => (input.is(':checkbox') ? input.prop('checked') : input.val());

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** The editor's own filling-in is wrong for much that an imported flow can hold: nothing, a list, a variable, an unlisted choice. */
function fillIn(input: JQuery, spec: Field<unknown>, stored: unknown): void {
  const value = isBlank(stored) ? storedDefault(spec) : stored;
  if (spec.control === 'checkbox') {
    try {
      return void input.prop('checked', spec.parse(value) === true);
    } catch {
      input.attr('type', 'text');
    }
  }
  const text = textOf(value);
  if (spec.control === 'select' && !spec.options?.some(([choice]) => choice === text)) $('<option>').val(text).text(text).appendTo(input);
  input.val(text);
}

/** A node's open form: shows the rows that apply, and what is wrong with them. */
export class Dialog {
  private readonly rows: readonly Row[];

  constructor(private readonly form: NodeForm, readonly node: Record<string, unknown>) {
    this.rows = Object.entries(form.fields).flatMap(([key, spec]) => {
      const input = $(`#${inputId(form, key)}`);
      const isSet = !isBlank(node[key]) && textOf(node[key]) !== textOf(storedDefault(spec));
      if (spec.advanced && isSet) $(`#${inputId(form, key)}-row`).closest('details').prop('open', true);
      if (spec.control === 'config' || spec.control === 'custom') return [];
      fillIn(input, spec, node[key]);
      input.on('input change', () => this.refresh());
      return { key, spec, input, opening: contentOf(input) };
    });
    this.refresh();
  }

  /** The editor saves every input that it can find by id, so those that were not touched give theirs up. */
  keepUntouched(): void {
    for (const { input, opening } of this.rows) if (contentOf(input) === opening) input.removeAttr('id');
  }

  private refresh(): void {
    const { form, node, rows } = this;
    const values = { ...node };
    for (const { key, input, opening } of rows) if (contentOf(input) !== opening) values[key] = contentOf(input);
    for (const { key, spec } of rows) {
      const problem = fieldProblem(spec, values[key]);
      const row = $(`#${inputId(form, key)}-row`).toggle(Boolean(problem) || this.applies(spec));
      row.children('.radio-error').text(problem);
    }
    $(`#${inputId(form, 'form')}-error`).text(formProblem(form, values));
  }

  /** A row that depends on a variable, or on an unlisted spelling of a choice, may apply. */
  private applies({ showWhen }: Field<unknown>): boolean {
    const master = this.rows.find(({ key }) => key === showWhen?.[0]);
    if (!showWhen || !master) return true;
    const value = contentOf(master.input);
    const known = typeof value === 'boolean' || master.spec.control === 'text' || master.spec.options?.some(([choice]) => choice === value);
    return !known || showWhen[1].includes(value as string);
  }
}
