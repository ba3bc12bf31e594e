import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { CtcssDecoder } from '../../lib/signalling/ctcss/decoder';
import { DcsDecoder } from '../../lib/signalling/dcs/decoder';
import { voiced } from '../support/channel';
import { need } from '../support/programs';
import { RATE, decodeAll, fromS16, join, mix, noiseFor, seeded, silence, sine } from '../support/signals';
import { LEVEL, START, TABLE_22, TONES, highPass, inNoise, lowPass, nrz, story } from '../support/sub-audio';

const ctcss = (samples) => story(decodeAll(new CtcssDecoder(), samples, 4096));
const dcs = (samples) => story(decodeAll(new DcsDecoder(), samples, 4096));
const both = (samples) => [...ctcss(samples), ...dcs(samples)];
const harmonics = (hz, seconds, levelOf) => mix(...[1, 2, 3, 4, 5, 6, 7, 8].map((n) => sine(n * hz, seconds, 0.1 * levelOf(n), { phase: n * n })));

describe('neither CTCSS nor DCS opens for', () => {
  test('ten minutes of noise from an open squelch', () => {
    expect(both(noiseFor(0, 0.4, 600, seeded(1)))).toEqual([]);
  });

  test('rumble, and noise that comes in crashes', () => {
    const random = seeded(2);
    const hiss = noiseFor(0, 0.4, 60, random);
    const crashes = Array.from({ length: 150 }, () => [noiseFor(0, 0.4, random.between(0.002, 0.3), random), silence(random.between(0.02, 0.4))]);
    expect([lowPass(hiss, 30), lowPass(lowPass(highPass(hiss, 100), 150), 150), join(...crashes.flat())].flatMap(both)).toEqual([]);
  });

  test.each([50, 60])('hum and buzz from %d Hz mains', (hz) => {
    const shapes = [(n) => 1 / n, (n) => (n % 2) / n, (n) => (n % 2 ? 0 : 3 / (n * n - 1)), (n) => (n % 2 ? 0 : 2 / n)];
    expect(shapes.flatMap((shape) => both(inNoise(harmonics(hz, 3, shape), 20, seeded(3))))).toEqual([]);
  });

  test('sustained bass notes', () => {
    const notes = Array.from({ length: 24 }, (_, step) => harmonics(65.41 * 2 ** (step / 12), 0.8, (n) => 1 / n ** 1.5));
    expect(both(inNoise(join(...notes), 30, seeded(4)))).toEqual([]);
  });

  test('a note that dies away, or one with a strong octave, under other sound', () => {
    const notes = [voiced(1, () => 233.6, (t) => 0.05 * Math.exp(-1.3 * t)), voiced(1, () => 232, () => 0.05, [0.35])];
    const other = voiced(1, (t) => 560 + 30 * Math.sin(20 * t), () => 0.05);
    expect(notes.flatMap((note) => ctcss(inNoise(mix(note, other), 15, seeded(4))))).toEqual([]);
  });

  test.each([134.4, 300, 512])('a preamble and random data at %d baud', (baud) => {
    const random = seeded(5);
    const words = Array.from({ length: 1000 }, (_, i) => (i < 24 ? 0xaaaaaa : Math.floor(random.between(0, 2 ** 24))));
    const data = nrz(0, 30, { bits: 24, baud, level: 0.2, wordAt: (repeat) => words[baud === 512 ? repeat : repeat + 24] });
    expect(both(inNoise(data, 20, random))).toEqual([]);
  });

  test('paging tones that would alias, and the products of distorted DTMF', () => {
    const pages = [877, 900, 1100, 1123, 1900].map((hz) => join(sine(hz, 1, 0.9), silence(0.2)));
    const keys = [[697, 1209], [770, 1336], [852, 1477]].map((pair) => mix(...pair.map((hz) => sine(hz, 1.5, 0.5))).map((x) => Math.tanh(2 * x)));
    expect([...pages, ...keys].flatMap(both)).toEqual([]);
  });
});

test('no DCS code, nor its turn-off tone, is taken for CTCSS', () => {
  const random = seeded(6);
  const calls = TABLE_22.map(({ word }) => inNoise(join(nrz(word, 1.2), sine(134.4, 0.2, LEVEL)), random.pick([40, -5, -15]), random));
  expect(ctcss(join(...calls))).toEqual([]);
});

test('no CTCSS tone is taken for DCS', () => {
  const random = seeded(7);
  expect([40, -5].flatMap((snrDb) => dcs(join(...TONES.map((hz) => inNoise(sine(hz, 1.5, LEVEL), snrDb, random)))))).toEqual([]);
});

