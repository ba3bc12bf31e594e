// Audio files: recognised by their content, and read as they arrive in constant memory.
import type { PcmFormat } from '../pcm';
import { CUT_OFF, DAMAGED, type Pieces, type Warn, checkLayout } from './audio';
import { type AudioSource, ByteSource } from './byte-source';
import { atCoreRate } from './core-rate';
import { Downmix } from './downmix';
import { id3Length } from './mpeg-frames';
import { readBlocks } from './samples';
import { type AudioFileType, SIGNATURE_BYTES, SNIFF_BYTES, sniffAudio } from './sniff';
import { readWav } from './wav';
import { barePcmCoding } from './wav-codings';

export { sniffAudio };

interface ReadOptions {
  /** Told once of each fault that does not stop the reading, such as a file that is cut off. */
  onWarning(text: string): void;
  /** Told how many bytes have been read so far. */
  onProgress?(bytes: number): void;
  /** How to read a source that has no header. Without this, such a source is refused. */
  readonly pcm?: { readonly format: PcmFormat; readonly sampleRate: number };
}

type ChannelChoice = 'auto' | 'left' | 'right';

export class NotAudioError extends Error {}

/** Waits for no more of a live stream than it must. */
async function identify(source: ByteSource, mayBeBare: boolean): Promise<AudioFileType | undefined> {
  let tagged = false;
  for (await source.fill(SIGNATURE_BYTES); id3Length(source.bytes); await source.fill(SIGNATURE_BYTES)) {
    tagged = true;
    await source.skip(id3Length(source.bytes));
  }
  const limit = mayBeBare && !tagged ? SIGNATURE_BYTES : SNIFF_BYTES;
  for (let count = SIGNATURE_BYTES; count <= limit; count *= 2) {
    await source.fill(count);
    const type = sniffAudio(source.bytes.subarray(0, count));
    if (type) return type;
  }
  return tagged ? 'mp3' : undefined;
}

/** Readers other than that of WAV are loaded when needed, which keeps the command quick to start. */
async function openReader(source: ByteSource, warn: Warn, pcm: ReadOptions['pcm'], path?: string): Promise<Pieces> {
  async function* viaFfmpeg(type: Exclude<AudioFileType, 'mp3' | 'flac'>, bytes: ByteSource): Pieces {
    yield* (await import('./ffmpeg.js')).readWithFfmpeg(type, bytes, warn, path);
  }
  const type = await identify(source, pcm !== undefined);
  switch (type) {
    case 'wav': return readWav(source, warn, (wav) => viaFfmpeg(type, wav));
    case 'mp3': return (await import('./mp3.js')).readMp3(source, warn);
    case 'flac': return (await import('./flac.js')).readFlac(source, warn);
    case 'ogg': {
      const { hasKnownCodec, readOgg } = await import('./ogg.js');
      return (await hasKnownCodec(source)) ? readOgg(source, warn) : viaFfmpeg(type, source);
    }
    case undefined:
      if (pcm) return readBlocks(source, barePcmCoding(pcm.format, pcm.sampleRate), warn);
      if (!source.bytes.length) throw new Error('the file is empty, so it is not audio');
      throw new NotAudioError('this is not audio in a known format (WAV, MP3, FLAC, Ogg, M4A)');
    default: return viaFfmpeg(type, source);
  }
}

/** The channels of a file at its own rate, in pieces of up to a second. A string is a path. Errors do not name the file. */
export async function* readAudio(file: AudioSource, options: ReadOptions): Pieces {
  const source = new ByteSource(file);
  const warned = new Set<string>();
  const warn: Warn = (text) => {
    if (!warned.has(text)) options.onWarning(text);
    warned.add(text);
    // A damaged file also comes out short.
    if (text === DAMAGED) warned.add(CUT_OFF);
  };
  try {
    for await (const { channels, sampleRate } of await openReader(source, warn, options.pcm, typeof file === 'string' ? file : undefined)) {
      checkLayout(channels.length, sampleRate);
      options.onProgress?.(source.position);
      for (let at = 0; at < channels[0].length; at += sampleRate) {
        yield { channels: channels.map((samples) => samples.subarray(at, at + sampleRate)), sampleRate };
      }
    }
  } finally {
    await source.close();
  }
}

/** A file as mono at the core's rate, in pieces of up to about a second, which are the caller's to keep. */
export async function* readClip(file: AudioSource, options: ReadOptions & { readonly channel?: ChannelChoice }): AsyncGenerator<Float32Array> {
  const { channel = 'auto' } = options;
  const downmix = new Downmix();
  async function* mono(): Pieces {
    for await (const { channels, sampleRate } of readAudio(file, options)) {
      const [left, right = left] = channels;
      yield { channels: [channel === 'auto' ? downmix.process(channels) : { left, right }[channel]], sampleRate };
    }
  }
  for await (const [samples] of atCoreRate(mono())) yield samples.slice();
}
