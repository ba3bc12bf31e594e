import { readSettings } from '../../lib/settings/fields';
import { SELCALL } from '../../lib/signalling/selcall/scheme';
import { decodeAll, join, readAll, silence, tones } from '../support/signals';

/** From the standards: tones 0 to 9, then A to F. */
export const SETS = {
  ZVEI1: { ms: 70, hz: [2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200, 2800, 810, 970, 885, 2600, 680] },
  ZVEI2: { ms: 70, hz: [2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200, 885, 810, 740, 680, 970, 2600] },
  CCIR: { ms: 100, hz: [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860, 2400, 930, 2247, 991, 2110, 1055] },
  CCIR2: { ms: 70, hz: [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860, 2400, 930, 2247, 991, 2110, 1055] },
  EEA: { ms: 40, hz: [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860, 1055, 930, 2400, 991, 2110, 2247] },
  EIA: { ms: 33, hz: [600, 741, 882, 1023, 1164, 1305, 1446, 1587, 1728, 1869, 2151, 2433, 2010, 2292, 459, 1091] },
};

export const AMPLITUDE = 0.1;

/** [hz, seconds, amplitude] for each of these tones, exactly as written. */
export const stepsOf = (names, set = 'ZVEI1', { ms = SETS[set].ms, scale = 1 } = {}) =>
  [...names].map((name) => [SETS[set].hz[parseInt(name, 16)] * scale, ms / 1000, AMPLITUDE]);

export const padded = (samples) => join(silence(0.5), samples, silence(0.8));
export const call = (...args) => padded(tones(stepsOf(...args)));

export const decoder = (settings = {}) => SELCALL.decoding.create(readSettings(SELCALL.decoding.fields, settings));
export const decode = (samples, settings = {}, size = 4000) => decodeAll(decoder(settings), samples, size);
export const codes = (samples, settings) => decode(samples, settings).map(({ code }) => code);
export const encode = (what, settings = {}) => readAll(SELCALL.encoding.create(what, readSettings(SELCALL.encoding.fields, settings)));

/** Five random tones that need no repeat tone. */
export function randomTones(random, length = 5) {
  let names = '';
  while (names.length < length) names += random.pick('0123456789'.replace(names.at(-1), ''));
  return names;
}
