// The audio message: a 32-byte little-endian header, then PCM. docs/mqtt.md describes it.
import { randomInt } from 'node:crypto';
import { MAX_SAMPLE } from '../audio/frame';
import { bytesPerSample, encodePcm } from '../audio/pcm';
import { checkSampleRate } from '../audio/sample-rate';

const HEADER_BYTES = 32;
const VERSION = 1;

/** What Mosquitto 2.1 allows by default. */
export const MAX_PACKET_BYTES = 2_000_000;

/** Ten thousand hours at the highest rate, and still exact when converted to another. */
const MAX_OFFSET = 2 ** 43;
const MAX_TIME_MS = Date.UTC(9000, 0);

/** In the order of their codes. */
const FORMATS = ['s16le', 'mulaw', 'f32le'] as const;
type WireFormat = (typeof FORMATS)[number];

/** A sender needs only the first two. */
export const FLAGS = {
  end: 1,
  carrier: 2,
  /** With `end`: the stream broke off, or its sender takes it back. */
  cut: 4,
  /** To be transmitted as it comes. */
  live: 8,
  /** Not to be transmitted yet, however it seems to arrive. */
  hold: 16,
  /** The receiver has no carrier detect, so `carrier` means nothing. */
  carrierUnknown: 32,
} as const;

interface PacketHeader {
  readonly format: WireFormat;
  readonly flags: number;
  readonly sampleRate: number;
  readonly stream: number;
  /** The samples of the stream before this packet. */
  readonly offset: number;
  /** When the stream began, in Unix milliseconds. */
  readonly time: number;
}

export interface Packet extends PacketHeader {
  readonly pcm: Buffer;
  /** In samples. */
  readonly length: number;
}

export function newWireStreamId(): number {
  return randomInt(2 ** 32);
}

/** Whether the bytes claim to be an audio message. Bare PCM begins with "RSA" every few days, so there the version counts too. */
export function isPacket(bytes: Buffer, anyVersion = true): boolean {
  return bytes[0] === 0x52 && bytes[1] === 0x53 && bytes[2] === 0x41 && (anyVersion || bytes[3] === VERSION);
}

export function encodePacket({ format, flags, sampleRate, stream, offset, time }: PacketHeader, samples: Float32Array): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('RSA', 'latin1');
  header.set([VERSION, FORMATS.indexOf(format), flags], 3);
  header.writeUInt32LE(sampleRate, 8);
  header.writeUInt32LE(stream, 12);
  header.writeDoubleLE(offset, 16);
  header.writeDoubleLE(time, 24);
  return Buffer.concat([header, encodePcm(samples, format)]);
}

function checkFloats(pcm: Buffer): void {
  const view = new DataView(pcm.buffer, pcm.byteOffset, pcm.length);
  for (let at = 0; at < pcm.length; at += 4) {
    const sample = view.getFloat32(at, true);
    if (!(Math.abs(sample) <= MAX_SAMPLE)) throw new Error(`sample ${at / 4} is ${sample}; audio runs from -1 to 1`);
  }
}

/** Checks everything, so that a packet which is refused has had no effect. */
export function parsePacket(bytes: Buffer): Packet {
  if (!isPacket(bytes)) throw new Error('an audio message begins with "RSA"');
  if (bytes.length < HEADER_BYTES) {
    throw new Error(`an audio message has a ${HEADER_BYTES}-byte header, but this one has ${bytes.length} bytes`);
  }
  if (bytes.length > MAX_PACKET_BYTES) throw new Error(`an audio message holds at most ${MAX_PACKET_BYTES} bytes, not ${bytes.length}`);
  if (bytes[3] !== VERSION) throw new Error(`this audio message is of version ${bytes[3]}, and only ${VERSION} is known`);
  const format: WireFormat | undefined = FORMATS[bytes[4]];
  if (!format) throw new Error(`the sample format must be 0, 1 or 2, not ${bytes[4]}`);
  const length = (bytes.length - HEADER_BYTES) / bytesPerSample(format);
  if (!Number.isInteger(length)) throw new Error(`${bytes.length - HEADER_BYTES} bytes are not a whole number of ${format} samples`);
  const offset = bytes.readDoubleLE(16);
  if (!Number.isInteger(offset) || offset < 0 || offset > MAX_OFFSET) {
    throw new Error(`the offset must count samples, but it is ${offset}`);
  }
  const time = bytes.readDoubleLE(24);
  if (!(time >= 0 && time <= MAX_TIME_MS)) throw new Error(`the start must be in Unix milliseconds, but it is ${time}`);
  const sampleRate = checkSampleRate(bytes.readUInt32LE(8));
  const pcm = bytes.subarray(HEADER_BYTES);
  if (format === 'f32le') checkFloats(pcm);
  return { format, flags: bytes[5], sampleRate, stream: bytes.readUInt32LE(12), offset, time, length, pcm };
}
