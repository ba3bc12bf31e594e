import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodePcm } from '../lib/audio/pcm';
import { CORE_RATE } from '../lib/dsp/blocks';
import { type Curve, plot } from './plot';
import { findProgram, inScratchFolder, pipeThrough } from './programs';
import { type BenchOptions, percentile, table } from './report';
import { Random, addTo, glide, resampled } from './signals/audio';
import { CALL_KINDS, CALL_RMS, type Run, runOf, score } from './signals/calls';
import { withNoise } from './signals/channels';

const PEER_RATE = 22050;
const WANTED_SHARE = 0.95;

/** multimon-ng prints no times, so it is given each call on its own. A call counts if its tones are anywhere in the output. */
function heardByPeer(multimon: string, { kind, calls }: Run, audio: Float32Array, folder: string): number {
  const files = calls.map(({ start, end }, index) => {
    const slot = resampled(audio.subarray(Math.round((start - 0.3) * CORE_RATE), Math.round(end * CORE_RATE)), CORE_RATE, PEER_RATE);
    writeFileSync(join(folder, String(index)), encodePcm(slot, 's16le'));
    return join(folder, String(index));
  });
  // Through a shell, since starting hundreds of programs from this large process is slow.
  const loop = 'peer=$1 mode=$2; shift 2; for file; do "$peer" -q -t raw -c -a "$mode" "$file"; echo "|"; done';
  const outputs = String(pipeThrough('sh', ['-c', loop, 'sh', multimon, kind.peer ?? '', ...files])).replaceAll(`${kind.peer}: `, '').split('|');
  return calls.filter(({ printed = '' }, index) => outputs[index].includes(printed)).length;
}

/** Where a rising curve last crosses the wanted share. */
function threshold(points: Curve['points']): string {
  const under = points.findLastIndex(([, share]) => share < WANTED_SHARE);
  if (under < 0) return `under ${points[0][0]} dB`;
  if (under === points.length - 1) return `over ${points[under][0]} dB`;
  const [[lowDb, low], [highDb, high]] = points.slice(under);
  return `${(lowDb + ((highDb - lowDb) * (WANTED_SHARE - low)) / (high - low)).toFixed(1)} dB`;
}

const steps = (from: number, to: number, step: number): number[] => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

/** The datasheets' composite signal: 31 mV of sub-audio under 308 mV of 1 kHz and 75 mV of noise. */
function responseTimes({ seed }: BenchOptions): void {
  const row = table('Time to name a tone or code, under voice and noise', ['', 'Median', 'Worst', 'Missed or wrong']);
  for (const kind of CALL_KINDS.filter(({ deadlineSeconds }) => deadlineSeconds)) {
    const random = new Random(seed);
    const calls = runOf(kind, 200, random);
    const voiced = addTo(calls.audio.slice(), glide(calls.audio.length / CORE_RATE, () => 1000), 0, (Math.SQRT2 * CALL_RMS * 308) / 31);
    const { delays, wrong } = score(calls, withNoise(voiced, CALL_RMS, 20 * Math.log10(31 / 75), random));
    row(kind.name, ...[0.5, 1].map((share) => `${Math.round(1000 * percentile(delays, share))} ms`), 200 - delays.length + wrong);
  }
}

function sweep(options: BenchOptions, folder: string): void {
  const multimon = findProgram('multimon-ng');
  const count = options.long ? 200 : 40;
  const row = table(`Signal over the noise in 5 kHz at which 95% of ${count} calls decode`, ['', 'Ours', 'Wrong in the whole sweep', 'multimon-ng']);
  const curves: Curve[] = [];
  for (const kind of CALL_KINDS) {
    const random = new Random(options.seed);
    const calls = runOf(kind, count, random);
    const noisy = (snrDb: number): Float32Array => withNoise(calls.audio, CALL_RMS, snrDb, random);
    const scores = steps(kind.edgeDb - 6, kind.edgeDb + 5, 1).map((snrDb) => ({ snrDb, ...score(calls, noisy(snrDb)) }));
    const ours: Curve = { name: kind.name, peer: false, points: scores.map(({ snrDb, delays }) => [snrDb, delays.length / count]) };
    const theirs: Curve | undefined = multimon && kind.peer
      ? { name: kind.name, peer: true, points: steps(-6, 10, 2).map((snrDb) => [snrDb, heardByPeer(multimon, calls, noisy(snrDb), folder) / count]) }
      : undefined;
    if (kind.peer) curves.push(ours, ...(theirs ? [theirs] : []));
    const wrong = `${scores.reduce((sum, point) => sum + point.wrong, 0)} of ${count * scores.length}`;
    row(kind.name, threshold(ours.points), wrong, theirs ? threshold(theirs.points) : kind.peer ? 'not installed' : 'no decoder');
  }
  if (options.plot) writeFileSync(options.plot, plot(curves));
}

/** Calls decoded against white noise, beside multimon-ng on the same audio. */
export async function run(options: BenchOptions): Promise<void> {
  await inScratchFolder((folder) => sweep(options, folder));
  responseTimes(options);
}
