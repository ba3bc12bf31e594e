import { expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { DcsEncoder } from '../../lib/signalling/dcs/encoder';
import { DCS_ENCODE_FIELDS } from '../../lib/signalling/dcs/fields';
import { DcsGenerator } from '../../lib/signalling/dcs/generator';
import { RATE, amplitudeAt, frequencyOf, processAll, silence } from '../support/signals';
import { wordOf } from '../support/sub-audio';

const send = (settings, seconds) => processAll(new DcsEncoder(readSettings(DCS_ENCODE_FIELDS, settings)), silence(seconds));

/** Reads one repeat of a word at 134.4 bit/s, bit 0 first, near the end of each bit. */
const wordAt = (samples, repeat, bits, rate = RATE) => Array.from({ length: bits })
  .reduce((word, _, bit) => word | (Number(samples[Math.round(((repeat * bits + bit + 0.9) * rate) / 134.4)] > 0) << bit), 0);

test.each([[undefined, wordOf('023'), 23], ['754', wordOf('754'), 23], ['023I', wordOf('023') ^ 0x7fffff, 23], ['0xA5C3F0/24', 0xa5c3f0, 24]])(
  'sends %s bit 0 first with a one positive, and keeps time for ten seconds', (code, word, bits) => {
    const sent = send({ code }, 10);
    expect([0, 54].map((repeat) => wordAt(sent, repeat, bits))).toEqual([word, word]);
  });

test('has its set peak, and stays 40 dB below that in the voice band', () => {
  const sent = send({ levelDb: -20 }, 1).subarray(0, RATE);
  expect(Math.max(...sent)).toBeCloseTo(0.1, 4);
  const lines = Array.from({ length: 200 }, (_, i) => amplitudeAt(sent, ((52 + i) * 134.4) / 23));
  expect(Math.hypot(...lines)).toBeLessThan(0.001);
});

test('ends with 180 ms of a clean 134.4 Hz tone, and fades out', () => {
  const sent = send({}, 1);
  const tone = sent.subarray(1.015 * RATE, 1.18 * RATE);
  expect(Math.abs(frequencyOf(tone) - 134.4)).toBeLessThan(0.13);
  expect(amplitudeAt(tone, 3 * 134.4)).toBeLessThan(0.01 * amplitudeAt(tone, 134.4));
  expect(sent.at(-1)).toBeCloseTo(0, 9);
  expect(send({ turnOffMs: 0 }, 1)).toHaveLength(sent.length - 0.18 * RATE);
});

test('starts, changes word and level, turns off and stops without a click, at any rate', () => {
  const generator = new DcsGenerator(48000);
  const sent = new Float32Array(40000);
  const actions = [
    () => generator.start({ word: wordOf('023'), bits: 23 }, 0.5), () => generator.start({ word: 0xa5c3f0, bits: 24 }, 0.2),
    () => generator.turnOff(0.5), () => generator.stop(),
  ];
  actions.forEach((act, i) => (act(), generator.addTo(sent.subarray(10000 * i, 10000 * (i + 1)))));
  expect(wordAt(sent, 0, 23, 48000)).toBe(wordOf('023'));
  expect(sent.reduce((most, x, i) => Math.max(most, Math.abs(x - (sent[i - 1] ?? 0))), 0)).toBeLessThan((1.01 * 0.5 * 2 * Math.PI * 134.4) / 48000);
});
