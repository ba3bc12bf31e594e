import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RATE, fromDb, join, mix, noiseFor, seeded, silence, sine, tones } from '../support/signals';
import { AMPLITUDE, SETS, call, codes, decode, decoder, padded, randomTones, stepsOf } from './calls';

const delayed = (samples, seconds, gain) => join(silence(seconds), samples.map((x) => gain * x));
const withNoise = (samples, snrDb, seed = 1) => mix(samples, noiseFor(snrDb, AMPLITUDE, samples.length / RATE, seeded(seed)));

describe('with nothing set', () => {
  test.each(Object.keys(SETS))('a call in %s is reported once, under its own name', (toneSet) => {
    expect(decode(call('1E290', toneSet))).toMatchObject([{ type: 'selcall', toneSet, tones: '1E290', code: '11290' }]);
  });

  test('the event gives the time, level, offset and signal-to-noise ratio', () => {
    const [event] = decode(withNoise(call('12345', 'ZVEI1', { scale: 1.01 }), 12));
    expect(event.start).toBeCloseTo(0.5, 1);
    expect(event.at).toBeGreaterThan(0.85);
    expect(event.at).toBeLessThan(1.15);
    expect(event.offsetPercent).toBe(1);
    expect(Math.abs(event.toneMs - 70)).toBeLessThan(4);
    expect(Math.abs(event.levelDb + 20)).toBeLessThan(0.7);
    expect(Math.abs(event.snrDb - 12)).toBeLessThan(1.5);
  });

  test('seven tones are one call, never their first five', () => {
    expect(codes(call('2323282'))).toEqual(['2323282']);
    expect(codes(call('2323282'), { maxDigits: 5 })).toEqual([]);
  });

  test('four tones are a call only when that is asked for', () => {
    expect(codes(call('4E4E', 'CCIR'))).toEqual([]);
    expect(codes(call('4E4E', 'CCIR'), { minDigits: 3 })).toEqual(['4444']);
    expect(codes(call('907', 'CCIR'), { minDigits: 3 })).toEqual(['907']);
  });

  test('24 digits are a call, and 25 are not', () => {
    expect(codes(call('123456789012345678901234', 'CCIR'))).toEqual(['123456789012345678901234']);
    expect(codes(call('1234567890123456789012345', 'CCIR'))).toEqual([]);
  });

  test('a call sent twice is two events', () => {
    const once = tones(stepsOf('81E15'));
    expect(decode(padded(join(once, silence(0.5), once)))).toMatchObject(Array(2).fill({ code: '81115', tones: '81E15' }));
  });

  test.each(Object.keys(SETS))("a tone's length of silence parts two %s calls", (set) => {
    expect(codes(padded(tones([...stepsOf('12345', set), [0, SETS[set].ms / 1000], ...stepsOf('56780', set)])))).toEqual(['12345', '56780']);
  });

  test('a separator joins two addresses, even when it runs on from a repeat tone', () => {
    expect(decode(call('50545E76845'))).toMatchObject([{ parts: ['50545', '76845'] }]);
    expect(decode(call('1853EE76845'))).toMatchObject([{ tones: '1853EE76845', parts: ['18533', '76845'] }]);
    expect(decode(call('18515E76845', 'ZVEI2'))).toMatchObject([{ toneSet: 'ZVEI2', parts: ['18515', '76845'] }]);
  });

  test('group tones are reported as letters', () => {
    expect(decode(call('123AE'))).toMatchObject([{ code: '123AA' }]);
  });

  test('a recording cropped to the very edges of a call decodes', () => {
    expect(decode(tones(stepsOf('0E501', 'CCIR')))).toMatchObject([{ code: '00501', at: 0.5 }]);
  });
});

