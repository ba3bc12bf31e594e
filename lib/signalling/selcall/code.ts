// Between an address and the tones that carry it. A digit equal to the tone before it goes out as the repeat tone.
import { quote, toText } from '../../settings/values';
import { REPEAT_TONE } from './tone-sets';

export const DIGITS = { min: 3, max: 24, integer: true } as const;

/** The length of each address that a separator tone joins. */
export const PART_LENGTH = 5;

/** "11234" becomes "1E234". */
export function withRepeats(code: string): string {
  let tones = '';
  for (const digit of code) tones += tones.endsWith(digit) ? REPEAT_TONE : digit;
  return tones;
}

/** "1E234" becomes "11234". A repeat tone with nothing before it stays as it is. */
export function expandRepeats(tones: string): string {
  return [...tones].map((tone, i) => (tone === REPEAT_TONE && i > 0 ? tones[i - 1] : tone)).join('');
}

/** Whether the tone at this index joins two addresses. */
export function isSeparator(tones: string, index: number): boolean {
  return index === PART_LENGTH && tones.length === 2 * PART_LENGTH + 1 && /[B-F]/.test(tones[index]);
}

export function readTones(tones: string): { code: string; parts?: string[] } {
  if (!isSeparator(tones, PART_LENGTH)) return { code: expandRepeats(tones) };
  const parts = [tones.slice(0, PART_LENGTH), tones.slice(PART_LENGTH + 1)].map(expandRepeats);
  return { code: parts.join(tones[PART_LENGTH]), parts };
}

/** The tones for a code as people write it: "11234", "1E234", "12 345", "123AA", or "18533-76845" for two addresses. */
export function tonesFor(given: unknown, separator: string): string {
  const text = toText(given);
  if (text.length > 3 * DIGITS.max) throw new Error(`a call has ${DIGITS.min} to ${DIGITS.max} digits, not ${text.length}`);
  const code = text.toUpperCase().replace(/\s/g, '').replace(/^(\w{5})-(\w{5})$/, `$1${separator}$2`);
  const stray = /[^0-9A-F]/.exec(code);
  if (stray) throw new Error(`${quote(given)} has ${quote(stray[0])} in it; a call is digits and A to F, or two five-digit addresses joined by "-"`);
  if (code.length < DIGITS.min || code.length > DIGITS.max) throw new Error(`a call has ${DIGITS.min} to ${DIGITS.max} digits, but ${quote(given)} has ${code.length}`);
  const parts = isSeparator(code, PART_LENGTH) ? [code.slice(0, PART_LENGTH), code.slice(PART_LENGTH + 1)] : [code];
  if (parts.some((part) => part.includes(REPEAT_TONE.repeat(2)))) throw new Error(`${quote(given)} has the repeat tone twice running, which would sound as one`);
  return parts.map(withRepeats).join(code[PART_LENGTH]);
}
