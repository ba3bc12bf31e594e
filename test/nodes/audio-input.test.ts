// What all the nodes that take audio share, tried through one of them.
import AudioBuffer from 'audio-buffer';
import { expect, onTestFinished, test, vi } from 'vitest';
import ctcssDecode from '../../nodes/ctcss-decode/node';
import selcallDecode from '../../nodes/selcall-decode/node';
import vox from '../../nodes/vox/node';
import { call, stepsOf } from '../selcall/calls';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { eventually } from '../support/programs';
import { amplitudeAt, join, mix, pieces, silence, sine, toS16, tones, wavOf } from '../support/signals';

const load = async (config = {}) => {
  const loaded = await loadNode(selcallDecode, { type: 'radio-selcall-decode', ...config });
  return { ...loaded, heard: () => loaded.outputs[0].map(({ topic, payload }) => `${topic} ${payload.code}`) };
};
const callAt = (rate, names) => tones([[0, 0.5], ...stepsOf(names), [0, 0.8]], { rate });

function fakeClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}

test('an IRQ has its type, its times, an id and the other properties of the frames, which are passed on', async () => {
  const { sendAll, outputs } = await load();
  const frames = framesOf(call('12345'), { offset: 80000 }).map((frame) => ({ ...frame, site: 'hill' }));
  expect(await sendAll(frames)).toEqual([]);
  const [{ irq, topic, site, audio, payload }] = outputs[0];
  expect({ irq, topic, site, audio }).toEqual({ irq: 'selcall', topic: 'one', site: 'hill', audio: undefined });
  expect(payload.start).toBeCloseTo(10.5, 1);
  expect(Date.parse(payload.time)).toBe(Math.floor(1766286000000 + 1000 * payload.at));
  expect(payload.id).toMatch(/^[0-9a-f-]{36}$/);
  expect(JSON.parse(JSON.stringify(payload))).toStrictEqual(payload);
  expect(outputs[1].map((frame) => frame.audio)).toEqual(frames.map((frame) => frame.audio));
});

test('channels are kept apart, whatever their rates and names', async () => {
  const { sendAll, heard } = await load();
  const [a, b] = [framesOf(callAt(48000, '12345'), { topic: '__proto__', rate: 48000 }), framesOf(callAt(11025, '67890'), { topic: 'b', rate: 11025 })];
  expect(await sendAll(a.flatMap((frame, i) => [frame, b[i]]).filter(Boolean))).toEqual([]);
  expect(heard().sort()).toEqual(['__proto__ 12345', 'b 67890']);
});

test('strong tones above 4 kHz do not fold into a call', async () => {
  const { sendAll, heard } = await load();
  const mirrored = tones([[0, 0.5], ...stepsOf('12345').map(([hz, seconds]) => [8000 - hz, seconds, 0.9]), [0, 0.8]], { rate: 48000 });
  await sendAll(framesOf(mirrored, { rate: 48000 }));
  expect(heard()).toEqual([]);
});

test('a file, an AudioBuffer and one long frame are all taken, in order', async () => {
  const { sendAll, heard, outputs } = await load();
  const stereo = new AudioBuffer({ length: callAt(44100, '23456').length, sampleRate: 44100, numberOfChannels: 2 });
  stereo.getChannelData(1).set(callAt(44100, '23456'));
  const long = { topic: 'x', payload: Buffer.from(join(silence(5), call('34567')).buffer), audio: { sampleRate: 8000, end: true } };
  expect(await sendAll([{ topic: 'x', payload: wavOf(callAt(16000, '12345'), 16000) }, { topic: 'x', payload: stereo }, long])).toEqual([]);
  expect(heard()).toEqual(['x 12345', 'x 23456', 'x 34567']);
  expect(outputs[1].filter(({ audio }) => audio.end)).toHaveLength(3);
  expect(samplesOf(outputs[1])).toHaveLength(8000 * (3 * 1.65 + 5));
});

test('bare PCM gives the same event in chunks of 1, 160 and 4,097 bytes', async () => {
  const { sendAll, outputs } = await load({ pcmFormat: 's16le', pcmRate: '8000' });
  const bytes = toS16(tones([[0, 0.1], ...stepsOf('12345'), [0, 0.4]]));
  for (const size of [1, 160, 4097]) await sendAll([...pieces(bytes, size)].map((payload) => ({ topic: size, payload })));
  const [first, ...others] = outputs[0].map(({ payload: { id, time, ...event } }) => event);
  expect(first.code).toBe('12345');
  expect(others).toEqual([first, first]);
});

test('lost audio moves time on, and repeated frames are heard once', async () => {
  const { sendAll, outputs } = await load();
  const frames = framesOf(join(silence(5), call('12345')));
  await sendAll([...frames.slice(0, 10), ...frames.slice(20, 30), ...frames.slice(200).flatMap((frame) => [frame, { ...frame }])]);
  expect(outputs[0].map(({ payload }) => [payload.code, Math.round(10 * payload.start)])).toEqual([['12345', 55]]);
});

