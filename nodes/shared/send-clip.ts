import { setImmediate, setTimeout } from 'node:timers/promises';
import { FRAME_MS } from '../../lib/audio/frame';
import { CORE_RATE, NO_SAMPLES, type Signal, msToSamples } from '../../lib/dsp/blocks';
import { Blocker, concat } from '../../lib/dsp/buffers';
import type { Pace } from './form';
import { FrameWriter } from './frame-writer';
import type { Message } from './message';

const FRAME_SAMPLES = msToSamples(FRAME_MS);

/** Node-RED moves a message one wire for each turn of the event loop, so yielding this often bounds what is in flight. */
const FRAMES_PER_TURN = 10;

interface Clip {
  /** Mono audio at the core's rate, in pieces of any length. */
  readonly pieces: AsyncIterable<Float32Array> | Iterable<Float32Array>;
  /** The message whose other properties the frames carry. */
  readonly cause: Message;
  readonly pace: Pace;
  readonly stop: AbortSignal;
}

export function* piecesOf(signal: Signal): Iterable<Float32Array> {
  for (let piece; (piece = signal.read(FRAME_SAMPLES)).length;) yield piece;
}

/** Sends a clip as one stream of frames. If it fails or is stopped, the stream still ends, marked as cut. */
export async function sendClip(send: (frame: Message) => void, { pieces, cause, pace, stop }: Clip): Promise<void> {
  const writer = new FrameWriter(send);
  const frames: Float32Array[] = [];
  const blocker = new Blocker(FRAME_SAMPLES, (frame) => frames.push(frame.slice()));
  let began: number | undefined;
  const takeTurn = async (): Promise<void> => {
    began ??= performance.now();
    const earlyMs = pace === 'real-time' ? began + (1000 * writer.offset) / CORE_RATE - performance.now() : 0;
    if (earlyMs > 0) await setTimeout(earlyMs);
    else if ((writer.offset / FRAME_SAMPLES) % FRAMES_PER_TURN === 0) await setImmediate();
    stop.throwIfAborted();
  };

  try {
    for await (const piece of pieces) {
      blocker.push(piece);
      // The newest frame is held back, in case it is the last.
      for (const frame of frames.splice(0, frames.length - 1)) {
        await takeTurn();
        writer.write(cause, frame);
      }
    }
    const rest = blocker.drain();
    await takeTurn();
    if (rest.length) writer.write(cause, concat(frames.splice(0)));
    writer.end(cause, frames[0] ?? rest);
  } catch (error) {
    if (writer.offset) writer.end(cause, NO_SAMPLES, true);
    throw error;
  }
}
