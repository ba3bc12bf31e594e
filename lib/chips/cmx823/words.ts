import { pack, unpack } from '../core/register';
import { type Counter, type CrystalOption, countsOf, hzOfCounts } from '../core/tone-words';
import { CMX823, REGISTERS } from './registers';

interface ToneOptions extends CrystalOption {
  /** For the FAST measurement mode. */
  readonly fast?: boolean;
}

/** Section 1.5.1, TONE PARAMETERS. */
export function counterFor({ fast = false, crystalHz = CMX823.crystalHz }: ToneOptions): Counter {
  return { periodSeconds: (fast ? 14865 : 29730) / crystalHz, countsPerCycle: 4, clockHz: crystalHz / 30 };
}

export const cmx823 = {
  /** A word for TONE PARAMETERS, $34. The tone is in both groups unless one is named. */
  toneWord(hz: number, options: ToneOptions & { readonly group?: 1 | 2 } = {}): number {
    const { N, R } = countsOf(hz, counterFor(options));
    const { group } = options;
    return pack(REGISTERS.TONE_PARAMETERS, { FIRST_TONE_GROUP: group !== 2, SECOND_TONE_GROUP: group !== 1, N, R: Math.floor(R) });
  },

  /** The frequency of a word of $34 or $3C. */
  toneHz(word: number, options: ToneOptions = {}): number {
    return hzOfCounts(unpack(REGISTERS.TONE_PARAMETERS, word), counterFor(options));
  },
};
