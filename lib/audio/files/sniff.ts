import { asBuffer } from './byte-source';
import { MPEG_HEADER_BYTES, framesChain, id3Length, mpegFrameAt } from './mpeg-frames';

/** How each kind of file starts, read as Latin-1. */
const SIGNATURES = {
  wav: /^(RIFF|RIFX|RF64|BW64)....WAVE/s,
  flac: /^fLaC/,
  ogg: /^OggS\0/,
  m4a: /^\0\0..ftyp/s,
  aiff: /^FORM....AIF[FC]/s,
  amr: /^#!AMR/,
  au: /^\.snd\0/,
  caf: /^caff\0/,
  w64: /^riff\.\x91\xcf/,
  wavpack: /^wvpk...\0/s,
  webm: /^.E\xdf\xa3[^]*B\x86/s,
  wma: /^0&\xb2u\x8ef\xcf/,
};

export type AudioFileType = keyof typeof SIGNATURES | 'mp3' | 'aac';

export const SIGNATURE_BYTES = 16;

/** A stream that was recorded from the middle starts with part of a frame, the longest of which is this. */
const MAX_FRAME_BYTES = 1729;

/** Quiet µ-law holds something like a header every few hundred bytes, so it takes a long chain to be sure. */
const [CHAIN_FROM_START, CHAIN_FROM_MIDDLE] = [4, 8];

/** No more than this is ever needed to recognise a file. */
export const SNIFF_BYTES = 1 << 14;

/** In a steady tone, whatever looks like a header comes round again within the frame. */
function repeatsWithin(bytes: Buffer, at: number, length: number): boolean {
  return bytes.subarray(at + 1, at + length).includes(bytes.subarray(at, at + MPEG_HEADER_BYTES));
}

function isMpeg(bytes: Buffer): boolean {
  for (let at = 0; at < Math.min(bytes.length, MAX_FRAME_BYTES); at++) {
    const frame = mpegFrameAt(bytes, at);
    if (frame && framesChain(bytes, at, at ? CHAIN_FROM_MIDDLE : CHAIN_FROM_START) && !repeatsWithin(bytes, at, frame.length)) return true;
  }
  return false;
}

/** AAC in ADTS frames, as internet scanner feeds send it. */
function isAdts(bytes: Buffer): boolean {
  for (let at = 0, count = 0; count < CHAIN_FROM_START; count++) {
    if (at + 7 > bytes.length || (bytes.readUInt16BE(at) & 0xfff6) !== 0xfff0 || bytes[at + 2] !== bytes[2]) return false;
    const length = (bytes.readUIntBE(at + 3, 3) >> 5) & 0x1fff;
    if (length < 7 || repeatsWithin(bytes, at, length)) return false;
    at += length;
  }
  return true;
}

/** The kind of audio file that starts with these bytes. Undefined for anything else, bare PCM included. */
export function sniffAudio(start: Uint8Array): AudioFileType | undefined {
  const whole = asBuffer(start);
  const tagLength = id3Length(whole);
  const bytes = whole.subarray(tagLength);
  const text = bytes.toString('latin1', 0, SIGNATURE_BYTES);
  const signed = Object.entries(SIGNATURES).find(([, signature]) => signature.test(text));
  if (signed) return signed[0] as AudioFileType;
  if (isAdts(bytes)) return 'aac';
  return tagLength || isMpeg(bytes) ? 'mp3' : undefined;
}
