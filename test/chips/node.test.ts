import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import chipNode from '../../nodes/chip/node';
import { framesOf, loadNode, samplesOf } from '../support/flow';
import { probe, startNodeRed } from '../support/node-red';
import { ROOT, eventually } from '../support/programs';
import { frequencyOf, sine, tones, wavOf } from '../support/signals';
import { sequence } from './support';

const PAGER = 'GENERAL_RESET\nControl $1A # slow\n\nwait 30\n$34 0xD086\nGENERAL 0b10000000';
const load = (config) => loadNode(chipNode, { type: 'radio-chip', ...config }, 3);

test('runs its script for each channel, and sends IRQs with the flags by name at the time of the stream', async () => {
  const { sendAll, outputs: [irqs, , audio] } = await load({ script: PAGER });
  const input = sequence([1000], 0.2);
  expect(await sendAll([...framesOf(input, { offset: 80000 }), ...framesOf(sequence([1500], 0.2), { topic: 'two' })])).toEqual([]);
  const [first, second] = irqs.filter(({ topic }) => topic === 'one');
  expect(first).toMatchObject({
    irq: 'chip',
    payload: {
      type: 'chip', chip: 'cmx823', at: expect.closeTo(10.13, 1), flags: { TONE_DECODE: true, DECODE_STATUS_CHANGE: true, UNLISTED_TONE: false },
      fields: { N: 33, R: 6, LOCATION: 0 }, registers: { STATUS: 0x0c, DECODED_TONE_PARAMETERS: 0xd086 },
    },
  });
  expect(Date.parse(first.payload.time)).toBeCloseTo(1766286000000 + 1000 * first.payload.at, -1);
  expect([second.payload.flags.TONE_DECODE, irqs.length]).toEqual([false, 3]);
  expect(samplesOf(audio.filter(({ topic }) => topic === 'one'))).toHaveLength(input.length);
});

test('answers an object with an object, a list or script with a list, and bytes with bytes', async () => {
  const { sendAll, outputs: [, replies] } = await load({ chip: 'cmx813' });
  const payloads = [{ register: 'status' }, [{ address: 0x30, value: '$42' }, { register: '$3F' }, [0x38]], 'STATUS', Buffer.of(0x3f, 0), ['$3F'], [0x30, 2]];
  expect(await sendAll(payloads.map((payload) => ({ payload, mine: 1 })))).toEqual([]);
  const status = { register: 'STATUS', address: 0x3f, value: 0xc0, flags: { RAM_FULL: false }, fields: { DECODED_ROM_PAGE: 0 } };
  expect(replies).toMatchObject([status, [status, { value: 0 }], [status], Buffer.of(0xc0), Buffer.of(0xc0)].map((payload) => ({ payload, mine: 1 })));
});

test('leaves the status to the flow when told to', async () => {
  const { send, sendAll, outputs: [irqs, replies] } = await load({ script: PAGER, readStatus: false });
  await sendAll(framesOf(sine(1000, 0.2), { end: false }));
  await send({ topic: 'one', payload: { register: 'STATUS' } });
  expect([irqs.map(({ payload }) => payload.registers), replies[0].payload.value]).toEqual([[{}], 0x0c]);
});

test('takes a whole file, and finishes on its own clock what the file began', async () => {
  const { send, outputs: [irqs] } = await load({ script: PAGER });
  await send({ payload: wavOf(tones([[1000, 0.2]], { rate: 44100 }), 44100) });
  await eventually(() => expect(irqs.map(({ payload }) => payload.registers.STATUS)).toEqual([0x0c, 0x08]));
});

test('with no audio, runs a timer from its script', async () => {
  const { outputs: [irqs, , audio] } = await load({ chip: 'mx828', script: 'IRQ_MASK $40\nGENERAL_PURPOSE_TIMER 50\nGENERAL_CONTROL 3' });
  await eventually(() => expect(irqs.length).toBeGreaterThan(2));
  expect([irqs.slice(0, 3).map(({ payload }) => [payload.at, payload.flags.GPT_IRQ]), audio]).toEqual([[[0.05, true], [0.1, true], [0.15, true]], []]);
});

