import { isRecord, naming, quote, toNumberIn, toText } from '../../settings/values';

/** The names of the tones, in the order in which a set lists them. */
export const TONE_NAMES = '0123456789ABCDEF';

export const REPEAT_TONE = 'E';

const SELCALL_HZ = { min: 280, max: 3500, unit: 'Hz' } as const;

export interface ToneSet {
  readonly name: string;
  /** Tones 0 to 9 and A to F. Zero where the set has no such tone. */
  readonly hz: readonly number[];
  readonly toneMs: number;
  /** How far off frequency a call still decodes: the "will decode" column of the MX828's Table 9. */
  readonly tolerancePercent: number;
  /** The tone that stands for any digit. */
  readonly groupTone?: string;
}

const CCIR_DIGITS = [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860];
const ZVEI_DIGITS = [2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200];
const DEPRESSED_ZVEI_DIGITS = [2200, 970, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000];
const CCIR_TONES = [...CCIR_DIGITS, 2400, 930, 2247, 991, 2110, 1055];

// Table 9 recommends these two. Other sets take the one whose tones are spaced like theirs.
const NARROW = { tolerancePercent: 1.3, groupTone: 'A' };
const WIDE = { tolerancePercent: 2.5, groupTone: 'A' };

export const TONE_SETS: readonly ToneSet[] = [
  { name: 'ZVEI1', toneMs: 70, ...WIDE, hz: [...ZVEI_DIGITS, 2800, 810, 970, 885, 2600, 680] },
  { name: 'ZVEI2', toneMs: 70, ...WIDE, hz: [...ZVEI_DIGITS, 885, 810, 740, 680, 970, 2600] },
  { name: 'ZVEI3', toneMs: 70, ...WIDE, hz: [...DEPRESSED_ZVEI_DIGITS, 885, 810, 740, 680, 2400, 2600] },
  { name: 'DZVEI', toneMs: 70, ...WIDE, hz: [...DEPRESSED_ZVEI_DIGITS, 825, 740, 2600, 885, 2400, 680] },
  { name: 'PZVEI', toneMs: 70, ...WIDE, hz: [...ZVEI_DIGITS, 970, 810, 2800, 885, 2600, 680] },
  { name: 'PDZVEI', toneMs: 70, ...WIDE, hz: [...DEPRESSED_ZVEI_DIGITS, 825, 886, 2600, 856, 2400, 0] },
  { name: 'CCIR', toneMs: 100, ...NARROW, hz: CCIR_TONES },
  { name: 'CCIR2', toneMs: 70, ...NARROW, hz: CCIR_TONES },
  { name: 'PCCIR', toneMs: 100, ...NARROW, hz: [...CCIR_DIGITS, 1050, 930, 2400, 991, 2110, 0] },
  { name: 'EEA', toneMs: 40, ...NARROW, hz: [...CCIR_DIGITS, 1055, 930, 2400, 991, 2110, 2247] },
  // CML's chips have 2247 Hz for C, and no F.
  { name: 'EEA-CML', toneMs: 40, ...NARROW, hz: [...CCIR_DIGITS, 1055, 930, 2247, 991, 2110, 0] },
  { name: 'EIA', toneMs: 33, ...NARROW, hz: [600, 741, 882, 1023, 1164, 1305, 1446, 1587, 1728, 1869, 2151, 2433, 2010, 2292, 459, 1091] },
  { name: 'NATEL', toneMs: 70, ...WIDE, hz: [1633, 631, 697, 770, 852, 941, 1040, 1209, 1336, 1477, 1995, 571, 2205, 2437, 1805, 2694] },
  {
    name: 'EURO', toneMs: 100, tolerancePercent: WIDE.tolerancePercent,
    hz: [979.8, 903.1, 832.5, 767.4, 707.4, 652, 601, 554, 510.7, 470.8, 433.9, 400, 368.7, 339.9, 1062.9, 313.3],
  },
  {
    name: 'MODAT', toneMs: 40, tolerancePercent: NARROW.tolerancePercent,
    hz: [637.5, 787.5, 937.5, 1087.5, 1237.5, 1387.5, 1537.5, 1687.5, 1837.5, 1987.5, 0, 0, 0, 0, 487.5, 0],
  },
  { name: 'CCITT', toneMs: 100, ...NARROW, hz: [400, 697, 770, 852, 941, 1209, 1335, 1477, 1633, 1800, 1900, 2000, 2100, 2200, 2300, 0] },
  { name: 'VDEW', toneMs: 100, ...NARROW, hz: [2280, 370, 450, 550, 675, 825, 1010, 1240, 1520, 1860, 2000, 2100, 2200, 2300, 2400, 0] },
];

const ALIASES = new Map([['ZVEI', 'ZVEI1'], ['CCIR1', 'CCIR'], ['CCIR7', 'CCIR2'], ['EUROSIGNAL', 'EURO']]);

const bare = (name: string): string => name.toUpperCase().replace(/[\s_-]/g, '');

/** Finds a set however its name is spelled: "zvei-1", "CCIR 1". */
export function toneSetNamed(name: unknown): ToneSet {
  const given = bare(toText(name));
  const set = TONE_SETS.find((candidate) => bare(candidate.name) === (ALIASES.get(given) ?? given));
  if (!set) throw new Error(`${quote(name)} is not a tone set; there are ${TONE_SETS.map((known) => known.name).join(', ')}`);
  return set;
}

/** What a decoder listens for when no set is named. Where two sets read a call equally well, the earlier names it. */
export const COMMON_SETS: readonly ToneSet[] = ['ZVEI1', 'ZVEI2', 'CCIR', 'CCIR2', 'EEA', 'EIA'].map(toneSetNamed);

/** Closer tones than this cannot be told apart at any tolerance worth having. */
const MIN_SPACING = 1.02;

function listedTones(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (isRecord(value)) return [...TONE_NAMES].map((name) => value[name] ?? 0);
  // A comma with one digit after it is a decimal comma.
  return toText(value).split(/[\s;]+|,(?!\d(?!\d))/, 4 * TONE_NAMES.length).filter((part) => part && part.toLowerCase() !== 'hz');
}

/** Reads the frequencies of tones 0 to 9 and then A to F, with "-" for a tone that is not used. */
export function readCustomTones(value: unknown): number[] {
  const listed = listedTones(value);
  if (listed.length < 2 || listed.length > TONE_NAMES.length) throw new Error(`give 2 to 16 frequencies, for tones 0 to 9 and then A to F`);
  const hz = [...TONE_NAMES].map((name, i) =>
    (['-', '0', 0, null, undefined] as unknown[]).includes(listed[i]) ? 0 : naming(`tone ${name}`, () => toNumberIn(listed[i], SELCALL_HZ)));
  const rising = hz.filter(Boolean).sort((a, b) => a - b);
  if (rising.length < 2) throw new Error('a set needs at least two tones');
  const crowded = rising.findIndex((tone, i) => i > 0 && tone / rising[i - 1] < MIN_SPACING);
  if (crowded > 0) throw new Error(`${rising[crowded - 1]} and ${rising[crowded]} Hz are less than 2% apart`);
  return hz;
}

export function customToneSet(hz: readonly number[]): ToneSet {
  return { name: 'custom', toneMs: 70, ...NARROW, hz };
}
