import { spawnSync } from 'node:child_process';
import { CLI } from '../support/programs';
import { join, silence, tones } from '../support/signals';

const ZVEI1_HZ = [2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200];

/** A ZVEI1 call with no repeated digit, between silences. */
export const call = (code, rate = 8000) =>
  join(silence(0.3, rate), tones([...code].map((digit) => [ZVEI1_HZ[digit], 0.07]), { rate }), silence(0.65, rate));

export const eventsIn = (text) => text.split('\n').filter(Boolean).map((line) => JSON.parse(line));

export function run(args, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { input, maxBuffer: 2 ** 28 });
  return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
}
