// From a WAV file's `fmt ` chunk to a way of reading its samples.
import { Scratch } from '../../dsp/buffers';
import { type PcmFormat, bytesPerSample, decodePcm } from '../pcm';
import { type Adpcm, IMA_ADPCM, MS_ADPCM } from './adpcm';
import { checkLayout } from './audio';

export interface Coding {
  readonly sampleRate: number;
  /** The smallest run of bytes that can be decoded alone. */
  readonly blockBytes: number;
  /** False where the samples may be anything, as floats may. */
  readonly bounded: boolean;
  /** The channels are valid until the next call. */
  decode(bytes: Buffer): Float32Array[];
}

const TAGS = { pcm: 1, msAdpcm: 2, float: 3, alaw: 6, mulaw: 7, imaAdpcm: 0x11, extensible: 0xfffe };
const [BASIC_FMT_BYTES, SUBFORMAT_AT] = [16, 24];

type Samples = (bytes: Buffer, output: Scratch) => Float32Array;
type Interleaved = Pick<Coding, 'sampleRate' | 'bounded'> & { channels: number; width: number; read: Samples };

function interleaved({ channels, width, read, ...rest }: Interleaved): Coding {
  const all = new Scratch();
  const outputs = Array.from({ length: channels }, () => new Scratch());
  const decode = (bytes: Buffer): Float32Array[] => {
    const samples = read(bytes, all);
    return channels === 1 ? [samples] : outputs.map((output, channel) => {
      const own = output.take(Math.floor(samples.length / channels));
      for (let i = 0; i < own.length; i++) own[i] = samples[i * channels + channel];
      return own;
    });
  };
  return { ...rest, blockBytes: channels * width, decode };
}

function eachSample(width: number, read: (view: DataView, at: number) => number): Samples {
  return (bytes, output) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const samples = output.take(Math.floor(bytes.length / width));
    for (let i = 0; i < samples.length; i++) samples[i] = read(view, i * width);
    return samples;
  };
}

const pcm = (format: PcmFormat): Samples => (bytes, output) => decodePcm(bytes, format, output);

/** Reads the top three of `used` bytes, which is all that a 32-bit float holds. */
function wideIntegers(width: number, used: number, little: boolean): Samples {
  const [top, rest] = little ? [used - 1, used - 3] : [width - used, width - used + 1];
  return eachSample(width, (view, at) => ((view.getInt8(at + top) << 16) | view.getUint16(at + rest, little)) / 0x800000);
}

function samplesOf(tag: number, width: number, bits: number, little: boolean): Samples | undefined {
  if (tag === TAGS.alaw && width === 1) return pcm('alaw');
  if (tag === TAGS.mulaw && width === 1) return pcm('mulaw');
  if (tag === TAGS.float && width === 4) return little ? pcm('f32le') : eachSample(4, (view, at) => view.getFloat32(at));
  if (tag === TAGS.float && width === 8) return eachSample(8, (view, at) => view.getFloat64(at, little));
  if (tag !== TAGS.pcm || width < 1 || width > 8) return undefined;
  if (width === 1) return pcm('u8');
  if (width === 2) return little ? pcm('s16le') : eachSample(2, (view, at) => view.getInt16(at) / 0x8000);
  // Spare bits belong at the bottom, but ALSA writes 24-bit samples with a spare byte at the top.
  return wideIntegers(width, bits === 24 ? 3 : width, little);
}

function adpcm(codec: Adpcm, channels: number, sampleRate: number, blockBytes: number): Coding {
  const perBlock = codec.samplesIn(blockBytes, channels);
  if (!perBlock) throw new Error(`the WAV header is damaged: ADPCM blocks cannot be ${blockBytes} bytes long`);
  const outputs = Array.from({ length: channels }, () => new Scratch());
  const decode = (bytes: Buffer): Float32Array[] => outputs.map((output, channel) => {
    const samples = output.take(Math.floor(bytes.length / blockBytes) * perBlock + codec.samplesIn(bytes.length % blockBytes, channels));
    for (let at = 0, made = 0; made < samples.length; at += blockBytes, made += perBlock) {
      codec.decode(bytes.subarray(at), channel, channels, samples.subarray(made, made + perBlock));
    }
    return samples;
  });
  return { sampleRate, blockBytes, bounded: true, decode };
}

export function barePcmCoding(format: PcmFormat, sampleRate: number): Coding {
  return interleaved({ channels: 1, sampleRate, width: bytesPerSample(format), bounded: format !== 'f32le', read: pcm(format) });
}

/** Undefined for a compression that is left to ffmpeg. */
export function wavCoding(fmt: Buffer, little: boolean): Coding | undefined {
  if (fmt.length < BASIC_FMT_BYTES) throw new Error('the WAV header is damaged: its format chunk is too short');
  const field = (at: number, size: number): number => (little ? fmt.readUIntLE(at, size) : fmt.readUIntBE(at, size));
  const [channels, sampleRate, blockBytes, bits] = [field(2, 2), field(4, 4), field(12, 2), field(14, 2)];
  const tag = field(0, 2) === TAGS.extensible && fmt.length >= SUBFORMAT_AT + 4 ? field(SUBFORMAT_AT, 2) || field(SUBFORMAT_AT, 4) : field(0, 2);
  checkLayout(channels, sampleRate);
  if (tag === TAGS.imaAdpcm && bits === 4) return adpcm(IMA_ADPCM, channels, sampleRate, blockBytes);
  if (tag === TAGS.msAdpcm) return adpcm(MS_ADPCM, channels, sampleRate, blockBytes);
  if (![TAGS.pcm, TAGS.float, TAGS.alaw, TAGS.mulaw].includes(tag)) return undefined;
  // Writers often get the block size wrong, so it counts only for 24-bit samples in wider slots.
  const width = bits === 24 && blockBytes === 4 * channels ? 4 : Math.ceil(bits / 8);
  const read = samplesOf(tag, width, bits, little);
  if (!read) throw new Error(`the WAV header is damaged: samples of its kind cannot have ${bits} bits`);
  return interleaved({ channels, sampleRate, width, bounded: tag !== TAGS.float, read });
}
