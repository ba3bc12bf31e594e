import { quote } from '../../settings/values';
import { pack, unpack } from '../core/register';
import { type Counter, type CrystalOption, countsOf, dividerOf, hzOfCounts, hzOfDivider } from '../core/tone-words';
import { BANDS, type Band, MX803A, REGISTERS } from './registers';

interface RxOptions extends CrystalOption {
  /** The high band by default. */
  readonly band?: Band['name'];
}

/** Keeps a remainder that is exactly whole, as 1000 Hz gives, from being truncated to the count below. */
const R_NUDGE = 0.004;

/** Section 5.2.4: 511 ticks of 56 kHz, or of 28 kHz in the mid band. */
export function counterFor({ band = 'high', crystalHz = MX803A.crystalHz }: RxOptions): Counter {
  const slowness = BANDS.find(({ name }) => name === band)?.slowness;
  if (!slowness) throw new RangeError(`the band must be high, mid or extended, not ${quote(band)}`);
  const clockHz = crystalHz / 72 / slowness;
  return { periodSeconds: 511 / clockHz, countsPerCycle: 2, clockHz };
}

export const mx803a = {
  /** A word for either TX TONE GENERATOR, $34 or $35. */
  txWord(hz: number, { crystalHz = MX803A.crystalHz }: CrystalOption = {}): number {
    return pack(REGISTERS.TX_TONE_GENERATOR_1, { DIVIDER: dividerOf(hz, crystalHz / 4) });
  },

  /** The frequency that such a word sends, or 0 for none. */
  txHz(word: number, { crystalHz = MX803A.crystalHz }: CrystalOption = {}): number {
    const { NOTONE, DIVIDER } = unpack(REGISTERS.TX_TONE_GENERATOR_1, word);
    return NOTONE ? 0 : hzOfDivider(DIVIDER, crystalHz / 4);
  },

  /** What RX TONE FREQUENCY, $32, reads for a tone. */
  rxWord(hz: number, options: RxOptions = {}): number {
    const { N, R } = countsOf(hz, counterFor(options));
    return pack(REGISTERS.RX_TONE_FREQUENCY, { N, R: Math.floor(R + R_NUDGE) });
  },

  /** The frequency of a word of $32. */
  rxHz(word: number, options: RxOptions = {}): number {
    return hzOfCounts(unpack(REGISTERS.RX_TONE_FREQUENCY, word), counterFor(options));
  },
};
