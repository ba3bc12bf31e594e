// The Node-RED under load: radio-in, wired to four decoders, each reporting to this process.
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../programs';

export type Report =
  | { readonly kind: 'event'; readonly type: string; readonly state?: string; readonly lateMs: number }
  | { readonly kind: 'usage'; readonly megabytes: number; readonly cpuSeconds: number };

const DECODERS = ['ctcss', 'selcall', 'two-tone', 'dtmf'];

const SETTINGS = `
setInterval(() => {
  const { user, system } = process.cpuUsage();
  process.send({ kind: 'usage', megabytes: process.memoryUsage.rss() / 2 ** 20, cpuSeconds: (user + system) / 1e6 });
}, 1000);
module.exports = {
  httpAdminRoot: false, httpNodeRoot: false, flowFile: 'flows.json', credentialSecret: false, logging: { console: { level: 'error' } },
  telemetry: { enabled: false, updateNotification: false }, functionGlobalContext: { report: (report) => process.send(report) },
};`;

/** An event's `time` is when its deciding sample was heard, so what has passed since is all that the system added. */
const REPORTER = `global.get('report')({ kind: 'event', type: msg.irq, state: msg.payload.state, lateMs: Date.now() - Date.parse(msg.payload.time) });`;

export async function startNodeRed(folder: string, url: string, onReport: (report: Report) => void): Promise<ChildProcess> {
  mkdirSync(join(folder, 'node_modules/@radio-signalling'), { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/@radio-signalling/node-red'), 'junction');
  const nodes = [
    { id: 'in', type: 'radio-in', broker: 'broker', wires: [DECODERS, ['reporter']] },
    ...DECODERS.map((id) => ({ id, type: `radio-${id}-decode`, wires: [['reporter'], []] })),
    { id: 'reporter', type: 'function', func: REPORTER, wires: [] },
  ];
  const flow = [{ id: 'tab', type: 'tab' }, { id: 'broker', type: 'radio-broker', url }, ...nodes.map((node) => ({ ...node, z: 'tab', x: 0, y: 0 }))];
  writeFileSync(join(folder, 'flows.json'), JSON.stringify(flow));
  writeFileSync(join(folder, 'settings.js'), SETTINGS);
  const child = fork(join(ROOT, 'node_modules/node-red/red.js'), ['--userDir', folder]);
  child.on('message', onReport);
  for (let ticks = 0; ticks < 5; ticks++) await once(child, 'message');
  return child;
}