describe('timing', () => {
  test.each([55, 85])('ZVEI tones of %i ms decode', (ms) => {
    expect(codes(call('13E90', 'ZVEI1', { ms }))).toEqual(['13390']);
  });

  test('tones of uneven length, and tones with gaps between them, decode', () => {
    const uneven = stepsOf('24680').map(([hz, , level], i) => [hz, [0.085, 0.055, 0.085, 0.06, 0.08][i], level]);
    expect(codes(padded(tones(uneven)))).toEqual(['24680']);
    expect(codes(padded(tones(stepsOf('24680', 'ZVEI1', { ms: 58 }).flatMap((step) => [step, [0, 0.012]]))))).toEqual(['24680']);
  });

  test('a first tone stretched to 700 ms is one digit, and the call starts with it', () => {
    const [event, ...others] = decode(padded(tones([...stepsOf('2', 'ZVEI1', { ms: 700 }), ...stepsOf('1234')])));
    expect([event.code, others]).toEqual(['21234', []]);
    expect(event.start).toBeCloseTo(0.5, 1);
  });

  test.each([['EIA', 0.045, '7'], ['EIA', 0.065, '1'], ['CCIR', 0.065, '1'], ['CCIR', 0.065, '7'], ['ZVEI1', 0.065, '7'], ['EEA', 0.1, '7']])(
    'a %s preamble, %f s before the address, is no part of it', (set, gap, preamble) => {
      const audio = padded(tones([...stepsOf(preamble, set, { ms: 690 }), [0, gap], ...stepsOf('12345', set)]));
      expect(decode(audio)).toMatchObject([{ code: '12345', preamble }]);
    });

  test('a long X tone is one sixth digit', () => {
    expect(codes(padded(tones([...stepsOf('12345', 'EIA'), ...stepsOf('C', 'EIA', { ms: 65 })])))).toEqual(['12345C']);
  });

  test('a tone of double length in the middle is no call', () => {
    expect(codes(call('1234E56', 'ZVEI1'))).toEqual(['1234456']);
    expect(codes(call('12344567', 'ZVEI1'))).toEqual([]);
  });
});

describe("bandwidth, by the MX828's Table 9", () => {
  test.each([['CCIR', 1.3, 2.7], ['ZVEI1', 2.5, 4]])('%s decodes at %f%% and not at %f%%', (toneSet, will, wont) => {
    for (const sign of [-1, 1]) {
      expect(codes(call('13570', toneSet, { scale: 1 + (sign * will) / 100 }), { toneSet })).toEqual(['13570']);
      expect(codes(call('13570', toneSet, { scale: 1 + (sign * wont) / 100 }), { toneSet })).toEqual([]);
    }
  });

  test('it can be narrowed', () => {
    expect(codes(call('13570', 'ZVEI1', { scale: 1.024 }), { toneSet: 'ZVEI1', tolerancePercent: 1.1 })).toEqual([]);
  });
});

