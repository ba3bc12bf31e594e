import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asMp3, overFm } from '../../bench/signals/channels';
import { clipped, deEmphasised, echoed, noisy, scaled, spoken, voiced } from '../support/channel';
import { need } from '../support/programs';
import { RATE, fromS16, join, mix, noiseFor, seeded, silence, sine, tones } from '../support/signals';
import { KEYS, LEVEL, decode, decoder, digitsIn, key, keys, pairOf } from './support';

describe('keys', () => {
  test('are reported within 0.1 s, with their start, level and SNR', () => {
    const [event, ...rest] = decode(noisy(keys('5', { on: 1 }), 20, LEVEL, seeded(1)));
    expect(rest).toEqual([]);
    expect(event).toMatchObject({ type: 'dtmf', digit: '5', start: expect.closeTo(0.203, 2), levelDb: expect.closeTo(-11, 0) });
    expect(event.at - event.start).toBeLessThan(0.1);
    expect(Math.abs(event.snrDb - 20)).toBeLessThan(2);
  });

  test('made by sox are read', (context) => {
    need(context, 'sox');
    const made = [...KEYS].map((name) => fromS16(execFileSync('sox', [
      '-V0', '-n', '-r', '8000', '-t', 's16', '-', 'synth', '0.05', ...pairOf(name).flatMap((hz) => ['sine', String(hz)]), 'remix', '-', 'pad', '0', '0.05',
    ])));
    expect(digitsIn(join(...made))).toBe(KEYS);
  });

  test.each([
    ['40 ms on and off', keys(KEYS, { on: 0.04, off: 0.04 })],
    ['34 ms on and off and 1.2% low', keys(KEYS, { on: 0.034, off: 0.034, low: 0.988 })],
    ['30 ms on and 20 ms off', keys(KEYS, { on: 0.03, off: 0.02 })],
    ['with no gaps', keys(KEYS, { off: 0 })],
    ['1.5% off in opposite directions', keys(KEYS, { low: 1.015, high: 0.985 })],
    ['2% high', keys(KEYS, { low: 1.02 })],
    ['over CTCSS with the high tone 8 dB up', mix(keys(KEYS, { twistDb: 8 }), sine(250.3, 2.4, 0.15))],
    ['with the high tone 9 dB down', keys(KEYS, { twistDb: -9 })],
    ['quick, off frequency, twisted and clipped at once', clipped(keys(KEYS, { on: 0.04, off: 0.024, low: 0.988, twistDb: -5 }), 0.2)],
    ['with an echo', echoed(keys(KEYS), 0.09, 0.3)],
    ['de-emphasised with their noise', deEmphasised(noisy(keys(KEYS, { on: 0.08, twistDb: 4 }), 3, LEVEL, seeded(2)))],
    ['over mains buzz', mix(keys(KEYS), voiced(2.4, () => 60, () => 0.1, Array.from({ length: 20 }, (_, n) => 1 / (n + 2))))],
    ['through a fading FM channel', overFm(keys(KEYS, { on: 0.1 }), { deviationHz: 4000, carrierDb: 23.6, dopplerHz: 5 }, seeded(3))],
    ['at the very ends of the stream', join(...[...KEYS].flatMap((name) => [silence(0.05), key(name)]).slice(1))],
  ])('are all decoded %s', (_, audio) => expect(digitsIn(audio)).toBe(KEYS));

  test('survive 16 kbit/s MP3', (context) => {
    need(context, 'ffmpeg');
    expect(digitsIn(asMp3(noisy(keys(KEYS), 15, LEVEL, seeded(4)), 'ffmpeg'))).toBe(KEYS);
  });

  test('held under speech 6 dB below them are decoded once each', (context) => {
    need(context, 'espeak-ng', 'sox');
    expect(digitsIn(mix(keys(KEYS, { on: 0.3, off: 0.2 }), scaled(spoken('m3', 50), 0.1)))).toBe(KEYS);
  });

  test.each([
    ['20 ms long', keys(KEYS, { on: 0.02 })],
    ['with the low tone 3.5% off', keys(KEYS, { low: 1.035, high: 1 })],
    ['with the high tone 3.5% off', keys(KEYS, { high: 0.965 })],
    ['with 15 dB of twist', keys(KEYS, { twistDb: -15 })],
  ])('are refused %s', (_, audio) => expect(digitsIn(audio)).toBe(''));

  test.each([[-3, 157], [-5, 150]])('of 50 ms at %d dB are decoded at least %d times in 160, and never wrongly', (snrDb, least) => {
    const random = seeded(5);
    const found = [...KEYS.repeat(10)].map((name) => [name, digitsIn(noisy(keys(name, { on: 0.05 }), snrDb, LEVEL, random))]);
    expect(found.filter(([name, digits]) => digits && digits !== name)).toEqual([]);
    expect(found.filter(([, digits]) => digits).length).toBeGreaterThanOrEqual(least);
  });

  test('give the same events however the stream is cut', () => {
    const audio = noisy(keys('12#34'), 3, LEVEL, seeded(6));
    const settings = { commands: true };
    const whole = decode(audio, settings, audio.length);
    expect(whole).toHaveLength(7);
    fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => void expect(decode(audio, settings, size)).toEqual(whole)),
      { seed: 1, numRuns: 25, examples: [[1], [160], [4097]] });
  });

  test('are the same 40 dB quieter on DC a hundred times their size, and are ignored below the floor', () => {
    const audio = noisy(keys(KEYS), 3, LEVEL, seeded(7));
    const timed = (samples) => decode(samples).map(({ digit, at, start }) => [digit, at, start]);
    expect(timed(audio)).toHaveLength(16);
    expect(timed(scaled(audio, 0.01, 0.4))).toEqual(timed(audio));
    expect(digitsIn(scaled(audio, 0.01), { floorDb: -45 })).toBe('');
  });

  test('shorter than is set are ignored', () => {
    expect(digitsIn(join(keys('1', { on: 0.15 }), keys('2', { on: 0.25 })), { minToneMs: 200 })).toBe('2');
  });
});

