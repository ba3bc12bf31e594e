import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CtcssDecoder } from '../../lib/signalling/ctcss/decoder';
import { RATE, decodeAll, fromDb, join, mix, noiseFor, seeded, silence, sine, tones } from '../support/signals';
import { LEVEL, START, TONES, composite, faded, highPass, inNoise, lowPass, story } from '../support/sub-audio';

const decode = (samples, options = {}, size = 4096) => decodeAll(new CtcssDecoder(options), samples, size);
const tone = (hz, seconds, phase = 0) => sine(hz, seconds, LEVEL, { phase });
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const reversed = (hz, degrees, seconds) => join(tone(hz, 1), tone(hz, seconds, 2 * Math.PI * (hz + degrees / 360)));

describe('naming', () => {
  test("names each of the 50 tones in the composite signal within the CMX883's 250 ms, and mostly within 110", () => {
    const random = seeded(1);
    const delays = TONES.map((hz) => {
      const events = decode(composite(tone(hz, 0.6, random.between(0, 7)), random));
      expect(story(events)).toEqual([`${hz} on`, `${hz} lost`]);
      return events[0].at - START;
    });
    expect(Math.max(...delays)).toBeLessThan(0.25);
    expect(median(delays)).toBeLessThan(0.11);
  });

  test('names 95% of tones within a second at -20 dB, and none wrongly', () => {
    const random = seeded(2);
    const quick = TONES.filter((hz) => {
      const opened = decode(inNoise(tone(hz, 1.5), -20, random)).filter(({ state }) => state === 'on');
      expect(opened.map((event) => event.hz)).toEqual(opened.length ? [hz] : []);
      return opened[0]?.at < START + 1;
    });
    expect(quick.length).toBeGreaterThanOrEqual(48);
  });

  test('measures the start, frequency, level and SNR', () => {
    const [on] = decode(inNoise(tone(141.5, 1), 0, seeded(3)));
    expect(on.hz).toBe(141.3);
    expect(Math.abs(on.measuredHz - 141.5)).toBeLessThan(0.7);
    expect(Math.abs(on.start - START)).toBeLessThan(0.01);
    expect(Math.abs(on.levelDb + 30.5)).toBeLessThan(1);
    expect(Math.abs(on.snrDb)).toBeLessThan(2);
  });

  test('names the all-call, and the maintenance tone only when asked for it', () => {
    const random = seeded(4);
    expect(story(decode(composite(tone(62.5, 1), random)))).toEqual(['62.5 on', '62.5 lost']);
    for (const snrDb of [30, -8, -16]) {
      const maintenance = inNoise(tone(64.7, 2), snrDb, random);
      expect(decode(maintenance)).toEqual([]);
      expect(story(decode(maintenance, { tone: [64.7] }))).toEqual(['64.7 on', '64.7 lost']);
    }
  });

  test.each([60, 134.4, 150, 164, 260])('opens for a custom %d Hz', (hz) => {
    expect(story(decode(composite(tone(hz, 1), seeded(5)), { tone: [hz] }))).toEqual([`${hz} on`, `${hz} lost`]);
  });

  test.each([[undefined, 1.1, 2.4], [0.5, 0.45, 1.8], [2.8, 2.7, 4.2]])('at a tolerance of %s, takes %d and refuses %d per cent off', (tolerancePercent, will, wont) => {
    const opens = (percent) => decode(inNoise(tone(107.2 * (1 + percent / 100), 1), 0, seeded(6)), { tone: [107.2], tolerancePercent }).length > 0;
    expect([will, -will, wont, -wont].map(opens)).toEqual([true, true, false, false]);
  });

  test('reports other tones only when asked, by their name or as measured', () => {
    const audio = inNoise(join(tone(100, 1), silence(0.5), tone(214.4, 1)), 30, seeded(7));
    expect(decode(audio, { tone: [88.5] })).toEqual([]);
    expect(story(decode(audio, { tone: [88.5], others: true }))).toEqual(['100 on', '100 lost', '214.4 on', '214.4 lost']);
  });

  test.each([[162.2, 167.9], [82.5, 79.7], [165.5, 167.9]])('never opens for %d Hz when set to %d, at any level', (sent, wanted) => {
    const random = seeded(8);
    for (const [amplitude, snrDb] of [[0.9, 80], [0.3, 20], [LEVEL, -8], [0.001, 0], [LEVEL, -16]]) {
      const signal = reversed(sent, 180, 0.18).map((x) => (x * amplitude) / LEVEL);
      expect(decode(inNoise(signal, snrDb, random, amplitude), { tone: [wanted] })).toEqual([]);
    }
  });

  test('ignores a tone below the floor, and closes when one sinks below it', () => {
    expect(decode(tone(123, 1), { floorDb: -28 })).toEqual([]);
    expect(story(decode(tones([[123, 1, 0.1], [123, 1, 0.02]]), { floorDb: -28 }))).toEqual(['123 on', '123 lost']);
  });
});

