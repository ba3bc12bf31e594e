import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FIGURES } from '../../bench/chips/figures';
import { reseed } from '../../bench/chips/rig';
import { cmx823, createChip, mx803a, mx828 } from '../../lib/chips';
import { DATASHEETS } from '../../lib/chips/datasheets';
import { join, mix, noiseFor, pieces, seeded, sine } from '../support/signals';
import { EEA, rig, sequence } from './support';

const CHIPS = Object.keys(DATASHEETS);

describe('raw transactions', () => {
  test('write high byte first, and answer with the reply whether or not it is clocked out', () => {
    const chip = createChip('cmx823', { sampleRate: 8000 });
    for (const bytes of [[0x01], [0x30, 0x1a], Buffer.of(0x34, 0xd0, 0x86), [0x33, 0x80]]) expect(chip.transfer(bytes)).toHaveLength(0);
    chip.process({ signalIn: sine(1000, 0.1) });
    expect([[0x3c], [0x3c, 0, 0], [0x3f, 0]].map((bytes) => [...chip.transfer(bytes)])).toEqual([[0xd0, 0x86], [0xd0, 0x86], [0x0c]]);
    expect(chip.warnings).toEqual([]);
  });

  test('that the datasheet leaves undefined each warn once', () => {
    const told = [];
    const chip = createChip('cmx823', { sampleRate: 8000, onWarning: (text) => told.push(text) });
    for (const bytes of [[0x34, 1], [0x30, 2, 3], [0x77], [0x77]]) chip.transfer(bytes);
    chip.write(0x3f, 0);
    expect(chip.read(0x30)).toBe(0);
    expect(told).toEqual([/dropped/, /rest were ignored/, /\$77 is reserved/, /STATUS is read-only/, /CONTROL is write-only/].map((text) => expect.stringMatching(text)));
  });
});

test('refuses what no bus or pin could carry, and carries on', () => {
  const chip = createChip('mx828', { sampleRate: 8000 });
  expect(() => createChip('__proto__', { sampleRate: 8000 })).toThrow(/is not a chip/);
  expect(() => createChip('mx828', { sampleRate: 100 })).toThrow(/sample rate/);
  expect(() => createChip('mx828', { sampleRate: 8000, crystalHz: 1 })).toThrow(/crystalHz/);
  expect(() => chip.write(0x80, 256)).toThrow(/SIGNALING_CONTROL must be .* 0 to 255/);
  expect(() => chip.write(0x80)).toThrow(/not undefined/);
  expect(() => chip.read(NaN)).toThrow(/address/);
  expect(() => chip.transfer([])).toThrow(/list of bytes/);
  expect(() => chip.process({ signalIn: sine(1, 1) })).toThrow(/no input pin "signalIn"; it has rxAmpIn/);
  expect(() => chip.process({ rxAmpIn: [0] })).toThrow(/Float32Array/);
  expect(() => chip.process({ rxAmpIn: Float32Array.of(NaN) })).toThrow(/rxAmpIn: sample 0 is NaN/);
  expect(() => chip.process({ rxAmpIn: sine(1, 1), compIn: sine(1, 2) })).toThrow(/one length/);
  expect(() => chip.advance(1e9)).toThrow(/outside/);
  expect([chip.advance(10).mod1.length, chip.time]).toEqual([80, 0.01]);
});

describe.each([8000, 11025, 44100, 192000])('at %i Hz', (rate) => {
  const SET_UPS = {
    cmx813: [[0x3f, 0x38], [[0x30, 0xda], [0x31, 0x30]]],
    cmx823: [[0x3f, 0x38], [[0x30, 0x5a], ...EEA.map((hz) => [0x34, cmx823.toneWord(hz, { fast: true })]), [0x33, 0x80]]],
    mx803a: [[0x31, 0x32], [[0x33, 1], [0x36, 3], [0x35, 999], [0x30, 0x60]]],
    mx828: [[0x8f, 0x81], [[0x82, 0x94], [0x84, 0x15c3], [0x83, 0x09d8], [0x88, 0xc0], [0x8e, 0x7d], [0x80, 0xe0]]],
    cmx883: [[0xc6, 0xcc], [[0xc0, 0xffe0], [0xb0, 0x0f], [0xb1, 0x34], [0xc2, 0x140c], [0xce, 0xbc00], [0xc1, 0xa801]]],
  };
  const input = mix(sequence([1124, 1197, 1981], 0.04, { rate }), sine(100, 0.3, 0.03, { rate }), noiseFor(20, 0.25, 0.5, seeded(1), rate));

  test.each(CHIPS)('the %s does the same however its audio is cut', (name) => {
    const [reads, writes] = SET_UPS[name];
    const [pin, out] = name === 'cmx883' ? ['disc', 'audio'] : [DATASHEETS[name].inputs[0], DATASHEETS[name].outputs[1] ?? 'opampOut'];
    const [whole, ...cut] = [input.length, rate < 12000 ? 1 : 37, 4097].map((size) => {
      const { chip, irqs, times } = rig(name, writes, { reads, sampleRate: rate });
      const audio = join(...[...pieces(input, size)].map((piece) => chip.process({ [pin]: piece })[out]));
      return { irqs, times, audio: Buffer.from(audio.buffer).toString('base64'), length: audio.length };
    });
    expect([whole.length, whole.irqs.length >= 4]).toEqual([input.length, true]);
    for (const each of cut) expect(each).toEqual(whole);
  });
});

