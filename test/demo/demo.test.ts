import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, eventually, need, scratchFolder, startProgram } from '../support/programs';
import { join as concat, mix, silence, sine, tones, wavOf } from '../support/signals';

const MAIN = join(ROOT, 'dist/demo/main.js');

function startDemo({ command = process.execPath, args = [MAIN], env = {} } = {}) {
  const all = { ...process.env, PORT: '0', MQTT_PORT: '0', DEMO_DIR: scratchFolder(), ...env };
  const demo = startProgram(command, args, { env: all, stdio: ['ignore', 'pipe', 'pipe'] });
  return {
    ...demo,
    prints: (text) => eventually(() => expect(demo.output()).toMatch(text)),
    url: () => eventually(() => /^Editor: (http:\/\/127\.0\.0\.1:\d+\/)/m.exec(demo.output())[1]),
  };
}

async function busyPort() {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  return String(server.address().port);
}

const getJson = async (url) => (await fetch(url, { headers: { accept: 'application/json' } })).json();

test('brings the desk and the repeater alive, with its palette and examples, though its ports are busy', async () => {
  const [PORT, MQTT_PORT] = [await busyPort(), await busyPort()];
  const demo = startDemo({ env: { PORT, MQTT_PORT } });
  const url = await demo.url();
  for (const line of [/selcall 21101/, /ALERT Engine 1/, /repeater repeating/, /recorded [\d.]+ s for Engine 1/]) await demo.prints(line);
  expect(demo.output().match(/selcall 21101/g)).toHaveLength(1);
  for (const port of [PORT, MQTT_PORT]) expect(demo.output()).toContain(`port ${port} was busy`);
  expect(JSON.stringify(await getJson(`${url}library/examples/flows/@radio-signalling/node-red`))).toContain('Tone finder');
  expect(await demo.stop('SIGINT')).toEqual([0, null]);
});

test('keeps edits over a restart, and finds the broker on its new port', async () => {
  const env = { DEMO_DIR: scratchFolder() };
  const first = startDemo({ env });
  const url = await first.url();
  await first.prints(/ALERT Engine 1/);
  const body = JSON.stringify(await getJson(`${url}flows`)).replaceAll('Engine 1', 'Pump 9');
  expect((await fetch(`${url}flows`, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).ok).toBe(true);
  expect(await first.stop('SIGTERM')).toEqual([0, null]);
  await startDemo({ env }).prints(/ALERT Pump 9/);
});

test('replaces an older flow that was never edited', async () => {
  const DEMO_DIR = scratchFolder();
  for (const name of ['flows.json', 'unedited.json']) writeFileSync(join(DEMO_DIR, name), '[]');
  await startDemo({ env: { DEMO_DIR } }).prints(/ALERT Engine 1/);
});

test('plays a recording, named from where the user was, and shows calls that are in no book', async () => {
  const folder = scratchFolder();
  // CCIR 00501, the DTMF key 5, and 100 Hz under both.
  const calls = concat(silence(0.5), tones([1981, 2110, 1446, 1981, 1124].map((hz) => [hz, 0.1])), silence(0.4), mix(sine(770, 0.2), sine(1336, 0.2)), silence(0.4));
  writeFileSync(join(folder, 'my page.wav'), wavOf(mix(calls, sine(100, 2, 0.05))));
  const demo = startDemo({ args: [MAIN, 'my page.wav'], env: { INIT_CWD: folder } });
  for (const line of [/selcall 00501/, /dtmf 5/, /ctcss 100(\.0)? Hz on/]) await demo.prints(line);
  expect(demo.output()).not.toMatch(/ALERT|repeater/);
});

test.for([
  ['a file that is not audio', { args: [MAIN, join(ROOT, 'package.json')] }, /cannot play .*package\.json: this is not audio/],
  ['a file that is not there', { args: [MAIN, 'absent.wav'] }, /cannot play .*absent\.wav: .*no such file/i],
  ['a port that is not a number', { env: { PORT: 'http' } }, /PORT: "http" is not a number/],
])('says what is wrong with %s, and exits', async ([, options, message]) => {
  const demo = startDemo(options);
  expect(await demo.exited).toEqual([1, null]);
  await demo.prints(message);
});

test('leaves nothing running when npm is terminated', async (context) => {
  const [npm] = need(context, 'npm');
  // The package's own start script, without the build that precedes it.
  const { scripts: { start } } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ scripts: { start: start.replace('dist/demo/main.js', JSON.stringify(MAIN)) } }));
  const demo = startDemo({ command: npm, args: ['--prefix', folder, '--no-update-notifier', 'start'] });
  await demo.url();
  demo.child.kill('SIGTERM');
  // The pipe closes only when every process that inherited it has gone.
  await eventually(() => expect(demo.child.stdout.readableEnded).toBe(true));
});
