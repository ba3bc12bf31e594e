// Nodes under node-red-node-test-helper, and frames to feed them.
import helper from 'node-red-node-test-helper';
import { onTestFinished } from 'vitest';
import { RATE, join, pieces } from './signals';

helper.init(require.resolve('node-red'), { uiHost: '127.0.0.1' });

/** Loads a flow until the test ends. Its nodes are put on one tab, and those of type `helper` collect messages. */
export async function loadFlow(nodeModules, flow, credentials = {}) {
  await helper.load(nodeModules, [{ id: 'tab', type: 'tab' }, ...flow.map((node) => ({ z: 'tab', ...node }))], credentials);
  onTestFinished(() => helper.unload());
  const received = {};
  for (const { id } of flow.filter(({ type }) => type === 'helper')) {
    received[id] = [];
    helper.getNode(id).on('input', (msg) => received[id].push(msg));
  }
  return { received, getNode: (id) => helper.getNode(id), unload: () => helper.unload() };
}

/** Records a node's errors and statuses. `send` resolves, once the node is done with a message, to the error's text if any. */
export function watch(node) {
  const calls = (method) => node[method].getCalls().filter((call) => call.thisValue === node).map((call) => call.args[0]);
  const waiting = new Map();
  const complete = node._complete;
  node._complete = (msg, error) => {
    waiting.get(msg)?.(error?.message);
    complete.call(node, msg, error);
  };
  const send = (msg) => new Promise((resolve) => {
    waiting.set(msg, resolve);
    node.receive(msg);
  }).then((error) => new Promise((resolve) => setImmediate(resolve, error)));
  return {
    send,
    sendAll: async (messages) => (await Promise.all(messages.map(send))).filter(Boolean),
    errors: () => calls('error').map((error) => error.message ?? error),
    warnings: () => calls('warn'),
    status: () => calls('status').at(-1),
  };
}

/** One node with a collector on each output. */
export async function loadNode(nodeModule, config, outputCount = 2) {
  const ids = Array.from({ length: outputCount }, (_, i) => `out${i}`);
  const flow = await loadFlow(nodeModule, [{ id: 'node', wires: ids.map((id) => [id]), ...config }, ...ids.map((id) => ({ id, type: 'helper' }))]);
  const node = flow.getNode('node');
  return { node, outputs: ids.map((id) => flow.received[id]), unload: flow.unload, ...watch(node) };
}

/** Samples as 20 ms frames. */
export function framesOf(samples, { topic = 'one', rate = RATE, stream = 'stream', offset = 0, time = 1766286000000, end = true } = {}) {
  const size = Math.round(rate / 50);
  return [...pieces(samples, size)].map((piece, i, all) => ({
    topic,
    payload: Buffer.from(piece.slice().buffer),
    audio: { format: 'f32le', sampleRate: rate, stream, offset: offset + i * size, time, end: end && i === all.length - 1 },
  }));
}

export const samplesOf = (frames) => join(...frames.map(({ payload }) => new Float32Array(Uint8Array.from(payload).buffer)));
