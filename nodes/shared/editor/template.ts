// A form's HTML, made when the package is built.
import type { Field } from '../../../lib/settings/fields';
import { type NodeForm, inputId } from '../form';

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function control(id: string, spec: Field<unknown>): string {
  const placeholder = `placeholder="${escapeHtml(spec.placeholder ?? '')}"`;
  const options = (spec.options ?? []).map(([value, label]) => `<option value="${escapeHtml(value)}">${escapeHtml(label)}</option>`).join('');
  switch (spec.control) {
    case 'select': return `<select id="${id}">${options}</select>`;
    case 'checkbox': return `<input type="checkbox" id="${id}">`;
    case 'lines': return `<textarea id="${id}" rows="6" spellcheck="false" ${placeholder}></textarea>`;
    case 'config': return `<input type="text" id="${id}">`;
    case 'custom': return `<div id="${id}-editor"></div>`;
    case 'text': {
      const list = options ? ` list="${id}-list"><datalist id="${id}-list">${options}</datalist>` : '>';
      const unit = spec.unit ? ` <span>${escapeHtml(spec.unit)}</span>` : '';
      return `<input type="text" id="${id}" autocomplete="off" ${unit || 'max' in spec ? 'class="radio-number" ' : ''}${placeholder}${list}${unit}`;
    }
  }
}

function row(id: string, label: string, html: string, hint = ''): string {
  return `<div class="form-row" id="${id}-row"><label for="${id}">${escapeHtml(label)}</label> ${html}`
    + `<div class="radio-error" role="alert"></div><div class="radio-hint">${escapeHtml(hint)}</div></div>`;
}

const STYLE = `<style>
.radio-form { min-width: 460px; }
.red-ui-editor .radio-form .form-row > label { width: 120px; }
.red-ui-editor .radio-form .form-row > :is(input[type=text], input[type=password], select, textarea) { width: calc(100% - 130px); }
.red-ui-editor .radio-form .form-row > div[style*=inline-flex] { width: calc(100% - 130px) !important; }
.red-ui-editor .radio-form .form-row > input[type=text].radio-number { width: 110px; }
.red-ui-editor .radio-form .form-row > input[type=checkbox] { width: auto; margin: 0; }
.red-ui-editor .radio-form textarea { font-family: var(--red-ui-monospace-font); vertical-align: top; }
.radio-form :is(.radio-hint, .radio-error) { margin: 2px 0 0 124px; font-size: 12px; line-height: 16px; contain: inline-size; }
.radio-form :is(.radio-hint, .radio-error):empty { display: none; }
.radio-form .radio-hint { color: var(--red-ui-secondary-text-color); }
.radio-form .radio-error { color: var(--red-ui-text-color-error); }
.radio-form .form-row:has(> input[type=checkbox]) > .radio-hint { margin: -22px 0 0 146px; }
.radio-form .form-row:has(> input[type=checkbox]) > .radio-error:not(:empty) + .radio-hint { margin-top: 2px; }
.radio-form > .radio-error { position: sticky; top: 0; z-index: 1; margin: 0 0 12px; padding: 6px 10px; border-left: 3px solid; background: var(--red-ui-tertiary-background); }
.radio-form details { padding-top: 10px; border-top: 1px solid var(--red-ui-secondary-border-color); }
.radio-form summary { display: list-item; cursor: pointer; margin-bottom: 12px; color: var(--red-ui-secondary-text-color); }
</style>`;

export function template(form: NodeForm): string {
  const rows = (advanced: boolean): string[] => Object.entries(form.fields)
    .filter(([, spec]) => Boolean(spec.advanced) === advanced)
    .map(([key, spec]) => row(inputId(form, key), spec.label, control(inputId(form, key), spec), spec.hint));
  const plain = (key: string, label: string, type: string): string =>
    row(inputId(form, key), label, `<input type="${type}" id="${inputId(form, key)}" autocomplete="off">`);
  const more = rows(true);
  return [
    STYLE,
    '<div class="radio-form">',
    `<div class="radio-error" id="${inputId(form, 'form')}-error" role="alert"></div>`,
    plain('name', 'Name', 'text'),
    ...rows(false),
    ...Object.entries(form.credentials ?? {}).map(([key, { label, type }]) => plain(key, label, type)),
    ...(more.length ? ['<details><summary>More settings</summary>', ...more, '</details>'] : []),
    '</div>',
  ].join('\n');
}
