import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { OnFault } from './port';

/** The wait before starting a program again doubles while it keeps failing. */
const RESTART_MS = { first: 500, longest: 8000 };
const HEALTHY_AFTER_MS = 10_000;

/** A sound card or dongle is released cleanly if its program has a moment to do it. */
const KILL_AFTER_MS = 1000;

const WINDOWS = process.platform === 'win32';

/** Signals the whole process group, since the command may be a pipeline. */
function signal({ pid }: ChildProcess, name: NodeJS.Signals): void {
  try {
    if (pid) process.kill(WINDOWS ? pid : -pid, name);
  } catch {
    // It has already gone.
  }
}

/** Keeps a shell command running. Its standard error is ours. */
export class Program {
  private child?: ChildProcess;
  private timer?: NodeJS.Timeout;
  private restartMs = RESTART_MS.first;
  private stoppedFor?: string;
  private closed = false;

  /** `piped` is the end of it that carries audio. */
  constructor(
    private readonly command: string,
    private readonly piped: 'stdin' | 'stdout',
    private readonly fault: OnFault,
    private readonly started: (child: ChildProcess) => void,
  ) {
    this.start();
  }

  /** Stops it, so that it is started again. */
  restart(reason: string, child = this.child): void {
    if (!child || child !== this.child || this.stoppedFor) return;
    this.fault((this.stoppedFor = reason));
    this.terminate(child);
  }

  async close(): Promise<void> {
    const { child } = this;
    this.closed = true;
    clearTimeout(this.timer);
    if (!child) return;
    // A recorder finishes its file when its input ends.
    if (this.piped === 'stdin') this.timer = setTimeout(() => this.terminate(child), KILL_AFTER_MS / 2);
    else this.terminate(child);
    child.stdin?.end();
    await once(child, 'exit').catch(() => undefined);
    child.stdout?.destroy();
  }

  private terminate(child: ChildProcess): void {
    signal(child, 'SIGTERM');
    this.timer = setTimeout(() => signal(child, 'SIGKILL'), KILL_AFTER_MS);
  }

  private start(): void {
    // Its output must not mix with audio on ours.
    const stdio = this.piped === 'stdin' ? ['pipe', 2, 2] as const : ['ignore', 'pipe', 2] as const;
    const child = (this.child = spawn(this.command, { shell: true, detached: !WINDOWS, stdio: [...stdio] }));
    const startedAt = performance.now();
    const ended = (how: string): void => {
      if (this.child !== child) return;
      this.child = undefined;
      clearTimeout(this.timer);
      // The rest of a pipeline may still hold the device.
      signal(child, 'SIGKILL');
      child.stdin?.destroy();
      if (this.closed) return;
      if (!this.stoppedFor) this.fault(`the program ${how}`);
      if (performance.now() - startedAt > HEALTHY_AFTER_MS) this.restartMs = RESTART_MS.first;
      this.timer = setTimeout(() => this.start(), this.restartMs);
      this.restartMs = Math.min(2 * this.restartMs, RESTART_MS.longest);
    };
    this.stoppedFor = undefined;
    child.on('error', (error) => ended(`could not be started: ${error.message}`));
    child.on('exit', (code, name) => ended(name ? `was ended by ${name}` : `exited with code ${code}`));
    if (child.pid) this.started(child);
  }
}
