// Figures are from the CMX883's section 1.8.1 and the MX828's Table 23.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { inSeries, receiveChain, transmitChain } from '../../lib/voice/chains';
import { compressor, expander } from '../../lib/voice/compandor';
import { channelFilter, deEmphasis, preEmphasis, receiveFilter } from '../../lib/voice/filters';
import { Gain } from '../../lib/voice/gain';
import { Limiter } from '../../lib/voice/limiter';
import { Scrambler } from '../../lib/voice/scrambler';
import { RATE, amplitudeAt, fromDb, mix, noiseFor, processAll, rms, seeded, sine, toDb, tones } from '../support/signals';

/** 100 mV RMS, where 1.0 is 1.5 V. */
const UNITY = (0.1 * Math.SQRT2) / 1.5;

const range = (from, to, step) => Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
const settled = (block, samples) => processAll(block, samples).subarray(-RATE / 4);
const gainDb = (make, hz, amplitude = 0.1, outHz = hz) => toDb(amplitudeAt(settled(make(), sine(hz, 0.6, amplitude)), outHz) / amplitude);
const peakOf = (samples) => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);

/** Everything but one frequency, relative to it. */
function impurityDb(samples, hz) {
  const wanted = amplitudeAt(samples, hz) ** 2 / 2;
  return 10 * Math.log10(Math.abs(rms(samples) ** 2 - wanted) / wanted);
}

describe.each([
  ['the 12.5 kHz filter', () => channelFilter('12.5'), 2550, 3000],
  ['the 25 kHz filter', () => channelFilter('25'), 3000, 3400],
  ['the receive filter', receiveFilter, 3000, 3400],
])('%s', (_, make, topHz, stopHz) => {
  const reference = gainDb(make, 1000);

  it('has a gain of 0 dB at 1 kHz', () => expect(Math.abs(reference)).toBeLessThan(0.4));

  it(`stays within -2 and +0.5 dB from 300 to ${topHz} Hz`, () => {
    const ripple = [...range(300, 500, 5), ...range(550, topHz, 50)].map((hz) => gainDb(make, hz) - reference);
    expect(Math.min(...ripple)).toBeGreaterThan(-2);
    expect(Math.max(...ripple)).toBeLessThan(0.5);
  });

  it(`is at least 33 dB down at every sub-audio tone, and from ${stopHz} Hz up`, () => {
    for (const hz of [...range(20, 250, 5), 254.1, ...range(stopHz, 3950, 50)]) expect(gainDb(make, hz) - reference).toBeLessThan(-33);
  });
});

describe('emphasis', () => {
  it.each([[preEmphasis, 1], [deEmphasis, -1]])('follows 6 dB an octave about 1 kHz (%#)', (make, sign) => {
    for (const hz of range(300, 3000, 100)) expect(Math.abs(gainDb(make, hz) - sign * toDb(hz / 1000))).toBeLessThan(0.2);
  });

  it('does not lift sub-audio back above -33 dB on receive', () => {
    const make = () => receiveChain({ filter: '25', emphasis: true });
    for (const hz of [...range(60, 250, 5), 254.1]) expect(gainDb(make, hz)).toBeLessThan(-33);
  });
});

describe('the compandor', () => {
  it.each([-40, -20, 0, 10])('halves and doubles a level %d dB from 100 mV', (db) => {
    expect(gainDb(compressor, 1010, UNITY * fromDb(db))).toBeCloseTo(-db / 2, 0);
    expect(gainDb(expander, 1010, UNITY * fromDb(db / 2))).toBeCloseTo(db / 2, 0);
  });

  it('has its 0 dB point where it is told', () => {
    expect(gainDb(() => compressor(-10), 1010, fromDb(-10))).toBeCloseTo(0, 1);
  });

  /** The time after a step until the gain passes `share` of its final value (notes 49 and 50). */
  function settlingMs(block, stepDb, share) {
    const input = tones([[1010, 0.5, UNITY], [1010, 0.5, UNITY * fromDb(stepDb)]]);
    const output = processAll(block, input);
    const final = rms(output.subarray(-800)) / rms(input.subarray(-800));
    const reached = (x, i) => i >= RATE / 2 && x !== 0 && (output[i] / x / final - share) * (share - 1) <= 0;
    return (1000 * input.findIndex(reached)) / RATE - 500;
  }

  it.each([
    ['compressor attacks', 4, compressor, 12, 1.5],
    ['compressor decays', 13, compressor, -12, 0.75],
    ['expander attacks', 4, expander, 6, 0.57],
    ['expander decays', 13, expander, -6, 1.5],
  ])('%s in %d ms', (_, ms, make, stepDb, share) => {
    expect(Math.abs(settlingMs(make(), stepDb, share) - ms)).toBeLessThanOrEqual(0.75);
  });

  it('distorts the lowest voice frequency by less than 1%', () => {
    expect(impurityDb(settled(compressor(), sine(300, 1, 0.3)), 300)).toBeLessThan(-40);
  });

  it('gives back what went in, through silence and steps', () => {
    const input = tones([[0, 0.2], [440, 0.1, 0.5], [2000, 0.1, 0.001], [700, 0.1, 0.1]]);
    const output = processAll(inSeries(compressor(), expander()), input);
    expect(peakOf(output.map((x, i) => x - input[i]))).toBeLessThan(1e-5);
  });
});

