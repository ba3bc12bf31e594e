// What all the encoder and processor nodes share, tried through one of each.
import { expect, test } from 'vitest';
import ctcssEncode from '../../nodes/ctcss-encode/node';
import selcallEncode from '../../nodes/selcall-encode/node';
import { codes, padded } from '../selcall/calls';
import { framesOf, loadNode, samplesOf } from '../support/flow';
import { eventually } from '../support/programs';
import { sine } from '../support/signals';

const streamsOf = (frames) => [...new Set(frames.map(({ audio }) => audio.stream))].map((id) => frames.filter(({ audio }) => audio.stream === id));
const loadEncoder = (config = {}) => loadNode(selcallEncode, { type: 'radio-selcall-encode', ...config }, 1);
const loadProcessor = (config = {}) => loadNode(ctcssEncode, { type: 'radio-ctcss-encode', ...config }, 1);

test('each message becomes one stream of 20 ms frames, and those of one topic never mix', async () => {
  const { sendAll, outputs: [frames] } = await loadEncoder();
  await sendAll([{ topic: 't', payload: '12345', ticket: 7 }, { topic: 't', payload: '67890' }]);
  const streams = streamsOf(frames);
  expect(streams.flat()).toEqual(frames);
  expect(streams.map((stream) => codes(padded(samplesOf(stream))))).toEqual([['12345'], ['67890']]);
  expect(streams[0].map(({ audio, ticket }) => [audio.offset, audio.end, ticket])).toEqual(Array.from({ length: 18 }, (_, i) => [160 * i, i === 17, 7]));
});

test('msg.settings holds for one message, and what is not for this node travels on', async () => {
  const { sendAll, outputs: [frames] } = await loadEncoder();
  await sendAll([{ payload: '12345', settings: { toneSet: 'CCIR', tone: 88.5 } }, { payload: '12345' }]);
  expect(streamsOf(frames).map((stream) => [samplesOf(stream).length, stream[0].settings])).toEqual([[4000, { tone: 88.5 }], [2800, undefined]]);
});

test('an event that was heard is not sent again, nor a message meant for another encoder', async () => {
  const { send, outputs: [frames] } = await loadEncoder();
  expect(await send({ irq: 'selcall', payload: { code: '12345' } })).toMatch(/not something to send/);
  expect(await send({ encoder: 'radio-dtmf-encode', payload: '12345' })).toBeUndefined();
  expect(frames).toEqual([]);
});

test('a node that is stopped in mid-call says that it did not finish', async () => {
  const { send, unload, outputs: [frames] } = await loadEncoder({ pace: 'real-time', toneMs: 250 });
  const result = send({ payload: '123456789012345678901234' });
  await eventually(() => expect(frames.length).toBeGreaterThan(0));
  await unload();
  expect(await result).toMatch(/stopped/);
});

test('two streams that overlap on one topic both come out of a processor whole', async () => {
  const { sendAll, outputs: [frames] } = await loadProcessor();
  const [a, b] = ['a', 'b'].map((stream) => framesOf(sine(1000, 0.4), { stream }));
  await sendAll(a.flatMap((frame, i) => [frame, b[i]]));
  const streams = streamsOf(frames);
  expect(streams.map((stream) => stream.at(-1).audio)).toMatchObject([{ end: true }, { end: true }]);
  expect(frames.filter(({ audio }) => audio.cut)).toEqual([]);
  expect(samplesOf(streams[0])).toEqual(samplesOf(streams[1]));
});

test('a stream that stalls ends as cut, and its remainder does not pass for a new one', async () => {
  const { sendAll, outputs: [frames] } = await loadProcessor({ stallSeconds: 0.5 });
  const input = framesOf(sine(1000, 0.4));
  await sendAll(input.slice(0, 10));
  await eventually(() => expect(frames.at(-1).audio).toMatchObject({ end: true, cut: true }));
  await sendAll(input.slice(10));
  expect(streamsOf(frames)).toHaveLength(1);
});

test("a processor keeps a stream's place in time, and its tone runs on through a gap that still shows", async () => {
  const { sendAll, outputs: [frames] } = await loadProcessor();
  await sendAll(framesOf(new Float32Array(16000), { rate: 16000, offset: 96000, time: 1766286000000 }).toSpliced(20, 10));
  expect(frames[0].audio).toMatchObject({ offset: 48000, time: 1766286000000 });
  const jumps = frames.slice(1).map(({ audio }, i) => audio.offset - frames[i].audio.offset - frames[i].payload.length / 4);
  expect(jumps.filter(Boolean)).toEqual([1]);
  expect(Math.max(...samplesOf(frames).subarray(3600, 4400))).toBeGreaterThan(0.01);
});
