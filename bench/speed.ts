import { spawnSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { wavHeader } from '../lib/audio/files/wav-writer';
import { encodePcm } from '../lib/audio/pcm';
import { CORE_RATE } from '../lib/dsp/blocks';
import { ROOT, findProgram, inScratchFolder, pipeThrough } from './programs';
import { type BenchOptions, percentile, table } from './report';
import { Random, resampled } from './signals/audio';
import { TRAFFIC_SECONDS, traffic } from './signals/traffic';

/** The one rate that multimon-ng reads. */
const RATE = 22050;
const PEER_DECODERS = ['ZVEI1', 'ZVEI2', 'ZVEI3', 'DZVEI', 'PZVEI', 'EEA', 'EIA', 'CCIR', 'DTMF'];
const REPORT_USAGE = 'process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';

/** The whole command, from start-up, in every thread. */
function ours(file: string, probe: string, env: NodeJS.ProcessEnv = {}): { seconds: number; megabytes: number; calls: number } {
  const args = ['--require', probe, join(ROOT, 'dist/lib/cli/main.js'), 'decode', file];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28, env: { ...process.env, ...env } });
  const usage = JSON.parse(stderr) as NodeJS.ResourceUsage;
  return { seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6, megabytes: Math.round(usage.maxRSS / 1024), calls: stdout.split('21337').length - 1 };
}

function peerSeconds(multimon: string, file: string): number {
  const command = [multimon, '-q', '-t', 'raw', '-c', ...PEER_DECODERS.flatMap((name) => ['-a', name]), file];
  const children = String(pipeThrough('sh', ['-c', '"$@" >/dev/null; times', 'sh', ...command])).split('\n')[1];
  return [...children.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

/** CPU time and memory of `radio-signalling decode`, with every decoder on. */
export function run({ seed, long }: BenchOptions): Promise<void> {
  const random = new Random(seed);
  const rounds = Array.from({ length: 30 }, () => encodePcm(resampled(traffic(random), CORE_RATE, RATE), 's16le'));
  const multimon = findProgram('multimon-ng');
  const row = table('Speed, on busy traffic at 22,050 Hz', ['Audio', 'CPU', 'Times real time', 'Peak memory', 'Calls', 'Times the speed of multimon-ng']);
  return inScratchFolder((folder) => {
    const [file, probe] = [join(folder, 'traffic.wav'), join(folder, 'probe.js')];
    writeFileSync(probe, REPORT_USAGE);
    for (const minutes of long ? [15, 60, 600] : [15, 150]) {
      const count = (60 * minutes) / TRAFFIC_SECONDS;
      writeFileSync(file, wavHeader(60 * minutes * RATE, RATE));
      for (let round = 0; round < count; round++) appendFileSync(file, rounds[round % rounds.length]);
      const repeats = Array.from({ length: minutes > 15 ? 1 : 3 });
      const peer = multimon && percentile(repeats.map(() => peerSeconds(multimon, file)), 0.5);
      const report = (label: string, env?: NodeJS.ProcessEnv): void => {
        const { seconds, megabytes, calls } = repeats.map(() => ours(file, probe, env)).sort((a, b) => a.seconds - b.seconds)[repeats.length >> 1];
        row(label, `${seconds.toFixed(2)} s`, Math.round((60 * minutes) / seconds), `${megabytes} MB`, `${calls}/${count}`, peer ? (peer / seconds).toFixed(2) : 'not installed');
      };
      report(`${minutes} min`);
      if (minutes === 15) report('15 min, without SIMD', { RADIO_SIGNALLING_SIMD: 'off' });
    }
  });
}
