import { readSettings } from '../../lib/settings/fields';
import { DTMF } from '../../lib/signalling/dtmf/scheme';
import { decodeAll, fromDb, join, mix, silence, sine } from '../support/signals';

export const KEYS = '123A456B789C*0#D';

/** ITU-T Q.23. */
export const pairOf = (key) => [[697, 770, 852, 941][KEYS.indexOf(key) >> 2], [1209, 1336, 1477, 1633][KEYS.indexOf(key) & 3]];

/** The amplitude of a sine with the power of a key that has no twist. */
export const LEVEL = 0.2 * Math.SQRT2;

export function key(name, { on = 0.06, twistDb = 0, low = 1, high = low } = {}) {
  const [lowHz, highHz] = pairOf(name);
  return mix(sine(lowHz * low, on, 0.2), sine(highHz * high, on, 0.2 * fromDb(twistDb), { phase: 1 }));
}

export const keys = (names, { off = 0.06, ...shape } = {}) =>
  join(silence(0.203), ...[...names].flatMap((name) => [key(name, shape), silence(off)]), silence(0.2));

export const decoder = (settings) => DTMF.decoding.create(readSettings(DTMF.decoding.fields, settings));
export const decode = (samples, settings, size) => decodeAll(decoder(settings), samples, size);
export const digitsIn = (samples, settings) => decode(samples, settings).map(({ digit }) => digit).join('');
