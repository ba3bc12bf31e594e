import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { startMosquitto } from '../support/mosquitto';
import { probe, startNodeRed } from '../support/node-red';
import { ROOT, eventually } from '../support/programs';

export const EXAMPLES = Object.fromEntries(readdirSync(join(ROOT, 'examples')).filter((file) => file.endsWith('.json'))
  .map((file) => [file.slice(0, -'.json'.length), JSON.parse(readFileSync(join(ROOT, 'examples', file), 'utf8'))]));

/** Runs an example against a broker of its own, with a probe beside each debug node. `changes` are by node name. */
export async function runExample(context, title, changes = {}) {
  const broker = await startMosquitto(context, { lines: ['allow_anonymous true', 'log_type all', 'log_dest stderr'] });
  const nodes = EXAMPLES[title];
  const debugs = nodes.filter(({ type }) => type === 'debug');
  const tapped = (wire) => wire.flatMap((id) => (debugs.some((debug) => debug.id === id) ? [id, `probe-${id}`] : [id]));
  const local = { 'radio-broker': { url: broker.url }, 'mqtt-broker': { port: broker.port } };
  const red = await startNodeRed([
    ...nodes.map((node) => ({ ...node, ...local[node.type], ...changes[node.name], ...(node.wires && { wires: node.wires.map(tapped) }) })),
    ...debugs.map(({ id, z }) => probe(`probe-${id}`, z)),
  ]);
  if (nodes.some(({ type }) => type === 'radio-in')) await eventually(() => expect(broker.output()).toContain('/rx/audio'));
  if (nodes.some(({ type }) => type === 'radio-out')) await eventually(() => expect(broker.output()).toContain('/tx/result'));
  const idOf = (name, type) => nodes.find((node) => node.name === name && node.type === type).id;
  return {
    ...red,
    broker,
    shown: (name) => red.seen(`probe-${idOf(name, 'debug')}`),
    press: async (name) => expect((await fetch(`${red.url}/inject/${idOf(name, 'inject')}`, { method: 'POST' })).status).toBe(200),
    complaints: () => red.output().split('\n').filter((line) => /\[(error|warn)\] \[/.test(line)),
  };
}

export async function mqttClient(url) {
  const client = await connectAsync(url, { reconnectPeriod: 0 });
  onTestFinished(() => client.endAsync(true));
  return client;
}
