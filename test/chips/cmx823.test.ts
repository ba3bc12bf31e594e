import { describe, expect, test } from 'vitest';
import { cmx813, cmx823 } from '../../lib/chips';
import { mix, noiseFor, seeded, sine, tones } from '../support/signals';
import { EEA, rig, sequence } from './support';

describe('CMX823', () => {
  const [A, B, BOTH] = [cmx823.toneWord(600.9, { group: 1 }), cmx823.toneWord(788.5, { group: 2 }), cmx823.toneWord(1000)];
  const load = (words) => words.map((word) => [0x34, word]);
  const pager = (options = {}) => rig('cmx823', [[0x01], [0x30, 0x1a], ...load([A, B, BOTH]), [0x33, 0x80]], { reads: [0x3f], ...options });
  const statusesFor = (hz) => {
    const { chip, irqs } = pager();
    chip.process({ signalIn: sequence(hz, 0.2) });
    return irqs;
  };

  test('makes the words of the worked examples for 1000 Hz, and reads them back', () => {
    expect(cmx823.toneWord(1000)).toBe(0b11_0100001_0000110);
    expect(cmx823.toneWord(1000, { fast: true, group: 1 })).toBe(0b10_0010000_0010010);
    expect(cmx823.toneHz(0b0100001_0000110)).toBeCloseTo((33 * 3579545) / (240 * (495.5 - 3)), 6);
    expect(cmx823.toneHz(0b0010000_0010010, { fast: true })).toBeCloseTo((16 * 3579545) / (120 * (495.5 - 18)), 6);
    expect(() => cmx823.toneWord(5000)).toThrow(/N would be/);
  });

  test('holds the interrupt and the change bit until STATUS is read, and reports the programmed word', () => {
    const { chip } = pager({ reads: [] });
    chip.process({ signalIn: sine(1004, 0.1) });
    expect([chip.irq, chip.read(0x3c), chip.read(0x38), chip.irq]).toEqual([true, BOTH, 2, true]);
    expect([chip.read(0x3f), chip.irq, chip.read(0x3f)]).toEqual([0x0c, false, 0x04]);
  });

  test.each([
    ['a listed tone', [600.9], [0x0c, 0x08]],
    ['listed to listed', [600.9, 1000], [0x0c, 0x2c, 0x08]],
    ['an unlisted tone, which interrupts only when it ends', [1500], [0x08]],
    ['the other group alone', [788.5], []],
    ['listed to unlisted', [600.9, 1500], [0x0c, 0x0e, 0x08]],
    ['unlisted to listed', [1500, 600.9], [0x0c, 0x08]],
    ['unlisted to unlisted', [1500, 2000], [0x0e, 0x08]],
    ['listed to the other group', [600.9, 788.5], [0x0c, 0x24, 0x08]],
  ])('follows the state diagram for %s', (_, hz, statuses) => expect(statusesFor(hz)).toEqual(statuses));

  test('shows an unlisted tone in STATUS', () => {
    const { chip } = pager();
    chip.process({ signalIn: sine(1500, 0.1) });
    expect(chip.read(0x3f)).toBe(0x06);
  });

  test.each([[[0x40]], [[0x00, 0x40]]])('decodes a two-tone page as section 1.6.1 says, writing %j to GENERAL', (writes) => {
    const { chip, irqs } = pager({ reads: [0x3f, 0x3c], onIrq: (host, [, word]) => word === A && writes.forEach((value) => host.write(0x33, value)) });
    chip.process({ signalIn: sequence([600.9, 788.5], 0.5) });
    expect(irqs.map(([status, word]) => [status & 0x0f, word])).toEqual([[0x0c, A], [0x0c, B], [0x08, B]]);
  });

  test('interrupts on the 32nd tone, and keeps the last 32', () => {
    const words = Array.from({ length: 34 }, (_, i) => cmx823.toneWord(400 * 1.05 ** i));
    const { chip, write } = rig('cmx823', [[0x30, 0x1a], ...load(words.slice(0, 31))]);
    expect([chip.irq, chip.read(0x3f)]).toEqual([false, 0]);
    write([0x34, words[31]]);
    expect([chip.irq, chip.read(0x3f), chip.read(0x3f)]).toEqual([true, 0x10, 0x10]);
    write(...load(words.slice(32)), [0x33, 0x80]);
    expect(chip.irq).toBe(false);
    chip.process({ signalIn: sine(400 * 1.05 ** 2, 0.1) });
    expect([chip.read(0x38), chip.read(0x3c)]).toEqual([0, words[2]]);
    write([0x30, 0x00]);
    expect(chip.read(0x3f)).toBe(0x10);
    write([0x01]);
    expect(chip.read(0x3f)).toBe(0);
  });

  test('keeps each RAM through a reset, and clears only the selected one', () => {
    const { chip, write } = rig('cmx823', [[0x30, 0x1a], [0x34, BOTH], [0x30, 0x9a], [0x34, BOTH], [0x01], [0x30, 0x01]]);
    const statusIn = (control) => {
      write([0x33, 0], [0x30, control], [0x33, 0x80]);
      chip.process({ signalIn: sine(1000, 0.1) });
      return chip.read(0x3f);
    };
    expect([statusIn(0x1a), statusIn(0x9a)]).toEqual([0x06, 0x0d]);
  });

  test('takes tones while CONTROL still selects CLEAR RAM, as a published driver sends them', () => {
    const { chip } = rig('cmx823', [[0x30, 0x01], [0x34, BOTH], [0x30, 0x1a], [0x33, 0x40]]);
    chip.process({ signalIn: sine(1000, 0.1) });
    expect([chip.read(0x3f), chip.warnings]).toEqual([0x0c, []]);
  });

  test.each([['Zero-Power', [0x30, 0x18]], ['the input switch', [0x32, 1]], ['GENERAL', [0x33, 0]]])('is deafened by %s', (_, transaction) => {
    const { chip, irqs, write } = pager();
    write(transaction);
    chip.process({ signalIn: sine(1000, 0.2) });
    expect([irqs, chip.read(0x3f)]).toEqual([[], 0]);
  });

  test.each(Array.from({ length: 16 }, (_, setting) => setting))('has the bandwidth of setting %i, to within 0.2%%', (setting) => {
    const listed = (percent) => {
      const { chip } = rig('cmx823', [[0x30, (setting << 2) | 2], [0x34, BOTH], [0x33, 0x80]]);
      chip.process({ signalIn: sine(1000 + 10 * percent, 0.15) });
      return (chip.read(0x3f) & 6) === 4;
    };
    const nominal = 0.1 + 0.2 * setting;
    expect([nominal - 0.1, 0.1 - nominal, nominal + 0.2, -0.2 - nominal].map(listed)).toEqual([true, true, false, false]);
  });

  test('never names a tone that lies between two close ones', () => {
    const hz = [288.5, 296.5, 304.7, 313, 321.7, 330.5];
    const { chip, irqs } = rig('cmx823', [[0x30, 0x1a], ...load(hz.map((each) => cmx823.toneWord(each))), [0x33, 0x80]], { reads: [0x3f, 0x38] });
    chip.process({ signalIn: sequence([3, 1, 5, 0, 2].map((i) => hz[i]), 0.3) });
    expect(irqs.slice(0, -1).map(([, location]) => location)).toEqual([3, 1, 5, 0, 2]);
  });

  test('reads gapless 40 ms tones at -4 dB, and nothing in the noise around them', () => {
    const digits = [1, 2, 14, 0, 11];
    const { chip, irqs } = rig('cmx823', [[0x30, 0x5a], ...load(EEA.map((hz) => cmx823.toneWord(hz, { fast: true }))), [0x33, 0x80]], { reads: [0x3f, 0x38] });
    chip.process({ signalIn: mix(tones([[0, 5], ...digits.map((digit) => [EEA[digit], 0.04])]), noiseFor(-4, 0.25, 20, seeded(3))) });
    expect(irqs.map(([status, location]) => (status & 4 ? location : 'end'))).toEqual([...digits, 'end']);
  });

  test('is not misled by DC or a CTCSS tone', () => {
    const { chip, irqs } = pager();
    chip.process({ signalIn: mix(sequence([1000], 0.2, { amplitude: 0.05 }), sine(123, 0.6, 0.05)).map((x) => x + 0.4) });
    expect(irqs).toEqual([0x0c, 0x08]);
  });

  test('scales its frequencies with the crystal', () => {
    const { chip, irqs } = pager({ crystalHz: 1.1 * 3579545 });
    chip.process({ signalIn: sequence([1100], 0.2) });
    expect(irqs).toEqual([0x0c, 0x08]);
  });

  test.each([[[0x33, 0xc0], /both tone groups/], [[0x30, 0x03], /MODE 11/], [[0x30, 0x9a], /other RAM/], [[0x34, A], /before enabling/]])(
    'warns of %j', (transaction, text) => {
      const { chip, write } = pager();
      write(transaction);
      expect(chip.warnings).toEqual([expect.stringMatching(text)]);
    });
});