describe('damaged audio', () => {
  const random = seeded(2);
  const some = Array.from({ length: 12 }, () => randomTones(random));

  test('a 15 ms dropout anywhere neither doubles nor loses a digit', () => {
    for (let ms = 0; ms < 335; ms += 13) {
      expect(codes(call('38164').fill(0, 4000 + 8 * ms, 4120 + 8 * ms)), `at ${ms} ms`).toEqual(['38164']);
    }
  });

  test.each([[[[0.06, 0.35]]], [[[0.14, 0.3]]], [[[0.019, 0.4], [0.043, 0.25], [0.088, 0.15], [0.17, 0.08]]]])('echoes %j add no digit', (echoes) => {
    for (const names of some) {
      const dry = call(names);
      expect(codes(withNoise(mix(dry, ...echoes.map(([seconds, gain]) => delayed(dry, seconds, gain))), 40))).toEqual([names]);
    }
  });

  test('tones 15 dB apart decode', () => {
    for (const names of some) {
      const steps = stepsOf(names).map(([hz, seconds], i) => [hz, seconds, AMPLITUDE * fromDb((i + Number(names[0])) % 2 ? -15 : 0)]);
      expect(codes(withNoise(padded(tones(steps)), 30))).toEqual([names]);
    }
  });

  test('clipped audio decodes', () => {
    for (const names of some) expect(codes(call(names).map((x) => Math.max(-0.03, Math.min(0.03, x))))).toEqual([names]);
  });

  test('level, DC, CTCSS and a steady whine do not matter', () => {
    expect(codes(call('12345').map((x) => x / 100 + 0.5))).toEqual(['12345']);
    expect(codes(mix(call('12345'), sine(250.3, 1.6, 2 * AMPLITUDE)))).toEqual(['12345']);
    expect(codes(mix(call('12345'), sine(2000, 1.65, AMPLITUDE / 3)))).toEqual(['12345']);
  });

  test('a call under the floor is ignored', () => {
    expect(codes(call('12345'), { floorDb: -15 })).toEqual([]);
  });

  test('a siren call gives its address twice and nothing else', () => {
    const address = join(tones(stepsOf('26314')), silence(0.6));
    expect(codes(padded(join(address, address, mix(sine(675, 5, AMPLITUDE), sine(1240, 5, AMPLITUDE)))))).toEqual(['26314', '26314']);
  });

  test('a longer call with one tone faded out is not reported as a shorter one', () => {
    expect(codes(padded(tones([...stepsOf('12345'), [0, 0.07], ...stepsOf('7')])))).toEqual([]);
  });

  test('nor is one whose last tones were lost on the way', () => {
    const listening = decoder();
    const before = listening.push(join(silence(0.5), tones(stepsOf('23232'))));
    listening.markLost(1120);
    expect([...before, ...listening.push(silence(1)), ...listening.end()]).toEqual([]);
  });
});

describe('noise', () => {
  test.each([['ZVEI1', -11], ['CCIR', -12], ['EEA', -8], ['EIA', -7]])('95%% of %s calls decode at %i dB, and none wrongly', (toneSet, snrDb) => {
    const random = seeded(3);
    const sent = Array.from({ length: 40 }, () => randomTones(random));
    const audio = join(...sent.map((names) => call(names, toneSet, { scale: random.between(0.995, 1.005) })));
    const heard = codes(withNoise(audio, snrDb), { toneSet });
    expect(heard.filter((code) => !sent.includes(code))).toEqual([]);
    expect(heard.length).toBeGreaterThanOrEqual(38);
  });

  test('a code that goes back and forth, which needs more proof, still decodes at -9 dB', () => {
    const audio = join(...Array.from({ length: 40 }, () => call('27272')));
    expect(codes(withNoise(audio, -9), { toneSet: 'ZVEI1' }).filter((code) => code === '27272').length).toBeGreaterThanOrEqual(38);
  });

  test('hiss, sirens and scales are no calls', () => {
    const siren = (period) => tones(Array.from({ length: 5000 }, (_, i) => [1500 + 600 * Math.sin((2 * Math.PI * i * 0.002) / period), 0.002]));
    const scale = tones(Array.from({ length: 60 }, (_, i) => [880 * 2 ** ([0, 2, 4, 5, 7, 9, 11, 12, 14, 16][i % 10] / 12), 0.075]));
    expect(decode(join(withNoise(silence(120), 0), siren(0.3), siren(1), siren(4), padded(scale)))).toEqual([]);
  });
});

test('events do not depend on how the audio is cut', () => {
  const audio = withNoise(join(call('12345'), call('1E290', 'EEA'), tones(stepsOf('90817', 'CCIR'))), 0);
  const whole = decode(audio, {}, audio.length);
  expect(whole).toHaveLength(3);
  expect(decode(audio, {}, 1)).toEqual(whole);
  fc.assert(fc.property(fc.integer({ min: 2, max: 9000 }), (size) => void expect(decode(audio, {}, size)).toEqual(whole)), { numRuns: 10 });
});
