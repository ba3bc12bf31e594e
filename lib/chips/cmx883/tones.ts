import { quote } from '../../settings/values';
import { ALL_CALL_HZ } from '../../signalling/ctcss/tones';
import { XTCSS_TONES } from '../../signalling/xtcss/word';
import { pack, unpack } from '../core/register';
import { type Counter, countsOf, hzOfCounts } from '../core/tone-words';
import { CUSTOM_TONES, type Program } from './program';

/** Table 3, by tone number. */
export const CTCSS_HZ: readonly number[] = [
  0, 67, 71.9, 74.4, 77, 79.7, 82.5, 85.4, 88.5, 91.5, 94.8, 97.4, 100, 103.5, 107.2, 110.9, 114.8, 118.8, 123, 127.3,
  131.8, 136.5, 141.3, 146.2, 151.4, 156.7, 162.2, 167.9, 173.8, 179.9, 186.2, 192.8, 203.5, 210.7, 218.1, 225.7, 233.6, 241.8,
  250.3, 69.3, ALL_CALL_HZ, 159.8, 165.5, 171.3, 177.3, 183.5, 189.9, 196.6, 199.5, 206.5, 229.1, 254.1,
];

export const INVALID_TONE = 55;

// Table 6: the fifth bit of a code marks the normal tones.
export const NO_TONE = 0;
export const UNRECOGNISED_TONE = 0x0f;
export const NORMAL_TONE = 0x10;

/** Section 1.6.20.2. */
const CUSTOM_COUNTER: Counter = { periodSeconds: 0.042666, countsPerCycle: 1, clockHz: 6000 };

/** Table 6, by code, with 0 for those that are not a tone. */
export function inBandTonesHz(program: Program): number[] {
  const special = [0, ...CUSTOM_TONES.map((register) => hzOfCounts(program.of(register), CUSTOM_COUNTER))];
  return [...Array.from({ length: NORMAL_TONE }, (_, code) => special[code] ?? 0), ...XTCSS_TONES.hz];
}

export const cmx883 = {
  /** A CTCSS tone's number in Table 3, for the device address in $C2. */
  ctcssNumber(hz: number): number {
    const number = CTCSS_HZ.indexOf(hz);
    if (number < 1) throw new RangeError(`${quote(hz)} Hz is not one of the CMX883's CTCSS tones`);
    return number;
  },

  /** The frequency of such a number, or 0 for none. */
  ctcssHz(number: number): number {
    return CTCSS_HZ[number] ?? 0;
  },

  /** Bits 10 to 0 of a custom tone, P1.2 to P1.5. */
  customToneWord(hz: number): number {
    const { N, R } = countsOf(hz, CUSTOM_COUNTER);
    return pack(CUSTOM_TONES[0], { N, R: Math.round(R) });
  },

  customToneHz(word: number): number {
    return hzOfCounts(unpack(CUSTOM_TONES[0], word), CUSTOM_COUNTER);
  },
};
