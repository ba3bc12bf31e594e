import { describe, expect, it } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { XtcssDecoder } from '../../lib/signalling/xtcss/decoder';
import { XTCSS_DECODE_FIELDS } from '../../lib/signalling/xtcss/fields';
import { decodeAll, join, mix, noiseFor, seeded, silence, sine } from '../support/signals';
import { EXAMPLES, HZ, closing, maintenance, opening, word } from './calls';

function decode(parts, settings = {}, { size = 160, snrDb = 25 } = {}) {
  const audio = join(...parts);
  const noise = noiseFor(snrDb, 0.25, audio.length / 8000, seeded(1));
  return decodeAll(new XtcssDecoder(readSettings(XTCSS_DECODE_FIELDS, settings)), mix(audio, noise), size);
}

const story = (...args) => decode(...args).map(({ address, state, reason, resumed }) => `${address} ${reason ?? (resumed ? 'resumed' : state)}`);

describe('the four tones', () => {
  it.each(EXAMPLES)("%s mean what the datasheet's example says", (names, call) => {
    const [event] = decode([opening(names)]);
    expect(event).toMatchObject({ type: 'xtcss', state: 'call', ...call });
    expect(event.start).toBeCloseTo(0.5, 1);
    expect(event.levelDb).toBeCloseTo(-12, 0);
  });

  it('give every address, at 0 dB in noise', () => {
    const addresses = Array.from({ length: 99 }, (_, i) => i + 1);
    const names = (address) => String(address).padStart(2, '0').replace(/(.)\1/, '$1E');
    const events = decode(addresses.map((address) => join(silence(0.4), word(`${names(address)}B${address % 4}`))), {}, { snrDb: 0 });
    expect(events.filter(({ state }) => state === 'call').map(({ address, option }) => [address, option])).toEqual(addresses.map((a) => [a, a % 4]));
  });

  it.each([0.04, 0.06, 0.08, 0.1])('are heard at %d s each, hard against the voice, and the call ends with no fade', (seconds) => {
    const parts = [opening('34C0', mix(sine(520, 1, 0.2), sine(1300, 1, 0.1)), seconds), closing('34B8', seconds), silence(2)];
    expect(story(parts)).toEqual(['34 call', '34 eom']);
  });

  it('are heard at 1.5 times the set length, and not at over twice', () => {
    expect(story([opening('34C0', silence(1), 0.06)], { toneMs: 40 })).toEqual(['34 call', '34 end']);
    expect(story([opening('34C0', silence(1), 0.085)], { toneMs: 40 })).toEqual([]);
  });

  it.each(['34C2', '34B4', '34D0', '3410', '0EC0', 'E4C0', 'A4C0', '34B8', '34C', '4C0'])('%s open no call', (names) => {
    expect(story([opening(names)])).toEqual([]);
  });

  it.each([0.04, 0.07, 0.1])('are not taken out of a longer selcall with %d s tones', (seconds) => {
    // F is 2400 Hz, which other makers' EEA and CCIR sets have and the CMX883 lacks.
    const calls = ['134C0', '34C01', '934B12', 'E34C0', '34C0E', 'F34C0', '34C0F', '1234C0', '34C034C0', '1234534B1'];
    expect(story(calls.map((names) => join(silence(0.7), word(names, seconds, { ...HZ, F: 2400 }), silence(0.7))))).toEqual([]);
  });

  it('are believed at -8 dB only when the maintenance tone follows', () => {
    const calls = (after) => story(Array(20).fill(join(silence(1), word('34C0'), after)), {}, { snrDb: -8 }).filter((text) => text === '34 call');
    expect(calls(sine(64.7, 1, 0.25)).length).toBeGreaterThanOrEqual(18);
    // Noise makes the odd word measure stronger than it is.
    expect(calls(silence(1)).length).toBeLessThanOrEqual(2);
  });

  it('are dropped rather than guessed at -13 dB', () => {
    expect(story(Array(40).fill(join(silence(0.5), word('34C0'), sine(64.7, 0.6, 0.25))), {}, { snrDb: -13 })).toEqual([]);
  });

  it('are not heard in two minutes of full-level noise', () => {
    expect(story([silence(120)], {}, { snrDb: -6 })).toEqual([]);
  });
});

describe('a call', () => {
  it('is followed for its own addresses and the all-call only', () => {
    const calls = ['34', '35', '40', '07'].flatMap((address) => [opening(`${address}C0`), closing(`${address}B8`)]);
    expect(story(calls, { address: '34, 7' })).toEqual(['34 call', '34 eom', '40 call', '40 eom', '7 call', '7 eom']);
  });

  it('rides through a 150 ms fade', () => {
    expect(story([opening('34C0'), silence(0.15), maintenance(1), closing('34B8')])).toEqual(['34 call', '34 eom']);
  });

  it('is lost in a longer fade, and resumes', () => {
    expect(story([opening('34C0'), silence(1), maintenance(3), closing('34B8')])).toEqual(['34 call', '34 lost', '34 resumed', '34 eom']);
  });

  it('ends at the fade time-out, after which the maintenance tone alone opens nothing', () => {
    const events = decode([opening('34C0'), silence(3), maintenance(2)], { fadeSeconds: 1.5 });
    expect(events).toMatchObject([{ state: 'call' }, { state: 'lost' }, { state: 'end', reason: 'timeout', address: 34 }]);
    expect(events[1].at - 1.7).toBeLessThan(0.6);
    expect(events[2].at - events[1].at).toBeCloseTo(1.5, 6);
  });

  it.each([0.04, 0.1])("does not resume on the maintenance tone of someone else's call, with %d s tones", (seconds) => {
    expect(story([opening('34C0', silence(1), seconds), silence(0.5), opening('35C0', sine(600, 2), seconds)], { address: 34 }))
      .toEqual(['34 call', '34 lost', '34 changed']);
  });

  it('does not resume on the maintenance tone behind four tones that cannot be read', () => {
    expect(story([opening('34C0'), silence(0.5), opening('35D5')])).toEqual(['34 call', '34 lost', '34 changed']);
  });

  it.each([62.5, 67])('is not kept up by CTCSS at %d Hz', (hz) => {
    expect(story([silence(0.5), word('34C0'), sine(hz, 4, 0.03)])).toEqual(['34 call', '34 lost', '34 timeout']);
  });

  it('can do without the maintenance tone, up to a limit', () => {
    const parts = [silence(0.5), word('34C0'), silence(4), closing('34B8'), silence(1), word('35C0'), silence(6)];
    expect(story(parts, { ignoreMaintenance: true, callSeconds: 5 })).toEqual(['34 call', '34 eom', '35 call', '35 timeout']);
  });

  it('gives the same events however the stream is cut', () => {
    const parts = [opening('34C0'), silence(1), maintenance(1), closing('34B8'), opening('4EB2'), silence(3), opening('03C1')];
    const whole = decode(parts, {}, { size: 1e6 });
    expect(whole).toHaveLength(9);
    for (const size of [1, 160, 4097]) expect(decode(parts, {}, { size })).toEqual(whole);
  });
});
