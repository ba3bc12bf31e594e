// Audio through standard input and output, ours or a program's.
import type { Readable, Writable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { readClip } from '../../audio/files';
import { type PcmFormat, bytesPerSample, encodePcm } from '../../audio/pcm';
import { CORE_RATE } from '../../dsp/blocks';
import { messageOf } from '../../settings/values';
import type { InputPort, InputSink, OnFault, OutputPort } from './port';
import { Program } from './program';

/** A file that is piped in goes no faster than this many times real time, which a broker's queue can take. */
const MAX_SPEED = 20;

/** Audio that waits in this process, on top of what the pipe holds, shows that nothing is playing it. */
const MAX_UNREAD_SECONDS = 0.5;

/** A player that cannot open its device has said so by now. */
const SETTLE_MS = 500;

export interface Pcm {
  readonly format: PcmFormat;
  readonly sampleRate: number;
}

/** A stream with a header, such as arecord's WAV, is read by that. */
async function pump(stream: Readable, pcm: Pcm, sink: InputSink, heard?: () => void): Promise<void> {
  let due = 0;
  for await (const samples of readClip(stream, { pcm, onWarning: () => undefined })) {
    heard?.();
    await sink.room();
    sink.audio(samples, CORE_RATE);
    due = Math.max(due, performance.now()) + (1000 * samples.length) / CORE_RATE / MAX_SPEED;
    if (due - performance.now() > 20) await delay(due - performance.now());
  }
}

export function streamInput(stream: Readable, pcm: Pcm): InputPort {
  let closed = false;
  return {
    open(sink) {
      void pump(stream, pcm, sink).catch((error: unknown) => closed || sink.fault(messageOf(error))).then(() => {
        sink.end();
        sink.exhausted();
      });
    },
    close() {
      closed = true;
      stream.destroy();
    },
  };
}

/** `stallSeconds` is how long the program may write nothing, or 0 for ever. */
export function programInput(command: string, pcm: Pcm, stallSeconds: number): InputPort {
  let program: Program | undefined;
  let pumped = Promise.resolve();
  return {
    open(sink) {
      program = new Program(command, 'stdout', sink.fault, (child) => {
        const stalled = (): void => program?.restart(`the program wrote nothing for ${stallSeconds} s`, child);
        const watchdog = stallSeconds ? setTimeout(stalled, 1000 * stallSeconds) : undefined;
        const running = (): boolean => child.exitCode === null && child.signalCode === null;
        const heard = (): void => {
          if (!running()) return;
          watchdog?.refresh();
          sink.fault(undefined);
        };
        child.once('exit', () => clearTimeout(watchdog));
        // What the last run left in its pipe comes first.
        pumped = pumped
          .then(() => pump(child.stdout as Readable, pcm, sink, heard))
          .catch((error: unknown) => program?.restart(`the program's audio cannot be read: ${messageOf(error)}`, child))
          .finally(() => sink.end(Boolean(child.exitCode || child.signalCode)));
      });
    },
    close: () => program?.close(),
  };
}

function writePcm(stream: Writable, samples: Float32Array, { format, sampleRate }: Pcm): void {
  if (stream.writableLength > MAX_UNREAD_SECONDS * sampleRate * bytesPerSample(format)) throw new Error('the audio is not being read');
  stream.write(encodePcm(samples, format));
}

export function streamOutput(stream: Writable, pcm: Pcm): OutputPort {
  return {
    sampleRate: pcm.sampleRate,
    open: (fault) => void stream.on('error', (error) => fault(error.message)),
    write: (samples) => writePcm(stream, samples, pcm),
  };
}

export function programOutput(command: string, pcm: Pcm): OutputPort {
  let program: Program | undefined;
  let stdin: Writable | undefined;
  return {
    sampleRate: pcm.sampleRate,
    open(fault: OnFault) {
      program = new Program(command, 'stdin', fault, (child) => {
        const settling = setTimeout(() => fault(undefined), SETTLE_MS);
        child.once('exit', () => clearTimeout(settling));
        stdin = child.stdin?.on('error', () => program?.restart('the program stopped reading', child));
      });
    },
    write(samples) {
      try {
        if (!stdin?.writable) throw new Error('the program is not running');
        writePcm(stdin, samples, pcm);
      } catch (error) {
        program?.restart(messageOf(error));
        throw error;
      }
    },
    close: () => program?.close(),
  };
}
