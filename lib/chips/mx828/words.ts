import { pack, unpack } from '../core/register';
import { type Counter, type CrystalOption, countsOf, dividerOf, hzOfCounts, hzOfDivider } from '../core/tone-words';
import { MX828, REGISTERS } from './registers';

interface BandOptions extends CrystalOption {
  /** A CTCSS tone instead of a selcall tone. */
  readonly subAudio?: boolean;
}

/** Table 13. */
function counterFor({ subAudio, crystalHz = MX828.crystalHz }: BandOptions): Counter {
  return { periodSeconds: (subAudio ? 237245 : 20759) / crystalHz, countsPerCycle: 4, clockHz: crystalHz / (subAudio ? 480 : 42) };
}

/** Sections 4.4.10 and 4.4.13. */
function txClockHz({ subAudio, crystalHz = MX828.crystalHz }: BandOptions): number {
  return crystalHz / (subAudio ? 16 : 4);
}

export function txHzOf({ NOTONE, DIVIDER }: { NOTONE: number; DIVIDER: number }, options: BandOptions): number {
  return NOTONE ? 0 : hzOfDivider(DIVIDER, txClockHz(options));
}

export const mx828 = {
  /** A word for SELCALL TX, $8D, or with `subAudio` for CTCSS TX / FAST RX FREQUENCY, $83. */
  txWord(hz: number, options: BandOptions = {}): number {
    return pack(REGISTERS.SELCALL_TX, { DIVIDER: dividerOf(hz, txClockHz(options)) });
  },

  /** The frequency that such a word sends, or 0 for none. */
  txHz(word: number, options: BandOptions = {}): number {
    return txHzOf(unpack(REGISTERS.SELCALL_TX, word), options);
  },

  /** A word for RX TONE PROGRAM, $84, at a tone address from 0 to 14. */
  rxWord(hz: number, options: BandOptions & { readonly address?: number } = {}): number {
    const { N, R } = countsOf(hz, counterFor(options));
    return pack(REGISTERS.RX_TONE_PROGRAM, { TONE_ADDRESS: options.address, N, R: Math.round(R) });
  },

  /** The frequency of a word of $84. */
  rxHz(word: number, options: BandOptions = {}): number {
    return hzOfCounts(unpack(REGISTERS.RX_TONE_PROGRAM, word), counterFor(options));
  },
};
