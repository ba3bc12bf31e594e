// The Golay (23,12) code. It is cyclic, so any rotation of a word is a word, and perfect, so any 23 bits lie within
// three errors of exactly one word.

export const GOLAY_BITS = 23;
const DATA_BITS = 12;
const CHECK_BITS = GOLAY_BITS - DATA_BITS;
const GENERATOR = 0xc75;

function remainder(word: number): number {
  for (let bit = GOLAY_BITS - 1; bit >= CHECK_BITS; bit--) if ((word >> bit) & 1) word ^= GENERATOR << (bit - CHECK_BITS);
  return word;
}

/** Twelve bits of data, with their check bits above them. */
export function golayWord(data: number): number {
  return (remainder(data << CHECK_BITS) << DATA_BITS) | data;
}

let errorsByRemainder: Uint32Array | undefined;

function errorTable(): Uint32Array {
  const table = new Uint32Array(1 << CHECK_BITS);
  const add = (errors: number, below: number, more: number): void => {
    table[remainder(errors)] = errors;
    for (let bit = 0; more && bit < below; bit++) add(errors | (1 << bit), bit, more - 1);
  };
  add(0, GOLAY_BITS, 3);
  return table;
}

export function nearestGolayWord(bits: number): number {
  return bits ^ (errorsByRemainder ??= errorTable())[remainder(bits)];
}

/** The word as it is heard by a receiver that joins it `by` bits late. */
export function rotate(word: number, by: number, bits: number): number {
  return (word >>> by) | ((word & ((1 << by) - 1)) << (bits - by));
}

export function countOnes(word: number): number {
  let count = 0;
  for (; word; word &= word - 1) count++;
  return count;
}
