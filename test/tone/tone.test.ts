import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { convertRate } from '../../lib/dsp/resampler';
import { readSettings } from '../../lib/settings/fields';
import { toneSignal } from '../../lib/signalling/tone/encoder';
import { TONE_FIELDS } from '../../lib/signalling/tone/fields';
import { need } from '../support/programs';
import { RATE, amplitudeAt, frequencyOf, fromDb, join, processAll, readAll, rms, silence, toS16 } from '../support/signals';

const signal = (what, settings = {}) => toneSignal(what, readSettings(TONE_FIELDS, settings));
const sound = (what, settings) => readAll(signal(what, settings));
const during = (samples, fromMs, toMs) => samples.subarray(8 * fromMs + 24, 8 * toMs - 24);

/** One character for each stretch of `ms`: "=" for tone and "." for silence. */
const keying = (samples, ms) =>
  Array.from({ length: samples.length / 8 / ms }, (_, i) => (rms(during(samples, i * ms, (i + 1) * ms)) > 0.1 ? '=' : '.')).join('');

describe('tones and tunes', () => {
  it.each([67, 1750, '2999,5', '1000 Hz'])('sends %s within 0.1% in frequency and under 1% in distortion', (given) => {
    const hz = parseFloat(String(given).replace(',', '.'));
    const steady = during(sound(given, { toneMs: 2100 }), 47, 2053);
    const amplitude = amplitudeAt(steady, hz);
    expect(Math.abs(frequencyOf(steady) / hz - 1)).toBeLessThan(0.001);
    expect(amplitude).toBeCloseTo(fromDb(-6), 3);
    expect(Math.sqrt(Math.abs((2 * rms(steady) ** 2) / amplitude ** 2 - 1))).toBeLessThan(0.01);
  });

  it.each(['697+1209:300', { hz: [697, 1209], ms: 300 }])('shares the level between the tones of %o', (what) => {
    const samples = sound(what, { levelDb: 0 });
    expect(samples).toHaveLength(2400);
    for (const hz of [697, 1209]) expect(amplitudeAt(samples, hz)).toBeCloseTo(0.5, 2);
  });

  it('plays named notes in equal temperament, with rests', () => {
    const samples = sound('A4:200, C5:200; 0:200 f#5:200 Bb3:200');
    expect(keying(samples, 200)).toBe('==.==');
    for (const [ms, hz] of [[0, 440], [200, 523.25], [600, 739.99], [800, 233.08]]) {
      expect(frequencyOf(during(samples, ms, ms + 200))).toBeCloseTo(hz, 1);
    }
  });

  it.each([[1000, 1500], [880, 1200], [1200, 880]])('reads %i,%i as two notes, not as a decimal', (first, second) => {
    const samples = sound(`${first},${second}`, { toneMs: 200 });
    expect([0, 200].map((ms) => Math.round(frequencyOf(during(samples, ms, ms + 200))))).toEqual([first, second]);
  });

  it('warbles with no jump in the waveform, and starts and ends softly', () => {
    const samples = sound('310/470:350', { levelDb: 0 });
    expect(samples).toHaveLength(2800);
    expect([0, 100, 200, 300].map((ms) => Math.round(frequencyOf(during(samples, ms, ms + 50))))).toEqual([310, 470, 310, 470]);
    const padded = join(silence(0.01), samples, silence(0.01));
    expect(Math.max(...padded.subarray(1).map((x, i) => Math.abs(x - padded[i])))).toBeLessThan((2 * Math.PI * 470) / RATE);
  });

  it('repeats with gaps between, and none after', () => {
    expect(keying(sound([{ hz: 900, ms: 100 }], { times: 3, gapMs: 200 }), 100)).toBe('=..=..=');
  });
});

describe('Morse', () => {
  it('times PARIS as ITU-R M.1677 spaces it, at 60 ms a dot for 20 words a minute', () => {
    expect(keying(sound('paris  e'), 60)).toBe('=.===.===.=...=.===...=.===.=...=.=...=.=.=.......=');
  });

  it('runs the letters of a procedure sign together', () => {
    expect(keying(sound('<SK>'), 60)).toBe('=.=.=.===.=.===');
  });

  it('takes call signs for Morse, and numbers only when told', () => {
    const dits = '=.=.=.=.=';
    expect(keying(sound('5H5H'), 60).startsWith(`${dits}...`)).toBe(true);
    expect(keying(sound({ morse: 5 }), 60)).toBe(dits);
    expect(keying(sound(5, { morse: true }), 60)).toBe(dits);
  });

  it('is read by multimon-ng', (context) => {
    need(context, 'multimon-ng');
    const text = 'THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG 0123456789 / ? . , = + - @';
    const audio = processAll(convertRate(RATE, 22050), join(silence(1), sound(`VVV ${text}`), silence(2)));
    const heard = execFileSync('multimon-ng', ['-q', '-a', 'MORSE_CW', '-d', '60', '-g', '60', '-y', '-t', 'raw', '-'], { input: toS16(audio) });
    expect(heard.toString()).toContain(text);
  });
});

describe('bad input', () => {
  it.each([
    ['880:10o', 'note 1 ("880:10o"): "10o" is not a number'],
    ['1000 5000', 'note 2 ("5000"): 5000 is outside 20 to 3800 Hz'],
    ['1:2:3', 'one length'],
    ['100+200+300+400+500', 'at most 4 pitches'],
    ['DE N0CALL #', 'Morse code has no "#"'],
    ['1000:200000 900:200000', 'at most 300 s'],
    [{ a: 1 }, 'it has no hz'],
    [[], 'nothing to send'],
    [NaN, 'not NaN'],
  ])('%o is refused, with the cause', (what, error) => expect(() => signal(what)).toThrow(error));

  it('is refused past each limit of size', () => {
    expect(() => signal('E'.repeat(1e6))).toThrow('at most 500 characters');
    expect(() => signal('1'.repeat(1e6))).toThrow('at most 10000 characters');
    expect(() => signal(Array(1e6).fill('500:5'))).toThrow('at most 4000 changes');
    expect(() => signal('500:5 600:5 700:5 800:5', { times: 1000, gapMs: 0 })).toThrow('at most 4000 changes');
  });

  it('gives audio within full scale or an error of our own, whatever it is', () => {
    const text = fc.array(fc.constantFrom(...'0159AEb#:+/,. <>-', '440', '100'), { maxLength: 12 }).map((parts) => parts.join(''));
    fc.assert(fc.property(fc.oneof(text, fc.anything(), fc.record({ hz: fc.anything(), ms: fc.anything() })), (what) => {
      let made;
      try {
        made = signal(what, { levelDb: 0 });
      } catch (error) {
        return (error.cause ?? error).constructor === Error;
      }
      return made.length > 0 && made.read(2000).every((x) => Math.abs(x) <= 1);
    }), { seed: 1, numRuns: 3000 });
  });
});
