// Other people's programs, for the tests that run against them.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { ROOT, findProgram, freePort } from '../../bench/programs';

export { ROOT, freePort };

/** The built command, as arguments for Node.js. */
export const CLI = join(ROOT, 'dist/lib/cli/main.js');

/** Call first in a test, with its context. Skips it when a program is absent, or fails it under CI. Returns the paths. */
export function need(context, ...names) {
  const missing = names.filter((name) => !findProgram(name));
  if (missing.length && process.env.CI) throw new Error(`CI needs ${missing.join(', ')}`);
  if (missing.length) context.skip(`${missing.join(', ')} is not installed`);
  return names.map(findProgram);
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'radio-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Retries until `check` stops throwing. */
export const eventually = (check, timeout = 60_000) => vi.waitFor(check, { timeout, interval: 20 });

export const portOpens = (port) => eventually(async () => {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  socket.destroy();
});

/** Starts a program that is killed when the test ends. `output()` is all it has printed. */
export function startProgram(command, args, options = {}) {
  const child = spawn(command, args, options);
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (printed += text));
  const exited = once(child, 'exit');
  const stop = (signal = 'SIGKILL') => (child.kill(signal), exited);
  onTestFinished(async () => void (await stop()));
  return { child, exited, stop, output: () => printed };
}
