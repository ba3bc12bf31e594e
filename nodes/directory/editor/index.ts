// The table of entries. Each row says how it was understood, by the same reader that the runtime uses.
import { ADDRESS_TYPES, describeAddress } from '../../../lib/dispatch/book/addresses';
import { bookOf, tableRows } from '../../../lib/dispatch/book/book';
import { isRecord } from '../../../lib/settings/values';
import type { EditorHooks } from '../../shared/editor/definition';
import { STYLE } from './style';

type Cells = Map<string, string>;

const FIXED = new Map([['name', 'Name'], ['type', 'Type'], ['code', 'Code'], ['a', 'A, Hz'], ['b', 'B, Hz']]);

let rows: Cells[] = [];
let columns: string[] = [];

const stored = (cells: Cells): Record<string, string> =>
  Object.fromEntries(columns.map((key) => [key, cells.get(key)?.trim() ?? '']).filter(([, text]) => text));

function verdictOf(cells: Cells): [style: string, text: string] {
  const { entries, errors, warnings } = bookOf(tableRows([stored(cells)]));
  const [remark] = [...errors, ...warnings];
  if (remark) return [errors.length ? 'bad' : 'doubtful', remark.replace(/^row 1(?: \(".*?"\))?: /, '')];
  return ['good', entries.map(({ address }) => `${address.type} ${describeAddress(address)}`).join(', ')];
}

function button(icon: string, title: string, onClick: () => void, text = ''): JQuery {
  return $('<button type="button" class="red-ui-button red-ui-button-small">').attr({ title, 'aria-label': title })
    .append($('<i>').addClass(`fa fa-${icon}`), document.createTextNode(text && ` ${text}`)).on('click', onClick);
}

function control(cells: Cells, key: string): JQuery {
  const value = cells.get(key) ?? '';
  if (key !== 'type') return $('<input type="text" autocomplete="off" spellcheck="false">').val(value);
  const options = [...new Set(['', ...ADDRESS_TYPES, value])].map((type) => $('<option>').val(type).text(type || 'auto'));
  return $('<select>').append(options).val(value);
}

/** Cells copied from a spreadsheet fill the table from here down and to the right, passing over the type. */
function paste(text: string, firstRow: number, firstKey: string): void {
  const keys = columns.slice(columns.indexOf(firstKey)).filter((key) => key !== 'type');
  text.replace(/[\r\n]+$/, '').split(/\r?\n/).forEach((line, down) => {
    const cells = (rows[firstRow + down] ??= new Map());
    line.split('\t', keys.length).forEach((cell, across) => cells.set(keys[across], cell));
  });
  draw();
}

function drawRow(cells: Cells, index: number): JQuery {
  const verdict = $('<div>');
  const judge = (): void => {
    const [style, text] = verdictOf(cells);
    verdict.attr('class', `radio-verdict ${style}`).text(text);
  };
  const inputs = columns.map((key) => $('<td>').append(control(cells, key).attr('aria-label', `${FIXED.get(key) ?? key}, row ${index + 1}`)
    .on('input change', function (this: HTMLElement) {
      cells.set(key, String($(this).val()));
      judge();
    })
    .on('paste', (event) => {
      const text = (event.originalEvent as ClipboardEvent).clipboardData?.getData('text/plain') ?? '';
      if (!/[\t\n]/.test(text.trim())) return;
      event.preventDefault();
      paste(text, index, key);
    })));
  const remove = button('remove', `Remove row ${index + 1}`, () => {
    rows.splice(index, 1);
    draw();
  });
  judge();
  return $('<tbody>').append(
    $('<tr>').append($('<th>').text(index + 1), inputs, $('<td>').append(remove)),
    $('<tr>').append('<td>', $('<td>').attr('colspan', columns.length + 1).append(verdict)),
  );
}

function drawHeading(key: string): JQuery {
  const heading = $('<th>').addClass(FIXED.has(key) ? `radio-${key}` : 'radio-other').text(FIXED.get(key) ?? `${key} `);
  return FIXED.has(key) ? heading : heading.append(button('remove', `Remove column ${key}`, () => {
    columns = columns.filter((other) => other !== key);
    draw();
  }));
}

function draw(): void {
  if (!rows.length) rows.push(new Map());
  const editor = $('#node-input-entries-editor');
  const scrolled = editor.find('.radio-book').scrollTop() ?? 0;
  const table = $('<table>').append($('<thead>').append($('<tr>').append('<th>', columns.map(drawHeading), '<th>')), rows.map(drawRow));
  const heading = $('<input type="text" placeholder="heading" aria-label="Heading of a new column">');
  const addRow = button('plus', 'Add an entry', () => {
    rows.push(new Map());
    draw();
    editor.find('tbody:last input:first').trigger('focus');
  }, 'entry');
  const addColumn = button('plus', 'Add a column', () => {
    const key = String(heading.val()).trim();
    if (!key || columns.includes(key)) return void heading.trigger('focus');
    columns.push(key);
    draw();
  }, 'column');
  editor.empty().append(STYLE, $('<div class="radio-book">').append(table), $('<div class="radio-book-tools">').append(addRow, heading, addColumn));
  editor.find('.radio-book').scrollTop(scrolled);
}

const hooks: EditorHooks = {
  prepare({ entries }) {
    rows = (Array.isArray(entries) ? entries : []).filter(isRecord)
      .map((row) => new Map(Object.entries(row).map(([key, value]) => [key, String(value ?? '')])));
    columns = [...new Set([...FIXED.keys(), ...rows.flatMap((cells) => [...cells.keys()])])];
    draw();
  },
  save(node) {
    node.entries = rows.map(stored).filter((row) => Object.keys(row).length);
  },
};

export default hooks;
