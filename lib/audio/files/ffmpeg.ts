// Formats that are read through ffmpeg, where it is installed.
import { spawn } from 'node:child_process';
import { mkdtemp, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Pieces, Warn } from './audio';
import { ByteSource } from './byte-source';
import type { AudioFileType } from './sniff';
import { readWav } from './wav';

type Type = Exclude<AudioFileType, 'mp3' | 'flac'>;

/** The demuxer is always named, so that ffmpeg cannot take a file for a playlist and open what that lists. */
const FORMATS: Readonly<Record<Type, { readonly name: string; readonly demuxer: string; readonly seeks?: boolean }>> = {
  aac: { name: 'AAC', demuxer: 'aac' },
  aiff: { name: 'AIFF', demuxer: 'aiff' },
  amr: { name: 'AMR', demuxer: 'amr' },
  au: { name: 'AU', demuxer: 'au' },
  caf: { name: 'CAF', demuxer: 'caf', seeks: true },
  m4a: { name: 'M4A', demuxer: 'mov', seeks: true },
  ogg: { name: 'this kind of Ogg', demuxer: 'ogg' },
  w64: { name: 'Wave64', demuxer: 'w64' },
  wav: { name: 'this kind of WAV', demuxer: 'wav' },
  wavpack: { name: 'WavPack', demuxer: 'wv', seeks: true },
  webm: { name: 'WebM', demuxer: 'matroska' },
  wma: { name: 'WMA', demuxer: 'asf' },
};

const MAX_COPY_BYTES = 2 ** 31;
const MAX_COMPLAINT_LENGTH = 1000;

/** Each process takes tens of megabytes, and a flow can ask for any number of clips. */
const MAX_RUNNING = 32;
let running = 0;

/** `input` is a file's path, or the bytes to pipe. */
async function* convert(type: Type, input: string | ByteSource, warn: Warn): Pieces {
  const { name, demuxer } = FORMATS[type];
  const [protocol, address] = typeof input === 'string' ? ['file', input] : ['pipe', '0'];
  const child = spawn('ffmpeg', [
    '-nostdin', '-loglevel', 'error', '-protocol_whitelist', protocol, '-f', demuxer, '-i', `${protocol}:${address}`,
    '-map', '0:a:0', '-map_metadata', '-1', '-c:a', 'pcm_f32le', '-f', 'wav', 'pipe:1',
  ], { windowsHide: true });
  let complaint = '';
  child.stderr.on('data', (text: Buffer) => (complaint = (complaint + text).slice(0, MAX_COMPLAINT_LENGTH)));
  const outcome = new Promise<NodeJS.ErrnoException | number | null>((resolve) => child.on('error', resolve).on('close', resolve));
  // ffmpeg closes its input when it has had enough; its exit code says whether that was a failure.
  if (typeof input !== 'string') pipeline(input.stream(), child.stdin).catch(() => undefined);
  let heard = false;
  try {
    for await (const piece of readWav(new ByteSource(child.stdout), warn)) {
      heard ||= piece.channels[0].length > 0;
      yield piece;
    }
    const result = await outcome;
    if (result instanceof Error) {
      throw new Error(`reading ${name} needs ffmpeg, which ${result.code === 'ENOENT' ? 'is not installed' : `did not start (${result.code})`}`);
    }
    const reason = complaint.split(/\r?\n/)[0].replace(/^\[.*?\] /, '');
    if (!heard && (result !== 0 || reason)) throw new Error(`ffmpeg found no audio that it could read: ${reason || 'it was stopped'}`);
    if (result !== 0 || reason) warn(`the file is cut off or damaged; ffmpeg read what it could: ${reason || 'it was stopped'}`);
  } finally {
    child.kill('SIGKILL');
    child.stdout.destroy();
  }
}

/** The index of an M4A file is often at its end, so one that is not on disk has to be put there. */
async function* convertCopy(type: Type, source: ByteSource, warn: Warn): Pieces {
  const folder = await mkdtemp(join(tmpdir(), 'radio-signalling-'));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true, maxRetries: 3 });
  try {
    const path = join(folder, 'audio');
    await writeFile(path, source.stream(MAX_COPY_BYTES));
    if (await source.fill(1)) throw new Error(`${FORMATS[type].name} of over 2 GiB can be read only from a file`);
    let removed: Promise<void> | undefined;
    for await (const piece of convert(type, path, warn)) {
      // ffmpeg has the copy open by now, so it can go, and is not left behind if this process is killed.
      if (process.platform !== 'win32') await (removed ??= remove());
      yield piece;
    }
  } finally {
    await remove();
  }
}

/** `path` is where the source's bytes come from, if that is known. */
export async function* readWithFfmpeg(type: Type, source: ByteSource, warn: Warn, path?: string): Pieces {
  if (running >= MAX_RUNNING) throw new Error(`ffmpeg is already reading ${MAX_RUNNING} files; use WAV, MP3, FLAC or Ogg for more at once`);
  running++;
  try {
    if (!FORMATS[type].seeks) yield* convert(type, source, warn);
    else if (path !== undefined && (await stat(path)).isFile()) yield* convert(type, await realpath(path), warn);
    else yield* convertCopy(type, source, warn);
  } finally {
    running--;
  }
}
