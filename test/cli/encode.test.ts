import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SCHEMES } from '../../lib/signalling/schemes';
import { need, scratchFolder } from '../support/programs';
import { fromS16, rms } from '../support/signals';
import { eventsIn, run } from './support';

test.for(['ZVEI1', 'CCIR'])('multimon-ng reads a %s file', (toneSet, context) => {
  need(context, 'multimon-ng', 'sox');
  const path = `${scratchFolder()}/call.wav`;
  expect(run(['encode', 'selcall', '11234', '--tone-set', toneSet, '-o', path])).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(execFileSync('multimon-ng', ['-q', '-c', '-a', toneSet, '-t', 'wav', path], { encoding: 'utf8' })).toContain(`${toneSet}: 1E234`);
});

test.for([8000, 11025, 48000])('at %i Hz the header is true, and the call lies between silences', (rate) => {
  const { bytes } = run(['encode', 'selcall', '12345', '--rate', rate, '--level-db', '-20', '-o', '-']);
  expect([4, 24, 40].map((at) => bytes.readUInt32LE(at))).toEqual([bytes.length - 8, rate, bytes.length - 44]);
  const samples = fromS16(bytes.subarray(44));
  const level = (from, to) => rms(samples.subarray(from * rate, to * rate));
  expect(samples.length / rate).toBeCloseTo(0.3 + 5 * 0.07 + 0.3, 3);
  expect([level(0, 0.28), level(0.32, 0.63), level(0.67, 1)]).toEqual([0, expect.closeTo(0.1 / Math.SQRT2, 2), 0]);
});

test.for(Object.keys(SCHEMES))('the example in the help of %s is heard by its decoder and no other', (name) => {
  const { encoding, decoding } = SCHEMES[name];
  expect(run(['encode', name, '--help']).stdout).toContain(encoding.example);
  const { status, bytes } = run(['encode', name, encoding.example, '-o', '-']);
  expect(status).toBe(0);
  if (decoding) expect(new Set(eventsIn(run(['decode', '-', '--json'], bytes).stdout).map(({ type }) => type))).toEqual(new Set([name]));
});

test.for([
  ['pocsag 1', 'not "pocsag"'], ['selcall', 'say what to send'], ['selcall 123 45', 'as one argument'], ['selcall 12x45', '12x45'],
])('"encode %s" is a usage error, and writes nothing', ([args, reason]) => {
  const path = `${scratchFolder()}/call.wav`;
  expect(run(['encode', ...args.split(' '), '-o', path])).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  expect(existsSync(path)).toBe(false);
});
