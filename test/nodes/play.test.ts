import { execFileSync } from 'node:child_process';
import AudioBuffer from 'audio-buffer';
import { expect, test } from 'vitest';
import play from '../../nodes/play/node';
import { chunk, fmt, interleave, largestDifference, riff, saved } from '../audio/support';
import { loadNode, samplesOf } from '../support/flow';
import { eventually, need, scratchFolder } from '../support/programs';
import { amplitudeAt, silence, sine, toS16, wavOf } from '../support/signals';

const FILE = wavOf(sine(1000, 0.5, 0.5, { rate: 44100 }), 44100);
const LONG = wavOf(silence(600));
const SIDES = [sine(500, 0.5, 0.25, { rate: 16000 }), sine(900, 0.5, 0.25, { rate: 16000 })];
const STEREO = riff([fmt({ channels: 2, rate: 16000 }), chunk('data', toS16(interleave(SIDES)))]);

async function load(config = {}) {
  const node = await loadNode(play, { type: 'radio-play', ...config }, 1);
  const [frames] = node.outputs;
  const ended = (count = 1) => eventually(() => expect(frames.filter(({ audio }) => audio.end)).toHaveLength(count));
  return { ...node, frames, ended };
}

function audioBuffer() {
  const clip = new AudioBuffer({ length: 22050, sampleRate: 44100, numberOfChannels: 1 });
  clip.getChannelData(0).set(sine(1000, 0.5, 0.5, { rate: 44100 }));
  return clip;
}

test.for([
  ['a path', () => [{}, saved('a.wav', FILE)]],
  ['a Buffer', () => [{}, FILE]],
  ['an AudioBuffer', () => [{}, audioBuffer()]],
  ['the file named on the node', () => [{ file: saved('a.wav', FILE) }, 'any trigger']],
])('plays %s as one stream of 20 ms frames at 8 kHz', async ([, make]) => {
  const [config, payload] = make();
  const { send, frames, ended } = await load(config);
  expect(await send({ payload, topic: 'fire', site: 'north' })).toBeUndefined();
  await ended();
  expect(frames).toMatchObject(Array.from({ length: 25 }, (_, i) => ({
    topic: 'fire', site: 'north', audio: { sampleRate: 8000, stream: frames[0].audio.stream, offset: 160 * i, end: i === 24 },
  })));
  expect(amplitudeAt(samplesOf(frames), 1000)).toBeCloseTo(0.5, 2);
});

test('in real time, a clip takes as long as it lasts', async () => {
  const { send } = await load({ pace: 'real-time' });
  const began = performance.now();
  await send({ payload: FILE });
  expect(performance.now() - began).toBeGreaterThan(450);
});

test('at full speed, the event loop turns while a clip plays', async () => {
  const { send, frames } = await load();
  const playing = send({ payload: wavOf(silence(10)) });
  let largestBurst = 0;
  for (let seen = 0; seen < 500; seen = frames.length) {
    await new Promise(setImmediate);
    largestBurst = Math.max(largestBurst, frames.length - seen);
  }
  await playing;
  expect(largestBurst).toBeLessThanOrEqual(20);
});

test('clips for one topic play in turn, past one that fails', async () => {
  const { sendAll, frames, ended } = await load();
  expect(await sendAll([saved('a.wav', FILE), Buffer.from('not audio'), FILE].map((payload, clip) => ({ payload, clip })))).toHaveLength(1);
  await ended(2);
  expect(frames.map(({ clip }) => clip)).toEqual([...Array(25).fill(0), ...Array(25).fill(2)]);
});

test('reset stops the clips of its topic, or with no topic all of them', async () => {
  const { send, sendAll, frames, ended } = await load({ pace: 'real-time' });
  const [fire, ems] = [['fire', 'fire'], ['ems']].map((topics) => sendAll(topics.map((topic) => ({ topic, payload: LONG }))));
  await eventually(() => expect(new Set(frames.map(({ topic }) => topic)).size).toBe(2));
  await send({ topic: 'fire', reset: true });
  expect(await fire).toEqual([]);
  await ended();
  expect(frames.find(({ audio }) => audio.end)).toMatchObject({ topic: 'fire', audio: { cut: true } });
  await send({ reset: true });
  expect(await ems).toEqual([]);
  await ended(2);
  expect(await send({ topic: 'fire', payload: FILE, settings: { pace: 'fast' } })).toBeUndefined();
  await ended(3);
});

test('closing the node stops its clip', async () => {
  const { send, frames, unload } = await load({ pace: 'real-time' });
  const playing = send({ payload: saved('a.wav', LONG) });
  await eventually(() => expect(frames).not.toHaveLength(0));
  await unload();
  expect(await playing).toContain('stopped before it had finished');
});

test('one side of a stereo file can be played', async () => {
  const { send, frames, ended } = await load({ track: 'right' });
  await send({ payload: STEREO });
  await ended();
  expect([500, 900].map((hz) => amplitudeAt(samplesOf(frames), hz))).toEqual([expect.closeTo(0, 2), expect.closeTo(0.25, 2)]);
});

test('on request, the output is one AudioBuffer with the rate and channels of the file', async () => {
  const { send, frames } = await load({ output: 'audio-buffer' });
  await send({ payload: STEREO, topic: 'fire' });
  await eventually(() => expect(frames).toHaveLength(1));
  const [{ payload, topic }] = frames;
  expect([topic, payload.sampleRate, payload.numberOfChannels]).toEqual(['fire', 16000, 2]);
  expect(largestDifference(payload.getChannelData(1), SIDES[1])).toBeLessThan(1e-4);
});

test('a file that is cut off plays as far as it goes, with a warning', async () => {
  const { send, frames, ended, warnings } = await load();
  await send({ payload: LONG.subarray(0, 44 + 3200) });
  await ended();
  expect([frames.length, warnings()]).toEqual([10, [expect.stringContaining('cut off')]]);
});

test('what cannot be played is refused with the reason, and the next clip plays', async (context) => {
  need(context, 'mkfifo');
  const { send, ended } = await load();
  const folder = scratchFolder();
  execFileSync('mkfifo', [`${folder}/pipe`]);
  for (const [payload, reason] of [
    [`${folder}/absent.wav`, 'absent.wav: there is no such file'], [folder, 'a folder'], [`${folder}/pipe`, 'pipe or socket'],
    [saved('a.wav', 'name,code'), 'not audio'], [Buffer.alloc(0), 'empty'],
    ...[undefined, 5, {}, '', 'a\0b', 'a'.repeat(1e6)].map((wrong) => [wrong, 'msg.payload must be']),
  ]) expect(await send({ payload })).toContain(reason);
  await send({ payload: FILE });
  await ended();
});
