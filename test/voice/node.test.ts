import { expect, it } from 'vitest';
import voice from '../../nodes/voice/node';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { amplitudeAt, mix, sine, toDb } from '../support/signals';

const load = (settings = {}) => loadNode(voice, { type: 'radio-voice', ...settings }, 1);
const tail = (frames) => samplesOf(frames).subarray(-2000);

it('with no settings, passes voice and removes sub-audio and what a 12.5 kHz channel cannot carry', async () => {
  const { sendAll, outputs: [frames] } = await load();
  await sendAll(framesOf(mix(...[100, 1000, 3200].map((hz) => sine(hz, 0.5, 0.2, { rate: 48000 }))), { rate: 48000 }));
  expect(samplesOf(frames)).toHaveLength(4000);
  expect(frames.at(-1).audio.end).toBe(true);
  expect(amplitudeAt(tail(frames), 1000)).toBeCloseTo(0.2, 1);
  for (const hz of [100, 3200]) expect(toDb(amplitudeAt(tail(frames), hz) / 0.2)).toBeLessThan(-33);
});

it('never lets a peak past the limit, whatever the gain and emphasis', async () => {
  const { sendAll, outputs: [frames] } = await load({ gainDb: '30', emphasis: true, compand: true, limitDb: '-6' });
  await sendAll(framesOf(mix(sine(2000, 0.3, 0.9), sine(430, 0.3, 0.9))));
  expect(toDb(Math.max(...samplesOf(frames).map(Math.abs)))).toBeCloseTo(-6, 3);
});

it('scrambles on transmit, and a receiving node gives the voice back', async () => {
  const both = { type: 'radio-voice', filter: '25', scramble: true, emphasis: true };
  const { received, getNode } = await loadFlow(voice, [
    { id: 'tx', ...both, wires: [['air', 'rx']] },
    { id: 'rx', ...both, direction: 'receive', wires: [['heard']] },
    { id: 'air', type: 'helper' },
    { id: 'heard', type: 'helper' },
  ]);
  await watch(getNode('tx')).sendAll(framesOf(sine(2300, 0.5, 0.2)));
  await expect.poll(() => received.heard.at(-1)?.audio.end).toBe(true);
  expect(amplitudeAt(tail(received.air), 1000)).toBeCloseTo(0.2, 1);
  expect(amplitudeAt(tail(received.air), 2300)).toBeLessThan(0.001);
  expect(amplitudeAt(tail(received.heard), 2300)).toBeCloseTo(0.2, 1);
});

it('changes its gain in mid-stream without a click', async () => {
  const { sendAll, outputs: [frames] } = await load();
  const input = framesOf(sine(400, 1, 0.05, { phase: 1 }));
  await sendAll([...input.slice(0, 25), { topic: 'one', settings: { gainDb: 20 } }, ...input.slice(25)]);
  const output = samplesOf(frames).subarray(2000);
  expect(amplitudeAt(tail(frames), 400)).toBeCloseTo(0.5, 1);
  // No step is steeper than the louder sine itself.
  expect(Math.max(...output.subarray(1).map((x, i) => Math.abs(x - output[i])))).toBeLessThan(0.5 * 2 * Math.PI * (400 / 8000));
});
