// Bare PCM, to and from samples.
import { Scratch } from '../dsp/buffers';
import { widen } from '../dsp/kernels/widen';
import { clamp } from '../dsp/statistics';
import { A_LAW, MU_LAW, toALaw, toMuLaw } from './g711';
import type { PcmFormat } from './pcm-formats';

export { PCM_FORMAT_LABELS, type PcmFormat } from './pcm-formats';

interface Codec {
  readonly bytes: number;
  read(from: DataView, to: Float32Array): void;
  write(to: DataView, at: number, sample: number): void;
}

export function quantise(sample: number, fullScale: number): number {
  return clamp(Math.round(sample * fullScale), -fullScale, fullScale - 1);
}

// Each format has its own loop, since one loop calling them all would not be inlined.
const CODECS: Readonly<Record<PcmFormat, Codec>> = {
  s16le: {
    bytes: 2,
    read: (from, to) => widen(new Uint8Array(from.buffer, from.byteOffset, from.byteLength), to),
    write: (to, at, sample) => to.setInt16(at, quantise(sample, 0x8000), true),
  },
  f32le: {
    bytes: 4,
    read(from, to) { for (let i = 0; i < to.length; i++) to[i] = from.getFloat32(4 * i, true); },
    write: (to, at, sample) => to.setFloat32(at, sample, true),
  },
  u8: {
    bytes: 1,
    read(from, to) { for (let i = 0; i < to.length; i++) to[i] = (from.getUint8(i) - 0x80) / 0x80; },
    write: (to, at, sample) => to.setUint8(at, quantise(sample, 0x80) + 0x80),
  },
  mulaw: {
    bytes: 1,
    read(from, to) { for (let i = 0; i < to.length; i++) to[i] = MU_LAW[from.getUint8(i)]; },
    write: (to, at, sample) => to.setUint8(at, toMuLaw(quantise(sample, 0x8000))),
  },
  alaw: {
    bytes: 1,
    read(from, to) { for (let i = 0; i < to.length; i++) to[i] = A_LAW[from.getUint8(i)]; },
    write: (to, at, sample) => to.setUint8(at, toALaw(quantise(sample, 0x8000))),
  },
};

export function bytesPerSample(format: PcmFormat): number {
  return CODECS[format].bytes;
}

/** Reads as many whole samples as `bytes` holds. Floats are not checked. */
export function decodePcm(bytes: Uint8Array, format: PcmFormat, output = new Scratch()): Float32Array {
  const samples = output.take(Math.floor(bytes.length / CODECS[format].bytes));
  CODECS[format].read(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), samples);
  return samples;
}

/** Integer formats clip at full scale. */
export function encodePcm(samples: Float32Array, format: PcmFormat): Buffer {
  const codec = CODECS[format];
  const bytes = Buffer.allocUnsafe(samples.length * codec.bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0; i < samples.length; i++) codec.write(view, i * codec.bytes, samples[i]);
  return bytes;
}

/** Reads PCM from a pipe or a socket, whose chunks can split a sample. */
export class PcmReader {
  private readonly output = new Scratch();
  private partial: Uint8Array = new Uint8Array(0);

  constructor(private readonly format: PcmFormat) {}

  /** The samples are valid until the next call. */
  push(chunk: Uint8Array): Float32Array {
    const bytes = this.partial.length ? Buffer.concat([this.partial, chunk]) : chunk;
    const spare = bytes.length % bytesPerSample(this.format);
    if (spare || this.partial.length) this.partial = Uint8Array.from(bytes.subarray(bytes.length - spare));
    return decodePcm(bytes, this.format, this.output);
  }
}
