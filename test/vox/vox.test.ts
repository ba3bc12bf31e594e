import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { VoxDecoder } from '../../lib/signalling/vox/decoder';
import { LevelMonitor, toCounts } from '../../lib/signalling/vox/level-monitor';
import { decodeAll, fromDb, mix, silence, sine, tones } from '../support/signals';

/** A 1 kHz tone through [dB, seconds] steps. */
const levels = (...steps) => tones(steps.map(([db, seconds]) => [1000, seconds, fromDb(db)]));
const switches = (samples, settings = {}) => decodeAll(new VoxDecoder(settings), samples).map(({ state, at }) => `${state} ${at}`);

describe('the level monitor', () => {
  it('converts at 1/256 of its range a count, and saturates', () => {
    expect([-1, 0, 1 / 256, 0.5, 0.999, 1, 7].map(toCounts)).toEqual([0, 0, 1, 128, 255, 255, 255]);
  });

  it('flags each crossing once, and not a reading that only equals a threshold', () => {
    const monitor = new LevelMonitor(200, 100);
    expect([200, 201, 255, 100, 99, 0, 201].map((level) => monitor.read(level)))
      .toEqual([undefined, 'high', undefined, undefined, 'low', undefined, 'high']);
  });

  it('flags nothing at the reset thresholds of the CMX883', () => {
    const monitor = new LevelMonitor(0xff, 0);
    expect([0, 255, 0].map((level) => monitor.read(level))).toEqual([undefined, undefined, undefined]);
  });
});

describe('VOX', () => {
  it('turns on after the attack time and off after the hang time', () => {
    expect(decodeAll(new VoxDecoder({ attackMs: 50, hangMs: 300 }), levels([-60, 1], [-20, 1], [-60, 1]))).toEqual([
      { type: 'vox', state: 'on', at: 1.05, start: 1, levelDb: -20 },
      { type: 'vox', state: 'off', at: 2.3, reason: 'quiet', levelDb: -60 },
    ]);
  });

  it('keeps its state between the thresholds', () => {
    expect(switches(levels([-35, 1], [-25, 1], [-45, 2], [-55, 1]), { highDb: -30, lowDb: -50 })).toEqual(['on 1.03', 'off 4.7']);
  });

  it('rides through pauses shorter than the hang time, however many', () => {
    expect(switches(levels([-20, 0.1], [-90, 0.6], [-20, 0.1], [-90, 0.6], [-20, 0.1], [-90, 1]))).toEqual(['on 0.03', 'off 2.2']);
  });

  it('ignores full-scale clicks wherever they fall, and DC', () => {
    const clicks = silence(5).fill(0.6);
    for (let at = 500; at < clicks.length; at += 801) clicks.fill(-1, at, at + 16);
    expect(switches(clicks)).toEqual([]);
  });

  it('can ignore a CTCSS tone and hear the voice over it', () => {
    const audio = mix(sine(151.4, 3, 0.05), levels([-140, 1], [-30, 0.5]));
    expect(switches(audio)).toEqual(['on 0.03', 'off 3']);
    expect(switches(audio, { voiceOnly: true })).toEqual(['on 1.03', expect.stringMatching(/^off 2\.2/)]);
  });

  it('takes thresholds in counts, with a full-scale sine at the top of the scale', () => {
    const audio = tones([100.5, 101.5, 50.5, 49.5].map((counts) => [1000, 1, counts / 256]));
    const events = decodeAll(new VoxDecoder({ unit: 'counts', highCounts: 100, lowCounts: 50 }), audio);
    expect(events).toMatchObject([{ at: 1.03, counts: 101, levelDb: -8.1 }, { at: 3.7, counts: 49 }]);
  });

  it('turns off when the stream ends', () => {
    expect(decodeAll(new VoxDecoder(), sine(500, 0.505)).at(-1)).toMatchObject({ state: 'off', reason: 'end', at: 0.505 });
  });

  it('refuses thresholds that are the wrong way round', () => {
    expect(() => new VoxDecoder({ highDb: -40, lowDb: -30 })).toThrow('the off threshold, -30, is above the on threshold, -40');
  });

  it('alternates on and off, the same however the stream is cut', () => {
    const steps = fc.array(fc.tuple(fc.integer({ min: -60, max: -20 }), fc.double({ min: 0.001, max: 0.1, noNaN: true })), { minLength: 1 });
    fc.assert(fc.property(steps, fc.integer({ min: 1, max: 4097 }), (shape, size) => {
      const [cut, whole] = [size, 1e6].map((length) => decodeAll(new VoxDecoder({ hangMs: 40 }), levels(...shape), length));
      expect(cut).toEqual(whole);
      expect(cut.map(({ state }) => state).join('')).toMatch(/^(onoff)*$/);
    }), { seed: 1 });
  });
});
