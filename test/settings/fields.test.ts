import fc from 'fast-check';
import { expect, test } from 'vitest';
import { choiceField, flagField, numberField, readSettings } from '../../lib/settings/fields';

const FIELDS = {
  hz: numberField({ label: 'Tone', unit: 'Hz', min: 60, max: 3000, default: 100 }),
  loud: flagField({ label: 'Loud', default: true }),
  side: choiceField({ label: 'Side', choices: { left: 'Left', right: 'Right' }, default: 'left' }),
};

test('what is missing or blank takes its default', () => {
  expect(readSettings(FIELDS, { hz: ' ', loud: null })).toEqual({ hz: 100, loud: true, side: 'left' });
});

test.each([88.5, '88.5', ' 88,5 ', '88.5Hz', '88,5 hz', '+88.50'])('%j is read as 88.5', (hz) => {
  expect(readSettings(FIELDS, { hz }).hz).toBe(88.5);
});

test('flags and choices are read as the environment gives them', () => {
  expect(readSettings(FIELDS, { loud: 'false', side: 'RIGHT' })).toMatchObject({ loud: false, side: 'right' });
});

test.each([
  [{ hz: '1,200' }, /thousands or decimals/], [{ hz: '88 kHz' }, /not a number/], [{ hz: NaN }, /not a number/], [{ hz: 59 }, /outside 60 to 3000 Hz/],
  [{ hz: '${TONE}' }, /variable TONE is not set/], [{ loud: 'maybe' }, /neither true nor false/], [{ side: 'constructor' }, /not one of left, right/],
])('%j is refused with the cause', (given, cause) => {
  expect(() => readSettings(FIELDS, given)).toThrow(cause);
});

test('any value gives a number in range or a short error that names the setting', () => {
  fc.assert(fc.property(fc.anything({ withBigInt: true, withTypedArray: true, withNullPrototype: true }), (hz) => {
    let outcome;
    try {
      outcome = readSettings(FIELDS, { hz }).hz;
    } catch (error) {
      outcome = error.message;
    }
    expect(outcome).toSatisfy((value) => (value >= 60 && value <= 3000) || /^Tone \(hz\): .{5,300}$/.test(value));
  }), { numRuns: 500 });
});