describe('holding and closing', () => {
  test.each([[120, 0.18], [180, 0.15], [180, 0.18], [240, 0.18]])('closes once, within 100 ms, on a %d° burst of %d s', (degrees, seconds) => {
    const random = seeded(degrees);
    for (const hz of TONES.filter((_, i) => i % 4 === 1)) {
      for (const snrDb of [60, -7.7]) {
        const events = decode(inNoise(reversed(hz, degrees, seconds), snrDb, random));
        expect(story(events)).toEqual([`${hz} on`, `${hz} reverse-burst`]);
        expect(events[1].at - START - 1).toBeLessThan(0.1);
      }
    }
  });

  test('stays open through a jump of phase when told to ignore reverse bursts', () => {
    expect(story(decode(reversed(123, 180, 1), { reverseBurst: false }))).toEqual(['123 on', '123 end']);
  });

  test.each([60, 10, -7.7])('stays open through a 100 ms fade at %d dB, whatever phase the tone returns in', (snrDb) => {
    const random = seeded(9);
    for (const hz of TONES.filter((_, i) => i % 2)) {
      const at = random.between(0.6, 0.7);
      for (const signal of [faded(tone(hz, 1.5), at, 0.1), join(tone(hz, at), silence(0.1), tone(hz, 0.8, random.between(0, 7)))]) {
        expect(story(decode(inNoise(signal, snrDb, random)))).toEqual([`${hz} on`, `${hz} lost`]);
      }
    }
  });

  test('stays open when a fade is filled with loud noise', () => {
    const random = seeded(10);
    for (const hz of [67, 123, 203.5]) {
      const crash = join(silence(0.7), noiseFor(-25, LEVEL, 0.1, random));
      expect(story(decode(inNoise(mix(faded(tone(hz, 1.5), 0.7, 0.1), crash), 20, random)))).toEqual([`${hz} on`, `${hz} lost`]);
    }
  });

  test.each([0, 100, 500])('closes a moment after a hold of %d ms', (holdMs) => {
    const [, off] = decode(inNoise(tone(123, 1), 10, seeded(11)), { holdMs });
    expect(1000 * (off.at - START - 1) - holdMs).toSatisfy((late) => late > 0 && late < 90);
  });

  test('opens out of, and closes into, the noise of an open squelch', () => {
    const random = seeded(12);
    for (const hz of [71.9, 131.8, 233.6]) {
      const hiss = () => noiseFor(-20, LEVEL, 1, random);
      const events = decode(join(hiss(), mix(tone(hz, 1), noiseFor(15, LEVEL, 1, random)), hiss()));
      expect(story(events)).toEqual([`${hz} on`, `${hz} lost`]);
      expect(events[0].at).toBeLessThan(1.25);
      expect(events[1].at).toBeLessThan(2.8);
    }
  });

  test.each([[88.5, 123], [165.5, 167.9], [254.1, 250.3], [100, 67]])('hands over from %d to %d Hz at one instant', (first, second) => {
    const random = seeded(13);
    const jumps = [0, 1, 2, 3, 4, 5].map((phase) => join(tone(first, 1), tone(second, 1, phase)));
    for (const signal of [tones([[first, 1], [second, 1]], { amplitude: LEVEL }), ...jumps]) {
      const events = decode(inNoise(signal, 10, random), { tone: [first, second] });
      expect(story(events)).toEqual([`${first} on`, `${first} changed`, `${second} on`, `${second} lost`]);
      expect(events[2].at).toBe(events[1].at);
    }
  });

  test('closes when a neighbour that is not allowed takes over, however long the hold', () => {
    const events = decode(inNoise(tones([[165.5, 1], [167.9, 2]], { amplitude: LEVEL }), 10, seeded(14)), { tone: [165.5], holdMs: 2000 });
    expect(story(events)).toEqual(['165.5 on', '165.5 changed']);
    expect(events[1].at - START).toBeLessThan(1.5);
  });
});

