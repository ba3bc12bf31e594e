// What the flow library's scorecard and the project's own promises ask of the package.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../lib';
import { ROOT } from '../support/programs';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const manifest = JSON.parse(read('package.json'));
const nodes = Object.entries(manifest['node-red'].nodes);

test('the manifest has a scoped name, a licence, the keyword and the versions that it runs on', () => {
  expect(manifest).toMatchObject({ name: '@radio-signalling/node-red', license: 'MIT', engines: { node: '>=20.19' }, 'node-red': { version: '>=4.0.0' } });
  expect(manifest.keywords).toContain('node-red');
});

test('every folder of nodes/ is listed, and registers its type by a literal name', () => {
  expect(nodes.map(([type]) => type).sort()).toEqual(readdirSync(join(ROOT, 'nodes')).filter((name) => name !== 'shared').map((name) => `radio-${name}`).sort());
  for (const [type, script] of nodes) expect(read(script.replace(/js$/, 'html'))).toContain(`RED.nodes.registerType("${type}", {`);
});

test('the examples together use every node', () => {
  const used = readdirSync(join(ROOT, 'examples')).flatMap((name) => JSON.parse(read('examples', name)).map(({ type }) => type));
  expect(nodes.map(([type]) => type).filter((type) => !used.includes(type))).toEqual([]);
});

test('nothing that users install is under the GPL, and the lock file names no registry', () => {
  const packages = Object.entries(JSON.parse(read('package-lock.json')).packages);
  expect(packages.filter(([, { dev, license }]) => !dev && /(?<!L)GPL/.test(license)).map(([name]) => name)).toEqual([]);
  expect(packages.filter(([, { resolved }]) => resolved).map(([name]) => name)).toEqual([]);
});

test('the library exports only what it promises to keep', () => {
  expect(Object.keys(library).sort()).toEqual(['cmx813', 'cmx823', 'cmx883', 'createChip', 'createDecoder', 'encode', 'mx803a', 'mx828']);
});
