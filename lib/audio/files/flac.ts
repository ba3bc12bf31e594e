// The framing of FLAC (RFC 9639). The packaged decoder never recovers from a damaged frame, so it is given none.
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

/** The offset of the first header from `from` on. Failing that, of the end of the file or of the longest frame. */
async function nextHeader(source: ByteSource, from: number): Promise<number> {
  for (let at = from; at < MAX_FRAME_BYTES;) {
    if (source.bytes.length < at + MAX_HEADER_BYTES) await source.fill(at + MAX_HEADER_BYTES + (at >> 2));
    const { bytes } = source;
    if (at >= bytes.length) return bytes.length;
    const last = Math.min(MAX_FRAME_BYTES, Math.max(at + 1, bytes.length - MAX_HEADER_BYTES));
    for (; at < last; at++) if (bytes[at] === 0xff && isHeader(bytes, at)) return at;
  }
  return MAX_FRAME_BYTES;
}

/** A frame has no stated length: it ends at the header before which its checksum comes right. 0 if it is damaged. */
async function frameLength(source: ByteSource): Promise<number> {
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

export async function* readFlac(source: ByteSource, warn: Warn): Pieces {
  let samplesDue = await skipMetadata(source);
  let [skipped, damaged] = [false, false];
  const codec = await Codec.open('FLAC', warn);
  try {
    for (let more = true; more;) {
      more = (await source.fill(MAX_HEADER_BYTES)) || source.bytes.length > 0;
      const length = more ? await frameLength(source) : 0;
      if (more && !length) {
        skipped ||= source.text(0, 3) !== 'TAG';
        source.take(await nextHeader(source, 1));
        continue;
      }
      if (more && skipped) [skipped, damaged] = [false, true];
      for (const piece of more ? codec.decode(source.take(length)) : codec.flush()) {
        samplesDue -= piece.channels[0].length;
        yield piece;
      }
    }
  } finally {
    codec.free();
  }
  if (damaged) warn(DAMAGED);
  else if (skipped || samplesDue > 0) warn(CUT_OFF);
}
