import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dcsPattern, parseDcsCode } from '../../lib/signalling/dcs/codes';
import { DcsDecoder } from '../../lib/signalling/dcs/decoder';
import { RATE, decodeAll, fromDb, join, mix, noiseFor, seeded, silence, sine } from '../support/signals';
import { LEVEL, START, TABLE_22, composite, faded, highPass, inNoise, lowPass, nrz, story, wordOf } from '../support/sub-audio';

const decode = (samples, options = {}, size = 4096) => decodeAll(new DcsDecoder(options), samples, size);
const told = (code, options = {}) => ({ code: parseDcsCode(code), ...options });
const turnOff = sine(134.4, 0.18, LEVEL);
const SOME = TABLE_22.filter((_, i) => i % 8 === 0);

/** NRZ has the power of a sine this much higher. */
const AS_SINE = LEVEL * Math.SQRT2;

describe('naming', () => {
  test('names every code in the composite signal within 400 ms, and closes once on its turn-off tone', () => {
    const random = seeded(1);
    for (const { code, word } of TABLE_22) {
      const signal = nrz(word, 0.6, { baud: random.between(134, 134.8), firstBit: Math.floor(random.between(0, 23)) });
      const events = decode(composite(join(signal, turnOff), random, AS_SINE));
      expect(story(events)).toEqual([`${code} on`, `${code} turn-off`]);
      expect(events[0].at - START).toBeLessThan(0.4);
      expect(events[1].at - START - 0.6).toBeLessThan(0.15);
    }
  });

  test('names and holds codes at -15 dB', () => {
    const random = seeded(2);
    for (const { code, word } of SOME) {
      const events = decode(inNoise(nrz(word, 3), -15, random, AS_SINE));
      expect(events.filter(({ state }) => state === 'on').map((event) => event.code)).toEqual([code]);
      expect(events[1].at).toBeGreaterThan(START + 3);
    }
  });

  test('measures the level and SNR', () => {
    const [on] = decode(inNoise(nrz(wordOf('245'), 1), -5, seeded(3), AS_SINE));
    expect(Math.abs(on.levelDb + 30.5)).toBeLessThan(2);
    expect(Math.abs(on.snrDb + 5)).toBeLessThan(3);
  });

  test('opens for 047 when set to 023 inverted, which is the same signal', () => {
    const audio = nrz(wordOf('047'), 1);
    expect(decode(audio, told('023I'))[0]).toMatchObject({ state: 'on', code: '047', invertedCode: '023' });
    expect(decode(audio, told('023N'))).toEqual([]);
    expect(story(decode(nrz(~wordOf('023'), 1), told('D047N')))).toEqual(['047 on', '047 end']);
  });

  test('opens for no other code than its own', () => {
    const others = TABLE_22.filter(({ code }) => code !== '023').map(({ word }) => nrz(word, 0.8));
    expect(decode(inNoise(join(...others), 0, seeded(4)), told('023'))).toEqual([]);
  });

  test.each([[23, 0x12d4a7], [24, 0xa5c3f0]])('follows a raw word of %d bits, in its own polarity only', (bits, word) => {
    const audio = composite(nrz(word, 2, { bits }), seeded(5), AS_SINE);
    expect(decode(audio, { code: dcsPattern(word, bits) }).map(({ state }) => state)).toEqual(['on', 'off']);
    expect(decode(audio, { code: dcsPattern(word, bits, true) })).toEqual([]);
  });

  test('opens for a chosen code with up to three wrong bits, but does not guess an unknown one', () => {
    const random = seeded(6);
    for (const { code, word } of SOME) {
      const places = [0, 6, 12, 18].map((from) => 1 << Math.floor(random.between(from, from + 5)));
      const withErrors = (count) => inNoise(nrz(places.slice(0, count).reduce((sum, bit) => sum ^ bit, word), 2), 5, random);
      for (const count of [1, 2, 3]) {
        expect(story(decode(withErrors(count), told(code)))).toEqual([`${code} on`, `${code} lost`]);
        expect(decode(withErrors(count), told(code, { maxBitErrors: count - 1 }))).toEqual([]);
        expect(decode(withErrors(count))).toEqual([]);
      }
      expect(decode(withErrors(4), told(code))).toEqual([]);
    }
  });

  test('holds a chosen code whose three wrong bits move from word to word', () => {
    const random = seeded(7);
    for (const { code, word } of SOME) {
      const words = Array.from({ length: 20 }, () => [0, 8, 16].reduce((sum, from) => sum ^ (1 << Math.floor(random.between(from, from + 7))), word));
      expect(story(decode(nrz(word, 3, { wordAt: (repeat) => words[repeat] }), told(code)))).toEqual([`${code} on`, `${code} end`]);
    }
  });

  test('ignores a code below the floor', () => {
    expect([-27, -34].map((floorDb) => decode(nrz(wordOf('023'), 1), { floorDb }).length)).toEqual([0, 2]);
  });
});

