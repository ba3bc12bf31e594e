import { randomBytes } from 'node:crypto';
import { endianness } from 'node:os';
import { isRecord, quote } from '../settings/values';
import { checkSampleRate } from './sample-rate';

export const FRAME_MS = 20;

/** Far beyond any audio, even 16-bit values left unscaled, yet safe to square and sum in 32-bit floats. */
export const MAX_SAMPLE = 1e6;

/** `msg.audio`: what a frame's samples are and where they belong. */
export interface FrameInfo {
  readonly format: 'f32le';
  readonly sampleRate: number;
  /** One continuous run: a clip, a transmission or a receiver's feed. */
  readonly stream: string;
  /** The samples of the stream before this frame. */
  readonly offset: number;
  /** When the stream began, in Unix milliseconds. */
  readonly time: number;
  readonly end: boolean;
  /** With `end`: the stream broke off instead of finishing. */
  readonly cut?: boolean;
  /** Whether the receiver hears a carrier, where the source knows. */
  readonly carrier?: boolean;
}

/** A frame made by hand may leave out everything but its rate. */
export type GivenFrameInfo = Pick<FrameInfo, 'sampleRate' | 'end'> & Partial<FrameInfo>;

/** The last instant of the year 9999, past which a time has no ISO 8601 form. */
const MAX_TIME_MS = 253402300799999;
const MAX_OFFSET = 2 ** 48;
const MAX_STREAM_ID_LENGTH = 256;
const LITTLE_ENDIAN = endianness() === 'LE';

export function newStreamId(): string {
  return randomBytes(6).toString('hex');
}

function optionalCount(name: string, value: unknown, max: number): number | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== 'number' || !(value >= 0 && value <= max)) throw new Error(`msg.audio.${name} must be a number from 0 to ${max}, not ${quote(value)}`);
  return Math.round(value);
}

export function readFrameInfo(audio: unknown): GivenFrameInfo {
  if (!isRecord(audio)) throw new Error(`msg.audio must be an object, not ${quote(audio)}`);
  const { format = 'f32le', channels = 1, stream } = audio;
  if (format !== 'f32le') throw new Error(`msg.audio.format must be "f32le", not ${quote(format)}`);
  if (channels !== 1) throw new Error(`frames are mono, but msg.audio.channels is ${quote(channels)}`);
  if (stream !== undefined && typeof stream !== 'number' && (typeof stream !== 'string' || stream.length > MAX_STREAM_ID_LENGTH)) {
    throw new Error(`msg.audio.stream must be text of up to ${MAX_STREAM_ID_LENGTH} characters, not ${quote(stream)}`);
  }
  return {
    sampleRate: checkSampleRate(audio.sampleRate),
    stream: stream?.toString(),
    offset: optionalCount('offset', audio.offset, MAX_OFFSET),
    time: optionalCount('time', audio.time, MAX_TIME_MS),
    end: audio.end === true,
    cut: audio.cut === true,
    carrier: typeof audio.carrier === 'boolean' ? audio.carrier : undefined,
  };
}

/** One NaN would poison a filter for the rest of its stream. */
export function checkSamples(samples: Float32Array): Float32Array {
  for (let i = 0; i < samples.length; i++) {
    if (!(Math.abs(samples[i]) <= MAX_SAMPLE)) throw new Error(`sample ${i} is ${samples[i]}; audio runs from -1 to 1`);
  }
  return samples;
}

/** The samples of a frame's payload. They may share its memory, so they must not be changed. */
export function frameSamples(payload: unknown): Float32Array {
  if (!Buffer.isBuffer(payload)) throw new Error(`a frame's payload must be a Buffer, not ${quote(payload)}`);
  if (payload.length % 4) throw new Error(`a frame holds 4-byte samples, but this one has ${payload.length} bytes`);
  if (LITTLE_ENDIAN && payload.byteOffset % 4 === 0) return checkSamples(new Float32Array(payload.buffer, payload.byteOffset, payload.length / 4));
  return checkSamples(Float32Array.from({ length: payload.length / 4 }, (_, i) => payload.readFloatLE(4 * i)));
}

/** A new Buffer for a frame's payload. */
export function framePayload(samples: Float32Array): Buffer {
  const payload = Buffer.from(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength));
  return LITTLE_ENDIAN ? payload : payload.swap32();
}
