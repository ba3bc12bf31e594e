/** A CRC that starts from zero and takes the top bit first, as those of FLAC and Ogg do. `from` continues an earlier one. */
export function crcOf(bits: number, polynomial: number): (bytes: Uint8Array, from?: number) => number {
  const spare = 32 - bits;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = value < 0 ? (value << 1) ^ (polynomial << spare) : value << 1;
    return value;
  });
  return (bytes, from = 0) => {
    let value = from << spare;
    for (let i = 0; i < bytes.length; i++) value = (value << 8) ^ table[(value >>> 24) ^ bytes[i]];
    return value >>> spare;
  };
}