describe('holding and closing', () => {
  test.each([60, -7.7])('stays open through a 100 ms fade at %d dB, even if the word starts afresh', (snrDb) => {
    const random = seeded(8);
    for (const { code, word } of SOME) {
      for (const signal of [faded(nrz(word, 2), 0.8, 0.1), join(nrz(word, 0.8), silence(0.1), nrz(word, 1))]) {
        expect(story(decode(inNoise(signal, snrDb, random, AS_SINE)))).toEqual([`${code} on`, `${code} lost`]);
      }
    }
  });

  test.each([100, 200, 400])('closes a moment after a hold of %d ms', (holdMs) => {
    const [, off] = decode(inNoise(nrz(wordOf('023'), 1), 10, seeded(9)), { holdMs });
    expect(1000 * (off.at - START - 1) - holdMs).toSatisfy((late) => late > 0 && late < 90);
  });

  test('opens out of, and closes into, the noise of an open squelch', () => {
    const random = seeded(10);
    for (const { code, word } of SOME) {
      const hiss = () => noiseFor(-20, LEVEL, 1.5, random);
      const events = decode(join(hiss(), nrz(word, 1), hiss()));
      expect(story(events)).toEqual([`${code} on`, `${code} lost`]);
      expect(events[0].at).toBeLessThan(1.95);
      expect(events[1].at).toBeLessThan(3.5);
    }
  });

  test('hands over from one code to another at one instant, and closes for one that is not chosen', () => {
    for (const { code, word } of SOME.slice(1)) {
      const audio = inNoise(join(nrz(wordOf('023'), 1.027), nrz(word, 1.5)), 10, seeded(11));
      const events = decode(audio);
      expect(story(events)).toEqual(['023 on', '023 changed', `${code} on`, `${code} lost`]);
      expect(events[2].at).toBe(events[1].at);
      expect(decode(audio, told('023'))[1].at).toBeLessThan(START + 1.8);
    }
  });

  test('takes the turn-off tone for a mere loss when told to ignore it', () => {
    expect(story(decode(inNoise(join(nrz(wordOf('023'), 1), turnOff), 10, seeded(12)), { turnOff: false }))).toEqual(['023 on', '023 lost']);
  });

  test.each([133.9, 134.9])('keeps time with %d bits a second for half a minute', (baud) => {
    expect(story(decode(composite(nrz(wordOf('606'), 30, { baud }), seeded(13), AS_SINE)))).toEqual(['606 on', '606 lost']);
  });
});

describe('real paths', () => {
  const paths = {
    'DC three times the signal': (x) => x.map((v) => v + 3 * LEVEL),
    'a jump of DC as the carrier arrives': (x) => x.map((v, i) => v + (i > START * RATE ? 3 * LEVEL : 0)),
    'a 5 Hz coupling capacitor': (x) => highPass(x, 5),
    'a 20 Hz coupling capacitor': (x) => highPass(x, 20),
    'a 50 Hz coupling capacitor': (x) => highPass(x, 50),
    'two 10 Hz coupling capacitors': (x) => highPass(highPass(x, 10), 10),
    'de-emphasis': (x) => lowPass(x, 212),
    'a low-pass filter at 60 Hz': (x) => lowPass(x, 60),
    'hard clipping': (x) => x.map((v) => Math.max(-LEVEL / 3, Math.min(LEVEL / 3, v))),
    'slow fading by 10 dB': (x) => x.map((v, i) => v * fromDb(5 * Math.sin((2 * Math.PI * i) / RATE))),
    'mains hum 10 dB down': (x) => mix(x, sine(50, 3, AS_SINE * fromDb(-10))),
  };

  test.each(Object.keys(paths))('holds a code through %s', (name) => {
    const random = seeded(14);
    for (const snrDb of [25, -5]) {
      for (const { code, word } of SOME) {
        const events = decode(paths[name](inNoise(join(nrz(word, 2), turnOff), snrDb, random, AS_SINE)));
        expect(story(events), `${snrDb} dB`).toEqual([`${code} on`, `${code} turn-off`]);
        expect(events[0].at - START).toBeLessThan(1);
      }
    }
  });
});

describe('streams', () => {
  const audio = composite(join(nrz(wordOf('023'), 0.7), turnOff, silence(0.4), nrz(wordOf('754'), 0.7)), seeded(15), AS_SINE);
  const whole = decode(audio, {}, audio.length);

  test('gives the same events however the audio is cut', () => {
    expect(whole).toHaveLength(4);
    fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => {
      expect(decode(audio, {}, size)).toEqual(whole);
    }), { seed: 1, numRuns: 15, examples: [[1]] });
  });

  test('dates each event at the very sample that caused it', () => {
    const decoder = new DcsDecoder();
    const emitted = [...audio].flatMap((_, i) => decoder.push(audio.subarray(i, i + 1)).map(() => i + 1));
    expect(emitted).toEqual(whole.map(({ at }) => Math.round(at * RATE)));
  });

  test.each([[-30, 0], [10, 0], [-20, 0.5]])('decides the same at a gain of %d dB with a DC of %d', (gainDb, dc) => {
    const timeline = (events) => events.map(({ code, state, at }) => [code, state, at]);
    expect(timeline(decode(audio.map((x) => x * fromDb(gainDb) + dc)))).toEqual(timeline(whole));
  });
});
