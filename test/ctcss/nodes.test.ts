import { expect, test } from 'vitest';
import decodeNode from '../../nodes/ctcss-decode/node';
import encodeNode from '../../nodes/ctcss-encode/node';
import { framesOf, loadNode, samplesOf } from '../support/flow';
import { eventually } from '../support/programs';
import { RATE, amplitudeAt, join, mix, noiseFor, seeded, silence, sine, toDb, tones } from '../support/signals';
import { highPass, story } from '../support/sub-audio';

const loadDecoder = (settings = {}) => loadNode(decodeNode, { type: 'radio-ctcss-decode', ...settings });
const heard = (messages) => story(messages.map(({ payload }) => payload));

test('with nothing set, the decoder names a tone and passes the audio without it', async () => {
  const { sendAll, outputs: [irqs, audio] } = await loadDecoder();
  await sendAll(framesOf(mix(sine(1000, 3), join(silence(1), sine(250.3, 1, 0.1)))));
  expect(heard(irqs)).toEqual(['250.3 on', '250.3 lost']);
  const passed = samplesOf(audio);
  expect(Math.abs(passed.length / RATE - 1.05)).toBeLessThan(0.1);
  expect(amplitudeAt(passed, 1000)).toBeCloseTo(0.25, 1);
  expect(toDb(amplitudeAt(passed, 250.3) / 0.1)).toBeLessThan(-33);
});

test('an audio delay keeps the first syllable and cuts the noise tail', async () => {
  const { sendAll, outputs: [, audio] } = await loadDecoder({ delayMs: 250 });
  const over = mix(sine(123, 1, 0.05), sine(1500, 0.05));
  await sendAll(framesOf(join(silence(0.5), over, sine(2500, 1))));
  const passed = samplesOf(audio);
  expect(Math.max(...passed.subarray(0, 0.3 * RATE))).toBeGreaterThan(0.2);
  expect(Math.max(...passed.subarray(0.5 * RATE))).toBeLessThan(0.01);
});

test('the audio stays one stream when one allowed tone hands over to another', async () => {
  const { sendAll, outputs: [irqs, audio] } = await loadDecoder({ tone: '88,5; 3Z' });
  await sendAll(framesOf(tones([[88.5, 1], [123, 1]])));
  expect(heard(irqs)).toEqual(['88.5 on', '88.5 changed', '123 on', '123 end']);
  expect(new Set(audio.map((frame) => frame.audio.stream)).size).toBe(1);
});

test('a message changes the tone, and a bad one is refused', async () => {
  const { send, sendAll, outputs: [irqs] } = await loadDecoder({ tone: 100 });
  await sendAll(framesOf(sine(88.5, 1), { stream: 'first' }));
  expect(await send({ settings: { tone: '885' } })).toMatch(/outside 60 to 260 Hz/);
  await send({ settings: { tone: 'YB' } });
  await sendAll(framesOf(sine(88.5, 1), { stream: 'second' }));
  expect(heard(irqs)).toEqual(['88.5 on', '88.5 end']);
});

test('the status says when the feed has no sub-audio band', async () => {
  const { sendAll, status } = await loadDecoder({ stallSeconds: 600 });
  await sendAll(framesOf(highPass(highPass(highPass(noiseFor(0, 0.2, 3, seeded(1)), 300), 300), 300), { end: false }));
  await eventually(() => expect(status().text).toContain('no sub-audio band'));
});

test('with nothing set, the encoder adds 88.5 Hz and a burst, and a message retunes it in mid-stream', async () => {
  const { send, sendAll, outputs: [audio] } = await loadNode(encodeNode, { type: 'radio-ctcss-encode', stallSeconds: 600 }, 1);
  const frames = framesOf(sine(1000, 2));
  await sendAll(frames.slice(0, 50));
  await send({ settings: { tone: '3Z' } });
  await sendAll(frames.slice(50));
  const sent = samplesOf(audio);
  expect(amplitudeAt(sent.subarray(0, RATE), 88.5)).toBeCloseTo(0.1, 2);
  expect(amplitudeAt(sent.subarray(RATE, 2 * RATE), 123)).toBeCloseTo(0.1, 2);
  expect(sent.length / RATE).toBeGreaterThan(2.15);
  expect(audio.filter((frame) => frame.audio.end)).toEqual([audio.at(-1)]);
});
