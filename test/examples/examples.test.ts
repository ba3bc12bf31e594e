import { describe, expect, onTestFinished, test } from 'vitest';
import { babble } from '../../demo/babble';
import { createGateway } from '../../lib/link/gateway';
import { readSettings } from '../../lib/settings/fields';
import { SCHEMES } from '../../lib/signalling/schemes';
import manifest from '../../package.json';
import { eventually } from '../support/programs';
import { amplitudeAt, decodeAll, join, silence, tones, wavOf } from '../support/signals';
import { EXAMPLES, mqttClient, runExample } from './support';

const ALL = Object.values(EXAMPLES).flat();
const ZVEI1 = { 0: 2400, 1: 1060, 2: 1160, 9: 2200, E: 2600 };

const zvei = (keys) => join(silence(0.3), tones([...keys].map((key) => [ZVEI1[key], 0.07])), silence(0.3));
const payloads = (messages) => messages.map(({ payload }) => payload);

function codesIn(audio) {
  const { decoding } = SCHEMES.selcall;
  return decodeAll(decoding.create(readSettings(decoding.fields)), audio).map(({ code }) => code);
}

/** A gateway whose transmissions are collected. */
async function startRadio({ broker }, channel) {
  const sent = [];
  let frames = [];
  let sink;
  const output = { sampleRate: 8000, write: (frame) => frames.push(frame), end: () => (sent.push(join(...frames)), (frames = [])) };
  const gateway = createGateway({ broker: broker.url, channel, output, input: { open: (given) => void (sink = given), close() {} } });
  onTestFinished(() => gateway.stop());
  await gateway.start();
  await sink.room();
  await eventually(() => expect(broker.output()).toMatch(new RegExp(`Sending PUBLISH .*radio/${channel}/status`)));
  return { sent, hear: (audio) => (sink.audio(audio, 8000), sink.end()) };
}

describe('together, the examples', () => {
  test('use every node', () => {
    expect(Object.keys(manifest['node-red'].nodes).filter((type) => !ALL.some((node) => node.type === type))).toEqual([]);
  });

  test('share no id', () => {
    expect(new Set(ALL.map(({ id }) => id)).size).toBe(ALL.length);
  });

  test('reach only this machine, and can key only a demo gateway', () => {
    const ofType = (type) => ALL.filter((node) => node.type === type);
    expect(new Set([...ofType('radio-broker').map(({ url }) => new URL(url).hostname), ...ofType('mqtt-broker').map(({ broker }) => broker)]))
      .toEqual(new Set(['127.0.0.1']));
    expect(new Set(ofType('radio-out').map(({ channel }) => channel))).toEqual(new Set(['demo-dispatch', 'demo-repeater']));
  });
});

test('the fire station names each crew, and records the message after a page', async (context) => {
  const example = await runExample(context, 'Fire station alerting');
  const radio = await startRadio(example, 'demo-dispatch');
  radio.hear(join(zvei('21202'), babble(3), silence(4), zvei('90210')));
  await eventually(() => expect(example.shown('Message')).toMatchObject([{ recording: { name: 'Ladder 2' }, calls: [{ code: '21202' }] }]));
  expect(example.shown('Message')[0].recording.seconds).toBeGreaterThan(2.5);
  await eventually(() => expect(payloads(example.shown('Unlisted'))).toMatchObject([{ code: '90210' }]));

  await example.press('Page Engine 1');
  await eventually(() => expect(example.shown('Alert')).toHaveLength(2));
  await example.press('Page Rescue 3');
  await eventually(() => expect(payloads(example.shown('Alert'))).toMatchObject([{ name: 'Ladder 2' }, { name: 'Engine 1' }, { name: 'Rescue 3', station: 'South' }]));
  expect(example.complaints()).toEqual([]);
});

describe('paging', () => {
  const page = ({ url }, body) => fetch(`${url}/page`, { method: 'POST', body: new URLSearchParams(body) });

  test('tries three times, then the duty officer, then gives up', async (context) => {
    const example = await runExample(context, 'Paging with acknowledgement', { 'Wait 20 s': { duration: '1.5' } });
    const radio = await startRadio(example, 'demo-dispatch');
    expect((await page(example, { name: 'Engine 1' })).status).toBe(202);
    await eventually(() => expect(radio.sent).toHaveLength(6));
    expect(radio.sent.flatMap(codesIn)).toEqual(['21101', '21101', '21101', '21900', '21900', '21900']);
    await eventually(() => expect(example.shown('Nobody answered')).toMatchObject([{ crew: 'duty officer', firstPaged: 'engine 1' }]));
    expect(example.complaints()).toEqual([]);
  });

  test('answers once for a crew that has both a selcall address and paging tones, and sends both', async (context) => {
    const entries = [{ name: 'Engine 1', code: '21101', a: '600.9', b: '788.5' }];
    const example = await runExample(context, 'Paging with acknowledgement', { 'Whom to page': { entries } });
    const radio = await startRadio(example, 'demo-dispatch');
    for (let i = 0; i < 2; i++) expect((await page(example, { name: 'Engine 1' })).status).toBe(202);
    await eventually(() => expect(radio.sent).toHaveLength(4));
    expect(example.complaints()).toEqual([]);
  });

  test('stops for the crew that answers, however its name was typed, and refuses a name that it lacks', async (context) => {
    const example = await runExample(context, 'Paging with acknowledgement', { 'Wait 20 s': { duration: '8' } });
    const radio = await startRadio(example, 'demo-dispatch');
    for (const body of [{ name: 'Nobody' }, {}]) expect((await page(example, body)).status).toBe(404);
    await page(example, { name: 'engine 1' });
    radio.hear(zvei('91E01'));
    await page(example, { name: 'Duty officer' });
    // The officer's second try falls due after the engine's would have.
    await eventually(() => expect(radio.sent).toHaveLength(3));
    expect(radio.sent.flatMap(codesIn)).toEqual(['21101', '21900', '21900']);
    expect(payloads(example.shown('Acknowledged'))).toMatchObject([{ name: 'Engine 1' }]);
  });
});

