import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { connectAsync } from 'mqtt';
import { sum } from '../../lib/dsp/statistics';
import { findProgram, freePort, inScratchFolder } from '../programs';
import { type BenchOptions, percentile, table } from '../report';
import { Random } from '../signals/audio';
import { TRAFFIC_EVENTS, TRAFFIC_SECONDS, traffic } from '../signals/traffic';
import { type Report, startNodeRed } from './node-red';
import { publish } from './publisher';

/** To find where it stops keeping up. */
const HEAVIER_LOADS = [250, 400, 800];

async function load(mosquitto: string, folder: string, audio: Float32Array, channels: number, rounds: number): Promise<Report[]> {
  const port = await freePort();
  const url = `mqtt://127.0.0.1:${port}`;
  writeFileSync(join(folder, 'mosquitto.conf'), `listener ${port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\nmax_queued_messages 20000\n`);
  const broker = spawn(mosquitto, ['-c', join(folder, 'mosquitto.conf')], { stdio: 'ignore' });
  const reports: Report[] = [];
  const nodeRed = await startNodeRed(folder, url, (report) => reports.push(report));
  try {
    const client = await connectAsync(url, { reconnectPeriod: 0 });
    (client.stream as Socket).setNoDelay(true);
    reports.length = 0;
    await publish(client, audio, channels, rounds);
    await client.endAsync();
    await setTimeout(500);
    return reports;
  } finally {
    nodeRed.kill('SIGKILL');
    broker.kill();
  }
}

function describe(reports: readonly Report[], channels: number, rounds: number): (string | number)[] {
  const events = reports.filter((report) => report.kind === 'event');
  const calls = events.filter(({ type, state }) => type in TRAFFIC_EVENTS && state !== 'off');
  const usage = reports.filter((report) => report.kind === 'usage');
  const memory = [0.25, 0.5, 1].map((share) => Math.round(Math.max(...usage.slice(0, share * usage.length).map(({ megabytes }) => megabytes))));
  const cpu = (usage[usage.length - 1].cpuSeconds - usage[0].cpuSeconds) / ((rounds + 1) * TRAFFIC_SECONDS);
  return [
    `${calls.length}/${channels * rounds * sum(Object.values(TRAFFIC_EVENTS))}`,
    ...[0.5, 0.99].map((share) => `${percentile(calls.map(({ lateMs }) => lateMs), share)} ms`),
    `${Math.round(100 * cpu)}%`,
    `${memory.join(', ')} MB`,
    events.some(({ state }) => state === 'overloaded') ? `yes, ${events.filter(({ state }) => state === 'shed').length} times` : 'no',
  ];
}

/** One Node-RED process fed through Mosquitto, with every channel going to the CTCSS, selcall, two-tone and DTMF nodes. */
export async function run({ seed, long }: BenchOptions): Promise<void> {
  const mosquitto = findProgram('mosquitto');
  if (!mosquitto) return console.log('\nCapacity needs mosquitto, which is not installed.');
  const audio = traffic(new Random(seed));
  const row = table('Capacity', ['Channels', 'Minutes', 'Events', 'Added, median', '99th percentile', 'CPU', 'Peak memory by a quarter, half and all of the run', 'Shed a channel']);
  for (const [channels, rounds] of [[200, long ? 40 : 2], ...HEAVIER_LOADS.map((count) => [count, 2])]) {
    const reports = await inScratchFolder((folder) => load(mosquitto, folder, audio, channels, rounds));
    row(channels, ((rounds + 1) * TRAFFIC_SECONDS) / 60, ...describe(reports, channels, rounds));
  }
}