describe('one press is one event', () => {
  const held = (on) => key('1', { on });
  test.each([
    ['1111 at 40 ms on and off', '1111', [keys('1111', { on: 0.04, off: 0.04 })]],
    ['1111 at 40 ms on and 24 ms off', '1111', [keys('1111', { on: 0.04, off: 0.024 })]],
    ['a long key with a 10 ms hole', '1', [held(0.3), silence(0.01), held(0.3)]],
    ['a key that begins with a bounce', '1', [scaled(key('1', { on: 0.04, low: 0.985 }), 0.5), silence(0.025), held(0.2)]],
    ['a key that fades by 10 dB and recovers', '1', [held(0.2), scaled(held(0.3), 0.3), held(0.2)]],
    ['five seconds of key at 0 dB', '1', [noisy(held(5), 0, LEVEL, seeded(1))]],
  ])('%s is %s, wherever it falls in a block', (_, digits, parts) => {
    for (let lead = 0; lead < 128; lead += 11) expect(digitsIn(join(silence(0.1 + lead / RATE), ...parts, silence(0.2)))).toBe(digits);
  });

  test('even if 40 ms of it is lost on the way', () => {
    const block = decoder();
    const before = block.push(held(0.2));
    block.markLost(320);
    expect([...before, ...block.push(join(silence(0.04), held(0.2))), ...block.end()]).toHaveLength(1);
  });
});

describe('there is no key in', () => {
  test('speech at many pitches, clean or in noise', (context) => {
    need(context, 'espeak-ng', 'sox');
    const speech = scaled(join(...['m1', 'm7', 'f2', 'f5', 'klatt', 'linda'].flatMap((voice) => [20, 60, 99].map((pitch) => spoken(voice, pitch)))), 0.1);
    expect(digitsIn(speech) + digitsIn(noisy(speech, 5, 0.14, seeded(1)))).toBe('');
  });

  test('a vowel sung on a pitch whose harmonics fall on a key', () => {
    // Harmonics 4 and 7 of 234 Hz are within 0.5% of D.
    const vowel = voiced(0.5, () => 234, (t) => 0.03 * Math.min(1, 20 * t), [1, 1, 5, 2, 2, 5, 1]);
    expect(digitsIn(join(silence(0.2), vowel))).toBe('');
  });

  test('a chord in a tune, whose notes each have their own octave', () => {
    const chord = (pair) => mix(...pair.map((hz) => voiced(0.3, () => hz, (t) => 0.1 * Math.exp(-2 * t), [0.3, 0.1])));
    const tune = [[946, 1343], [774, 1468], [850, 1202]].flatMap((pair) => [[523, 1046], pair]);
    expect(decode(noisy(join(...tune.map(chord)), 30, LEVEL, seeded(3)))).toEqual([]);
  });

  test('ten minutes of noise', () => expect(decode(noiseFor(0, LEVEL, 600, seeded(2)), {}, 4096)).toEqual([]));

  test('a selcall with echo, a siren call, a sweep or FFSK', () => {
    const random = seeded(3);
    const selcall = tones([[970, 0.07], [1670, 0.07], [885, 0.07], [1160, 0.07], [740, 0.07], [1530, 0.07]]);
    const ffsk = tones(Array.from({ length: 3600 }, () => [random.pick([1200, 1800]), 7 / RATE]));
    const sweep = mix(voiced(3, (t) => 500 + 400 * t), sine(1000, 3));
    expect(digitsIn(join(echoed(selcall, 0.02, 0.4), mix(sine(675, 2), sine(1240, 2)), sweep, ffsk))).toBe('');
  });
});
