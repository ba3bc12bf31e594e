import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import radioBroker from '../../nodes/broker/node';
import radioIn from '../../nodes/in/node';
import { loadFlow, samplesOf, watch } from '../support/flow';
import { eventually, need } from '../support/programs';
import { amplitudeAt, frequencyOf, sine, toS16, wavOf } from '../support/signals';
import { CARRIER, END, brokerNode, listen, packet, packetsOf, startBroker } from './support';

const RX = 'radio/one/rx/audio';

async function setUp(config = {}, before = async (_sender) => {}) {
  const broker = await startBroker();
  const sender = await listen(broker.url, '', { reconnectPeriod: 0 });
  await before(sender);
  const flow = await loadFlow([radioBroker, radioIn], [
    brokerNode(broker.url), { id: 'in', type: 'radio-in', broker: 'broker', wires: [['frames'], ['states']], ...config },
    { id: 'frames', type: 'helper' }, { id: 'states', type: 'helper' },
  ]);
  const { frames } = flow.received;
  const states = (type) => flow.received.states.filter(({ irq }) => irq === type).map(({ topic, payload }) => ({ topic, ...payload }));
  const ended = (count = 1) => eventually(() => expect(frames.filter(({ audio }) => audio.end)).toHaveLength(count));
  await eventually(() => expect(states('broker')).toMatchObject([{ state: 'connected' }]));
  return { ...watch(flow.getNode('in')), broker, publish: sender.send, client: sender.client, frames, states, ended };
}

