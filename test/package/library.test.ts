import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { expect, test } from 'vitest';
import { createDecoder, encode } from '../../lib';
import { CLI, scratchFolder } from '../support/programs';
import { decodeAll, frequencyOf, join, mix, noiseFor, seeded, silence, wavOf } from '../support/signals';

const SENT = [
  ['selcall', '11234', { code: '11234' }], ['two-tone', { a: 600.9, b: 788.5 }, { a: 600.9, b: 788.5 }], ['dtmf', '#', { digit: '#' }],
  ['ctcss', 'YB', { hz: 88.5 }], ['dcs', 'D023N', { code: '023' }], ['xtcss', 34, { address: 34 }],
];

test.each(SENT)('%s goes both ways at 44.1 kHz', (scheme, what, event) => {
  const options = { sampleRate: 44100 };
  const audio = join(silence(0.3, 44100), encode(scheme, what, options), silence(0.3, 44100));
  expect(decodeAll(createDecoder(scheme, options), audio, 1000)[0]).toMatchObject({ type: scheme, ...event });
});

test('settings have the names that they have in the nodes', () => {
  expect(frequencyOf(encode('selcall', '111', { toneSet: 'CCIR', sampleRate: 16000 }).subarray(200, 1400), 16000)).toBeCloseTo(1124, 0);
});

test('mistakes get errors that name them', () => {
  expect(() => createDecoder('constructor')).toThrow(/not one of ctcss/);
  expect(() => createDecoder('selcall', { toneset: 'CCIR' })).toThrow(/"toneset" is not a setting/);
  expect(() => createDecoder('dtmf').push([0, 1])).toThrow(/Float32Array/);
  expect(() => createDecoder('dtmf').push(Float32Array.of(NaN))).toThrow(/NaN/);
});

test('without SIMD, every decoder gives the same events', () => {
  const calls = join(...SENT.flatMap(([scheme, what]) => [silence(0.7, 22050), encode(scheme, what, { sampleRate: 22050 })]), silence(1, 22050));
  const file = joinPath(scratchFolder(), 'calls.wav');
  writeFileSync(file, wavOf(mix(calls, noiseFor(3, 0.1, calls.length / 22050, seeded(1), 22050)), 22050));
  const [fast, plain] = ['on', 'off'].map((RADIO_SIGNALLING_SIMD) =>
    String(execFileSync(process.execPath, [CLI, 'decode', file, '--json'], { env: { ...process.env, RADIO_SIGNALLING_SIMD } })).trim().split('\n').map(JSON.parse));
  expect(new Set(fast.map(({ type }) => type)).size).toBe(SENT.length);
  expect(plain).toEqual(fast);
});
