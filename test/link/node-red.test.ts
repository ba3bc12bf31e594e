// The real Node-RED and Mosquitto.
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { startMosquitto } from '../support/mosquitto';
import { probe, startNodeRed } from '../support/node-red';
import { eventually } from '../support/programs';
import { frequencyOf, join, pieces, silence, tones } from '../support/signals';
import { brokerNode, listen, packetsOf, startGateway, startRig, udpSocket, zvei } from './support';

const page = (code, rate = 8000) => packetsOf(join(silence(0.3, rate), tones(zvei(code), { rate }), silence(0.5, rate)), { rate, format: rate > 8000 ? 2 : 0 });

const decoding = (url, settings = {}) => [
  brokerNode(url),
  { id: 'in', type: 'radio-in', broker: 'broker', wires: [['decode'], ['link']], ...settings },
  { id: 'decode', type: 'radio-selcall-decode', wires: [['calls'], []] },
  probe('calls'), probe('link'),
];

/** POST /send with {hz, seconds} transmits a tone, and answers with the result. */
const sending = (url) => [
  brokerNode(url),
  { id: 'request', type: 'http in', url: '/send', method: 'post', wires: [['tone']] },
  {
    id: 'tone', type: 'function', wires: [['out']],
    func: `const { hz, seconds } = msg.payload;
      const samples = new Float32Array(8000 * seconds).map((_, i) => 0.5 * Math.sin(2 * Math.PI * hz * i / 8000));
      return { ...msg, hz, payload: Buffer.from(samples.buffer), audio: { sampleRate: 8000, stream: msg._msgid, end: true } };`,
  },
  { id: 'out', type: 'radio-out', broker: 'broker', channel: 'one', wires: [['response', 'results']] },
  { id: 'response', type: 'http response', wires: [] },
  probe('results'),
];

const post = (url, body, headers = {}) => fetch(url, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(body) });
const send = async (red, hz, seconds) => (await post(`${red.url}/send`, { hz, seconds })).json();

async function startDecoder(flow) {
  const red = await startNodeRed(flow);
  await eventually(() => expect(red.seen('link')[0]?.payload.state).toBe('connected'));
  return { ...red, calls: () => red.seen('calls').map(({ topic, payload }) => `${topic} ${payload.code}`).sort() };
}

/** The frequency of each burst of sound. */
function tonesIn(samples) {
  const bursts = [[]];
  for (const frame of pieces(samples, 160)) {
    if (frame.some(Boolean)) bursts.at(-1).push(frame);
    else if (bursts.at(-1).length) bursts.push([]);
  }
  return bursts.filter(({ length }) => length).map((frames) => Math.round(frequencyOf(join(...frames))));
}

test('two channels at different sample rates decode in one flow', async (context) => {
  const { url } = await startMosquitto(context);
  const [red, sender] = [await startDecoder(decoding(url)), await listen(url, '')];
  const [fire, ambulance] = [page('12345'), page('67890', 44100)];
  fire.forEach((bytes, i) => (sender.send('radio/fire/rx/audio', bytes), sender.send('radio/ambulance/rx/audio', ambulance[i])));
  await eventually(() => expect(red.calls()).toEqual(['ambulance 67890', 'fire 12345']));
});

test('two instances divide the channels, and both watch one, which is still heard when one is killed', async (context) => {
  const { url } = await startMosquitto(context);
  const instance = (share) => startDecoder([
    ...decoding(url, { channel: 'area-*', share }), { id: 'both', type: 'radio-in', broker: 'broker', channel: 'vital', wires: [['decode'], ['link']] },
  ]);
  const [first, second, sender] = await Promise.all([instance('1 of 2'), instance('2 of 2'), listen(url, '')]);
  for (const red of [first, second]) await eventually(() => expect(red.seen('link')).toHaveLength(2));
  const areas = Array.from({ length: 8 }, (_, i) => `area-${i}`);
  const pageAll = (code) => [...areas, 'vital'].forEach((channel) => sender.send(`radio/${channel}/rx/audio`, page(code)));

  pageAll('12345');
  await eventually(() => expect([...first.calls(), ...second.calls()].sort()).toEqual([...areas, 'vital', 'vital'].map((name) => `${name} 12345`)));
  const share = second.calls();
  expect([first.calls().length > 1, share.length > 1, share.at(-1)]).toEqual([true, true, 'vital 12345']);
  await first.stop('SIGKILL');
  pageAll('67890');
  await eventually(() => expect(second.calls()).toEqual(share.flatMap((call) => [call, call.replace('12345', '67890')])));
});

test('pages from two instances take turns, each request gets its answer, and so does one that a redeploy interrupts', async (context) => {
  const [{ url }, rig, air] = await Promise.all([startMosquitto(context), startRig(context), udpSocket()]);
  await startGateway(url, await listen(url), ['--output', `udp://:${air.port}`, '--ptt', rig.url]);
  const [first, second] = await Promise.all([startNodeRed(sending(url)), startNodeRed(sending(url))]);
  const answers = await Promise.all([[first, 600], [second, 900], [first, 1200], [second, 1500]].map(([red, hz]) => send(red, hz, 0.4)));
  expect(answers).toMatchObject(Array(4).fill({ state: 'sent', seconds: 0.4 }));
  expect(tonesIn(air.samples()).sort((a, b) => a - b)).toEqual([600, 900, 1200, 1500]);

  const interrupted = send(first, 700, 100);
  await rig.becomes(true);
  await post(`${first.url}/flows`, await (await fetch(`${first.url}/flows`)).json(), { 'Node-RED-Deployment-Type': 'full' });
  expect(await interrupted).toMatchObject({ state: 'failed' });
  await rig.becomes(false);
  await send(first, 800, 0.1);
  await eventually(() => expect(first.seen('results').map(({ hz }) => hz).slice(2)).toEqual([700, 800]));
});

