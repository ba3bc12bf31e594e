import type { Feed } from '../sub-audio/decoder';
import { SAMPLES_PER_BIT, bitAt } from './bits';

/** The decoder works in ticks of two bits. */
export const TICK_BITS = 2;
const KEPT_TICKS = 128;
const HALF_BIT = SAMPLES_PER_BIT / 2;

/** The cheap test for DCS: whether the feed repeats after one word. It works on changes of level, which ignores DC. */
export class Repetition {
  ticks = 0;
  // Running totals, so that any stretch costs one subtraction.
  private readonly energies = new Float64Array(KEPT_TICKS);
  private readonly products = new Float64Array(KEPT_TICKS);
  private readonly changes = new Float32Array(64);
  private next = 0;

  constructor(private readonly feed: Feed, private readonly wordBits: number) {}

  /** Call every tick. */
  update(): void {
    const { changes, energies, products, feed: { samples, end } } = this;
    let energy = energies[this.next];
    let product = products[this.next];
    for (let i = 0, slot = 2 * TICK_BITS * this.next; i < 2 * TICK_BITS; i++, slot++) {
      const at = end - HALF_BIT * (2 * TICK_BITS - 1 - i);
      const change = bitAt(samples, at) - bitAt(samples, at - SAMPLES_PER_BIT);
      energy += change * change;
      product += change * changes[(slot - 2 * this.wordBits) & 63];
      changes[slot & 63] = change;
    }
    this.ticks++;
    this.next = (this.next + 1) % KEPT_TICKS;
    energies[this.next] = energy;
    products[this.next] = product;
    if (this.next) return;
    // Totals that kept growing would lose a quiet signal in their rounding.
    for (let i = 0; i < KEPT_TICKS; i++) {
      energies[i] -= energy;
      products[i] -= product;
    }
  }

  /** The correlation of the last `bits` with themselves a word later. */
  over(bits: number): number {
    const ticks = Math.floor((bits - this.wordBits) / TICK_BITS);
    const lag = this.wordBits >> 1;
    const energy = this.total(this.energies, ticks, 0) + this.total(this.energies, ticks + lag, lag);
    return energy > 0 ? (2 * this.total(this.products, ticks, 0)) / energy : 0;
  }

  /** Whether the last `bits` are much louder or quieter than what came a little before them. */
  isFresh(bits: number): boolean {
    const ticks = bits / TICK_BITS;
    const now = this.total(this.energies, ticks, 0) / ticks;
    const before = this.total(this.energies, ticks + 16, ticks + 4) / 12;
    return now > 2.5 * before || before > 2.5 * now;
  }

  private total(totals: Float64Array, fromAgo: number, toAgo: number): number {
    return totals[(this.next - toAgo) & (KEPT_TICKS - 1)] - totals[(this.next - fromAgo) & (KEPT_TICKS - 1)];
  }
}
