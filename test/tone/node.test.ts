import { expect, it } from 'vitest';
import tone from '../../nodes/tone/node';
import { loadNode, samplesOf } from '../support/flow';
import { frequencyOf } from '../support/signals';

const load = (settings = {}) => loadNode(tone, { type: 'radio-tone', ...settings }, 1);

it.each([1766286000000, '2025-12-21T03:00:00.000Z', new Date(0), '', true, { type: 'ctcss', state: 'off', hz: 88.5 }])(
  'with no settings, answers the trigger %o with half a second of 1 kHz', async (payload) => {
    const { send, outputs: [frames] } = await load();
    expect(await send({ payload, topic: 'one' })).toBeUndefined();
    expect(samplesOf(frames)).toHaveLength(4000);
    expect(frequencyOf(samplesOf(frames))).toBeCloseTo(1000, 0);
    expect(frames.at(-1)).toMatchObject({ topic: 'one', audio: { end: true } });
  },
);

it('sends its own sound for a trigger, and the payload otherwise', async () => {
  const { send, outputs: [frames] } = await load({ sound: 'TT', wpm: 12 });
  await send({ payload: true });
  expect(samplesOf(frames.splice(0))).toHaveLength(9 * 800);
  await send({ payload: 1750, settings: { toneMs: 100 } });
  expect(samplesOf(frames)).toHaveLength(800);
  expect(frequencyOf(samplesOf(frames))).toBeCloseTo(1750, -1);
});

it('sends nothing for a payload that it cannot read', async () => {
  const { send, outputs: [frames] } = await load();
  expect(await send({ payload: 12345 })).toContain('12345 is outside 20 to 3800 Hz');
  expect(await send({ payload: false })).toContain('not false');
  expect(frames).toEqual([]);
});

it('reports a bad sound on deploying', async () => {
  const { errors } = await load({ sound: '1000:' });
  expect(errors()).toEqual([expect.stringContaining('Sound (sound): note 1')]);
});
