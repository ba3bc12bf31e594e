// The package as a user gets it: installed outside the checkout, into an empty Node-RED user folder.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { call } from '../selcall/calls';
import { openEditor } from '../support/browser';
import { probe, startNodeRed } from '../support/node-red';
import { ROOT, eventually, need, scratchFolder } from '../support/programs';
import { wavOf } from '../support/signals';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const TYPES = Object.keys(manifest['node-red'].nodes);

// What `npm run` exports would point the inner npm back at this checkout.
const cleanEnv = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/i.test(name)));

function run(command, args, cwd, node = process.execPath) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...cleanEnv, PATH: `${dirname(node)}${delimiter}${process.env.PATH}` } });
}

function installInto(folder, specs, node) {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...specs], folder, node);
  return folder;
}

function tarball() {
  const folder = scratchFolder();
  run('npm', ['pack', '--pack-destination', folder], ROOT);
  return join(folder, readdirSync(folder)[0]);
}

function nodeOfVersion(major) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const name = `node-${process.platform}-${process.arch}`;
  return join(installInto(scratchFolder(), [`${name}@${major}`]), 'node_modules', name, 'bin/node');
}

test.for([[4, 20, 'tarball'], [4, 20, 'git URL'], [5, 24, 'tarball'], [5, 24, 'git URL']])(
  'on Node-RED %i with Node.js %i, from a %s, everything appears and a page decodes',
  async ([redMajor, nodeMajor, source], context) => {
    need(context, 'git', 'chromium', 'ffmpeg');
    const node = nodeOfVersion(nodeMajor);
    const red = join(installInto(scratchFolder(), [`node-red@${redMajor}`], node), 'node_modules/node-red/red.js');
    const userDir = installInto(scratchFolder(), [source === 'tarball' ? tarball() : `git+${pathToFileURL(ROOT)}`], node);

    writeFileSync(join(userDir, 'page.wav'), wavOf(call('1E234')));
    run('ffmpeg', ['-i', 'page.wav', 'page.flac'], userDir);
    const printed = run(join(userDir, 'node_modules/.bin/radio-signalling'), ['decode', 'page.flac', '--json'], userDir, node);
    expect(JSON.parse(printed).code).toBe('11234');

    const nodeRed = await startNodeRed([
      { id: 'go', type: 'inject', once: true, payload: join(userDir, 'page.wav'), payloadType: 'str', wires: [['play']] },
      { id: 'play', type: 'radio-play', wires: [['decode']] },
      { id: 'decode', type: 'radio-selcall-decode', wires: [['calls'], []] },
      probe('calls'),
    ], { userDir, node, red });
    expect(nodeRed.output()).toMatch(new RegExp(`Node-RED version: v${redMajor}\\.[^]*Node.js +version: v${nodeMajor}\\.`));
    await eventually(() => expect(nodeRed.seen('calls')).toMatchObject([{ payload: { code: '11234' } }]));

    const { page, problems } = await openEditor(context, nodeRed.url);
    const found = await page.evaluate((types) => Promise.all(types.map(async (type) => {
      const { RED } = globalThis;
      const definition = RED.nodes.getType(type);
      const icon = definition.category === 'config' || (await fetch(RED.utils.getNodeIcon(definition)).then(({ url, ok }) => ok && url.endsWith(`${type}.svg`)));
      return { type, icon, help: RED.nodes.getNodeHelp(type).includes('<p>') };
    })), TYPES);
    expect(found).toEqual(TYPES.map((type) => ({ type, icon: true, help: true })));
    expect(await page.evaluate(() => globalThis.RED.sidebar.containsTab('radio-monitor'))).toBe(true);
    const examples = await (await fetch(`${nodeRed.url}/library/examples/flows/${manifest.name}`)).json();
    expect(examples.map(({ fn }) => `${fn}.json`).sort()).toEqual(readdirSync(join(ROOT, 'examples')).sort());
    expect(problems).toEqual([]);
  });

test('the library and its types work from CommonJS and from an ES module', () => {
  const folder = installInto(scratchFolder(), [tarball()]);
  const source = `
    import { type SignalEvent, createChip, createDecoder, encode } from '${manifest.name}';
    const decoder = createDecoder('selcall', { sampleRate: 16000 });
    const events: SignalEvent[] = [...decoder.push(encode('selcall', '12345', { sampleRate: 16000 })), ...decoder.end()];
    const irq: boolean = createChip('cmx823', { sampleRate: 16000 }).irq;
    // @ts-expect-error There is no such chip.
    export const never = () => createChip('cmx000');
    console.log(events.map((event) => event.type === 'selcall' && event.code).join(), irq);`;
  for (const name of ['use.cts', 'use.mts']) writeFileSync(join(folder, name), source);
  run(process.execPath, [require.resolve('typescript/bin/tsc'), '--strict', '--module', 'node16', '--target', 'es2022', 'use.cts', 'use.mts'], folder);
  for (const name of ['use.cjs', 'use.mjs']) expect(run(process.execPath, [name], folder)).toBe('12345 false\n');
});

test('the tarball holds only what users need', () => {
  const paths = run('tar', ['-tf', tarball()], ROOT).trim().split('\n').map((path) => path.replace('package/', ''));
  expect(paths.filter((path) => !/^(package.json|README.md|LICENSE|(docs|examples|dist\/lib|dist\/nodes)\/.*)$/.test(path))).toEqual([]);
  expect(paths).toEqual(expect.arrayContaining(Object.values(manifest['node-red'].nodes)));
});