describe('the scrambler', () => {
  it.each([300, 500, 1000, 1648, 2400, 3000])('turns %d Hz into its distance from 3300 Hz, and nothing else', (hz) => {
    const output = settled(new Scrambler(), sine(hz, 1, 0.2));
    expect(Math.abs(toDb(amplitudeAt(output, 3300 - hz) / 0.2))).toBeLessThan(0.2);
    expect(impurityDb(output, 3300 - hz)).toBeLessThan(-50);
  });

  it('makes no whistle from DC', () => {
    expect(toDb(rms(settled(new Scrambler(), new Float32Array(RATE).fill(0.5))))).toBeLessThan(-65);
  });
});

describe('the limiter', () => {
  it('leaves audio under its ceiling exactly as it is', () => {
    expect(processAll(new Limiter(0.5), sine(700, 0.1, 0.49))).toEqual(sine(700, 0.1, 0.49));
  });

  it('holds a tone 20 dB too loud at the ceiling, with under 1% distortion', () => {
    const output = processAll(new Limiter(0.25), sine(300, 1, 2.5));
    expect(peakOf(output)).toBeCloseTo(0.25, 6);
    expect(impurityDb(output.subarray(-2000), 300)).toBeLessThan(-40);
  });

  it('clips when it has no release', () => {
    expect([...new Limiter(0.5, 0).process(Float32Array.of(2, 0.25, -3, 0))]).toEqual([0.5, 0.25, -0.5, 0]);
  });
});

it('gain ramps in a straight line from wherever it has got to', () => {
  const gain = new Gain(0);
  const ones = new Float32Array(4).fill(1);
  gain.set(1, 1);
  expect([...gain.process(ones)]).toEqual([0.125, 0.25, 0.375, 0.5]);
  gain.set(0, 0.25);
  expect([...gain.process(ones)]).toEqual([0.25, 0, 0, 0]);
});

it('a gain ramps for the same time at any sample rate', () => {
  const gain = new Gain(0, 48_000);
  gain.set(1, 10);
  expect(gain.process(new Float32Array(960).fill(1)).indexOf(1)).toBe(479);
});

describe('the chains', () => {
  it.each([
    {}, { emphasis: true }, { scramble: true, emphasis: true }, { scramble: true }, { compand: true, emphasis: true }, { compand: true },
  ])('carry voice from end to end, without the CTCSS tone added between them: %o', (options) => {
    const path = { filter: '25', ...options };
    for (const hz of [400, 1010, 2800]) {
      const onAir = mix(processAll(transmitChain(path), sine(hz, 1, 0.2).map((x) => x + 0.3)), sine(250.3, 1, 0.03));
      const heard = settled(receiveChain(path), onAir);
      expect(Math.abs(toDb(amplitudeAt(heard, hz) / 0.2))).toBeLessThan(1.5);
      expect(impurityDb(heard, hz)).toBeLessThan(-35);
    }
  });

  it('return as many samples as they take, the same however the stream is cut', () => {
    const input = noiseFor(0, 0.2, 0.3, seeded(1));
    const paths = fc.record({
      filter: fc.constantFrom('none', '12.5', '25'), emphasis: fc.boolean(), compand: fc.boolean(), scramble: fc.boolean(),
    });
    fc.assert(fc.property(fc.constantFrom(transmitChain, receiveChain), paths, fc.integer({ min: 1, max: 500 }), (chain, path, size) => {
      const make = () => inSeries(chain(path), new Limiter(0.3));
      const whole = make().process(input);
      expect(whole).toHaveLength(input.length);
      expect(processAll(make(), input, size).every((x, i) => x === whole[i])).toBe(true);
    }), { seed: 1, numRuns: 40 });
  });
});
