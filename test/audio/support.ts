import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { readAudio } from '../../lib/audio/files';
import { scratchFolder } from '../support/programs';
import { join, pieces } from '../support/signals';

/** Each chunk is written over the last, as those of a file are. */
export async function* inChunks(bytes, size) {
  const buffer = Buffer.alloc(size);
  for (const piece of pieces(bytes, size)) yield buffer.subarray(0, piece.copy(buffer));
}

/** Everything that `readAudio` gives. */
export async function read(source, options = {}) {
  const [parts, warnings] = [[], []];
  let sampleRate;
  for await (const piece of readAudio(source, { onWarning: (text) => warnings.push(text), ...options })) {
    piece.channels.forEach((samples, i) => (parts[i] ??= []).push(samples.slice()));
    sampleRate = piece.sampleRate;
  }
  return { channels: parts.map((channel) => join(...channel)), sampleRate, warnings };
}

export const interleave = (channels) =>
  Float32Array.from({ length: channels.length * channels[0].length }, (_, i) => channels[i % channels.length][Math.floor(i / channels.length)]);

export const ffmpeg = (args, input) => execFileSync('ffmpeg', ['-v', 'error', ...args], { input, maxBuffer: 2 ** 28 });

/** A file that ffmpeg makes from these channels. */
export function convert(channels, rate, name, flags = '') {
  const path = joinPath(scratchFolder(), name);
  ffmpeg(['-f', 'f32le', '-ar', rate, '-ac', channels.length, '-i', '-', ...flags.split(' ').filter(Boolean), path], Buffer.from(interleave(channels).buffer));
  return { path, bytes: readFileSync(path) };
}

export function saved(name, bytes) {
  const path = joinPath(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

export const floatsOf = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);

/** Infinite if the lengths differ. */
export const largestDifference = (a, b) => (a.length === b.length ? a.reduce((max, x, i) => Math.max(max, Math.abs(x - b[i])), 0) : Infinity);

export function chunk(id, body, size = body.length) {
  const header = Buffer.from(`${id}....`);
  header.writeUInt32LE(size, 4);
  return Buffer.concat([header, body]);
}

export function fmt({ tag = 1, channels = 1, rate = 8000, bits = 16, blockBytes = (channels * bits) / 8 } = {}) {
  const body = Buffer.alloc(16);
  [[tag, 0, 2], [channels, 2, 2], [rate, 4, 4], [blockBytes, 12, 2], [bits, 14, 2]].forEach((field) => body.writeUIntLE(...field));
  return chunk('fmt ', body);
}

export const riff = (chunks, size) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]), size);
