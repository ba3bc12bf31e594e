// The keypad of ITU-T Q.23.
import { quote, toText } from '../../settings/values';

/** Row by row. */
export const DTMF_KEYS = '123A456B789C*0#D';
export const ROW_HZ: readonly number[] = [697, 770, 852, 941];
export const COLUMN_HZ: readonly number[] = [1209, 1336, 1477, 1633];

/** Between the 20 ms that a receiver must refuse and the 34 ms of a radio's ID. */
export const SHORTEST_KEY_MS = 27;

export const MAX_KEYS = 256;

/** In text to be sent, as on a telephone. */
export const PAUSE_MARK = ',';

/** Keys as people write them: in either case, and with the spaces, dashes and brackets of a telephone number. */
export function parseKeys(value: unknown): string {
  if (typeof value === 'number' && !(Number.isSafeInteger(value) && value >= 0)) throw new Error(`${value} is not a row of DTMF keys`);
  const text = toText(value);
  if (text.length > MAX_KEYS) throw new Error(`at most ${MAX_KEYS} characters can be sent at once, not ${text.length}`);
  const keys = text.replace(/[\s()-]/g, '').toUpperCase();
  const stray = [...keys].find((key) => key !== PAUSE_MARK && !DTMF_KEYS.includes(key));
  if (stray) throw new Error(`${quote(stray)} is not a DTMF key; the keys are 0 to 9, A to D, * and #`);
  if (!keys.replaceAll(PAUSE_MARK, '')) throw new Error('there are no keys to send');
  return keys;
}