describe('real paths', () => {
  const hum = (hz, amplitude) => mix(...[1, 2, 3].map((n) => sine(n * hz, 2, amplitude / n ** 2)));
  const paths = {
    'de-emphasis': (x) => lowPass(x, 212),
    'pre-emphasis': (x) => highPass(x, 1000),
    'a small coupling capacitor': (x) => highPass(x, 150),
    'hard clipping': (x) => x.map((v) => Math.max(-LEVEL / 3, Math.min(LEVEL / 3, v))),
    'slow fading by 10 dB': (x) => x.map((v, i) => v * fromDb(5 * Math.sin((2 * Math.PI * i) / RATE))),
    'mains hum as strong as the tone': (x) => mix(x, hum(50, LEVEL)),
    'a jump of DC as the carrier arrives': (x) => x.map((v, i) => v + (i > START * RATE ? 0.2 : 0)),
  };

  test.each(Object.keys(paths))('holds a tone through %s', (name) => {
    const random = seeded(15);
    for (const snrDb of [25, -5]) {
      for (const hz of [77, 110.9, 167.9, 241.8]) {
        const events = decode(paths[name](inNoise(tone(hz, 2), snrDb, random)));
        expect(story(events), `${snrDb} dB`).toEqual([`${hz} on`, `${hz} lost`]);
        expect(events[0].at - START).toBeLessThan(0.7);
      }
    }
  });
});

describe('streams', () => {
  const audio = composite(join(reversed(123, 120, 0.18), silence(0.3), tone(88.5, 0.7)), seeded(16));
  const whole = decode(audio, {}, audio.length);

  test('gives the same events however the audio is cut', () => {
    expect(whole).toHaveLength(4);
    fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => {
      expect(decode(audio, {}, size)).toEqual(whole);
    }), { seed: 1, numRuns: 15, examples: [[1]] });
  });

  test('dates each event at the very sample that caused it', () => {
    const decoder = new CtcssDecoder();
    const emitted = [...audio].flatMap((_, i) => decoder.push(audio.subarray(i, i + 1)).map(() => i + 1));
    expect(emitted).toEqual(whole.map(({ at }) => Math.round(at * RATE)));
  });

  test.each([[-30, 0], [10, 0], [-20, 0.5]])('decides the same at a gain of %d dB with a DC of %d', (gainDb, dc) => {
    const timeline = (events) => events.map(({ hz, state, at }) => [hz, state, at]);
    expect(timeline(decode(audio.map((x) => x * fromDb(gainDb) + dc)))).toEqual(timeline(whole));
  });

  test('warns of a feed with no sub-audio band, and of no other', () => {
    const warningFor = (samples) => {
      const decoder = new CtcssDecoder();
      decoder.push(samples);
      return decoder.warning;
    };
    const hiss = noiseFor(0, 0.1, 4, seeded(17));
    const filtered = highPass(highPass(highPass(hiss, 300), 300), 300);
    expect(warningFor(filtered)).toBe('no sub-audio band');
    expect([hiss, silence(4), join(filtered, tone(123, 1))].map(warningFor)).toEqual([undefined, undefined, undefined]);
  });
});
