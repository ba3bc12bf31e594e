import { quote, toNumberIn, toText } from '../../settings/values';

/** The 50 tones, with Motorola's PL codes where they have one. */
const TABLE: readonly (readonly [hz: number, plCode?: string])[] = [
  [67, 'XZ'], [69.3, 'WZ'], [71.9, 'XA'], [74.4, 'WA'], [77, 'XB'], [79.7, 'WB'], [82.5, 'YZ'], [85.4, 'YA'], [88.5, 'YB'],
  [91.5, 'ZZ'], [94.8, 'ZA'], [97.4, 'ZB'], [100, '1Z'], [103.5, '1A'], [107.2, '1B'], [110.9, '2Z'], [114.8, '2A'],
  [118.8, '2B'], [123, '3Z'], [127.3, '3A'], [131.8, '3B'], [136.5, '4Z'], [141.3, '4A'], [146.2, '4B'], [151.4, '5Z'],
  [156.7, '5A'], [159.8], [162.2, '5B'], [165.5], [167.9, '6Z'], [171.3], [173.8, '6A'], [177.3], [179.9, '6B'], [183.5],
  [186.2, '7Z'], [189.9], [192.8, '7A'], [196.6], [199.5], [203.5, 'M1'], [206.5, '8Z'], [210.7, 'M2'], [218.1, 'M3'],
  [225.7, 'M4'], [229.1, '9Z'], [233.6, 'M5'], [241.8, 'M6'], [250.3, 'M7'], [254.1, '0Z'],
];

export const CTCSS_TONES: readonly number[] = TABLE.map(([hz]) => hz);

/** The CMX883's tone 40. */
export const ALL_CALL_HZ = 62.5;

/** Sent under the voice of an XTCSS call. */
export const MAINTENANCE_HZ = 64.7;

export const TONE_RANGE = { min: 60, max: 260, unit: 'Hz' } as const;

const MAX_TONES = 64;
const MAX_LIST_LENGTH = 1000;

export const TONE_OPTIONS: readonly (readonly [string, string])[] = [
  ...TABLE.map(([hz, plCode]) => [hz.toFixed(1), plCode ? `${formatTone(hz)} (${plCode})` : formatTone(hz)] as const),
  [ALL_CALL_HZ.toFixed(1), `${formatTone(ALL_CALL_HZ)} (all-call)`],
];

export function formatTone(hz: number): string {
  return `${Number.isInteger(hz) ? hz.toFixed(1) : hz} Hz`;
}

/** Reads 88.5, "88,5", "88.5 Hz", "PL 88.5" or "YB" as a frequency. */
export function parseTone(value: unknown): number {
  const text = toText(value).replace(/^(?:PL|CTCSS)\s*/i, '');
  const code = text.toUpperCase();
  const listed = TABLE.find(([, plCode]) => plCode === code);
  if (listed) return listed[0];
  if (!/^[\d.,]+ ?(?:HZ)?$/.test(code)) throw new Error(`${quote(value)} is not a CTCSS tone; write it like 88.5 or YB`);
  return toNumberIn(text, TONE_RANGE);
}

/** Reads one tone, an array of tones, or text such as "88.5, 100, 3Z" or "88,5; 94,8". */
export function parseTones(value: unknown): readonly number[] {
  const items = typeof value === 'string' ? splitTones(value) : Array.isArray(value) ? value : [value];
  if (!items.length) throw new Error('the list names no tone');
  if (items.length > MAX_TONES) throw new Error(`a list holds at most ${MAX_TONES} tones`);
  return [...new Set(Array.from(items, parseTone))];
}

function splitTones(text: string): string[] {
  if (text.length > MAX_LIST_LENGTH) throw new Error(`a list of tones is at most ${MAX_LIST_LENGTH} characters long`);
  // No tone is written as a single digit, so a comma before one is a decimal comma.
  return text.replace(/PL|CTCSS|Hz/gi, ' ').replace(/(\d),(\d)(?![\w.])/g, '$1.$2').split(/[\s,;]+/).filter(Boolean);
}