describe('CMX813', () => {
  const reads = [0x3f, 0x38];

  test('reads 110 in the top of STATUS, and is full after eight addresses until cleared', () => {
    const { chip, write } = rig('cmx813', [[0x01], [0x30, 0x42], ...[1, 2, 3, 4, 5, 6, 7].map((address) => [0x31, address])]);
    expect(chip.read(0x3f)).toBe(0xc0);
    write([0x31, 8]);
    expect(chip.read(0x3f)).toBe(0xd0);
    write([0x30, 0x41]);
    expect(chip.read(0x3f)).toBe(0xc0);
  });

  test('decodes a two-tone page whose tones are on different ROM pages', () => {
    const [a, b] = [600.9, 2704].map((hz) => cmx813.toneAddress(hz));
    const { chip, irqs } = rig('cmx813', [a, b].flatMap(({ page, address }) => [[0x30, (page << 6) | 0x1a], [0x31, address]]), { reads });
    chip.process({ signalIn: sequence([600.9, 2704], 0.5) });
    expect(irqs).toEqual([[0xcd, 0x21], [0xce, 11], [0xc8, 11]]);
  });

  test.each([['EIA', 0, [741, 459, 882, 600, 1869], 0.033], ['ZVEI1', 2, [1060, 2600, 1160, 2400, 2200], 0.07]])(
    'reports the set and digit of each tone of an %s call', (_, set, hz, seconds) => {
      const { chip, irqs } = rig('cmx813', [[0x30, 0xda], [0x31, set << 4]], { reads });
      chip.process({ signalIn: sequence(hz, seconds) });
      expect(irqs.slice(0, -1)).toEqual([1, 14, 2, 0, 9].map((digit) => [0xcf, (set << 4) | digit]));
    });

  test('shows an unlisted tone as page 00 with no interrupt, and stops when bits 7 and 6 are cleared', () => {
    const { chip, write } = rig('cmx813', [[0x30, 0x5a], [0x31, 0x21]]);
    chip.process({ signalIn: sine(1500, 0.1) });
    expect([chip.irq, chip.read(0x3f) & 7]).toEqual([false, 4]);
    write([0x30, 0x1a]);
    expect(chip.read(0x3f)).toBe(0xc0);
  });

  test('takes a replacement ROM page, and refuses a malformed one', () => {
    const rom = { 1: { $21: 1234 } };
    const { chip, irqs } = rig('cmx813', [[0x30, 0x5a], [0x31, 0x21]], { reads, rom });
    chip.process({ signalIn: sine(1234, 0.1) });
    expect(irqs).toEqual([[0xcd, 0x21]]);
    expect([cmx813.toneHz(1, 0x21, { rom }), cmx813.toneHz(1, 0x21)]).toEqual([1234, 600.9]);
    expect(() => rig('cmx813', [], { rom: { 1: { 300: 1000 } } })).toThrow(/ROM page 1/);
    expect(() => cmx813.toneAddress(5000)).toThrow(/not in the tone ROM/);
  });
});
