import { expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { CtcssEncoder } from '../../lib/signalling/ctcss/encoder';
import { CTCSS_ENCODE_FIELDS } from '../../lib/signalling/ctcss/fields';
import { CtcssGenerator } from '../../lib/signalling/ctcss/generator';
import { CTCSS } from '../../lib/signalling/ctcss/scheme';
import { RATE, amplitudeAt, frequencyOf, join, mix, processAll, readAll, rms, silence, sine, toDb } from '../support/signals';

const encoder = (settings = {}) => new CtcssEncoder(readSettings(CTCSS_ENCODE_FIELDS, settings));
const part = (samples, from, to) => samples.subarray(Math.round(from * RATE), Math.round(to * RATE));
const steepest = (samples) => samples.reduce((most, x, i) => Math.max(most, Math.abs(x - (samples[i - 1] ?? 0))), 0);

test.each([60, 88.5, 254.1])('sends %d Hz within 0.1%, at its level and with under 1% of distortion', (tone) => {
  const steady = part(processAll(encoder({ tone, levelDb: -20 }), silence(2.1)), 0.1, 2.1);
  expect(Math.abs(frequencyOf(steady) / tone - 1)).toBeLessThan(0.001);
  expect(amplitudeAt(steady, tone)).toBeCloseTo(0.1, 3);
  expect(Math.hypot(...[2, 3, 4, 5].map((n) => amplitudeAt(steady, n * tone)))).toBeLessThan(0.001);
});

test.each([[120, 0.18], [180, 0.15], [240, 0.18]])('ends with a %d° burst of %d s', (degrees, seconds) => {
  const sent = processAll(encoder({ tone: 100, reverseBurst: degrees }), silence(1));
  const burst = sine(100, seconds, 0.1, { phase: (degrees * Math.PI) / 180 });
  expect(rms(part(sent, 1.02, 1 + seconds).map((x, i) => x - burst[i + 160]))).toBeLessThan(0.001);
  expect(sent.length / RATE - 1 - seconds).toBeLessThan(0.025);
});

test('starts, changes tone, level and phase, and stops without a click, at any rate', () => {
  const generator = new CtcssGenerator(48000);
  const actions = [() => generator.start(100, 0.5), () => generator.start(123, 0.2), () => generator.shiftPhase(180), () => generator.stop()];
  const sent = join(...actions.map((act) => {
    const out = new Float32Array(5011);
    act();
    generator.addTo(out);
    return out;
  }));
  expect(steepest(sent)).toBeLessThan((1.1 * 0.5 * 2 * Math.PI * 123) / 48000);
  expect(sent.at(-1)).toBe(0);
});

test('passes the voice band unchanged, and keeps voice 33 dB out of the sub-audio band', () => {
  const sent = part(processAll(encoder(), mix(sine(1000, 1), sine(240, 1))), 0.3, 1);
  expect(Math.abs(toDb(amplitudeAt(sent, 1000) / 0.25))).toBeLessThan(0.5);
  expect(toDb(amplitudeAt(sent, 240) / 0.25)).toBeLessThan(-33);
});

test('makes room for the tone in audio at full scale, without distorting either', () => {
  const sent = part(processAll(encoder(), sine(1100, 1, 1)), 0.3, 1);
  expect(Math.max(...sent.map(Math.abs))).toBeLessThanOrEqual(1);
  expect(amplitudeAt(sent, 88.5)).toBeCloseTo(0.1, 3);
  expect(amplitudeAt(sent, 3300)).toBeLessThan(0.005);
});

test('sends the tone alone during a lead-in, and loses none of the audio', () => {
  const sent = processAll(encoder({ leadMs: 250, reverseBurst: 'none' }), sine(1000, 0.5));
  expect([part(sent, 0, 0.25), part(sent, 0.25, 0.75)].map((each) => amplitudeAt(each, 1000).toFixed(2))).toEqual(['0.00', '0.25']);
});

test('gives the same audio however it is cut', () => {
  const voice = sine(700, 0.5, 1);
  expect(processAll(encoder(), voice, 7)).toEqual(processAll(encoder(), voice, 4000));
});

test('a tone on its own has its stated length, whether read whole or in pieces', () => {
  const create = () => CTCSS.encoding.create('YB', readSettings(CTCSS.encoding.fields, { durationSeconds: 0.5 }));
  const [whole, signal] = [readAll(create()), create()];
  expect(whole).toHaveLength(signal.length);
  expect(join(...Array.from({ length: 60 }, () => signal.read(97).slice()))).toEqual(whole);
});
