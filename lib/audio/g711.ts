// ITU-T G.711: a byte holds a sign, a 3-bit segment and a 4-bit step.

const MU_BIAS = 0x84;
const MU_LIMIT = 0x7fff - MU_BIAS;
const A_INVERTED_BITS = 0x55;

const highestBit = (value: number): number => 31 - Math.clz32(value);

/** The sample for each byte. */
export const MU_LAW: Float32Array = Float32Array.from({ length: 256 }, (_, byte) => {
  const code = ~byte;
  const size = ((((code & 15) << 3) + MU_BIAS) << ((code >> 4) & 7)) - MU_BIAS;
  return (code & 0x80 ? 0 - size : size) / 0x8000;
});

export const A_LAW: Float32Array = Float32Array.from({ length: 256 }, (_, byte) => {
  const code = byte ^ A_INVERTED_BITS;
  const segment = (code >> 4) & 7;
  const step = ((code & 15) << 4) + 8;
  const size = segment ? (step + 0x100) << (segment - 1) : step;
  return (code & 0x80 ? size : -size) / 0x8000;
});

/** From a 16-bit value. */
export function toMuLaw(value: number): number {
  const size = Math.min(Math.abs(value), MU_LIMIT) + MU_BIAS;
  const segment = highestBit(size) - 7;
  return ~((value < 0 ? 0x80 : 0) | (segment << 4) | ((size >> (segment + 3)) & 15)) & 0xff;
}

export function toALaw(value: number): number {
  const size = value < 0 ? ~value : value;
  const segment = Math.max(0, highestBit(size) - 7);
  return ((value < 0 ? 0 : 0x80) | (segment << 4) | ((size >> Math.max(4, segment + 3)) & 15)) ^ A_INVERTED_BITS;
}
