import { expect, test } from 'vitest';
import { createFft, plainFft } from '../../lib/dsp/kernels/fft';
import { plainPolyphase, polyphase } from '../../lib/dsp/kernels/fir';
import { plainSummariseGroups, summariseGroups } from '../../lib/dsp/kernels/groups';
import { plainWiden, widen } from '../../lib/dsp/kernels/widen';
import { seeded } from '../support/signals';

const random = seeded(1);
const noise = (length) => Float32Array.from({ length }, () => random.normal());
const worst = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);

test.each([[32, 32], [64, 37], [512, 264], [1024, 1024], [4096, 801]])('both FFTs of %i points match the definition', (size, length) => {
  const [samples, window] = [noise(length), noise(length)];
  const term = (wave) => Array.from({ length: size / 2 }, (_, k) =>
    samples.reduce((sum, x, i) => sum + x * window[i] * wave((-2 * Math.PI * k * i) / size), 0));
  const [re, im] = [term(Math.cos), term(Math.sin)];
  for (const make of [createFft, plainFft]) {
    const spectrum = make(size, window)(samples);
    expect(worst(spectrum.re, re)).toBeLessThan(1e-4);
    expect(worst(spectrum.im, im)).toBeLessThan(1e-4);
    expect(worst(spectrum.power, re.map((x, k) => x * x + im[k] ** 2))).toBeLessThan(1e-2);
  }
});

test.each([[1, 1, 6], [160, 160, 441], [100, 8000, 11127], [6, 6, 1]])('the SIMD filter matches the plain one (%i phases, %i:%i)', (phases, up, down) => {
  const filter = { table: noise(phases * 48), taps: 48, phases, up, down };
  const input = noise(2000);
  const [fast, plain] = [new Float32Array(300), new Float32Array(300)];
  polyphase(filter, input, up - 1, fast);
  plainPolyphase(filter, input, up - 1, plain);
  expect(polyphase).not.toBe(plainPolyphase);
  expect(worst(fast, plain)).toBeLessThan(1e-5);
});

test('the SIMD summary of a spectrum matches the plain one', () => {
  const power = noise(512).map((x) => x * x);
  expect(summariseGroups).not.toBe(plainSummariseGroups);
  expect(worst(summariseGroups(power).subarray(0, 64), plainSummariseGroups(power))).toBeLessThan(1e-5);
  expect(summariseGroups(power)[3]).toBe(Math.max(...power.subarray(16, 32)));
});

test('both ways of reading 16-bit samples match a DataView, at any alignment', () => {
  const bytes = Uint8Array.from({ length: 40003 }, () => random.between(0, 256)).subarray(1);
  const expected = Float32Array.from({ length: 20001 }, (_, i) => new DataView(bytes.buffer, 1).getInt16(2 * i, true) / 32768);
  expect(widen).not.toBe(plainWiden);
  for (const read of [widen, plainWiden]) {
    const samples = new Float32Array(20001);
    read(bytes, samples);
    expect(worst(samples, expected)).toBe(0);
  }
});
