import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DCS_CODES, parseDcsCode } from '../../lib/signalling/dcs/codes';
import { nearestGolayWord } from '../../lib/signalling/dcs/golay';
import { TABLE_22 } from '../support/sub-audio';

test("all 83 words of the MX828's Table 22 match", () => {
  expect(TABLE_22).toHaveLength(83);
  expect(TABLE_22.map(({ code }) => ({ code, word: parseDcsCode(code).word }))).toEqual(TABLE_22);
});

test('the 104 codes are different signals, and each inverts to another of them', () => {
  expect(new Set(DCS_CODES.map((code) => parseDcsCode(code).code)).size).toBe(104);
  expect(DCS_CODES.map((code) => parseDcsCode(code).invertedCode).sort()).toEqual(DCS_CODES);
});

test.each([
  [23, '023'], ['023', '023'], ['D023N', '023'], ['dpl 023', '023'], ['023I', '047'], ['D754I', '116'], ['340', '023'], ['0x763813', '023'],
])('reads %j as the signal of code %s', (text, code) => {
  expect(parseDcsCode(text).code).toBe(code);
});

test('reads a raw 24-bit word, and inverts all its bits', () => {
  expect(parseDcsCode('0xA5C3F0/24 I')).toMatchObject({ word: 0x5a3c0f, bits: 24 });
});

test.each([['089', /0 to 7/], ['88.5', /not a DCS code/], ['0xA5C3F0', /add \/24/], ['0x0', /no signal/], [[23], /expected text/]])(
  'says what is wrong with %j', (value, cause) => {
    expect(() => parseDcsCode(value)).toThrow(cause);
  });

test('corrects any three errors in a word', () => {
  fc.assert(fc.property(fc.constantFrom(...TABLE_22), fc.uniqueArray(fc.nat(22), { maxLength: 3 }), ({ word }, places) =>
    nearestGolayWord(places.reduce((sum, place) => sum ^ (1 << place), word)) === word), { seed: 1, numRuns: 1000 });
});

test('gives a word that fits its length or a plain error for anything at all', () => {
  fc.assert(fc.property(fc.oneof(fc.anything(), fc.stringMatching(/^(D|0x)?[\dA-F]{0,7}(\/2\d)?[NI]?$/)), (value) => {
    try {
      const { word, bits } = parseDcsCode(value);
      return word > 0 && word < 2 ** bits - 1;
    } catch (error) {
      return error.constructor === Error;
    }
  }), { seed: 1, numRuns: 2000 });
});