test('the repeater repeats a user over its own tone, and obeys DTMF', async (context) => {
  const example = await runExample(context, 'Repeater with DTMF control');
  const radio = await startRadio(example, 'demo-repeater');
  const states = () => payloads(example.shown('State')).map(({ state }) => state);
  const strongest = (audio, hz) => Math.max(...Array.from({ length: audio.length / 800 - 2 }, (_, i) => amplitudeAt(audio.subarray(800 * i, 800 * i + 1600), hz)));
  // A gateway skips live audio that a busy machine has held up, which may be the whole courtesy tone, so the user keys up again.
  await eventually(async () => {
    radio.sent.length = 0;
    await example.press('Key up');
    await eventually(() => expect(radio.sent).toHaveLength(1));
    // The user's last note, C6, the courtesy tone and the CTCSS tone.
    for (const hz of [1046.5, 880, 88.5]) expect(strongest(radio.sent[0], hz)).toBeGreaterThan(0.05);
  }, 90_000);

  await example.press('Switch off');
  await eventually(() => expect(states().at(-1)).toBe('off'));
  await example.press('Switch on');
  await eventually(() => expect(states().at(-1)).not.toBe('off'));
  expect(example.complaints()).toEqual([]);
});

test('the tone finder lists a call and the code under it, and searches an uploaded file', async (context) => {
  const example = await runExample(context, 'Tone finder');
  await example.press('A call over DCS');
  await eventually(() => expect(payloads(example.shown('Found')).map(({ code }) => code).sort()).toEqual(['023', '12345']));
  const upload = (type, body) => fetch(`${example.url}/tone-finder`, { method: 'POST', headers: { 'content-type': type }, body });
  expect((await upload('text/plain', 'hello')).status).toBe(415);
  expect((await upload('application/octet-stream', wavOf(zvei('90210')))).status).toBe(202);
  await eventually(() => expect(example.shown('Found').at(-1)).toMatchObject({ topic: 'upload', payload: { code: '90210' } }));
  expect(example.complaints()).toEqual([]);
});

test('the XTCSS radio takes its own voice and silent calls, and not another radio\'s', async (context) => {
  const example = await runExample(context, 'XTCSS calls');
  const calls = () => payloads(example.shown('Calls')).map(({ address, voice, state }) => `${address} ${voice ? 'voice' : 'silent'} ${state}`);
  await example.press('Call 34');
  await example.press('Call 12');
  await eventually(() => expect(calls()).toEqual(['12 voice call', '12 voice end']));
  await example.press('Silent call to 12');
  await eventually(() => expect(calls()[2]).toBe('12 silent call'));
  expect(example.complaints()).toEqual([]);
});

test('Home Assistant is told of an event entity, again when it restarts, and then of each page', async (context) => {
  const example = await runExample(context, 'Home Assistant events');
  const client = await mqttClient(example.broker.url);
  const heard = [];
  client.on('message', (topic, payload) => heard.push({ topic, text: payload.toString() }));
  const on = (wanted) => heard.filter(({ topic }) => topic === wanted).map(({ text }) => text);
  const configs = () => on('homeassistant/event/radio_signalling/page/config');
  await client.subscribeAsync('#');
  await eventually(() => expect(configs()).not.toEqual([]));
  const config = JSON.parse(configs()[0]);

  await example.press('Page Engine 1');
  await eventually(() => expect(on(config.state_topic).map((text) => JSON.parse(text))).toMatchObject([{ event_type: config.event_types[0], name: 'Engine 1' }]));
  expect(on(config.availability_topic).at(-1)).toBe('online');
  const before = configs().length;
  await client.publishAsync('homeassistant/status', 'online');
  await eventually(() => expect(configs()).toHaveLength(before + 1));
  expect(example.complaints()).toEqual([]);
});
