// Ways of reaching a broker, and what brokers let through.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../lib/link/mqtt/connection';
import radioBroker from '../../nodes/broker/node';
import radioIn from '../../nodes/in/node';
import radioOut from '../../nodes/out/node';
import { loadFlow, watch } from '../support/flow';
import { startMosquitto } from '../support/mosquitto';
import { ROOT, eventually, freePort, need, scratchFolder } from '../support/programs';
import { sine, toS16 } from '../support/signals';
import { brokerNode, listen, packet, packetsOf, startBroker, startGateway, udpSocket } from './support';

const tlsConfig = require(require.resolve('@node-red/nodes/core/network/05-tls.js')); // eslint-disable-line @typescript-eslint/no-require-imports

const PASSWORD = 'p@ss:w/rd';

function passwordLines(context, users) {
  const [passwd] = need(context, 'mosquitto_passwd');
  const file = join(scratchFolder(), 'passwords');
  writeFileSync(file, '');
  for (const user of users) execFileSync(passwd, ['-b', file, user, PASSWORD]);
  return ['allow_anonymous false', `password_file ${file}`];
}

/** Mosquitto with a listener of each kind. Those with TLS want a client certificate too. */
async function startSecured(context) {
  const [openssl] = need(context, 'openssl');
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(scratchFolder(), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync(openssl, [...request.split(' '), '-out', cert, '-keyout', key], { stdio: 'ignore' });
  const ports = { mqtts: await freePort(), ws: await freePort(), wss: await freePort() };
  const tls = [`cafile ${cert}`, `certfile ${cert}`, `keyfile ${key}`, 'require_certificate true'];
  const lines = Object.entries(ports).flatMap(([scheme, port]) =>
    [`listener ${port} 127.0.0.1`, 'socket_domain ipv4', ...(scheme === 'mqtts' ? [] : ['protocol websockets']), ...(scheme === 'ws' ? [] : tls)]);
  const broker = await startMosquitto(context, { lines: [...passwordLines(context, ['pi']), ...lines] });
  const urls = { mqtt: broker.url, ...Object.fromEntries(Object.entries(ports).map(([scheme, port]) => [scheme, `${scheme}://127.0.0.1:${port}`])) };
  return { urls, cert, key, watcher: await listen(broker.url, '#', { username: 'pi', password: PASSWORD }) };
}

async function loadIn(broker, credentials, more = []) {
  const flow = await loadFlow([radioBroker, radioIn, tlsConfig], [
    broker, ...more, { id: 'in', type: 'radio-in', broker: 'broker', wires: [['frames'], ['states']] }, { id: 'frames', type: 'helper' }, { id: 'states', type: 'helper' },
  ], { broker: credentials });
  const firstState = async () => (await eventually(() => expect(flow.received.states.length).toBeGreaterThan(0)), flow.received.states[0].payload);
  return { ...watch(flow.getNode('in')), ...flow.received, firstState };
}

test.for(['mqtt', 'mqtts', 'ws', 'wss'])('a gateway reaches a flow over %s://, with a password', async (scheme, context) => {
  const { urls, cert, key, watcher } = await startSecured(context);
  const secure = scheme === 'mqtts' || scheme === 'wss';
  const tls = { id: 'tls', type: 'tls-config', z: undefined, cert, key, ca: cert, verifyservercert: true };
  const { frames, firstState } = await loadIn(brokerNode(urls[scheme], secure && { tls: 'tls' }), { username: 'pi', password: PASSWORD }, [tls]);
  expect(await firstState()).toMatchObject({ state: 'connected' });
  const file = join(scratchFolder(), 'password');
  writeFileSync(file, `${PASSWORD}\n`);
  const certificates = secure ? ['--ca', cert, '--cert', cert, '--key', key] : [];
  const gateway = await startGateway(urls[scheme], watcher, ['--input', '-', '--username', 'pi', '--password-file', file, ...certificates]);
  gateway.child.stdin.end(toS16(sine(1000, 0.2)));
  await eventually(() => expect(frames.at(-1)?.audio).toMatchObject({ offset: 1600, end: true }));
  expect(gateway.output()).not.toContain(PASSWORD);
});

test.for([['mqtts', PASSWORD, /self.signed/], ['wss', PASSWORD, /self.signed/], ['mqtt', 'wrong', /Not authorized/]])(
  'over %s:// with the password %s and no trust in the certificate, the reason is given', async ([scheme, password, reason], context) => {
    const { urls } = await startSecured(context);
    const { firstState } = await loadIn(brokerNode(urls[scheme]), { username: 'pi', password });
    expect(await firstState()).toMatchObject({ state: 'disconnected', reason: expect.stringMatching(reason) });
  },
);

test("a password in the URL works, and stays out of the gateway's log", async () => {
  const { url } = await startBroker({ username: 'pi', password: PASSWORD });
  const withPassword = url.replace('//', `//pi:${encodeURIComponent(PASSWORD)}@`);
  expect(await (await loadIn(brokerNode(withPassword), {})).firstState()).toMatchObject({ state: 'connected' });
  const gateway = await startGateway(withPassword, await listen(withPassword), ['--input', '-']);
  expect(gateway.output()).toContain('use --password-file');
  expect(gateway.output()).not.toMatch(/p(@|%40)ss/);
});

test('a node whose broker is set from a missing variable says so and connects nowhere', async () => {
  const { errors, status } = await loadIn(brokerNode('${NO_SUCH_BROKER_URL}'), {});
  expect([errors(), status().fill]).toEqual([["the broker's settings are wrong"], 'red']);
});

test('under the documented access list, receivers cannot transmit and dispatch can', async (context) => {
  const acl = join(scratchFolder(), 'acl');
  writeFileSync(acl, /```acl\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/mqtt.md'), 'utf8'))[1]);
  const { url } = await startMosquitto(context, { lines: [...passwordLines(context, ['one', 'two', 'monitor', 'dispatch']), `acl_file ${acl}`] });
  const as = (username) => listen(url, 'radio/#', { username, password: PASSWORD });
  const [dispatch, air] = [await as('dispatch'), await udpSocket()];
  const gateway = await startGateway(url, dispatch, ['--username', 'one', '--input', '-', '--output', `udp://:${air.port}`], { env: { RADIO_MQTT_PASSWORD: PASSWORD } });
  for (const user of ['one', 'two', 'monitor']) {
    const { client } = await as(user);
    for (const bytes of packetsOf(sine(1000, 0.1))) await client.publishAsync('radio/one/tx/audio', bytes, { qos: 1 });
    if (user !== 'one') await client.publishAsync('radio/one/rx/audio', packet({ stream: 666 }), { qos: 1 });
  }
  dispatch.send('radio/one/tx/audio', packetsOf(sine(1000, 0.1), { stream: 4242 }));
  await eventually(() => expect(dispatch.json('tx/result')).toMatchObject([{ stream: 4242, state: 'sent' }]));
  expect(dispatch.on('rx/audio')).toEqual([]);
  gateway.child.stdin.write(toS16(sine(1000, 0.2)));
  await eventually(() => expect(dispatch.on('rx/audio').length).toBeGreaterThan(0));
});

test.for(['Mosquitto', 'embedded'])("a probe of the %s broker is answered behind the audio that it has queued", async (kind, context) => {
  const { url } = await (kind === 'embedded' ? startBroker() : startMosquitto(context));
  let [up, received] = [false, 0];
  const connection = new Connection({ url, prefix: 'radio' }, { up: () => (up = true), down() {}, message: () => received++ });
  onTestFinished(() => connection.close());
  await eventually(() => expect(up).toBe(true));
  await connection.subscribe(['radio/#'], 1);
  const socket = connection.client.stream.pause();
  const sender = await listen(url);
  sender.send('radio/one/rx/audio', packetsOf(sine(1000, 2)));
  await eventually(() => expect(sender.heard).toHaveLength(100));
  const answered = new Promise((resolve) => connection.probe(() => resolve(received)));
  socket.resume();
  expect(await answered).toBe(100);
});

test('the embedded broker loses no event or status among a burst of audio', async () => {
  const { url } = await startBroker();
  const [watcher, { client }] = [await listen(url), await listen(url, '')];
  for (let i = 0; i < 300; i++) {
    client.publish('radio/one/rx/event', String(i), { qos: 1 });
    client.publish('radio/one/status', String(i), { qos: i % 2, retain: true });
    client.publish('radio/one/rx/audio', String(i));
  }
  await eventually(() => expect(['rx/event', 'status', 'rx/audio'].map((leaf) => watcher.on(leaf).length)).toEqual([300, 300, 300]), 10_000);
});

test('twenty redeploys, with the broker there or away, leave no socket or timer', async () => {
  const urls = [(await startBroker()).url, `mqtt://127.0.0.1:${await freePort()}`];
  const resources = () => process.getActiveResourcesInfo().filter((name) => /Timeout|TCPSocket|Connect/.test(name)).length;
  const before = resources();
  for (let i = 0; i < 20; i++) {
    const flow = await loadFlow([radioBroker, radioIn, radioOut], [
      brokerNode(urls[i % 2]), { id: 'in', type: 'radio-in', broker: 'broker' }, { id: 'out', type: 'radio-out', broker: 'broker', channel: 'one' },
    ]);
    // Some are stopped while they are still connecting.
    if (i % 4 < 2) await eventually(() => expect(watch(flow.getNode('out')).status().text).toMatch(/connected/));
    await flow.unload();
  }
  // The wait has two timers of its own.
  await eventually(() => expect(resources()).toBeLessThanOrEqual(before + 2));
});
