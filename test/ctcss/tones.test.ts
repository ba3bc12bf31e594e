import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CTCSS_TONES, parseTone, parseTones } from '../../lib/signalling/ctcss/tones';
import { TONES } from '../support/sub-audio';

test("the table is the CMX883's", () => {
  expect(CTCSS_TONES).toEqual(TONES);
});

test.each([[88.5, 88.5], ['88,5', 88.5], [' 88.5 Hz', 88.5], ['YB', 88.5], ['pl 3z', 123], ['M7', 250.3], ['150', 150]])('reads %j as %d Hz', (text, hz) => {
  expect(parseTone(text)).toBe(hz);
});

test.each([
  ['88.5, 100, 3Z', [88.5, 100, 123]], ['88,5; 94,8', [88.5, 94.8]], ['88,5,94,8', [88.5, 94.8]], ['100,123', [100, 123]],
  ['100,1A', [100, 103.5]], ['67.0 Hz 71.9 Hz', [67, 71.9]], [['YB', 88.5, '100'], [88.5, 100]], [123, [123]],
])('reads the list %j', (text, list) => {
  expect(parseTones(text)).toEqual(list);
});

test.each([['885', /outside 60 to 260 Hz/], ['D023N', /not a CTCSS tone/], [{}, /expected text or a number/], [[], /no tone/], ['1'.repeat(1e6), /at most/]])(
  'says what is wrong with bad list %#', (value, cause) => {
    expect(() => parseTones(value)).toThrow(cause);
  });

test('gives tones in range or a plain error for anything at all', () => {
  fc.assert(fc.property(fc.oneof(fc.anything(), fc.stringMatching(/^[\d.,; ABZ]{0,12}$/)), (value) => {
    let list;
    try {
      list = parseTones(value);
    } catch (error) {
      return error.constructor === Error;
    }
    return list.length > 0 && list.every((hz) => hz >= 60 && hz <= 260);
  }), { seed: 1, numRuns: 2000 });
});
