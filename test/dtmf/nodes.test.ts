import { expect, test } from 'vitest';
import decodeNode from '../../nodes/dtmf-decode/node';
import encodeNode from '../../nodes/dtmf-encode/node';
import { framesOf, loadNode, samplesOf } from '../support/flow';
import { eventually } from '../support/programs';
import { join, rms, sine } from '../support/signals';
import { digitsIn, keys } from './support';

test('the decode node reports keys and commands, and mutes keys from one whole stream', async () => {
  const { outputs: [irqs, frames], sendAll } = await loadNode(decodeNode, { type: 'radio-dtmf-decode', commands: true, mute: true });
  const audio = join(keys('42#'), sine(1000, 0.5));
  expect(await sendAll(framesOf(audio))).toEqual([]);
  await eventually(() => expect(frames.at(-1).audio.end).toBe(true));
  expect(irqs.map(({ irq, payload }) => `${irq} ${payload.digit ?? payload.code}`)).toEqual(['dtmf 4', 'dtmf 2', 'dtmf #', 'dtmf-command 42']);
  const out = samplesOf(frames);
  expect(out.length).toBe(audio.length);
  expect(rms(out.subarray(0, -4000))).toBe(0);
  expect(out.subarray(-4000)).toEqual(audio.subarray(-4000));
});

test('the encode node sends keys as one stream, and refuses what is not a key', async () => {
  const { outputs: [frames], send } = await loadNode(encodeNode, { type: 'radio-dtmf-encode' }, 1);
  expect(await send({ payload: 'hello' })).toMatch(/not a DTMF key/);
  await send({ payload: '007*', settings: { toneMs: 50, gapMs: 50 } });
  await eventually(() => expect(frames.at(-1).audio.end).toBe(true));
  expect(samplesOf(frames).length).toBe(3200);
  expect(digitsIn(samplesOf(frames))).toBe('007*');
});
