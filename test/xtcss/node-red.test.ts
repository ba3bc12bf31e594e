import { expect, it } from 'vitest';
import { probe, startNodeRed } from '../support/node-red';
import { eventually } from '../support/programs';

it('carries a tone through voice, XTCSS and VOX in the real Node-RED, with no setting on any node', async () => {
  const { seen, output } = await startNodeRed([
    { id: 'inject', type: 'inject', once: true, props: [{ p: 'payload' }], payloadType: 'date', wires: [['tone']] },
    { id: 'tone', type: 'radio-tone', wires: [['voice']] },
    { id: 'voice', type: 'radio-voice', wires: [['encode']] },
    { id: 'encode', type: 'radio-xtcss-encode', wires: [['decode']] },
    { id: 'decode', type: 'radio-xtcss-decode', wires: [['calls'], ['vox']] },
    { id: 'vox', type: 'radio-vox', wires: [['levels'], []] },
    probe('calls'),
    probe('levels'),
  ]);
  const events = (id) => seen(id).map(({ payload }) => payload);
  await eventually(() => expect(events('levels')).toMatchObject([{ state: 'on', levelDb: expect.closeTo(-6.5, 0) }, { state: 'off' }]));
  expect(events('calls')).toMatchObject([{ state: 'call', address: 1 }, { state: 'end', reason: 'eom' }]);
  expect(output()).not.toContain('[error]');
});
