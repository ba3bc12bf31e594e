import { setTimeout as delay } from 'node:timers/promises';
import helper from 'node-red-node-test-helper';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../lib/link/gateway';
import radioBroker from '../../nodes/broker/node';
import ctcssEncode from '../../nodes/ctcss-encode/node';
import radioOut from '../../nodes/out/node';
import { framesOf, loadFlow, watch } from '../support/flow';
import { startMosquitto } from '../support/mosquitto';
import { eventually, freePort } from '../support/programs';
import { frequencyOf, join, sine, wavOf } from '../support/signals';
import { CUT, END, HOLD, LIVE, audioOf, brokerNode, headerOf, inRealTime, listen, startBroker, trimmed } from './support';

async function loadOut(url, config = { channel: 'one' }) {
  const nodes = [
    brokerNode(url), { id: 'out', type: 'radio-out', broker: 'broker', wires: [['results']], ...config }, { id: 'results', type: 'helper' },
    { id: 'ctcss', type: 'radio-ctcss-encode', wires: [['out']] },
  ];
  const flow = await loadFlow([radioBroker, radioOut, ctcssEncode], nodes);
  const redeploy = async () => {
    await helper.setFlows([{ id: 'tab', type: 'tab' }, ...nodes.map((node) => ({ z: 'tab', ...node }))], 'full');
    await eventually(() => expect(flow.getNode('out')).toBeTruthy());
    return flow.getNode('out');
  };
  const results = async (count) => (await eventually(() => expect(flow.received.results).toHaveLength(count)), flow.received.results);
  return { ...watch(flow.getNode('out')), results, redeploy, ctcss: watch(flow.getNode('ctcss')) };
}

/** A gateway whose transmitter keeps each transmission. */
async function startRadio(url, watcher, channel = 'one') {
  const overs = [];
  const output = { sampleRate: 8000, write: (frame) => overs.at(-1).push(frame) };
  const ptt = { set: async (on) => void (on && overs.push([])) };
  const gateway = createGateway({ broker: url, channel, output, ptt, keyUpMs: 20, tailMs: 20 });
  onTestFinished(() => gateway.stop());
  await gateway.start();
  await eventually(() => expect(watcher.json(`${channel}/status`).at(-1)?.state).toBe('online'));
  return { gateway, overs, tones: () => overs.map((frames) => Math.round(frequencyOf(trimmed(join(...frames))))) };
}

async function setUp(config?) {
  const { url } = await startBroker();
  const watcher = await listen(url);
  return { url, watcher, radio: await startRadio(url, watcher), out: await loadOut(url, config) };
}

