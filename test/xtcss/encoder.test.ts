import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { convertRate } from '../../lib/dsp/resampler';
import { readSettings } from '../../lib/settings/fields';
import { XtcssEncoder, callFor } from '../../lib/signalling/xtcss/encoder';
import { XTCSS_SIGNAL_FIELDS } from '../../lib/signalling/xtcss/fields';
import { need } from '../support/programs';
import { RATE, amplitudeAt, frequencyOf, join, processAll, rms, silence, sine, toS16 } from '../support/signals';
import { EXAMPLES, HZ } from './calls';

function encode(what, audio = silence(1), given = {}, size = 160) {
  const settings = readSettings(XTCSS_SIGNAL_FIELDS, given);
  return processAll(new XtcssEncoder(callFor(what, settings), settings), audio, size);
}

function expectWord(samples, names, ms) {
  const slot = (i) => samples.subarray(8 * ms * i, 8 * ms * (i + 1));
  expect(rms(slot(0))).toBe(0);
  [...names].forEach((name, i) => expect(Math.abs(frequencyOf(slot(i + 1).subarray(20, -20)) / HZ[name] - 1)).toBeLessThan(0.001));
}

it.each(EXAMPLES)("sends %s, as the datasheet's example has it", (names, call) => {
  expectWord(encode(call), names, 40);
  expect(callFor(names, {})).toEqual(call);
});

it.each([40, 100])('sends silence, tones, the maintenance tone alone, voice, and the end of message, with %d ms tones', (toneMs) => {
  const length = 8 * toneMs;
  const samples = encode(77, sine(700, 1, 0.3), { toneMs });
  expectWord(samples, '7EC0', toneMs);
  expect(amplitudeAt(samples.subarray(5 * length, 6 * length), 700)).toBeLessThan(0.001);
  expect(rms(samples.subarray(5 * length, 6 * length))).toBeGreaterThan(0.05);
  const voice = samples.subarray(6 * length, 6 * length + RATE);
  expect(amplitudeAt(voice, 700)).toBeCloseTo(0.3, 1);
  expect(amplitudeAt(voice, 64.7)).toBeCloseTo(0.1, 3);
  expectWord(samples.subarray(-6 * length), '7EB8', toneMs);
  expect(rms(samples.subarray(-length))).toBe(0);
});

it('can leave out the end of message', () => {
  expect(encode(34).length - encode(34, silence(1), { omitEnd: true }).length).toBe(6 * 320);
});

it('gives the same audio however the stream is cut', () => {
  expect(encode(34, sine(700, 0.2), {}, 1)).toEqual(encode(34, sine(700, 0.2), {}, 4097));
});

it("is read by multimon-ng, whose name for 2247 Hz is F", (context) => {
  need(context, 'multimon-ng');
  const input = toS16(processAll(convertRate(RATE, 22050), join(encode(34, silence(1), { compressed: true }), silence(1))));
  expect(execFileSync('multimon-ng', ['-q', '-a', 'EEA', '-t', 'raw', '-'], { input }).toString()).toMatch(/34F1\s+EEA: 34B8/);
});

it.each([
  [0, '0 is outside 1 to 99'], ['100', '100 is outside 1 to 99'], [3.5, 'not a whole number'], ['34B8', 'opens no call'], ['34C2', 'opens no call'],
  [{ address: 3, option: 4 }, 'option: 4 is outside 0 to 3'], [{}, 'address: undefined is not a number'],
])('refuses %o', (what, error) => expect(() => encode(what)).toThrow(error));

it('makes a valid call or an error of our own of anything', () => {
  const anything = fc.oneof(fc.anything(), fc.nat(120), fc.stringMatching(/^[0-9A-F]{4}$/));
  fc.assert(fc.property(fc.oneof(anything, fc.record({ address: anything, option: anything, voice: anything })), (what) => {
    try {
      const { address, option } = callFor(what, { compressed: false });
      return Number.isInteger(address) && address >= 1 && address <= 99 && [0, 1, 2, 3].includes(option);
    } catch (error) {
      return (error.cause ?? error).constructor === Error;
    }
  }), { seed: 1, numRuns: 2000 });
});
