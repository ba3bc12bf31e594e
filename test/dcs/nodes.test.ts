import { expect, test } from 'vitest';
import decodeNode from '../../nodes/dcs-decode/node';
import encodeNode from '../../nodes/dcs-encode/node';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { eventually } from '../support/programs';
import { amplitudeAt, mix, rms, sine } from '../support/signals';
import { nrz, story, wordOf } from '../support/sub-audio';

const heard = (messages) => story(messages.map(({ payload }) => payload));

test('with nothing set, the decoder hears the encoder and closes on its turn-off tone', async () => {
  const { received, getNode } = await loadFlow([encodeNode, decodeNode], [
    { id: 'encode', type: 'radio-dcs-encode', wires: [['decode']] },
    { id: 'decode', type: 'radio-dcs-decode', wires: [['irqs'], []] },
    { id: 'irqs', type: 'helper' },
  ]);
  await watch(getNode('encode')).sendAll(framesOf(sine(1000, 1)));
  await eventually(() => expect(heard(received.irqs)).toEqual(['023 on', '023 turn-off']));
});

test('a message sets the code, and the audio then passes without it', async () => {
  const { send, sendAll, outputs: [irqs, audio] } = await loadNode(decodeNode, { type: 'radio-dcs-decode', code: 23 });
  const call = (stream) => framesOf(mix(nrz(wordOf('047'), 2, { level: 0.2 }), sine(1000, 2, 0.1)), { stream });
  await sendAll(call('first'));
  expect(audio).toEqual([]);
  await send({ settings: { code: '023I' } });
  await sendAll(call('second'));
  expect(heard(irqs)).toEqual(['047 on', '047 end']);
  expect(amplitudeAt(samplesOf(audio), 1000)).toBeCloseTo(0.1, 2);
  expect(rms(samplesOf(audio))).toBeLessThan(0.075);
});
