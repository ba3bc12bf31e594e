import { expect, test } from 'vitest';
import { mx803a } from '../../lib/chips';
import { amplitudeAt, frequencyOf, noiseFor, seeded, sine, tones } from '../support/signals';
import { PEAK_5V, peakOf, rig, steady } from './support';

test.each([
  ['high', 0x00, 9.125e-3, 56000, [625, 1000, 1981, 3000]],
  ['mid', 0x04, 18.25e-3, 28000, [313, 700, 1500]],
  ['extended', 0x08, 9.125e-3, 56000, [1250, 4321, 6000]],
])('measures N and R in the %s band as section 5.2.5 works them out', (band, control, period, clockHz, frequencies) => {
  for (const hz of frequencies) {
    const { chip } = rig('mx803a', [[0x30, control]], { sampleRate: 48000 });
    chip.process({ rxAudioIn: sine(hz, 0.2, PEAK_5V, { rate: 48000 }) });
    const n = Math.floor(period * 2 * hz);
    const r = Math.floor((period - n / (2 * hz)) * clockHz + 1e-6);
    expect([...chip.transfer([0x32])]).toEqual([n, r]);
    expect(mx803a.rxHz((n << 8) | r, { band })).toBeCloseTo(((clockHz / 2) * n) / (511 - r), 6);
  }
});

test.each([[0x20, 9.125], [0x24, 18.25]])('with CONTROL %i, interrupts every %f ms while a tone lasts', (control, periodMs) => {
  const { chip, irqs, times } = rig('mx803a', [[0x33, 2], [0x30, control]], { reads: [0x31] });
  chip.process({ rxAudioIn: sine(1000, 1) });
  expect(new Set(irqs)).toEqual(new Set([1]));
  expect((1000 * (times.at(-1) - times[0])) / (times.length - 1)).toBeCloseTo(periodMs, 1);
});

test('measures nothing outside its band, under its sensitivity, or in noise', () => {
  for (const rxAudioIn of [sine(400, 0.3), sine(3600, 0.3), sine(1000, 0.3, PEAK_5V / 30), noiseFor(0, PEAK_5V, 10, seeded(1))]) {
    const { chip } = rig('mx803a', [[0x33, 1]]);
    chip.process({ rxAudioIn });
    expect(chip.read(0x31)).toBe(0);
  }
});

const SETTINGS = Array.from({ length: 15 }, (_, i) => i + 1);

test.each([[0x20, 20], [0x24, 40]])('with CONTROL %i, the NOTONE timer runs once, %i ms a step from the last measurement', (control, stepMs) => {
  for (const steps of SETTINGS) {
    const { chip, irqs, times } = rig('mx803a', [[0x33, steps], [0x30, control]], { reads: [0x31] });
    chip.process({ rxAudioIn: tones([[0, 0.7], [1000, 0.1], [0, 1.3]]) });
    expect(irqs.filter((status) => status !== 1)).toEqual([2]);
    expect(Math.abs(1000 * (times.at(-1) - times.at(-2)) - steps * stepMs)).toBeLessThanOrEqual(stepMs / 10 + 1e-6);
  }
});

test.each([[0x40, 10], [0x44, 20]])('with CONTROL %i, the general timer repeats at %i ms a step', (control, stepMs) => {
  for (const steps of SETTINGS) {
    const { chip, irqs, times } = rig('mx803a', [[0x36, steps], [0x30, control]], { reads: [0x31] });
    chip.advance(3 * steps * stepMs);
    expect(irqs).toEqual([4, 4, 4]);
    expect(times.map((seconds) => Math.round(1000 * seconds))).toEqual([1, 2, 3].map((count) => count * steps * stepMs));
  }
});

test('sets status bits with interrupts off, and clears them on a read, new timer data or a reset', () => {
  const statusAfter = (...writes) => {
    const { chip, write } = rig('mx803a', [[0x33, 1], [0x36, 1]]);
    chip.process({ rxAudioIn: tones([[1000, 0.1], [0, 0.1]]) });
    write(...writes);
    return [chip.irq, chip.read(0x31), chip.read(0x31)];
  };
  expect([statusAfter(), statusAfter([0x30, 0x20]), statusAfter([0x33, 1]), statusAfter([0x36, 1]), statusAfter([0x01])])
    .toEqual([[false, 7, 0], [true, 7, 0], [false, 5, 0], [false, 3, 0], [false, 0, 0]]);
});

test('interrupts permanently, with a warning, when the timer is enabled at 0', () => {
  const { chip } = rig('mx803a', [[0x30, 0x40]]);
  expect([chip.read(0x31), chip.irq, chip.warnings]).toEqual([4, true, [expect.stringContaining('section 5.2.1')]]);
});

test('sends both tones at 308 mV, and sums them through the switch', () => {
  const { chip, write } = rig('mx803a', [[0x34, mx803a.txWord(697)], [0x35, mx803a.txWord(1209)]]);
  const { tone1Out, tone2Out, sumOut, switchedSumOut, calCuesOut } = chip.advance(500);
  expect(frequencyOf(tone1Out)).toBeCloseTo(4032000 / (4 * 1446), 1);
  expect(frequencyOf(tone2Out)).toBeCloseTo(4032000 / (4 * 834), 1);
  for (const hz of [697.1, 1208.6]) expect(amplitudeAt(sumOut, hz)).toBeCloseTo(PEAK_5V, 2);
  expect([peakOf(switchedSumOut), calCuesOut]).toEqual([0, sumOut]);
  write([0x30, 0x10]);
  expect(chip.process({ sumIn: steady(0.25, 0.01) }).switchedSumOut).toEqual(steady(-0.25, 0.01));
});

test('gives CAL/CUES a square wave, the bias for Notone, and Vss in powersave', () => {
  const levelsFor = (word) => new Set(rig('mx803a', [[0x35, word]]).chip.advance(100).calCuesOut.slice(1).map((x) => Math.round(100 * x)));
  expect([0x43f1, 0x23f1, 0].map(levelsFor)).toEqual([new Set([17, -17]), new Set([0]), new Set([-100])]);
});

test('passes audio through its switch only when enabled, and shows the logic input', () => {
  const { chip, write } = rig('mx803a');
  const audioSwitchIn = sine(440, 0.01);
  expect(peakOf(chip.process({ audioSwitchIn, logicInput: steady(1, 0.01) }).audioSwitchOut)).toBe(0);
  expect([chip.read(0x31), chip.read(0x31)]).toEqual([8, 8]);
  write([0x30, 0x80]);
  expect(chip.process({ audioSwitchIn, logicInput: steady(-1, 0.01) }).audioSwitchOut).toEqual(audioSwitchIn);
  expect(chip.read(0x31)).toBe(0);
});

test('scales tones, timers and measurements with the crystal, as section 5.2.4.4 says', () => {
  const { chip, times } = rig('mx803a', [[0x34, 1000], [0x36, 10], [0x30, 0x40]], { crystalHz: 6e6, reads: [0x31] });
  expect(frequencyOf(chip.process({ rxAudioIn: sine(2000, 0.1) }).tone1Out)).toBeCloseTo(1500, 0);
  expect(times[0]).toBeCloseTo(0.068, 3);
  expect(chip.read(0x32) >> 8).toBe(Math.floor(9.125e-3 * (4.032 / 6) * 4000));
});
