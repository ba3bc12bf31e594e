import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { asMp3, overFm } from '../../bench/signals/channels';
import { clipped, deEmphasised, echoed, noisy, scaled, spoken, voiced } from '../support/channel';
import { need } from '../support/programs';
import { RATE, fromDb, join, mix, seeded, silence, sine, tones } from '../support/signals';
import { LEVEL, decode, decoder, expectPages, isPage, padded, sent } from './support';

const [A, B] = [600.9, 1357.6];
const PAGE = sent([A, 1], [B, 3]);

describe('a page', () => {
  test('is reported while B still sounds, with its start, level and SNR', () => {
    const [event, ...rest] = decode(noisy(PAGE, 10, LEVEL, seeded(1)));
    expect(rest).toEqual([]);
    expect(event).toMatchObject({ type: 'two-tone', a: A, b: B });
    expect(event.start).toBeCloseTo(0.6, 1);
    expect(event.at).toBeLessThan(0.6 + 1 + 2);
    expect(event.levelDb).toBeCloseTo(-12, 0);
    expect(Math.abs(event.snrDb - 10)).toBeLessThan(2);
  });

  test('is measured within 0.3% anywhere from 280 to 3500 Hz', () => {
    const hz = fc.integer({ min: 280, max: 3500 });
    fc.assert(fc.property(hz, hz, fc.integer({ min: 0, max: 1024 }), (a, b, lead) => {
      fc.pre(Math.abs(a / b - 1) > 0.025);
      expectPages(decode(padded(tones([[a, 1], [b, 3]]), lead / RATE)), [[a, b]]);
    }), { seed: 1, numRuns: 40, examples: [[280, 3500, 0], [3500, 280, 0]] });
  });

  test('carries its cap code in the chosen plan, and none if it has none', () => {
    expect(decode(sent([600.9, 1], [788.5, 3]))[0].capCode).toBe('216');
    expect(decode(sent([787.5, 1], [802.5, 1.5]), { plan: 'ge' })[0].capCode).toBe('GE123');
    expect(decode(PAGE)[0]).not.toHaveProperty('capCode');
  });

  test('gives the same event however the stream is cut', () => {
    const audio = noisy(sent([A, 1], [B, 3], [950, 3]), -5, LEVEL, seeded(2));
    const whole = decode(audio, {}, audio.length);
    expect(whole).toHaveLength(2);
    fc.assert(fc.property(fc.integer({ min: 1, max: 9000 }), (size) => void expect(decode(audio, {}, size)).toEqual(whole)),
      { seed: 1, numRuns: 12, examples: [[1], [160], [4097]] });
  });

  test('is the same 40 dB quieter on DC a hundred times its size, and is ignored below the floor', () => {
    const audio = noisy(PAGE, 0, LEVEL, seeded(3));
    const [loud] = decode(audio);
    const [quiet] = decode(scaled(audio, 0.01, 0.25));
    expect(quiet).toEqual({ ...loud, levelDb: expect.closeTo(loud.levelDb - 40, 0) });
    expect(decode(scaled(audio, 0.01), { floorDb: -45 })).toEqual([]);
  });

  test.each([[-17, 39], [-20, 38]])('at %d dB is decoded at least %d times in 40, and never wrongly', (snrDb, least) => {
    const random = seeded(4);
    let right = 0;
    for (let trial = 0; trial < 40; trial++) {
      const a = 330 * 7 ** random.between(0, 1);
      const page = [a, a * random.between(1.03, 1.5)];
      const events = decode(noisy(sent([page[0], 1], [0, random.pick([0, 0.25])], [page[1], 3]), snrDb, LEVEL, random));
      expect(events.filter((event) => !isPage(event, page))).toEqual([]);
      right += events.length;
    }
    expect(right).toBeGreaterThanOrEqual(least);
  });

  const hum = voiced(6, () => 60, () => 0.1, Array.from({ length: 20 }, (_, n) => 1 / (n + 2)));
  test.each([
    ['B drifts by 10 Hz', padded(join(sine(A, 1), voiced(3, (t) => B - 3 + (10 * t) / 3)))],
    ['A overlaps B by 100 ms', mix(sent([A, 1.1]), sent([0, 1], [B, 3]))],
    ['a quarter of a second parts the tones', sent([A, 1], [0, 0.25], [B, 3])],
    ['each tone has a 100 ms dropout', sent([A, 0.5], [0, 0.1], [A, 0.4], [B, 1], [0, 0.1], [B, 1.9])],
    ['a late squelch leaves 0.4 s of A', sent([A, 0.4], [B, 3])],
    ['B is 20 dB below A', sent([A, 1], [B, 3, LEVEL / 10])],
    ['it is clipped square', clipped(PAGE, 0.03)],
    ['it echoes', echoed(echoed(PAGE, 0.037, 0.5), 0.21, 0.4)],
    ['it is de-emphasised with its noise', deEmphasised(noisy(PAGE, -12, LEVEL, seeded(5)))],
    ['it lies over hum, CTCSS and a whine', mix(PAGE, hum, sine(203.5, 6, 0.1), sine(2210, 6, 0.05))],
    ['it comes through a fading FM channel', overFm(PAGE, { deviationHz: 4000, carrierDb: 8.6, dopplerHz: 5 }, seeded(6))],
    ['a vocoder makes it waver', padded(voiced(4, (t) => (t < 1 ? A : B) + 2 * Math.sin(20 * t)))],
    ['an alert warble runs into it', sent(...Array.from({ length: 8 }, (_, i) => [i % 2 ? 800 : 1500, 0.25]), [A, 1], [B, 3])],
    ['it fills the stream', tones([[A, 1], [B, 3]])],
  ])('is one page when %s', (_, audio) => expectPages(decode(audio), [[A, B]]));

  test('is decoded 30 dB below the speech before it, and under speech as loud as itself', (context) => {
    need(context, 'espeak-ng', 'sox');
    const speech = scaled(spoken('m3', 50), 0.17);
    expectPages(decode(join(speech.subarray(0, 3 * RATE), tones([[A, 1], [B, 3]], { amplitude: LEVEL * fromDb(-30) }))), [[A, B]]);
    expectPages(decode(mix(PAGE, speech)), [[A, B]]);
  });

  test('survives 16 kbit/s MP3', (context) => {
    need(context, 'ffmpeg');
    expectPages(decode(asMp3(noisy(PAGE, 5, LEVEL, seeded(7)), 'ffmpeg')), [[A, B]]);
  });

  test.each([[1500, 1520], [3020, 3000], [288.5, 296.5], [967.5, 952.5]])('of %d and %d Hz keeps its tones apart', (a, b) => {
    expectPages(decode(sent([a, 1], [b, 3])), [[a, b]]);
  });

  test.each([[400, 1200], [1200, 400]])('of %d and %d Hz is decoded when clipping puts one on the other', (a, b) => {
    expectPages(decode(clipped(sent([a, 1], [b, 3]), 0.08)), [[a, b]]);
  });
});