test('a new stream or a new rate flushes what was pending', async () => {
  const { sendAll, heard } = await load();
  const unfinished = (names, options) => framesOf(tones([[0, 0.3], ...stepsOf(names)], options), { end: false, ...options });
  await sendAll([...unfinished('12345', { stream: 'a' }), ...unfinished('23456', { stream: 'b' }), ...unfinished('34567', { stream: 'b', rate: 16000 })]);
  expect(heard()).toEqual(['one 12345', 'one 23456']);
});

test('the status tells audio from silence from no data, and a page after a stall decodes', async () => {
  const { sendAll, status, heard } = await load();
  await eventually(() => expect(status().text).toBe('no data'));
  await new Promise((resolve) => setTimeout(resolve, 300));
  fakeClock();
  let offset = 0;
  const play = async (samples) => {
    for (const piece of pieces(samples, 2000)) {
      await sendAll(framesOf(piece, { offset, end: false }));
      offset += piece.length;
      vi.advanceTimersByTime(250);
    }
  };
  await play(silence(3).fill(0.2));
  expect(status().text).toBe('silence');
  await play(sine(1060, 1));
  expect(status().text).toBe('audio');
  vi.advanceTimersByTime(2500);
  expect(status().text).toBe('no data');
  await play(call('12345'));
  expect([heard(), status().text]).toEqual([['one 12345'], '12345']);
  vi.advanceTimersByTime(2500);
  expect(status().text).toBe('12345 · no data');
});

test('a message changes a setting for one channel or for all', async () => {
  const { send, sendAll, heard } = await load({ toneSet: 'ZVEI1' });
  const both = () => sendAll(['a', 'b'].flatMap((topic) => framesOf(call('12345', 'CCIR'), { topic })));
  expect(await send({ topic: 'a', payload: 0, settings: { toneSet: 'ccir-1' } })).toBeUndefined();
  await both();
  expect(heard()).toEqual(['a 12345']);
  await send({ settings: { toneSet: 'CCIR' } });
  await both();
  expect(heard()).toEqual(['a 12345', 'a 12345', 'b 12345']);
  expect(await send({ settings: { pcmFormat: 'u8' } })).toMatch(/cannot set "pcmFormat"/);
  expect(await send({ settings: { minDigits: 9, maxDigits: 6 } })).toMatch(/cannot be more than/);
});

test.each([
  [{ payload: 'hello' }, /must be audio/],
  [{ payload: Buffer.from('not audio at all') }, /not an audio file/],
  [{ payload: Buffer.alloc(7), audio: { sampleRate: 8000 } }, /4-byte samples/],
  [{ payload: Buffer.alloc(8), audio: { sampleRate: 5 } }, /sample rate/],
  [{ payload: Buffer.alloc(8), audio: { sampleRate: 8000, offset: -1 } }, /offset/],
  [{ payload: Buffer.from(mix(silence(0.02), [0, NaN]).buffer), audio: { sampleRate: 8000 } }, /sample 1 is NaN/],
  [{ payload: Object.create(AudioBuffer.prototype) }, /damaged by cloning/],
  [{ payload: Buffer.alloc(8), audio: { sampleRate: 8000 }, topic: {} }, /msg.topic/],
])('bad message %# gets an error that names the cause', async (msg, cause) => {
  expect(await (await load()).send(msg)).toMatch(cause);
});

test('a setting from an unset variable is reported on deploying and for each message', async () => {
  const { send, errors } = await load({ toneSet: '${RADIO_UNSET}' });
  expect(errors()).toEqual(['Tone set (toneSet): the environment variable RADIO_UNSET is not set']);
  expect(await send(framesOf(silence(0.02))[0])).toMatch(/RADIO_UNSET/);
});

test.for([true, undefined])('audio that a squelch lets through ends as its input did, with cut %s', async (cut) => {
  const { sendAll, outputs: [, audio] } = await loadNode(vox, { type: 'radio-vox' });
  const frames = framesOf(sine(700, 0.5));
  frames.at(-1).audio.cut = cut;
  await sendAll(frames);
  expect(audio.filter((frame) => frame.audio.end).map((frame) => frame.audio.cut)).toEqual([cut]);
});

test('a squelch that is wired while it is open passes the audio from then on', async () => {
  const { getNode, received } = await loadFlow(ctcssDecode, [{ id: 'node', type: 'radio-ctcss-decode', wires: [[], []] }, { id: 'audio', type: 'helper' }]);
  const { sendAll } = watch(getNode('node'));
  const frames = framesOf(mix(sine(100, 3, 0.05), sine(1000, 3, 0.2)));
  await sendAll(frames.slice(0, 100));
  getNode('node').updateWires([[], ['audio']]);
  await sendAll(frames.slice(100));
  expect(received.audio[0].audio.time).toBe(1766286002000);
  expect(amplitudeAt(samplesOf(received.audio).subarray(0, 8000), 1000)).toBeCloseTo(0.2, 1);
});
