// The real Node-RED, in a process of its own, with the built package installed.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT, eventually, freePort, scratchFolder, startProgram } from './programs';

const MARK = 'SEEN ';

/** A Function node that makes what it receives available through `seen(id)`. Buffers arrive as their lengths. */
export const probe = (id, z = 'tab') => ({
  id, z, type: 'function', wires: [[]],
  func: `const { req, res, ...rest } = msg;
    const text = JSON.stringify({ id: node.id, msg: rest }, function (key, value) { return Buffer.isBuffer(this[key]) ? this[key].length : value; });
    global.get('print')('${MARK}' + text);`,
});

/** A Node-RED user folder in which this checkout is installed. */
function linkedUserDir() {
  const userDir = scratchFolder();
  mkdirSync(join(userDir, 'node_modules/@radio-signalling'), { recursive: true });
  symlinkSync(ROOT, join(userDir, 'node_modules/@radio-signalling/node-red'), 'junction');
  return userDir;
}

/** Runs a flow until the test ends. Nodes that have wires and no `z` are put on one tab. */
export async function startNodeRed(flow, options = {}) {
  const { settings = {}, env = {}, userDir = linkedUserDir(), node = process.execPath, red = require.resolve('node-red/red.js') } = options;
  const placed = flow.map((node, i) => (node.wires ? { z: 'tab', x: 200, y: 40 + 50 * i, ...node } : node));
  const tab = placed.some(({ z }) => z === 'tab') || !placed.length ? [{ id: 'tab', type: 'tab', label: 'Test' }] : [];
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify([...tab, ...placed]));
  const port = await freePort();
  const all = {
    uiHost: '127.0.0.1', uiPort: port, flowFile: 'flows.json', credentialSecret: false,
    telemetry: { enabled: false, updateNotification: false }, editorTheme: { palette: { catalogues: [] }, tours: false }, ...settings,
  };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = { ...${JSON.stringify(all)},
    functionGlobalContext: { print: console.log, soon: setImmediate, resources: process.getActiveResourcesInfo } };`);

  const program = startProgram(node, [red, '--userDir', userDir], { env: { ...process.env, ...env } });
  await eventually(() => expect(program.output()).toContain('Started flows'));
  const seen = (id) => program.output().split('\n').slice(0, -1).filter((line) => line.startsWith(MARK))
    .map((line) => JSON.parse(line.slice(MARK.length))).filter((entry) => entry.id === id).map((entry) => entry.msg);
  return { ...program, userDir, url: `http://127.0.0.1:${port}`, seen };
}