describe('stacked pages', () => {
  test('with no gaps never pair one B with the next A', () => {
    const pages = [[A, B], [707.3, 1122.5], [1433.4, 510.5]];
    expectPages(decode(sent(...pages.flatMap(([a, b]) => [[a, 1], [b, 3]]))), pages);
  });

  test.each([0, 0.2, 1])('600/634 then 634/600, %d s apart, come in order', (gap) => {
    expectPages(decode(sent([600, 1], [634, 3], [0, gap], [634, 1], [600, 3])), [[600, 634], [634, 600]]);
  });

  test('may repeat', () => expectPages(decode(sent([A, 1], [B, 3], [A, 1], [B, 3])), [[A, B], [A, B]]));

  test('may have group calls among them', () => {
    expectPages(decode(sent([950, 8], [A, 1], [B, 3], [1250, 8])), [[950], [A, B], [1250]]);
  });

  test('that are joined during a B do not pair it with the next A', () => {
    expectPages(decode(tones([[950, 1.2], [A, 1], [B, 3]])), [[A, B]]);
    expectPages(decode(tones([[950, 3], [A, 1], [B, 3]])).filter(({ type }) => type === 'two-tone'), [[A, B]]);
  });
});

describe('timings', () => {
  const TIMINGS = [
    ['qc2', 1, 0, 3], ['qc2-tone-only', 0.4, 0, 0.8], ['qc2-battery-saver', 2.7, 0, 0.8], ['ge', 1, 0, 1.5],
    ['reach-slow', 2, 0.025, 0.7], ['plectron-slow', 3, 0, 0.25], ['plectron-fast', 0.75, 0, 0.25],
  ];

  test.each(TIMINGS)('%s is decoded at 0 dB, named or not, alone or stacked', (timing, a, gap, b) => {
    const pages = [[A, B], [707.3, 1122.5], [1433.4, 510.5]];
    const steps = pages.flatMap(([first, second]) => [[first, a], [0, gap], [second, b]]);
    for (const settings of [{}, { timing }]) {
      expectPages(decode(noisy(sent(...steps.slice(0, 3)), 0, LEVEL, seeded(1)), settings), [[A, B]]);
      expectPages(decode(noisy(sent(...steps), 0, LEVEL, seeded(2)), settings), pages);
    }
  });

  test.each([0.25, 3])('Plectron slow with %d s of B is decoded wherever it falls in a block', (b) => {
    for (let lead = 0; lead < 0.128; lead += 0.008) expectPages(decode(padded(tones([[A, 3], [B, b]]), 0.5 + lead)), [[A, B]]);
  });

  test('Reach fast is decoded only when named', () => {
    const audio = sent([1980, 0.15], [0, 0.025], [1177, 0.15]);
    expectPages(decode(audio, { timing: 'reach-fast' }), [[1980, 1177]]);
    expect(decode(audio)).toEqual([]);
  });

  test('a named timing refuses the others, and lengths of its own can be set', () => {
    expect(decode(sent([A, 0.4], [B, 0.8]), { timing: 'qc2' })).toEqual([]);
    expect(decode(sent([A, 1], [B, 1.5]), { timing: 'qc2' })).toEqual([]);
    expectPages(decode(sent([A, 5], [B, 0.5]), { aMs: 5000, bMs: 500 }), [[A, B]]);
  });
});

describe('a long tone', () => {
  test.each([2.5, 3, 8, 30])('of %d s is reported once, within 5 s', (seconds) => {
    const events = decode(sent([950, seconds]));
    expectPages(events, [[950]]);
    expect(events[0].at - events[0].start).toBeLessThan(5);
  });

  test('must last as long as is set', () => {
    expect(decode(sent([950, 2.3]))).toEqual([]);
    expectPages(decode(sent([950, 1.5]), { longToneMs: 1400 }), [[950]]);
    expect(decode(sent([950, 4]), { longToneMs: 5000 })).toEqual([]);
  });

  test('that is faint is reported once it has ended', () => expectPages(decode(sent([950, 8, 0.003])), [[950]]));

  test('that is broken for half a second is reported once', () => {
    expectPages(decode(sent([950, 4], [0, 0.5], [950, 3.5])), [[950]]);
  });

  test('is not made of a B whose A was lost on the way', () => {
    const block = decoder();
    block.push(silence(1));
    block.markLost(RATE);
    expect([...block.push(join(silence(1), sine(B, 3), silence(2))), ...block.end()]).toEqual([]);
  });
});