test.each(CHIPS)('any traffic leaves the %s sound, and as new after a reset', (name) => {
  const { registers, inputs, interruptRegisters } = DATASHEETS[name];
  const byte = fc.nat(255);
  const address = fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...Object.values(registers).map((each) => each.address).filter((each) => each > 1)) }, { weight: 1, arbitrary: byte });
  const step = fc.tuple(address, fc.array(fc.oneof(byte, fc.constantFrom(0xff, 0xe2, 0xe1)), { minLength: 1, maxLength: 3 }), fc.nat(30));
  const statusOf = (chip) => chip.read(registers[interruptRegisters[0]].address);
  fc.assert(fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), fc.constantFrom(8000, 22050), (steps, rate) => {
    const chip = createChip(name, { sampleRate: rate });
    // Chance alone seldom powers a CMX883 up.
    if (name === 'cmx883') chip.write(0xc0, 0xffe2);
    for (const [first, data, ms] of steps) {
      chip.transfer([first, ...data]);
      const signal = sine(50 * data[0], ms / 1000, ms % 7 ? 0.3 : 1e5, { rate });
      const outputs = Object.values(chip.process(Object.fromEntries(inputs.map((pin) => [pin, signal]))));
      expect(outputs.every((out) => out.length === signal.length && out.every(Number.isFinite))).toBe(true);
    }
    chip.write(0x01);
    expect([chip.irq, statusOf(chip) & ~0x08]).toEqual([false, name === 'cmx813' ? 0xc0 : 0]);
  }), { seed: 4, numRuns: 25 });
});

describe('one chip to another', () => {
  const DIGITS = [9, 0, 2, 14, 0];
  const send = (chip, address, wordOf, pin) => join(...[...DIGITS, undefined].map((digit) => {
    chip.write(address, digit === undefined ? 0 : wordOf(EEA[digit]));
    return chip.advance(digit === undefined ? 200 : 40)[pin];
  }));

  test('an MX828 pages a CMX823', () => {
    const signalIn = send(rig('mx828', [[0x80, 0x84], [0x83, 0x09d8], [0x8a, 0x3f3f]]).chip, 0x8d, mx828.txWord, 'mod1');
    const { chip, irqs } = rig('cmx823', [[0x30, 0x5a], ...EEA.map((hz) => [0x34, cmx823.toneWord(hz, { fast: true })]), [0x33, 0x80]], { reads: [0x3f, 0x38] });
    chip.process({ signalIn });
    expect(irqs.filter(([status]) => status & 4).map(([, location]) => location)).toEqual(DIGITS);
  });

  test('an MX803A calls an MX828', () => {
    const rxAmpIn = send(rig('mx803a', [[0x30, 0x10]]).chip, 0x34, mx803a.txWord, 'switchedSumOut');
    const { chip, irqs } = rig('mx828', [[0x82, 0x94], ...EEA.map((hz, address) => [0x84, mx828.rxWord(hz, { address })]), [0x8e, 8], [0x80, 0x40]], { reads: [0x8f, 0x81] });
    chip.process({ rxAmpIn });
    expect(irqs.map(([, status]) => status)).toEqual([...DIGITS.map((digit) => 0x10 | digit), 0]);
  });
});

test.each(CHIPS)('the %s meets the performance figures of its datasheet', (name) => {
  reseed(0);
  expect(FIGURES[name](20).filter(({ met }) => !met)).toEqual([]);
});
