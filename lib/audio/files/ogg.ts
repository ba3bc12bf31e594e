// Ogg pages (RFC 3533). The packaged decoders check no page and know only one stream, so both are seen to here.
import { CUT_OFF, DAMAGED, type Pieces, type Warn, checkLayout } from './audio';
import type { ByteSource } from './byte-source';
import { Codec, type CodecName } from './codec';
import { crcOf } from './crc';

const CAPTURE = Buffer.from('OggS');
const [FLAGS_AT, SERIAL_AT, CRC_AT, SEGMENTS_AT, HEADER_BYTES] = [5, 14, 22, 26, 27];
const [FIRST_PAGE, LAST_PAGE] = [2, 4];
const pageCrc = crcOf(32, 0x04c11db7);

/** One page can hold half a minute of each channel, which is all decoded at once. */
const MAX_CHANNELS = 8;

/** By the start of a stream's first packet: its codec, and the channels and rate that it states. */
const MAPPINGS: readonly (readonly [string, CodecName, (packet: Buffer) => [number, number]])[] = [
  ['\x01vorbis', 'Vorbis', (packet) => [packet[11], packet.readUInt32LE(12)]],
  ['OpusHead', 'Opus', (packet) => [packet[9], 48000]],
  ['\x7fFLAC', 'FLAC', (packet) => [1 + ((packet[29] >> 1) & 7), packet.readUIntBE(27, 3) >> 4]],
];

/** Enough for the first page's header and the start of its packet. */
const FIRST_PAGE_BYTES = 64;

function mappingOf(page: Buffer): (() => CodecName) | undefined {
  const packet = Buffer.alloc(FIRST_PAGE_BYTES);
  page.subarray(HEADER_BYTES + page[SEGMENTS_AT]).copy(packet);
  const mapping = MAPPINGS.find(([magic]) => packet.toString('latin1').startsWith(magic));
  return mapping && (() => (checkLayout(...mapping[2](packet), MAX_CHANNELS), mapping[1]));
}

/** The length of the page at the start of the source, or 0 if it is damaged or cut off. */
async function pageLength(source: ByteSource): Promise<number> {
  if (!(await source.fill(HEADER_BYTES))) return 0;
  const body = HEADER_BYTES + source.bytes[SEGMENTS_AT];
  await source.fill(body);
  const length = source.bytes.subarray(HEADER_BYTES, body).reduce((sum, size) => sum + size, body);
  if (!(await source.fill(length))) return 0;
  const { bytes } = source;
  const crc = [bytes.subarray(0, CRC_AT), new Uint8Array(4), bytes.subarray(SEGMENTS_AT, length)].reduce((sum, part) => pageCrc(part, sum), 0);
  return crc === bytes.readUInt32LE(CRC_AT) ? length : 0;
}

/** Each false page costs a checksum of up to 64 kB, so a file of nothing else is given up on. */
const MAX_BAD_PAGES = 1000;

async function* pagesOf(source: ByteSource, warn: Warn): AsyncGenerator<Buffer> {
  for (let expected = source.position, bad = 0; await source.seek(CAPTURE);) {
    const length = await pageLength(source);
    if (!length) {
      if (++bad > MAX_BAD_PAGES) throw new Error('the Ogg file is too damaged to read');
      source.take(1);
      continue;
    }
    if (source.position !== expected) warn(DAMAGED);
    expected = source.position + length;
    yield source.take(length);
  }
}

/** Whether the file starts with a stream that is decoded here. Speex and video are left to ffmpeg. */
export async function hasKnownCodec(source: ByteSource): Promise<boolean> {
  await source.fill(FIRST_PAGE_BYTES);
  return mappingOf(source.bytes) !== undefined;
}

/** Reads one stream after another, as an Icecast server chains them. Of streams side by side, only the first is read. */
export async function* readOgg(source: ByteSource, warn: Warn): Pieces {
  let codec: Codec | undefined;
  let [serial, ended, amongFirstPages] = [0, false, false];
  try {
    for await (const page of pagesOf(source, warn)) {
      const first = Boolean(page[FLAGS_AT] & FIRST_PAGE);
      const name = first && !amongFirstPages && mappingOf(page)?.();
      amongFirstPages &&= first;
      if (name) {
        yield* codec?.flush() ?? [];
        codec?.free();
        codec = await Codec.open(name, warn);
        [serial, amongFirstPages] = [page.readUInt32LE(SERIAL_AT), true];
      }
      if (!codec || page.readUInt32LE(SERIAL_AT) !== serial) continue;
      ended = Boolean(page[FLAGS_AT] & LAST_PAGE);
      yield* codec.decode(page);
    }
    if (!codec) throw new Error('the Ogg file is cut off or damaged before its audio begins');
    yield* codec.flush();
  } finally {
    codec?.free();
  }
  if (!ended) warn(CUT_OFF);
}
