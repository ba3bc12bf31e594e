import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Resampler } from '../../lib/dsp/resampler';
import { mix, processAll, rms, sine, toDb } from '../support/signals';

const middle = (samples) => samples.subarray(400, -400);

test.each([[11025, 8000], [11127, 8000], [22050, 8000], [44100, 8000], [192000, 8000], [8000, 48000], [8000, 44100]])(
  'a tone keeps its level, phase and length from %i to %i Hz', (from, to) => {
    for (const hz of [67, 1000, 3400]) {
      const out = processAll(new Resampler(from, to), sine(hz, 1, 1, { rate: from }), 1000);
      expect(out).toHaveLength(to);
      expect(toDb(rms(middle(mix(out, sine(hz, 1, -1, { rate: to })))))).toBeLessThan(-55);
    }
  });

test.each([4010, 4500, 6940, 9060, 15000, 23000])('%i Hz in 48 kHz audio does not alias', (hz) => {
  const out = processAll(new Resampler(48000, 8000), sine(hz, 0.5, 1, { rate: 48000 }), 960);
  expect(toDb(Math.SQRT2 * rms(middle(out)))).toBeLessThan(-78);
});

test('DC comes through flat from the first sample to the last', () => {
  const out = processAll(new Resampler(22050, 8000), new Float32Array(5000).fill(0.5));
  expect(Math.max(...out.map((x) => Math.abs(x - 0.5)))).toBeLessThan(1e-6);
});

test('the output does not depend on how the input is cut', () => {
  fc.assert(fc.property(fc.constantFrom(11025, 16000, 44100, 12345), fc.integer({ min: 1, max: 9000 }), (rate, size) => {
    const input = sine(440, 0.5, 0.5, { rate });
    expect(processAll(new Resampler(rate, 8000), input, size)).toEqual(processAll(new Resampler(rate, 8000), input, input.length));
  }));
});
