import { loadKernel } from './kernel';

/** Fills `to` from little-endian 16-bit samples. */
type Widen = (from: Uint8Array, to: Float32Array) => void;

/** Small enough to stay in the processor's cache. */
const PIECE_SAMPLES = 8192;

export const plainWiden: Widen = (from, to) => {
  for (let i = 0; i < to.length; i++) to[i] = (((from[2 * i + 1] << 24) >> 16) | from[2 * i]) / 0x8000;
};

const kernel = loadKernel<{ widen(...args: number[]): void }>('widen');
const bytes = new Uint8Array(kernel?.floats.buffer ?? new ArrayBuffer(0));

export const widen: Widen = !kernel ? plainWiden : (from, to) => {
  for (let done = 0; done < to.length; done += PIECE_SAMPLES) {
    const count = Math.min(PIECE_SAMPLES, to.length - done);
    bytes.set(new Uint8Array(from.buffer, from.byteOffset + 2 * done, 2 * count));
    kernel.run.widen(0, 4 * PIECE_SAMPLES, count);
    to.set(kernel.floats.subarray(PIECE_SAMPLES, PIECE_SAMPLES + count), done);
  }
};
