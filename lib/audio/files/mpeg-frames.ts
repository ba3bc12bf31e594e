// The framing of MPEG audio, Layers II and III (ISO 11172-3 and 13818-3), and the ID3 tags around it.

export interface MpegFrame {
  readonly length: number;
  readonly sampleRate: number;
  readonly mono: boolean;
  /** The same for all frames of one recording. */
  readonly kind: number;
}

export const MPEG_HEADER_BYTES = 4;
export const ID3_HEADER_BYTES = 10;

const MPEG1_LAYER3_KBPS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MPEG1_LAYER2_KBPS = [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const MPEG2_KBPS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG1_RATES = [44100, 48000, 32000];
/** By the version bits: MPEG 2.5, reserved, MPEG 2, MPEG 1. */
const RATE_DIVISORS = [4, NaN, 2, 1];
const [MPEG1, LAYER3, LAYER2, MONO] = [3, 1, 2, 3];

export function mpegFrameAt(bytes: Uint8Array, at: number): MpegFrame | undefined {
  if (at + MPEG_HEADER_BYTES > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const [version, layer] = [(bytes[at + 1] >> 3) & 3, (bytes[at + 1] >> 1) & 3];
  const kbps = (version !== MPEG1 ? MPEG2_KBPS : layer === LAYER3 ? MPEG1_LAYER3_KBPS : MPEG1_LAYER2_KBPS)[bytes[at + 2] >> 4];
  const sampleRate = MPEG1_RATES[(bytes[at + 2] >> 2) & 3] / RATE_DIVISORS[version];
  if (!kbps || !sampleRate || (layer !== LAYER3 && layer !== LAYER2)) return undefined;
  const samples = layer === LAYER3 && version !== MPEG1 ? 576 : 1152;
  const padding = (bytes[at + 2] >> 1) & 1;
  const mono = bytes[at + 3] >> 6 === MONO;
  return { length: Math.floor((125 * samples * kbps) / sampleRate) + padding, sampleRate, mono, kind: 8 * sampleRate + 2 * layer + Number(mono) };
}

/** Whether `count` frames of one kind follow each other from `at`. */
export function framesChain(bytes: Uint8Array, at: number, count: number): boolean {
  const kind = mpegFrameAt(bytes, at)?.kind;
  for (let i = 0; i < count; i++) {
    const frame = mpegFrameAt(bytes, at);
    if (!frame || frame.kind !== kind) return false;
    at += frame.length;
  }
  return true;
}

/** The length of the ID3v2 tag that `bytes` starts with, or 0. */
export function id3Length(bytes: Buffer): number {
  if (bytes.length < ID3_HEADER_BYTES || bytes.toString('latin1', 0, 3) !== 'ID3' || bytes[3] < 2 || bytes[3] > 4) return 0;
  const size = bytes.subarray(6, ID3_HEADER_BYTES);
  if (size.some((byte) => byte > 0x7f)) return 0;
  const hasFooter = bytes[5] & 0x10;
  return size.reduce((sum, byte) => (sum << 7) | byte, 0) + ID3_HEADER_BYTES * (hasFooter ? 2 : 1);
}
