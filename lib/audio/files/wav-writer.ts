// 16-bit mono WAV files, which every program reads.
import { encodePcm } from '../pcm';

const HEADER_BYTES = 44;
const SAMPLE_BYTES = 2;
const MAX_SIZE = 0xffffffff;

/** A count too large for the format, such as Infinity, gives the header of a stream of unknown length. */
export function wavHeader(sampleCount: number, sampleRate: number): Buffer {
  const dataBytes = SAMPLE_BYTES * sampleCount;
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RIFF', 0);
  header.writeUInt32LE(Math.min(MAX_SIZE, HEADER_BYTES - 8 + dataBytes), 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16); // The size of the format chunk
  header.writeUInt16LE(1, 20); // PCM
  header.writeUInt16LE(1, 22); // Channels
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(SAMPLE_BYTES * sampleRate, 28);
  header.writeUInt16LE(SAMPLE_BYTES, 32);
  header.writeUInt16LE(8 * SAMPLE_BYTES, 34);
  header.write('data', 36);
  header.writeUInt32LE(Math.min(MAX_SIZE, dataBytes), 40);
  return header;
}

export function encodeWav(samples: Float32Array, sampleRate: number): Buffer {
  return Buffer.concat([wavHeader(samples.length, sampleRate), encodePcm(samples, 's16le')]);
}
