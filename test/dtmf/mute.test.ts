import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DtmfMute } from '../../lib/signalling/dtmf/mute';
import { noisy, scaled, spoken } from '../support/channel';
import { need } from '../support/programs';
import { RATE, join, mix, processAll, rms, seeded, silence, sine } from '../support/signals';
import { KEYS, LEVEL, key, keys } from './support';

const muted = (audio, size) => processAll(new DtmfMute({ floorDb: -70 }), audio, size);

test('none of a key in the middle of speech gets out, and the speech around it is untouched', (context) => {
  need(context, 'espeak-ng', 'sox');
  const speech = scaled(spoken('f2', 50), 0.08);
  for (const second of [1, 2, 3, 4, 5]) {
    const audio = mix(speech, join(silence(second), key('8', { on: 0.25 })));
    const out = muted(audio);
    const part = (samples, from, to) => samples.subarray(from * RATE, to * RATE);
    expect(rms(part(out, second, second + 0.25))).toBe(0);
    expect(part(out, 0, second - 0.125)).toEqual(part(audio, 0, second - 0.125));
    expect(part(out, second + 0.5, 7)).toEqual(part(audio, second + 0.5, 7));
  }
});

test.each([[0.034, 0.034], [0.1, 0.2], [1, 0.05]])('keys of %d s, %d s apart, leave only silence', (on, off) => {
  expect(rms(muted(keys(KEYS, { on, off })))).toBe(0);
});

test('a key that runs to the end of the stream is muted', () => expect(rms(muted(key('1', { on: 0.04 })))).toBe(0));

test('audio with no key comes out whole, however short', () => {
  for (const seconds of [0.01, 1]) expect(muted(sine(1000, seconds)).map((x) => x + 0)).toEqual(sine(1000, seconds));
});

test('the output does not depend on how the stream is cut', () => {
  const audio = noisy(keys('159', { off: 0.3 }), 0, LEVEL, seeded(1));
  const whole = Buffer.from(muted(audio, audio.length).buffer);
  fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => whole.equals(Buffer.from(muted(audio, size).buffer))),
    { seed: 1, numRuns: 20, examples: [[1]] });
});
