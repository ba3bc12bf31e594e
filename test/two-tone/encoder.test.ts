import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { capCodeToPage, pageToCapCode } from '../../lib/signalling/two-tone/cap-codes';
import { parsePages } from '../../lib/signalling/two-tone/pages';
import { TWO_TONE } from '../../lib/signalling/two-tone/scheme';
import { RATE, amplitudeAt, frequencyOf, readAll, rms } from '../support/signals';

const encode = (what, settings) => readAll(TWO_TONE.encoding.create(what, readSettings(TWO_TONE.encoding.fields, settings)));
const between = (samples, from, to) => samples.subarray(Math.round(from * RATE), Math.round(to * RATE));

describe('cap codes', () => {
  // The first four are Genave's and Batlabs' worked examples. The rest are read from Midian's chart.
  test.each([
    ['635', 'general', { a: 669.9, b: 433.7 }], ['461', 'general', { a: 445.7, b: 339.6 }], ['216', 'general', { a: 600.9, b: 788.5 }],
    ['466', 'general', { hz: 445.7 }], ['A05', 'general', { a: 1092.4, b: 953.7 }], ['011', 'general', { a: 339.6, b: 600.9 }],
    ['B515', 'B', { a: 349, b: 953.7 }], ['Y401', 'Y', { a: 358.9, b: 412.1 }],
    ['GE123', 'ge', { a: 787.5, b: 802.5 }], ['GE011', 'ge', { a: 742.5, b: 592.5 }],
  ])('%s goes to its tones and back', (code, plan, page) => {
    expect(capCodeToPage(code)).toEqual(page);
    expect(pageToCapCode(page, plan)).toBe(code);
  });

  test('a code with no prefix is in the chosen plan, and a prefix overrides that', () => {
    expect(capCodeToPage('123', 'ge')).toEqual({ a: 787.5, b: 802.5 });
    expect(capCodeToPage('qc2 216', 'ge')).toEqual({ a: 600.9, b: 788.5 });
  });

  test('tones 0.4% off have their code, and tones 1% off have none', () => {
    expect(pageToCapCode({ a: 603.3, b: 785.5 })).toBe('216');
    expect(pageToCapCode({ a: 606.9, b: 788.5 })).toBeUndefined();
  });
});

describe('pages as people write them', () => {
  test.each([
    '600.9/788.5', '600,9 / 788,5', '600.9 788.5', '600.9, 788.5', '600.9,788.5', '600.9Hz-788.5Hz', '216', 216,
    { a: 600.9, b: '788,5' }, { capCode: '216' },
  ])('%j is a pair', (what) => expect(parsePages(what)).toEqual([{ a: 600.9, b: 788.5 }]));

  test.each(['950 Hz', '950.0', { hz: 950 }])('%j is a long tone', (what) => expect(parsePages(what)).toEqual([{ hz: 950 }]));

  test.each([
    ['', /no page/], [[], /no page/], [true, /not a page/], ['600/700/800', /not a page/], ['279/600', /tone A: 279 is outside 280 to 3500 Hz/],
    [{ a: 600 }, /tone B/], [{ hz: NaN }, /long tone/], ['600/600', /both 600 Hz/], ['GE 912', /begins with 9/], ['I123', /no plan I/],
    [[600, 788], /ambiguous/], [['216', 'x'], /page 2/], [Array(33).fill('216'), /at most 32/], ['1'.repeat(1e6), /not a page/],
  ].map(([what, error], i) => [i, error, what]))('bad input %d is refused with %s', (_, error, what) => {
    expect(() => parsePages(what)).toThrow(error);
  });

  test('anything at all gives tones in range or a plain error', () => {
    fc.assert(fc.property(fc.oneof(fc.anything(), fc.stringMatching(/^[\dABGEQChz ,./;-]{0,14}$/)), (what) => {
      let pages;
      try {
        pages = parsePages(what);
      } catch (error) {
        return error.constructor === Error;
      }
      return pages.flatMap(Object.values).every((hz) => hz >= 280 && hz <= 3500);
    }), { seed: 1, numRuns: 3000 });
  });
});

describe('the encoder', () => {
  test.each([
    ['qc2', 1, 0, 3], ['qc2-tone-only', 0.4, 0, 0.8], ['qc2-battery-saver', 2.7, 0, 0.8], ['ge', 1, 0, 1.5],
    ['reach-slow', 2, 0.025, 0.7], ['reach-fast', 0.15, 0.025, 0.15], ['plectron-slow', 3, 0, 0.25], ['plectron-fast', 0.75, 0, 0.25],
  ])('sends %s with its lengths, within 0.1% in frequency', (timing, a, gap, b) => {
    const audio = encode('288.5/2468.2', { timing });
    expect(audio.length).toBe(Math.round((a + gap + b) * RATE));
    expect(Math.abs(frequencyOf(between(audio, 0.003, a - 0.003)) / 288.5 - 1)).toBeLessThan(0.001);
    expect(Math.abs(frequencyOf(between(audio, a + gap + 0.003, a + gap + b - 0.003)) / 2468.2 - 1)).toBeLessThan(0.001);
  });

  test('sends its level, with under 1% of distortion and no click', () => {
    const audio = encode('300/400', { levelDb: -20 });
    const steady = between(audio, 1.5, 3.5);
    expect(amplitudeAt(steady, 400)).toBeCloseTo(0.1, 3);
    expect(Math.abs(2 * rms(steady) ** 2 - amplitudeAt(steady, 400) ** 2)).toBeLessThan((0.01 * 0.1) ** 2);
    const largestStep = [0, ...audio, 0].reduce((most, x, i, all) => Math.max(most, Math.abs(x - (all[i - 1] ?? 0))), 0);
    expect(largestStep).toBeLessThan((1.05 * 0.1 * 2 * Math.PI * 400) / RATE);
  });

  test('stacks pages with a pause between them, and sends a group call as 8 s of one tone', () => {
    const audio = encode('216; 466', { pauseMs: 500 });
    expect(audio.length).toBe(12.5 * RATE);
    expect(rms(between(audio, 4, 4.5))).toBe(0);
    expect(frequencyOf(between(audio, 4.6, 12.4))).toBeCloseTo(445.7, 1);
  });
});