describe('transmitting', () => {
  test("a stream goes out once, and its result carries its first message's properties", async () => {
    const { watcher, radio, out } = await setUp();
    const frames = framesOf(sine(700, 0.5, 0.25, { rate: 16000 }), { rate: 16000, topic: 'elsewhere' });
    await out.sendAll(frames.map((frame, i) => ({ ...frame, attempt: i + 2 })));
    expect(await out.results(1)).toMatchObject([{ irq: 'transmission', attempt: 2, topic: 'elsewhere', payload: { state: 'sent', channel: 'one', seconds: 0.5 } }]);
    expect(radio.tones()).toEqual([700]);
    const headers = watcher.on('one/tx/audio').map(headerOf);
    expect(headers[0]).toMatchObject({ offset: 0, rate: 8000, flags: HOLD });
    expect(Math.abs(headers[0].time - Date.now())).toBeLessThan(120_000);
    expect(headers.map(({ flags }) => flags & END)).toEqual([...Array(headers.length - 1).fill(0), END]);
    expect(audioOf(watcher.on('tx/audio'))).toHaveLength(4000);
  });

  test('two streams that are interleaved under one topic, and a file, each get a turn', async () => {
    const { radio, out } = await setUp();
    const [a, b] = [600, 900].map((hz) => framesOf(sine(hz, 0.2), { stream: `s${hz}` }));
    await out.sendAll([...a.flatMap((frame, i) => [frame, b[i]]), { payload: wavOf(sine(1200, 0.2)) }]);
    expect((await out.results(3)).map(({ payload }) => payload.state)).toEqual(['sent', 'sent', 'sent']);
    expect(radio.tones()).toEqual([600, 900, 1200]);
  });

  test.for([0, 48000])('audio that comes in real time, from offset %i, is on the air before it has ended', async (offset) => {
    const { watcher, radio, out } = await setUp();
    await inRealTime(framesOf(sine(700, 60), { offset }), out.send, () => !radio.overs[0]?.length);
    expect(headerOf(watcher.on('tx/audio').at(-1)).flags).toBe(LIVE);
    expect(await out.results(1)).toMatchObject([{ payload: { state: 'failed' } }]);
  });

  test('a page during which the process is held up is not taken for live audio', async () => {
    const { watcher, out } = await setUp();
    const frames = framesOf(sine(700, 1));
    await eventually(() => expect(out.status().text).toBe('connected'));
    await out.sendAll(frames.slice(0, 10));
    await delay(300);
    await out.sendAll(frames.slice(10, 20));
    await out.sendAll(frames.slice(20));
    await out.results(1);
    expect(new Set(watcher.on('tx/audio').map((bytes) => headerOf(bytes).flags & ~END))).toEqual(new Set([HOLD]));
  });

  test.for([
    ['is cut', (frames) => frames.with(-1, { ...frames.at(-1), audio: { ...frames.at(-1).audio, cut: true } }), 'cut'],
    ['stalls', (frames) => frames.slice(0, 12), 'cut'],
    ['has a frame missing', (frames) => frames.toSpliced(12, 1), 'incomplete'],
    ['has lost its first frames', (frames) => frames.slice(4), 'incomplete'],
    ['begins with a bad frame', (frames) => frames.with(0, { ...frames[0], payload: Buffer.alloc(3) }), 'invalid'],
  ])('a page that %s never keys, and nor does the rest of it', async ([, spoil, reason]) => {
    const { radio, out } = await setUp({ channel: 'one', stallSeconds: 0.5 });
    const frames = framesOf(sine(700, 0.4));
    await out.sendAll(spoil(frames));
    await out.results(1);
    await out.sendAll([...frames.slice(13), ...framesOf(sine(900, 0.2), { stream: 'next' })]);
    expect((await out.results(2)).map(({ payload }) => payload.reason)).toEqual([reason, undefined]);
    expect(radio.tones()).toEqual([900]);
  });

  test.for([['start', 0], ['middle', 8]])('a page that lost frames at its %s does not pass for whole once CTCSS is added', async ([, at]) => {
    const { radio, out } = await setUp();
    await out.ctcss.sendAll(framesOf(sine(700, 0.4)).toSpliced(at, 4));
    await out.results(1);
    await out.ctcss.sendAll(framesOf(sine(900, 0.2), { stream: 'next' }));
    expect((await out.results(2)).map(({ payload }) => payload.reason)).toEqual(['incomplete', undefined]);
    expect(radio.overs).toHaveLength(1);
  });

  test('with no channel set, nothing is transmitted, whatever the topic', async () => {
    const { watcher, out } = await setUp({});
    expect(await out.sendAll(framesOf(sine(700, 0.2)))).toEqual([expect.stringContaining('no channel is set')]);
    expect(await out.results(1)).toMatchObject([{ payload: { state: 'failed', reason: 'invalid' } }]);
    expect(watcher.on('tx/audio')).toEqual([]);
  });

  test('msg.topic chooses only among the channels that are allowed, and cannot add levels or wildcards', async () => {
    const { watcher, out } = await setUp({ channel: 'o*' });
    const topics = ['two', 'one/tx/audio/o', 'o+', 'o#', 'o\0', '', 'one'];
    for (const topic of topics) await out.sendAll(framesOf(sine(700, 0.1), { topic }));
    expect((await out.results(topics.length)).map(({ payload }) => payload.state)).toEqual([...Array(6).fill('failed'), 'sent']);
    const used = () => new Set(watcher.heard.map(({ topic }) => topic));
    await eventually(() => expect(used()).toEqual(new Set(['radio/one/status', 'radio/one/tx/audio', 'radio/one/tx/result'])));
  });

  test('with no gateway, the audio is published and the result is that nobody answered', async () => {
    const { watcher, out } = await setUp({ channel: 'nobody' });
    await out.sendAll(framesOf(sine(700, 0.1)));
    expect(await out.results(1)).toMatchObject([{ payload: { state: 'failed', reason: 'no-answer' } }]);
    expect(audioOf(watcher.on('nobody/tx/audio'))).toHaveLength(800);
  });

  test('a gateway that stops fails what it holds and what comes after', async () => {
    const { radio, out } = await setUp();
    await out.send({ payload: wavOf(sine(700, 60)) });
    await eventually(() => expect(radio.overs).toHaveLength(1));
    await radio.gateway.stop();
    await out.send({ payload: wavOf(sine(700, 0.1)) });
    expect((await out.results(2)).map(({ payload }) => payload.reason)).toEqual(['stopped', 'gateway-lost']);
  });

  test('a redeploy takes back a long transmission, and the new flow gets its one result', async () => {
    const { watcher, radio, out } = await setUp();
    await out.send({ payload: wavOf(sine(700, 60)), attempt: 3 });
    await eventually(() => expect(radio.overs).toHaveLength(1));
    const again = await out.redeploy();
    // The spy is shared by all nodes, so it has what the old one sent too.
    const sent = () => again.send.getCalls().map((call) => [call.thisValue === again, call.args[0]]);
    await eventually(() => expect(sent()).toMatchObject([[true, { attempt: 3, payload: { state: 'failed' } }]]));
    expect(headerOf(watcher.on('tx/audio').at(-1)).flags & CUT).toBe(CUT);
    await eventually(() => expect(watcher.json('tx/result')).toMatchObject([{ reason: 'cut' }]));
  });
});