describe('audio messages', () => {
  test.for([[8000, 0], [11025, 0], [48000, 2], [192000, 0]])('at %i Hz in format %i become frames at 8 kHz', async ([rate, format]) => {
    const { publish, frames, ended } = await setUp();
    publish(RX, packetsOf(sine(1000, 0.4, 0.5, { rate }), { rate, format, flags: CARRIER, time: 1766286000000 }));
    await ended();
    let offset = 0;
    for (const frame of frames) {
      expect(frame).toMatchObject({ topic: 'one', audio: { format: 'f32le', sampleRate: 8000, offset, time: 1766286000000, carrier: true } });
      offset += frame.payload.length / 4;
    }
    expect(offset).toBe(3200);
    expect(frames.at(-1).audio.cut).toBeUndefined();
    expect(amplitudeAt(samplesOf(frames), 1000)).toBeCloseTo(0.5, 2);
  });

  test("in sox's µ-law, all in one packet, come out as 20 ms frames", async (context) => {
    const [sox] = need(context, 'sox');
    const { publish, frames, ended } = await setUp();
    publish(RX, packet({ format: 1, flags: END }, execFileSync(sox, '-n -r 8000 -t ul - synth 1 sine 700 vol 0.5'.split(' '))));
    await ended();
    expect(frames.map(({ payload, audio }) => [payload.length, audio.carrier])).toEqual(Array(50).fill([640, false]));
    expect(amplitudeAt(samplesOf(frames), 700)).toBeCloseTo(0.5, 1);
  });

  test('that are lost, repeated or reordered are put right where possible, and counted', async () => {
    const { publish, frames, states, ended } = await setUp();
    const packets = packetsOf(sine(1000, 0.2));
    publish(RX, [0, 1, 1, 3, 2, 4, 7, 8, 9, 9].map((i) => packets[i]));
    await ended();
    expect(frames.map(({ audio }) => audio.offset / 160)).toEqual([0, 1, 2, 3, 4, 7, 8, 9]);
    await eventually(() => expect(states('feed').at(-1)).toMatchObject({ topic: 'one', state: 'damaged', lost: 1, lostSeconds: 0.04, repeated: 2, reordered: 1 }));
  });

  test.for([
    ['late', [1, 0, 2, 3, 4], { lost: 0, reordered: 1 }],
    ['lost', [2, 3, 4], { lost: 1, lostSeconds: 0.04 }],
  ])('that are %s at the very start of a stream are treated like any others', async ([, order, counts]) => {
    const { publish, frames, states, ended } = await setUp();
    const packets = packetsOf(sine(1000, 0.1));
    publish(RX, order.map((i) => packets[i]));
    await ended();
    expect(frames.map(({ audio }) => audio.offset / 160)).toEqual(order.toSorted());
    await eventually(() => expect(states('feed').at(-1)).toMatchObject({ ...counts, repeated: 0 }));
  });

  test('keep their place in time across a gap at another rate', async () => {
    const { publish, frames, ended } = await setUp();
    publish(RX, packetsOf(sine(1000, 1, 0.5, { rate: 44100 }), { rate: 44100 }).toSpliced(10, 15));
    await ended();
    expect(samplesOf(frames)).toHaveLength(35 * 160);
    expect(frames.at(-1).audio.offset + frames.at(-1).payload.length / 4).toBe(8000);
  });

  test('of a stream that is sent twice come out once, but a new start with the same id is a new stream', async () => {
    const { publish, frames, ended } = await setUp();
    const clip = (time) => packetsOf(sine(1000, 0.1), { stream: 7, time });
    publish(RX, [...clip(1766286000000), ...clip(1766286000000), ...clip(1766286001000)]);
    await ended(2);
    expect(frames.map(({ audio }) => audio.time)).toEqual([...Array(5).fill(1766286000000), ...Array(5).fill(1766286001000)]);
  });

  test('from a sender with no clock and one id are timed by our clock, and begin again at offset 0', async () => {
    const { publish, frames, ended } = await setUp();
    const before = Date.now();
    publish(RX, [0, 1].flatMap(() => packetsOf(sine(1000, 0.1), { stream: 0, time: 0 })));
    await ended(2);
    expect(frames[0].audio.time).toBeGreaterThanOrEqual(before);
  });

  test('carry on after a stray one from far in the future of their stream', async () => {
    const { publish, frames, states } = await setUp({ stallSeconds: 600 });
    const name = { stream: 9, time: Date.now() };
    const packets = packetsOf(sine(1000, 0.1), name);
    publish(RX, [packets[0], packet({ ...name, offset: 2 ** 40 })]);
    await eventually(() => expect(states('feed')).toMatchObject([{ lost: 1 }]));
    publish(RX, packets.slice(1));
    await eventually(() => expect(frames.slice(-4).map(({ audio }) => audio.offset)).toEqual([160, 320, 480, 640]));
  });

  test('from two senders on one channel do not break up both streams', async () => {
    const { publish, frames, ended } = await setUp();
    const [first, second] = [packetsOf(sine(600, 0.2), { end: false }), packetsOf(sine(900, 0.2))];
    publish(RX, first.flatMap((bytes, i) => [bytes, second[i]]));
    await ended(2);
    expect(frequencyOf(samplesOf(frames.slice(2)))).toBeCloseTo(900, 0);
  });

  test('that are malformed are refused with the cause, and the next good one works', async () => {
    const { publish, frames, states, errors, ended } = await setUp();
    const nan = Buffer.from(new Float32Array(160).fill(NaN).buffer);
    publish(RX, [packet({ rate: 0 }), packet({ format: 9 }), packet({ offset: NaN }), packet({}, Buffer.alloc(3)), 'RSA', '{}', 'hello', packet({ format: 2 }, nan)]);
    publish(RX, packetsOf(sine(1000, 0.1), { stream: 2 }));
    await eventually(() => expect(states('feed').at(-1)).toMatchObject({ malformed: 8 }));
    await ended();
    expect(errors()[0]).toContain('one: the sample rate must be');
    expect(samplesOf(frames)).toHaveLength(800);
  });

  test('that stop are ended as cut, and the status says so', async () => {
    const { publish, frames, states, status, ended } = await setUp({ stallSeconds: 0.5 });
    publish(RX, packetsOf(sine(1000, 0.1), { end: false }));
    await ended();
    expect(frames.at(-1).audio.cut).toBe(true);
    await eventually(() => expect([states('feed').at(-1)?.state, status().text]).toEqual(['stalled', 'connected · no data']));
  });

  test('that were retained are ignored', async () => {
    const { publish, frames, ended } = await setUp({}, ({ client }) => client.publishAsync('radio/old/rx/audio', packet({ flags: END }), { retain: true, qos: 1 }));
    publish(RX, packet({ flags: END }));
    await ended();
    expect(frames.map(({ topic }) => topic)).toEqual(['one']);
  });

  test('on thousands of made-up channels are refused past the limit, and leave room again', async () => {
    const { publish, frames, states } = await setUp();
    for (let i = 0; i < 3000; i++) publish(`radio/${i || '__proto__'}/rx/audio`, packet({ flags: END }, Buffer.alloc(2)));
    // A slow machine may be overloaded by them as well.
    const loads = () => states('load').map(({ state }) => state).filter((state) => state !== 'overloaded');
    await eventually(() => expect(loads().slice(0, 2)).toEqual(['full', 'normal']));
    expect(frames[0].topic).toBe('__proto__');
    await eventually(() => {
      publish(RX, packet({ flags: END }));
      expect(frames.at(-1).topic).toBe('one');
    });
  });
});

