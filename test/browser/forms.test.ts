/* global RED */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import manifest from '../../package.json';
import { EXAMPLES } from '../examples/support';
import { openEditor } from '../support/browser';
import { startNodeRed } from '../support/node-red';
import { ROOT } from '../support/programs';

const TYPES = Object.keys(manifest['node-red'].nodes);
const SLOW = { timeout: 600_000 };

const formOf = async (type) => (await import(join(ROOT, 'nodes', type.replace('radio-', ''), 'form.ts'))).form;

/** Nothing is ever deployed from it. */
async function startEditor(context) {
  const { page, problems } = await openEditor(context, (await startNodeRed([])).url);
  const read = (id) => page.evaluate((id) => {
    const node = RED.nodes.node(id);
    return { stored: RED.nodes.convertNode(node), valid: node.valid, errors: node.validationErrors, changed: node.changed };
  }, id);
  const open = async (id) => {
    await page.evaluate((id) => {
      const node = RED.nodes.node(id);
      if (node._def.category === 'config') RED.editor.editConfig('', node.type, id);
      else RED.editor.edit(node);
    }, id);
    await page.waitForSelector('.radio-form');
  };
  const save = async () => {
    await page.locator('#node-dialog-ok, #node-config-dialog-ok').dispatchEvent('click');
    await page.waitForSelector('.red-ui-tray', { state: 'detached' });
  };
  const add = (node) => page.evaluate((node) => {
    const place = RED.nodes.getType(node.type).category === 'config' ? {} : { z: 'tab', x: 200, y: 100, wires: [] };
    RED.nodes.import([{ ...place, ...node }]);
  }, node);
  return { page, problems, read, open, save, add };
}

test('every form opens and saves without changing its meaning, both freshly dropped and imported bare', SLOW, async (context) => {
  const { page, problems, read, open, save, add } = await startEditor(context);
  for (const type of TYPES) {
    const { fields, role } = await formOf(type);
    const defaults = await page.evaluate((type) => Object.entries(RED.nodes.getType(type).defaults).map(([key, { value }]) => [key, value]), type);
    for (const [id, given] of [[`dropped-${type}`, Object.fromEntries(defaults)], [`bare-${type}`, {}]]) {
      await add({ ...given, id, type });
      await open(id);
      expect(await page.locator('.radio-error:not(:empty)').allTextContents(), id).toEqual([]);
      await save();
      const { stored, errors } = await read(id);
      // The editor offers the broker that is there, which is as it should be.
      expect(readSettings(fields, { ...stored, broker: undefined }), id).toEqual(readSettings(fields));
      expect((errors ?? []).filter((error) => !/broker/i.test(error)), id).toEqual([]);
    }
    expect(await page.evaluate((type) => RED.nodes.getNodeHelp(type), type), type).toMatch(/^\s*<p>/);
    if (role !== 'config') expect(await page.evaluate((type) => RED.utils.getNodeIcon(RED.nodes.getType(type)), type)).toContain(`${type}.svg`);
  }
  expect(problems).toEqual([]);
});

test('a form shows why a value will not do, shows only the rows that apply, and keeps what it cannot show', SLOW, async (context) => {
  const { page, problems, read, open, save, add } = await startEditor(context);
  await add({ id: 'repeater', type: 'radio-repeater' });
  await open('repeater');
  await page.fill('#node-input-hangMs', '99999');
  expect(await page.textContent('#node-input-hangMs-row .radio-error')).toBe('99999 is outside 0 to 60000 ms');
  expect(await page.isVisible('#node-input-tone')).toBe(false);
  await page.selectOption('#node-input-access', 'ctcss');
  expect(await page.isVisible('#node-input-tone')).toBe(true);
  await save();
  expect(await read('repeater')).toMatchObject({ stored: { access: 'ctcss' }, valid: false, errors: ['Hang time: 99999 is outside 0 to 60000 ms'] });

  await open('repeater');
  for (const [key, text] of [['hangMs', ''], ['onCode', '12'], ['offCode', '12']]) await page.fill(`#node-input-${key}`, text);
  expect(await page.textContent('#node-input-form-error')).toMatch(/must differ/);
  await save();
  expect(await read('repeater')).toMatchObject({ valid: false, errors: [expect.stringMatching(/must differ/)] });

  const written = { access: 'CTCSS', tone: [88.5, 100], enabled: '${REPEATER_ON}', hangMs: 1500 };
  await add({ id: 'written', type: 'radio-repeater', name: '', ...written });
  await open('written');
  expect([await page.inputValue('#node-input-tone'), await page.inputValue('#node-input-enabled')]).toEqual(['88.5, 100', '${REPEATER_ON}']);
  await save();
  expect(await read('written')).toMatchObject({ stored: written, valid: true, changed: false });
  expect(problems).toEqual([]);
});

test('all the examples import together, with no invalid node', SLOW, async (context) => {
  const { page, problems } = await startEditor(context);
  const faults = await page.evaluate((flows) => flows.flatMap((flow) => {
    const { nodes } = RED.nodes.import(flow);
    nodes.forEach((node) => RED.editor.validateNode(node));
    return nodes.filter((node) => !node.valid || node.type === 'unknown').map((node) => `${node.type} ${node.name}: ${node.validationErrors}`);
  }), Object.values(EXAMPLES));
  expect([...faults, ...problems]).toEqual([]);
});
