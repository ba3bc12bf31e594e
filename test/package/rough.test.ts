// Every node, in the real Node-RED, given what no sensible flow would send.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startMosquitto } from '../support/mosquitto';
import { probe, startNodeRed } from '../support/node-red';
import { ROOT, eventually } from '../support/programs';

const TYPES = Object.keys(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))['node-red'].nodes).filter((type) => type !== 'radio-broker');

/** A process that leaks, or that grows with the number of topics, dies at this. */
const CAPPED = { NODE_OPTIONS: '--max-old-space-size=300' };

const everyNode = (url) => [
  { id: 'broker', type: 'radio-broker', url },
  ...TYPES.map((type) => ({ id: type, type, broker: 'broker', channel: 'test', wires: [] })),
];

/** POST /NAME runs the code, which may `await post(msg)` to send to every node (or one); POST /page sends a good page to a decoder. */
const driver = (scripts) => [
  ...Object.entries({ ...scripts, page: '' }).flatMap(([name, code]) => [
    { id: `${name}-in`, type: 'http in', method: 'post', url: `/${name}`, wires: [[name]] },
    {
      id: name, type: 'function', outputs: 4, wires: [TYPES.filter((type) => type !== 'radio-in'), ['encode'], ['reply'], ['radio-selcall-decode']],
      func: `const post = (rough, toAll = true) => (node.send(toAll ? [rough] : [null, null, null, rough], false), new Promise((resolve) => global.get('soon')(resolve)));
        const frame = (samples, audio, topic = 'rough') => ({ topic, payload: Buffer.from(Float32Array.from(samples).buffer), audio: { sampleRate: 8000, ...audio } });
        ${code}
        msg.payload = global.get('resources')();
        return [null, ${name === 'page' ? "{ topic: 'good', payload: '12345' }" : 'null'}, msg];`,
    },
  ]),
  { id: 'reply', type: 'http response', wires: [] },
  { id: 'encode', type: 'radio-selcall-encode', wires: [['radio-selcall-decode']] },
  probe('calls'),
];

async function start(context, scripts, extra = []) {
  const { url } = await startMosquitto(context);
  const flow = [...everyNode(url), ...driver(scripts), ...extra];
  flow.find(({ id }) => id === 'radio-selcall-decode').wires = [['calls']];
  const nodeRed = await startNodeRed(flow, { env: CAPPED });
  const post = async (name) => (await fetch(`${nodeRed.url}/${name}`, { method: 'POST' })).json();
  const stillWorks = () => eventually(async () => {
    await post('page');
    expect(nodeRed.seen('calls').map(({ payload }) => payload.code)).toContain('12345');
  });
  return { ...nodeRed, post, stillWorks };
}

const catching = (func) => [{ id: 'catch', type: 'catch', wires: [['sort']] }, { id: 'sort', type: 'function', func, wires: [['errors']] }, probe('errors')];

test('odd messages get errors of our own, never a crash or a stray TypeError, and the next page decodes', async (context) => {
  const nodeRed = await start(context, {
    rough: `
      const values = [undefined, null, true, NaN, Infinity, -1, 1e308, '', 'x', '1'.repeat(1e6), [], [[]], [null], {}, { type: 'selcall' }, { type: 'ctcss', state: 'on', hz: {} },
        { a: NaN, b: {} }, { toString: 1, valueOf: 1 }, Object.create(null), JSON.parse('{"__proto__": {"x": 1}}'), new Date(), Buffer.alloc(0), Buffer.alloc(7),
        Buffer.from('RIFF\\xff\\xff\\xff\\xffWAVEfmt \\xff\\xff\\xff\\xff', 'latin1'), new Float32Array(3), Array(1e5).fill('1')];
      for (const value of values) {
        for (const rough of [{ payload: value }, { payload: value, irq: 'selcall' }, { payload: { type: value, code: value, at: value }, irq: value }, { payload: '12345', topic: value },
          { payload: Buffer.alloc(8), audio: value }, { settings: value }, { payload: '123', settings: { tone: value, code: value, toneSet: value, levelDb: value, address: value } },
          ...['sampleRate', 'stream', 'offset', 'time', 'end'].map((key) => frame([0, 0], { [key]: value }))]) await post(rough);
      }
      for (const sample of [NaN, Infinity, 3e38, 9e5, 1e-44]) await post(frame(Array(8000).fill(sample), {}));
      for (const sampleRate of [8000, 192000, 11127, 8001, 191999, 8000]) await post(frame(Array(999).fill(0.1), { sampleRate, stream: 'same' }));
      for (const offset of [0, 2 ** 48, 0, 7999, 1e9]) await post(frame([0.1], { offset, stream: 'jumps' }));`,
  }, catching("return { payload: msg.error.source.type + ' ' + msg.error.message.slice(0, 1000) };"));
  await nodeRed.post('rough');
  await nodeRed.stillWorks();
  const errors = [...new Set(nodeRed.seen('errors').map(({ payload }) => payload))];
  expect(TYPES.filter((type) => type !== 'radio-in' && !errors.some((error) => error.startsWith(`${type} `)))).toEqual([]);
  expect(errors.filter((error) => /^\S+ (Type|Range|Reference|Syntax)Error/.test(error) || error.length > 600)).toEqual([]);
});

test('a hundred thousand topics are refused within a cap on memory', { timeout: 600_000 }, async (context) => {
  const nodeRed = await start(context, {
    flood: `for (let i = 0; i < 1e5; i++) await post(frame([0.1, 0], {}, 'topic ' + i), i < 3000);`,
  }, catching("if (/at most/.test(msg.error.message) && !context.get('told')) return context.set('told', true), { payload: msg.error.message };"));
  await nodeRed.post('flood');
  await nodeRed.stillWorks();
  expect(nodeRed.seen('errors')[0].payload).toMatch(/no room for channel/);
});

test('a hundred redeploys in mid-stream leave no timer or socket behind', { timeout: 600_000 }, async (context) => {
  const nodeRed = await start(context, { feed: "await post(frame(Array(800).fill(0.1), {})); await post({ payload: '12345' });" });
  const flows = await (await fetch(`${nodeRed.url}/flows`)).text();
  const redeploy = async () => {
    await fetch(`${nodeRed.url}/flows`, { method: 'POST', headers: { 'content-type': 'application/json' }, body: flows });
    return eventually(() => nodeRed.post('feed'));
  };
  const before = await redeploy();
  for (let i = 0; i < 100; i++) await redeploy();
  await nodeRed.stillWorks();
  await eventually(async () => expect((await nodeRed.post('page')).length).toBeLessThanOrEqual(before.length + 10));
  expect(nodeRed.output()).not.toMatch(/MaxListeners|Error stopping|Uncaught/);
});