test('when Mosquitto is killed during a run of pages, every decoded page is delivered and no stale audio is transmitted', async (context) => {
  const [broker, air] = await Promise.all([startMosquitto(context), udpSocket()]);
  const consumer = await listen(broker.url);
  await startGateway(broker.url, consumer, ['--output', `udp://:${air.port}`]);
  // The pages are made in the flow, so that they go on being decoded while the broker is away.
  const red = await startNodeRed([
    ...sending(broker.url),
    { id: 'every', type: 'inject', repeat: '0.25', topic: 'local', payload: '12345', payloadType: 'str', props: [{ p: 'payload' }, { p: 'topic', vt: 'str' }], wires: [['encode']] },
    { id: 'encode', type: 'radio-selcall-encode', wires: [['decode']] },
    { id: 'decode', type: 'radio-selcall-decode', wires: [['calls', 'events'], []] },
    { id: 'events', type: 'radio-out', broker: 'broker', wires: [[]] },
    probe('calls'),
  ]);
  const decoded = () => red.seen('calls').map(({ payload }) => payload.id);
  const delivered = () => [...new Set(consumer.json('rx/event').map(({ id }) => id))];
  await eventually(() => expect(delivered().length).toBeGreaterThan(2));
  const onAir = send(red, 600, 100);
  await eventually(() => expect(air.samples().some(Boolean)).toBe(true));
  const queued = send(red, 700, 1);
  await eventually(() => expect(consumer.json('status').at(-1).pending).toHaveLength(2));

  await broker.stop('SIGKILL');
  expect([await onAir, await queued, await send(red, 800, 1)]).toMatchObject(Array(3).fill({ state: 'failed', reason: 'broker-lost' }));
  // As from a client that keeps what it is given while offline.
  const stale = packetsOf(tones([[900, 0.2]]));
  const count = decoded().length;
  await eventually(() => expect(decoded().length).toBeGreaterThan(count + 4));
  await startMosquitto(context, { port: broker.port });
  await eventually(() => expect(consumer.json('status').at(-1).pending).toEqual([]));
  consumer.send('radio/one/tx/audio', stale);
  await eventually(() => expect(consumer.json('tx/result').map(({ reason }) => reason)).toContain('expired'));

  const ids = decoded();
  await eventually(() => expect(delivered().slice(0, ids.length)).toEqual(ids));
  expect(await send(red, 1000, 0.2)).toMatchObject({ state: 'sent' });
  await eventually(() => expect(tonesIn(air.samples())).toEqual([600, 1000]));
});

test('past what it can keep up with, radio-in says so and sheds whole channels, and the rest have no holes', async (context) => {
  // The queue that the docs ask for. The usual one can overflow on a slow machine before shedding begins.
  const { url } = await startMosquitto(context, { lines: ['allow_anonymous true', 'max_queued_messages 50000'] });
  // Over 2 ms for each frame of 20 ms, so that no machine can carry more than ten channels.
  const slow = `for (const until = Date.now() + 3; Date.now() < until;);
    if (msg.audio.offset % 8000 === 0) return msg;`;
  const [broker, input, , ...probes] = decoding(url);
  const red = await startDecoder([broker, input, { id: 'decode', type: 'function', func: slow, wires: [['calls']] }, ...probes]);
  const sender = await listen(url, '');
  const reports = (irq) => red.seen('link').filter((msg) => msg.irq === irq);
  // Every sender's clock is a day out.
  const packets = packetsOf(silence(100), { time: Date.now() - 86_400_000 });
  const began = performance.now();
  let running = true;
  const sendingAll = (async () => {
    for (let i = 0; running && i < packets.length; i++) {
      await delay(began + 20 * i - performance.now());
      for (let channel = 0; channel < 14; channel++) sender.send(`radio/${channel}/rx/audio`, packets[i]);
    }
  })();
  await eventually(() => expect(reports('load')[0]?.payload.state).toBe('overloaded'));
  const seconds = () => red.seen('calls').filter(({ topic }) => topic === '0').map(({ audio }) => audio.offset / 8000);
  await eventually(() => expect(seconds().at(-1)).toBeGreaterThan((performance.now() - began) / 1000 - 1));
  const [feeds, heard] = [reports('feed'), seconds()];
  running = false;
  await sendingAll;
  expect(heard).toEqual(heard.map((_, i) => i));
  expect(feeds.filter(({ payload }) => payload.state === 'shed').map(({ topic }) => topic)).toEqual(expect.arrayContaining(['11', '12', '13']));
  expect(feeds.filter(({ topic }) => topic === '0')).toEqual([]);
});