describe('other payloads', () => {
  test('bare PCM, split anywhere, once its format is set', async () => {
    const { publish, frames, ended } = await setUp({ pcmFormat: 's16le', pcmRate: 16000, stallSeconds: 0.5 });
    const bytes = toS16(sine(1000, 0.5, 0.5, { rate: 16000 }));
    publish(RX, [bytes.subarray(0, 4097), bytes.subarray(4097)]);
    await ended();
    expect(samplesOf(frames)).toHaveLength(4000);
    expect(amplitudeAt(samplesOf(frames), 1000)).toBeCloseTo(0.5, 2);
  });

  test.for([['', 'shed-mic'], ['fire', 'fire']])('on another topic, with the channel %j, are on %s', async ([channel, name]) => {
    const { publish, frames, ended } = await setUp({ topic: 'shed/+', channel });
    publish('shed/mic', packet({ flags: END }));
    await ended();
    expect(frames[0].topic).toBe(name);
  });

  test('whole files, one after another', async () => {
    const { publish, frames, ended } = await setUp();
    publish(RX, [wavOf(sine(600, 1, 0.5, { rate: 22050 }), 22050), wavOf(sine(900, 1))]);
    await ended(2);
    expect([frames.slice(0, 50), frames.slice(50)].map((part) => Math.round(frequencyOf(samplesOf(part))))).toEqual([600, 900]);
  });

  test.for([[{}, RX, 'one'], [{ topic: 'tr/+/audio', channel: 'county-*' }, 'tr/site/audio', 'county-101']])("trunk-recorder's calls, with %j", async ([config, topic, channel]) => {
    const { publish, frames, ended } = await setUp(config);
    const metadata = { talkgroup: 101, short_name: 'county', start_time: 1766286000 };
    const call = { audio_wav_base64: wavOf(sine(800, 0.5, 0.5, { rate: 16000 }), 16000).toString('base64'), audio_m4a_base64: '', metadata };
    if (config.topic) publish(topic, JSON.stringify({ type: 'audio', call: { ...call, metadata: { ...metadata, short_name: 'city' } } }));
    publish(topic, JSON.stringify({ type: 'audio', call, timestamp: 1766286009, instance_id: 'east' }));
    await ended();
    expect(frames[0]).toMatchObject({ topic: channel, call: metadata, audio: { time: 1766286000000 } });
    expect(frequencyOf(samplesOf(frames))).toBeCloseTo(800, 0);
  });
});

test.for([['north-1', ['north-1']], ['north-*, south', ['north-1', 'north-2', 'south']], ['#', ['north-1', 'north-2', 'south', 'southern']]])(
  'the channel %j takes %j', async ([channel, expected]) => {
    const { publish, frames, ended } = await setUp({ channel });
    for (const name of ['southern', 'south', 'north-2', 'north-1']) publish(`radio/${name}/rx/audio`, packet({ flags: END }));
    await ended(expected.length);
    expect(frames.map(({ topic }) => topic).sort()).toEqual(expected);
  },
);

test('with announced channels only, audio is taken from those that have a status', async () => {
  const { publish, frames } = await setUp({ announcedOnly: true }, ({ client }) => client.publishAsync('radio/one/status', 'online', { retain: true, qos: 1 }));
  await eventually(() => {
    for (const name of ['two', 'one']) publish(`radio/${name}/rx/audio`, packet({ flags: END }));
    expect(frames.length).toBeGreaterThan(0);
  });
  expect(new Set(frames.map(({ topic }) => topic))).toEqual(new Set(['one']));
});

test("each change in a gateway's state is reported once", async () => {
  const { publish, states, status } = await setUp();
  const statuses = [{ state: 'online', pending: [] }, { state: 'online', pending: [1] }, [], { state: 'offline', reason: 'lost' }];
  publish('radio/one/status', statuses.map((value) => JSON.stringify(value)));
  await eventually(() => expect(states('gateway')).toMatchObject([{ topic: 'one', state: 'online' }, { topic: 'one', state: 'offline', reason: 'lost' }]));
  await eventually(() => expect(status().text).toBe('no data · one offline'));
});

test('losing the broker cuts the streams, and they resume when it is back', async () => {
  const { broker, publish, frames, states, ended } = await setUp({ stallSeconds: 600 });
  const packets = packetsOf(sine(1000, 0.2));
  publish(RX, packets.slice(0, 3));
  await eventually(() => expect(frames).toHaveLength(3));
  await broker.close();
  await ended();
  const sender = await listen((await startBroker({ port: broker.port })).url, '');
  await eventually(() => expect(states('broker').slice(1).at(-1)?.state).toBe('connected'));
  sender.send(RX, packets.slice(8));
  await ended(2);
  expect(frames.slice(3).map(({ audio }) => [audio.offset, audio.cut])).toEqual([[480, true], [1280, undefined], [1440, undefined]]);
});