test('times pauses to the sample, keeps messages in order, and ends the stream when the sound does', async () => {
  const { sendAll, outputs: [, , audio] } = await load({ chip: 'mx803a', sampleRate: 16000, outputPins: 'tone2out' });
  await sendAll(['$35 1008\nwait 70', '$35 504\nwait 35\n$35 0'].map((payload) => ({ payload })));
  await eventually(() => expect(audio.at(-1).audio).toMatchObject({ end: true, sampleRate: 16000 }));
  const samples = samplesOf(audio);
  expect([[0, 1120], [1120, 1680]].map((range) => Math.round(frequencyOf(samples.subarray(...range), 16000)))).toEqual([1000, 2000]);
  expect(samples.findLastIndex(Boolean)).toBe(1679);
});

test('on closing, cuts its stream and fails what was waiting', async () => {
  const { send, unload, node, outputs: [, , audio] } = await load({ chip: 'mx803a' });
  const outcome = send({ payload: '$34 1008\nwait 60000' });
  await eventually(() => expect(audio).not.toEqual([]));
  const sent = node.send;
  await unload();
  expect(await outcome).toMatch(/stopped/);
  expect(sent.lastCall.args[0][2].audio).toMatchObject({ end: true, cut: true });
});

test('passes on the chip\'s warnings', async () => {
  const { send, warnings } = await load({ chip: 'cmx883' });
  await send({ payload: { register: '$C7', value: 1 } });
  expect(warnings()).toEqual(['CMX883 section 1.6.1: address $C7 is reserved or unused']);
});

test.each([
  [{ script: 'CONTROL 1\nCONTORL 2' }, /line 2: the CMX823 has no register "CONTORL"/],
  [{ script: 'wait 3000' }, /2000 ms in all/],
  [{ inputPins: 'mic' }, /"mic" is not one of the CMX823's inputs/],
  [{ crystalHz: 2e7 }, /crystalHz/],
  [{ chip: 'cmx813', rom: '{"4":{}}' }, /pages 1, 2 and 3/],
])('refuses the settings %j', async (config, text) => {
  const { send } = await load(config);
  expect(await send({ payload: [1] })).toMatch(text);
});

test('refuses a bad message whole, whatever it holds, and takes the next', async () => {
  const { send, sendAll, outputs: [, replies] } = await load({ chip: 'cmx813' });
  const eight = Array(8).fill({ register: 'TONE_ADDRESS', value: 1 });
  expect(await send({ payload: [...eight, { register: 'CONTROL', value: 256 }] })).toMatch(/transaction 9: the value of CONTROL/);
  expect(await send({ payload: { register: 'STATUS', value: 1 } })).toMatch(/read-only/);
  expect(await send({ payload: Array(1e6).fill(eight[0]) })).toMatch(/at most 10000/);
  expect(await send({ payload: '1'.repeat(1e6) })).toMatch(/at most 200000/);
  expect(await send({ payload: Buffer.alloc(0) })).toMatch(/not 0 bytes/);
  const shaped = fc.record({ register: fc.oneof(fc.anything(), fc.constantFrom('CONTROL', '__proto__', 0x30)), value: fc.anything() });
  const junk = fc.sample(fc.oneof(fc.anything(), shaped, fc.array(shaped), fc.uint8Array().map((bytes) => Buffer.from(bytes))), { seed: 1, numRuns: 400 });
  const errors = await sendAll(junk.map((payload) => ({ topic: 'junk', payload })));
  expect(errors.length).toBeGreaterThan(300);
  expect(errors.filter((text) => /Cannot |is not a function|is not iterable/.test(text))).toEqual([]);
  await send({ payload: 'STATUS' });
  expect(replies.at(-1).payload[0].value).toBe(0xc0);
});

test('each example works as imported, in the real Node-RED', async () => {
  const expected = {
    cmx813: ['11234'], cmx823: ['page 216'], cmx883: ['call for 34', 'maintenance tone on', 'maintenance tone off'],
    mx803a: ['1000 Hz', '1500 Hz', 'no tone'], mx828: ['90210'],
  };
  const flow = readdirSync(join(ROOT, 'examples')).filter((name) => name.startsWith('Chip - '))
    .flatMap((name) => JSON.parse(readFileSync(join(ROOT, 'examples', name), 'utf8')))
    .map((node) => (node.type === 'debug' ? probe(node.id, node.z) : node));
  const red = await startNodeRed(flow);
  for (const chip of Object.keys(expected)) await fetch(`${red.url}/inject/chip-${chip}-inject`, { method: 'POST' });
  const heard = () => Object.fromEntries(Object.keys(expected).map((chip) => [chip, red.seen(`chip-${chip}-debug`).map(({ payload }) => payload)]));
  await eventually(() => expect(heard()).toEqual(expected));
  expect(red.output()).not.toMatch(/\[(warn|error)\] \[(radio-|function)/);
});
