// The framing of FLAC (RFC 9639). The packaged decoder never recovers from damage, so each unbroken run of frames gets its own.
import { CUT_OFF, DAMAGED, type Pieces, type Warn } from './audio';
import type { ByteSource } from './byte-source';
import { Codec } from './codec';
import { crcOf } from './crc';

const headerCrc = crcOf(8, 0x07);
const frameCrc = crcOf(16, 0x8005);

const MAX_HEADER_BYTES = 16;
/** The most that the packaged decoder takes at once. Ordinary frames are under 30 kB. */
const MAX_FRAME_BYTES = 8 * 65535;
/** Samples can look like a header by chance, but not this often in one frame. */
const MAX_FALSE_HEADERS = 4;
const STREAMINFO_END = 42;

function isHeader(bytes: Buffer, at: number): boolean {
  if (bytes[at] !== 0xff || (bytes[at + 1] & 0xfe) !== 0xf8) return false;
  const [sizeCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  if (!sizeCode || rateCode === 15 || bytes[at + 3] >> 4 > 10 || bytes[at + 3] & 1) return false;
  const numberBytes = Math.max(1, Math.clz32(~bytes[at + 4] << 24));
  const end = at + 5 + numberBytes + ({ 6: 1, 7: 2 }[sizeCode] ?? 0) + ({ 12: 1, 13: 2, 14: 2 }[rateCode] ?? 0);
  return end <= bytes.length && headerCrc(bytes.subarray(at, end)) === 0;
}

const startsFile = (bytes: Buffer, at: number): boolean => bytes[at] === 0x66 && bytes.toString('latin1', at, at + 4) === 'fLaC';

/** The offset of the next frame or file from `from` on. Failing that, of the end of the file or of the longest frame. */
async function nextHeader(source: ByteSource, from: number): Promise<number> {
  for (let at = from; at < MAX_FRAME_BYTES;) {
    if (source.bytes.length < at + MAX_HEADER_BYTES) await source.fill(at + MAX_HEADER_BYTES + (at >> 2));
    const { bytes } = source;
    if (at >= bytes.length) return bytes.length;
    const last = Math.min(MAX_FRAME_BYTES, Math.max(at + 1, bytes.length - MAX_HEADER_BYTES));
    for (; at < last; at++) if (bytes[at] === 0xff ? isHeader(bytes, at) : startsFile(bytes, at)) return at;
  }
  return MAX_FRAME_BYTES;
}

/** A frame has no stated length: it ends at the header before which its checksum comes right. 0 if it is damaged. */
async function frameLength(source: ByteSource): Promise<number> {
  await source.fill(MAX_HEADER_BYTES);
  if (!isHeader(source.bytes, 0)) return 0;
  for (let tries = 0, end = 0, crc = 0; tries <= MAX_FALSE_HEADERS; tries++) {
    const from = end;
    end = await nextHeader(source, from + 1);
    crc = frameCrc(source.bytes.subarray(from, end), crc);
    if (crc === 0) return end;
  }
  // The last frame may be followed by an ID3v1 tag.
  const tagAt = (await nextHeader(source, 1)) - 128;
  return tagAt > 0 && source.text(tagAt, tagAt + 3) === 'TAG' && frameCrc(source.bytes.subarray(0, tagAt)) === 0 ? tagAt : 0;
}

/** Moves to the first frame. Returns the samples that the file should have, or 0 if it does not say. */
async function skipMetadata(source: ByteSource): Promise<number> {
  if (!(await source.fill(STREAMINFO_END))) throw new Error('the FLAC file is cut off before its audio begins');
  const samples = source.bytes.readUIntBE(21, 5) % 2 ** 36;
  source.take(4);
  for (let last = false; !last && (await source.fill(4));) {
    last = source.bytes[0] >= 0x80;
    await source.skip(4 + source.bytes.readUIntBE(1, 3));
  }
  return samples;
}

/** The whole frames up to the next file or damage. */
async function* readRun(source: ByteSource, warn: Warn): Pieces {
  let length = await frameLength(source);
  if (!length) return;
  const codec = await Codec.open('FLAC', warn);
  try {
    for (; length; length = await frameLength(source)) yield* codec.decode(source.take(length));
    yield* codec.flush();
  } finally {
    codec.free();
  }
}

/** Reads the FLAC file that the source starts with, and any that are joined on to it. */
export async function* readFlac(source: ByteSource, warn: Warn): Pieces {
  let samplesDue = 0;
  let skipped = false;
  while (await source.fill(1)) {
    await source.fill(MAX_HEADER_BYTES);
    if (startsFile(source.bytes, 0)) samplesDue = Math.max(0, samplesDue) + (await skipMetadata(source));
    for await (const piece of readRun(source, warn)) {
      if (skipped) warn(DAMAGED);
      samplesDue -= piece.channels[0].length;
      yield piece;
    }
    if (!source.bytes.length || startsFile(source.bytes, 0)) continue;
    skipped ||= source.text(0, 3) !== 'TAG';
    source.take(await nextHeader(source, 1));
  }
  if (skipped || samplesDue > 0) warn(CUT_OFF);
}