describe('where the sub-audio band has held other sound', () => {
  // Nearly pure and gliding, as a hum through the nose is.
  const syllables = (random) => Array.from({ length: 8 }, () => {
    const [hz, slope] = [random.between(130, 230), random.pick([-1, 1])];
    return join(voiced(0.2, (t) => hz * (1 + slope * t), () => LEVEL), silence(0.1));
  });
  const heard = (...parts) => decodeAll(new CtcssDecoder(), inNoise(join(...parts), 5, seeded(9)));

  test('a moment on a tone does not open after a voice, though it would alone', () => {
    const moment = sine(203.5, 0.15, LEVEL);
    expect(story(heard(moment))).toEqual(['203.5 on', '203.5 lost']);
    for (const seed of [1, 2, 3]) expect(heard(...syllables(seeded(seed)), moment)).toEqual([]);
  });

  test('a lasting tone after a voice opens within 300 ms', () => {
    const events = heard(...syllables(seeded(1)), sine(203.5, 1, LEVEL));
    expect(story(events)).toEqual(['203.5 on', '203.5 lost']);
    expect(events[0].at - START - 8 * 0.3).toBeLessThan(0.3);
  });

  test('a tone after a tune must outlast a note', () => {
    const bass = [87.3, 130.8, 196, 164.8].map((hz) => harmonics(hz, 0.8, (n) => 0.3 / n));
    expect(heard(...bass, sine(233.6, 1.5, LEVEL))).toEqual([]);
    expect(story(heard(...bass, sine(233.6, 3, LEVEL)))).toEqual(['233.6 on', '233.6 lost']);
  });

  test('the tones of earlier users do not slow the next', () => {
    const events = heard(...[88.5, 131.8, 162.2, 203.5, 107.2].flatMap((hz) => [sine(hz, 0.6, LEVEL), silence(0.4)]));
    const delays = events.filter(({ state }) => state === 'on').map(({ at }, i) => at - START - i);
    expect(delays).toHaveLength(5);
    expect(Math.max(...delays)).toBeLessThan(0.13);
  });
});

test.each([241.8, 250.3, 254.1])('a voice that wanders about %d Hz does not open alone, nor delay that tone past 350 ms', (hz) => {
  for (const phase of [0, 2, 4]) {
    const voice = voiced(1, (t) => hz * (1 + 0.02 * Math.sin(phase + 11 * t)), () => LEVEL / 4, [16, 12, 8, 4]);
    expect(ctcss(inNoise(voice, 3, seeded(10)))).toEqual([]);
    const [event] = decodeAll(new CtcssDecoder(), inNoise(mix(voice, sine(hz, 1, LEVEL)), 3, seeded(10)));
    expect(event).toMatchObject({ hz, state: 'on' });
    expect(event.at - START).toBeLessThan(0.35);
  }
});

describe('speech from espeak-ng', () => {
  const TEXT = 'Engine nine, medic one, we are moving now. No one knew my name on Moon Lane.';
  function speak(context, voice, pitch, range, filter = []) {
    const [espeak, sox] = need(context, 'espeak-ng', 'sox');
    const wav = execFileSync(espeak, ['-m', '-v', voice, '-p', `${pitch}`, '--stdout', `<speak><prosody range="${range}">${TEXT}</prosody></speak>`]);
    return fromS16(execFileSync(sox, ['-V0', '-D', '-t', 'wav', '-', '-t', 's16', '-r', `${RATE}`, '-', 'vol', '0.5', ...filter], { input: wav }));
  }
  const VOICE_FILTER = ['highpass', '300', 'highpass', '300', 'highpass', '300', 'highpass', '300'];

  test('opens nothing at any pitch, lively or monotone, filtered or not', (context) => {
    for (const [voice, pitch] of [['en', 20], ['en', 50], ['en', 85], ['en+f2', 30], ['en+f2', 60], ['en+f4', 70]]) {
      for (const range of [0, 50]) expect([[], VOICE_FILTER].flatMap((filter) => both(speak(context, voice, pitch, range, filter)))).toEqual([]);
    }
  });

  test('neither delays a tone past 350 ms nor talks it down', (context) => {
    const voice = speak(context, 'en', 50, 50, VOICE_FILTER);
    for (const hz of TONES.filter((_, i) => i % 5 === 4)) {
      const events = decodeAll(new CtcssDecoder(), inNoise(mix(voice, sine(hz, voice.length / RATE, LEVEL)), 2, seeded(8)));
      expect(story(events)).toEqual([`${hz} on`, `${hz} lost`]);
      expect(events[0].at - START).toBeLessThan(0.35);
    }
  });
});
