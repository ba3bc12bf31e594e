import { CUT_OFF, DAMAGED, type Pieces, type Warn } from './audio';
import type { ByteSource } from './byte-source';
import { Codec } from './codec';
import { ID3_HEADER_BYTES, type MpegFrame, MPEG_HEADER_BYTES, framesChain, id3Length, mpegFrameAt } from './mpeg-frames';

const ID3V1_BYTES = 128;

/** After damage, a header is believed only if this many frames follow each other from it. */
const RESYNC_FRAMES = 3;
const RESYNC_BYTES = 1 << 12;

/** Moves to the next frame that can be trusted, past tags and damage. */
async function nextFrame(source: ByteSource, last: MpegFrame | undefined, warn: Warn): Promise<MpegFrame | undefined> {
  let skipped = false;
  while ((await source.fill(ID3_HEADER_BYTES)) || source.bytes.length >= MPEG_HEADER_BYTES) {
    const frame = mpegFrameAt(source.bytes, 0);
    if (frame) {
      if (!skipped && (!last || frame.kind === last.kind)) return frame;
      await source.fill(RESYNC_BYTES);
      if (framesChain(source.bytes, 0, RESYNC_FRAMES)) {
        if (skipped && last) warn(DAMAGED);
        return frame;
      }
    }
    const tagLength: number = skipped ? 0 : id3Length(source.bytes) || (source.text(0, 3) === 'TAG' ? ID3V1_BYTES : 0);
    const next = source.bytes.indexOf(0xff, 1);
    await source.skip(tagLength || (next < 0 ? source.bytes.length : next));
    skipped ||= !tagLength;
  }
  return undefined;
}

/** An encoder's first frame is silent, and says how many follow and how much padding to trim. */
function statedFrames(frame: Buffer): number | undefined {
  const at = frame.toString('latin1', 0, 42).search(/(Xing|Info)\0\0/);
  if (at < 0 || at + 12 > frame.length) return undefined;
  return frame[at + 7] & 1 ? frame.readUInt32BE(at + 8) : 0;
}

export async function* readMp3(source: ByteSource, warn: Warn): Pieces {
  let codec: Codec | undefined;
  let last: MpegFrame | undefined;
  let framesDue = 0;
  try {
    for (let frame; (frame = await nextFrame(source, last, warn)); last = frame) {
      if (!(await source.fill(frame.length))) return warn(CUT_OFF);
      const bytes = source.take(frame.length);
      const stated = statedFrames(bytes);
      framesDue = stated ?? framesDue - 1;
      // Recordings that were joined end to end each get their own decoder.
      if (!codec || stated !== undefined || frame.kind !== last?.kind) {
        codec?.free();
        codec = await Codec.open('MP3', warn);
      }
      // The decoder gives two channels even for one.
      for (const piece of codec.decode(bytes)) yield frame.mono ? { ...piece, channels: [piece.channels[0]] } : piece;
    }
  } finally {
    codec?.free();
  }
  if (!last) throw new Error('the file has an MP3 tag, but no audio follows it');
  // Encoders differ on whether the first frame counts.
  if (framesDue > 1) warn(CUT_OFF);
}
