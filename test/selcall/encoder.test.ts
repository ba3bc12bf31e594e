import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TONE_SETS } from '../../lib/signalling/selcall/tone-sets';
import { need } from '../support/programs';
import { amplitudeAt, frequencyOf, fromS16, join, rms, toS16 } from '../support/signals';
import { SETS, codes, decode, encode, padded } from './calls';

/** The middle of each tone. */
const middles = (samples, ms) => Array.from({ length: samples.length / (8 * ms) }, (_, i) => samples.subarray(8 * ms * i + 20, 8 * ms * (i + 1) - 20));

test.each(Object.keys(SETS))('every %s tone is within 0.1%% and under 1%% distortion', (toneSet) => {
  const parts = middles(encode('0123456789ABCDEF', { toneSet }), SETS[toneSet].ms);
  expect(parts).toHaveLength(16);
  parts.forEach((part, i) => {
    const hz = SETS[toneSet].hz[i];
    expect(Math.abs(frequencyOf(part) / hz - 1)).toBeLessThan(0.001);
    expect(amplitudeAt(part, hz)).toBeCloseTo(0.501, 2);
    // A sine is predicted exactly by its last two samples, so what is left over is distortion.
    const residue = part.subarray(2).map((x, n) => x - 2 * Math.cos((2 * Math.PI * hz) / 8000) * part[n + 1] + part[n]);
    expect(rms(residue) / rms(part)).toBeLessThan(1e-3);
  });
});

test('a call starts and ends softly, with no jump of phase between tones', () => {
  const audio = encode('BDBDB');
  expect(Math.max(Math.abs(audio[1]), Math.abs(audio.at(-1)), Math.abs(audio.at(-2)))).toBeLessThan(0.02);
  const steepest = 2 * 0.502 * Math.sin((Math.PI * 885) / 8000);
  expect(Math.max(...audio.subarray(1).map((x, i) => Math.abs(x - audio[i])))).toBeLessThan(1.02 * steepest);
});

test.each([['10002', '10E02'], ['12223', '12E23'], ['22222', '2E2E2'], ['88022', '8E02E'], ['18533-76845', '1853EE76845'], [' 12 345 ', '12345'], [12345, '12345']])(
  '%j goes out as %s', (code, tones) => {
    expect(middles(encode(code), 70).map((part) => SETS.ZVEI1.hz.findIndex((hz) => Math.abs(frequencyOf(part) - hz) < 3).toString(16)).join(''))
      .toBe(tones.toLowerCase());
  });

test('a stretched first tone, a preamble and an X tone take their stated times', () => {
  expect(encode('12345', { firstToneMs: 700 })).toHaveLength(8 * (700 + 4 * 70));
  const paged = encode('12345', { toneSet: 'EIA', preamble: 7, xTone: true });
  expect(paged).toHaveLength(8 * (690 + 65 + 5 * 33 + 65));
  expect(frequencyOf(paged.subarray(-400, -20))).toBeCloseTo(2010, -1);
});

test.each([
  ['12', {}, /3 to 24 digits/], ['1'.repeat(1e6), {}, /3 to 24 digits/], ['12x45', {}, /"X"/], [null, {}, /text or a number/],
  ['12EE5', {}, /repeat tone twice/], ['1234A', { toneSet: 'MODAT' }, /no tone A/], ['12345', { toneSet: 'ZVIE' }, /not a tone set/],
  ['12345', { toneSet: 'custom' }, /needs its tones/], ['101', { toneSet: 'custom', customTones: '1000 1010' }, /less than 2% apart/],
])('bad call %#: the error names the cause', (what, settings, cause) => {
  expect(() => encode(what, settings)).toThrow(cause);
});

test.each(TONE_SETS.map(({ name }) => name))('any code sent in %s is read back', (toneSet) => {
  fc.assert(fc.property(fc.stringMatching(/^[0-9]{3,10}$/), (code) => {
    expect(codes(padded(encode(code, { toneSet })), { toneSet, minDigits: 3 })).toEqual([code]);
  }), { numRuns: 8 });
});

test('a custom set works both ways', () => {
  const settings = { toneSet: 'custom', customTones: '500, 600,5; 720 860 1030 1240 1490 1790 2150 2580 - - - - 3100', toneMs: 50 };
  expect(frequencyOf(encode('111', settings).subarray(20, 380))).toBeCloseTo(600.5, 0);
  expect(decode(padded(encode('90011', settings)), settings)).toMatchObject([{ toneSet: 'custom', code: '90011' }]);
});

test.for(['ZVEI1', 'CCIR', 'EEA', 'EIA'])('multimon-ng reads our %s', (toneSet, context) => {
  const [multimon, sox] = need(context, 'multimon-ng', 'sox');
  const raw = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '1'];
  const input = execFileSync(sox, [...raw, '-r', '8000', '-', ...raw, '-r', '22050', '-'], { input: toS16(padded(encode('90112', { toneSet }))) });
  expect(String(execFileSync(multimon, ['-q', '-t', 'raw', '-c', '-a', toneSet, '-'], { input }))).toContain(`${toneSet}: 901E2`);
});

test.for(['ZVEI1', 'CCIR', 'EEA', 'EIA'])('we read %s made by sox', (toneSet, context) => {
  const [sox] = need(context, 'sox');
  const { hz, ms } = SETS[toneSet];
  const tone = (index) => fromS16(execFileSync(sox, `-n -t raw -e signed -b 16 -r 8000 - synth ${ms / 1000} sine ${hz[index]} vol 0.4`.split(' ')));
  expect(decode(padded(join(...[7, 14, 0, 3, 1].map(tone))))).toMatchObject([{ toneSet, code: '77031' }]);
});
