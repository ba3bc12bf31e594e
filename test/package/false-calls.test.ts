// A short form of the benchmarks, so that neither sensitivity nor silence can slip.
import { expect, test } from 'vitest';
import { Random, scaledTo } from '../../bench/signals/audio';
import { CALL_KINDS, CALL_RMS, runOf, score } from '../../bench/signals/calls';
import { withNoise } from '../../bench/signals/channels';
import { DISTRACTIONS } from '../../bench/signals/distractions';
import { createDecoder } from '../../lib';
import { need } from '../support/programs';
import { decodeAll } from '../support/signals';

const DECODERS = ['ctcss', 'dcs', 'selcall', 'two-tone', 'dtmf', 'xtcss'];
const REQUIRED_DB = { ZVEI1: -10, CCIR: -11, EEA: -7, EIA: -6, DTMF: -3, 'Two-tone': -17, CTCSS: -18, DCS: -13, XTCSS: 0 };

const heard = (audio, decoders = DECODERS) => decoders.flatMap((name) => decodeAll(createDecoder(name), audio, 8000));

// A tune's first bass notes can be a CTCSS tone, so music has a test of its own; docs/performance.md has the rates.
test.for(Object.keys(DISTRACTIONS).filter((name) => name !== 'recorded speech' && name !== 'music'))('%s: no decoder reports anything', (name, context) => {
  if (name === 'synthetic speech') need(context, 'espeak-ng');
  const random = new Random(1);
  for (const snrDb of [50, 25, 10]) expect(heard(withNoise(scaledTo(DISTRACTIONS[name](20, random), 0.08), 0.08, snrDb, random))).toEqual([]);
});

test('music is no call, page, key or code', () => {
  const random = new Random(1);
  for (let tune = 0; tune < 6; tune++) expect(heard(scaledTo(DISTRACTIONS.music(20, random), 0.08), DECODERS.filter((name) => name !== 'ctcss'))).toEqual([]);
});

test.for(CALL_KINDS)('$name: 19 calls of 20 decode in noise, and the other decoders ignore them', (kind) => {
  const random = new Random(1);
  const run = runOf(kind, 20, random);
  const { delays, wrong } = score(run, withNoise(run.audio, CALL_RMS, REQUIRED_DB[kind.name], random));
  expect(wrong).toBe(0);
  expect(delays.length).toBeGreaterThanOrEqual(19);
  expect(heard(withNoise(run.audio, CALL_RMS, 20, random), DECODERS.filter((name) => name !== kind.scheme))).toEqual([]);
});
