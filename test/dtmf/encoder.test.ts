import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { DTMF } from '../../lib/signalling/dtmf/scheme';
import { need } from '../support/programs';
import { RATE, amplitudeAt, readAll, rms, toDb, toS16 } from '../support/signals';
import { KEYS, pairOf } from './support';

const create = (what, settings) => DTMF.encoding.create(what, readSettings(DTMF.encoding.fields, settings));
const encode = (what, settings) => readAll(create(what, settings));

test('multimon-ng reads all 16 keys', (context) => {
  need(context, 'multimon-ng', 'sox');
  const input = execFileSync('sox', ['-V0', '-t', 's16', '-r', '8000', '-c', '1', '-', '-r', '22050', '-t', 's16', '-'], { input: toS16(encode(KEYS)) });
  const printed = execFileSync('multimon-ng', ['-q', '-t', 'raw', '-c', '-a', 'DTMF', '-'], { input, encoding: 'utf8' });
  expect(printed.replace(/DTMF: |\n/g, '')).toBe(KEYS);
});

test.each([...'159D'])('key %s is its two tones within 0.1%, with under 1% of anything else', (name) => {
  const steady = encode(name, { toneMs: 2100 }).subarray(400, 400 + 2 * RATE);
  // Over 2 s, a tone 0.1% off would read less than half as strong.
  const amplitudes = pairOf(name).map((hz) => amplitudeAt(steady, hz));
  for (const amplitude of amplitudes) expect(amplitude).toBeCloseTo(0.25, 2);
  expect(Math.abs(1 - (amplitudes[0] ** 2 + amplitudes[1] ** 2) / (2 * rms(steady) ** 2))).toBeLessThan(0.01 ** 2);
});

test('a key rises from silence and falls back to it, and twist never takes it past its level', () => {
  const audio = encode('1', { levelDb: 0, twistDb: 4 });
  expect(Math.max(...[0, 1, 798, 799].map((i) => Math.abs(audio[i])))).toBeLessThan(0.02);
  expect(Math.max(...audio.map(Math.abs))).toBeLessThanOrEqual(1);
  expect(toDb(amplitudeAt(audio.subarray(0, 800), 1209) / amplitudeAt(audio.subarray(0, 800), 697))).toBeCloseTo(4, 1);
});

test('keys may be written as a telephone number, in either case, with commas for pauses', () => {
  expect(encode('(555) 01-ab')).toEqual(encode('55501AB'));
  expect(encode(123)).toEqual(encode('123'));
  expect(create('1,2', { toneMs: 50, gapMs: 50, pauseMs: 300 }).length).toBe(0.5 * RATE);
});

test.each([
  [/"X" is not a DTMF key/, '12x'], [/no keys/, ' , '], [/not a row of DTMF keys/, -12], [/not a row of DTMF keys/, 1.5],
  [/expected text/, {}], [/at most 256/, '1'.repeat(1e6)],
])('bad input is refused with %s', (error, what) => expect(() => create(what)).toThrow(error));

test('anything at all gives audio or a plain error', () => {
  fc.assert(fc.property(fc.anything(), (what) => {
    try {
      return create(what).length > 0;
    } catch (error) {
      return error.constructor === Error;
    }
  }), { seed: 1, numRuns: 1000 });
});