describe('events', () => {
  const page = (code) => ({ topic: 'north', irq: 'selcall', payload: { type: 'selcall', code, time: '2026-12-21T03:00:00.000Z', id: `id-${code}` } });

  test('an IRQ is published as it is, at QoS 1, and gains an id if it has none', async () => {
    const { url } = await startBroker();
    const [watcher, out] = [await listen(url), await loadOut(url, {})];
    const packets = [];
    watcher.client.on('message', (topic, _payload, { qos, retain }) => packets.push([topic, qos, retain]));
    expect(await out.sendAll([page('12345'), { topic: 'north', irq: 'door', payload: { open: true } }])).toEqual([]);
    await eventually(() => expect(packets).toEqual(Array(2).fill(['radio/north/rx/event', 1, false])));
    expect(watcher.json('rx/event')).toEqual([page('12345').payload, { type: 'door', open: true, time: expect.any(String), id: expect.any(String) }]);
  });

  test('what is neither audio nor a publishable event is refused with its cause', async () => {
    const out = await loadOut((await startBroker()).url, {});
    const circular = { type: 'x' };
    circular.self = circular;
    expect(await out.send({ ...page('1'), topic: 'north/tx/audio' })).toContain('cannot name a channel');
    expect(await out.send({ topic: 'north', payload: circular })).toContain('not plain JSON');
    expect(await out.send({ topic: 'north', payload: '12345' })).toContain('must be audio');
    expect(await out.send(page('2'))).toBeUndefined();
  });

  test('one that is too big for the broker is given up, and does not hold up the rest', async (context) => {
    const { url } = await startMosquitto(context, { lines: ['allow_anonymous true', 'max_packet_size 10000'] });
    const [watcher, out] = [await listen(url), await loadOut(url, {})];
    expect(await out.sendAll(['11111', '2'.repeat(10_000), '33333'].map(page))).toEqual([expect.stringContaining('may be too big')]);
    await eventually(() => expect([...new Set(watcher.json('rx/event').map(({ code }) => code))]).toEqual(['11111', '33333']));
  });

  test('while the broker is away, audio fails at once and events wait, even through a redeploy', async () => {
    const port = await freePort();
    const out = await loadOut(`mqtt://127.0.0.1:${port}`);
    for (const code of ['11111', '22222']) void out.send(page(code));
    await out.sendAll(framesOf(sine(700, 0.1)));
    expect(await out.results(1)).toMatchObject([{ payload: { reason: 'broker-lost' } }]);
    const again = watch(await out.redeploy());
    await eventually(() => expect(again.status().text).toBe('disconnected: 2 events waiting'));
    const watcher = await listen((await startBroker({ port })).url);
    await eventually(() => expect(watcher.json('rx/event').map(({ code }) => code)).toEqual(['11111', '22222']));
    expect(watcher.on('tx/audio')).toEqual([]);
  });
});
