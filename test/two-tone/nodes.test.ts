import { expect, test } from 'vitest';
import decodeNode from '../../nodes/two-tone-decode/node';
import encodeNode from '../../nodes/two-tone-encode/node';
import { framesOf, loadFlow, loadNode, watch } from '../support/flow';
import { eventually } from '../support/programs';
import { tones } from '../support/signals';

test('the decode node keeps two channels at different rates apart, and passes their audio on', async () => {
  const { outputs: [irqs, audio], sendAll } = await loadNode(decodeNode, { type: 'radio-two-tone-decode' });
  const fire = framesOf(tones([[600.9, 1], [788.5, 3]]), { topic: 'fire' });
  const ambulance = framesOf(tones([[950, 4]], { rate: 16000 }), { topic: 'ambulance', rate: 16000 });
  expect(await sendAll(fire.flatMap((frame, i) => [frame, ambulance[i]]))).toEqual([]);
  await eventually(() => expect(irqs).toMatchObject([
    { topic: 'fire', irq: 'two-tone', payload: { a: 600.9, b: 788.5, capCode: '216' } },
    { topic: 'ambulance', irq: 'long-tone', payload: { hz: 950 } },
  ]));
  await eventually(() => expect(audio).toHaveLength(400));
});

test('what the encode node sends is decoded, and what it cannot send is an error', async () => {
  const { getNode, received } = await loadFlow([encodeNode, decodeNode], [
    { id: 'encode', type: 'radio-two-tone-encode', wires: [['decode']] },
    { id: 'decode', type: 'radio-two-tone-decode', wires: [['irqs'], []] },
    { id: 'irqs', type: 'helper' },
  ]);
  const { send } = watch(getNode('encode'));
  expect(await send({ payload: '100/200' })).toMatch(/outside 280 to 3500 Hz/);
  await send({ payload: ['635', { a: 1000, b: 1500 }], settings: { timing: 'ge' } });
  await eventually(() => expect(received.irqs.map(({ payload }) => [payload.a, payload.b])).toEqual([[669.9, 433.7], [1000, 1500]]));
});
