// The real ROM's addresses are not known. This one holds the tone sets that the datasheet's front page lists.
import { isRecord, naming, quote, toNumberIn } from '../../settings/values';
import { toneSetNamed } from '../../signalling/selcall/tone-sets';
import { GE_DIAGONAL_HZ, GE_GROUPS, PAGE_TONES, QUICK_CALL_GROUPS } from '../../signalling/two-tone/table';
import { parseWord } from '../core/register';

export type RomPage = 1 | 2 | 3;

/** For each page, the frequency at each address. An address may be written as in the datasheet: "$1A". */
export type ToneRom = Readonly<Partial<Record<RomPage, Readonly<Record<number | string, number>>>>>;

/** Every page has 256 frequencies, with 0 where there is no tone. */
export type RomPages = Readonly<Record<RomPage, readonly number[]>>;

export const ROW = 16;
const PAGE_SIZE = 256;

const QUICK_CALL_10 = [1472.9, 1513.5, 1555.2, 1598, 1642, 1687.2, 1733.7, 1781.5, 1830.5, 1881];
const QUICK_CALL_11 = [1930.2, 1989, 2043.8, 2094.5, 2155.6, 2212.2, 2271.7, 2334.6, 2401, 2468.2];

/** Channels 1 to 60. The first three lie above the decoder's range. */
const REACH = [
  3824, 3694, 3568, 3446, 3329, 3215, 3106, 3000, 2898, 2799, 2704, 2612, 2523, 2437, 2354, 2274, 2196, 2121, 2049, 1980, 1912,
  1847, 1784, 1723, 1664, 1608, 1553, 1500, 1449, 1400, 1352, 1306, 1261, 1219, 1177, 1137, 1098, 1061, 1025, 990, 956, 923,
  892, 862, 832, 804, 776, 750, 725, 700, 676, 653, 631, 609, 588, 568, 549, 530, 512, 495,
];

const PLECTRON = [
  282.2, 294.7, 307.8, 321.4, 335.6, 350.5, 366, 382.3, 399.2, 416.9, 435.3, 454.6, 474.8, 495.8, 517.8, 540.7, 564.7, 589.7,
  615.8, 643, 672, 701, 732, 765, 799, 834, 871, 910, 950, 992, 1036, 1082, 1130, 1180, 1232, 1287, 1344, 1403, 1465, 1530,
  1598, 1669, 1743, 1820, 1901, 1985, 2073, 2164, 2260, 2361, 2465, 2575, 2688, 2807, 2932, 3062, 3197, 3339, 3487,
];

const padded = (tones: readonly number[], length: number): number[] => Array.from({ length }, (_, i) => tones[i] ?? 0);

/** The high nibble of an address picks the row, and the low one the tone. */
const inRows = (rows: readonly (readonly number[])[]): number[] => padded(rows.flatMap((row) => padded(row, ROW)), PAGE_SIZE);

const groups = (table: typeof GE_GROUPS, names: string): (readonly number[])[] => [...names].map((name) => table[name]);

const BUILT_IN: RomPages = {
  1: inRows([
    [GE_DIAGONAL_HZ], ...groups(QUICK_CALL_GROUPS, '123456'), QUICK_CALL_10, QUICK_CALL_11,
    ...groups(QUICK_CALL_GROUPS, 'ZAB'), ...groups(GE_GROUPS, 'ABC'),
  ]),
  2: padded([...padded([0, ...REACH], 4 * ROW), ...PLECTRON], PAGE_SIZE),
  3: inRows(['EIA', 'CCIR', 'ZVEI1', 'EEA-CML'].map((name) => toneSetNamed(name).hz)),
};

function readPage(given: unknown): number[] {
  if (!isRecord(given)) throw new Error(`expected an object of frequencies by address, not ${quote(given)}`);
  const page = padded([], PAGE_SIZE);
  for (const [address, hz] of Object.entries(given)) {
    page[parseWord(address, 1)] = naming(`address ${address}`, () => toNumberIn(hz, PAGE_TONES));
  }
  return page;
}

/** Each page that is given replaces the built-in one. */
export function readRom(given: unknown = {}): RomPages {
  if (!isRecord(given) || Object.keys(given).some((key) => !/^[123]$/.test(key))) {
    throw new Error('a tone ROM is an object of pages 1, 2 and 3');
  }
  const page = (number: RomPage): readonly number[] =>
    (number in given ? naming(`ROM page ${number}`, () => readPage(given[number])) : BUILT_IN[number]);
  return { 1: page(1), 2: page(2), 3: page(3) };
}

export const cmx813 = {
  /** Where a one- or two-tone frequency is in the ROM: the nearest entry of pages 1 and 2, which must be within 0.5%. */
  toneAddress(hz: number, { rom }: { readonly rom?: ToneRom } = {}): { page: 1 | 2; address: number } {
    const pages = readRom(rom);
    const misses = [...pages[1], ...pages[2]].map((listed) => Math.abs(listed / hz - 1));
    const nearest = misses.indexOf(Math.min(...misses));
    if (!(misses[nearest] <= 0.005)) throw new RangeError(`${quote(hz)} Hz is not in the tone ROM`);
    return { page: nearest < PAGE_SIZE ? 1 : 2, address: nearest % PAGE_SIZE };
  },

  /** The frequency at an address, or 0 for none. */
  toneHz(page: RomPage, address: number, { rom }: { readonly rom?: ToneRom } = {}): number {
    return readRom(rom)[page]?.[address] ?? 0;
  },
};
