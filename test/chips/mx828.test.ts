import { expect, test } from 'vitest';
import { mx828 } from '../../lib/chips';
import { amplitudeAt, frequencyOf, join, noiseFor, seeded, silence, sine, toDb, tones } from '../support/signals';
import { TABLE_22 } from '../support/sub-audio';
import { PEAK_5V, composite, nrz, peakOf, rig, sequence, steady, wordIn } from './support';
import { CTCSS_RX, CTCSS_TX, SELCALL_RX, SELCALL_TX } from './tables';

const reads = [0x8f, 0x81];
const dcsBytes = (word) => [[0x85, word >> 16], [0x86, (word >> 8) & 255], [0x87, word & 255]];

test('works out every word of Tables 18 to 21, and the example for 100 Hz', () => {
  expect(mx828.rxWord(100, { subAudio: true })).toBe(0b010111001011);
  expect(CTCSS_TX.map(([hz]) => [hz, mx828.txWord(hz, { subAudio: true })])).toEqual(CTCSS_TX);
  expect(CTCSS_RX.map(([hz]) => [hz, mx828.rxWord(hz, { subAudio: true })])).toEqual(CTCSS_RX);
  expect(SELCALL_TX.map(([hz]) => [hz, mx828.txWord(hz)])).toEqual(SELCALL_TX);
  expect(SELCALL_RX.map(([hz, word]) => [hz, mx828.rxWord(hz, { address: word >> 12 })])).toEqual(SELCALL_RX);
});

test.each([['18', CTCSS_TX, 0x83, 'txSubAudioOut', 0.003], ['20', SELCALL_TX, 0x8d, 'txAudioOut', 0.002]])(
  'sends each tone of Table %s at 308 mV, and nothing for NOTONE', (_, table, address, pin, resolution) => {
    for (const [hz, word] of table) {
      const { chip, write } = rig('mx828', [[0x80, 0x84], [address, word]]);
      const out = chip.advance(200)[pin];
      expect(Math.abs(frequencyOf(out) / hz - 1)).toBeLessThan(resolution);
      expect(amplitudeAt(out, frequencyOf(out))).toBeCloseTo(PEAK_5V, 2);
      write([address, word | 0x8000]);
      expect(peakOf(chip.advance(5)[pin])).toBe(0);
    }
  });

test.each([['19', CTCSS_RX, 0x80, 0.3], ['21', SELCALL_RX, 0x94, 0.03]])('decodes each tone of Table %s', (_, table, setUp, seconds) => {
  for (const [hz, word] of table) {
    const { chip } = rig('mx828', [[0x82, setUp], [0x84, word], [0x80, 0x40]]);
    chip.process({ rxAmpIn: sine(hz, seconds, 0.02) });
    expect([hz, chip.read(0x81)]).toEqual([hz, 0x10 | (word >> 12)]);
  }
});

test('sends, inverted, and decodes each code of Table 22', () => {
  for (const { code, word } of TABLE_22) {
    const { txSubAudioOut, sumOut } = rig('mx828', [[0x82, 0x03], ...dcsBytes(word), [0x8a, 0x20], [0x80, 0x80]]).chip.advance(175);
    const { chip } = rig('mx828', [[0x82, 0x81], ...dcsBytes(word), [0x80, 0x41]]);
    chip.process({ rxAmpIn: nrz(word, 0.5) });
    expect([code, wordIn(sumOut), wordIn(txSubAudioOut), chip.read(0x81) & 0x80]).toEqual([code, word, word ^ 0x7fffff, 0x80]);
    expect(peakOf(txSubAudioOut)).toBeCloseTo(0.871 / 5, 3);
  }
});

test.each([
  ['three errors', 0x763813 ^ 0x010410, 23, 0x80], ['four errors', 0x763813 ^ 0x110410, 23, 0],
  ['another code', 0x6b7815, 23, 0], ['the inverse', ~0x763813, 23, 0], ['24 bits', 0x763813, 24, 0],
])('set for DCS 023, judges %s', (_, word, bits, status) => {
  const { chip } = rig('mx828', [[0x82, 0x81], ...dcsBytes(0x763813), [0x80, 0x41]]);
  chip.process({ rxAmpIn: nrz(word, 1.5, { bits }) });
  expect(chip.read(0x81) & 0x80).toBe(status);
});

test('sends and decodes a 24-bit word', () => {
  const { sumOut } = rig('mx828', [[0x82, 0x02], ...dcsBytes(0xa5c3f1), [0x8a, 0x20], [0x80, 0x80]]).chip.advance(900);
  const { chip, irqs } = rig('mx828', [[0x82, 0x80], ...dcsBytes(0xa5c3f1), [0x8e, 0x01], [0x80, 0x41]], { reads });
  chip.process({ rxAmpIn: join(sumOut, silence(0.5)) });
  expect([wordIn(sumOut, 24), irqs]).toEqual([0xa5c3f1, [[1, 0x80], [1, 0]]]);
});

test('hears the DCS turn-off tone through the tone decoder, as section 5.5 says', () => {
  const program = [[0x82, 0x81], ...dcsBytes(0x763813), [0x84, mx828.rxWord(134.4, { subAudio: true, address: 2 })], [0x8e, 0x09], [0x80, 0x41]];
  const { chip, irqs } = rig('mx828', program, { reads });
  chip.process({ rxAmpIn: join(nrz(0x763813, 1), sine(134.4, 0.18, 0.03), silence(0.5)) });
  expect(irqs[0]).toEqual([0x01, 0x80]);
  expect(irqs.map(([, status]) => status & 0x1f)).toContain(0x12);
  expect(chip.read(0x81) & 0x90).toBe(0);
});

test('interrupts for each tone of a gapless call, with the decoder enabled before its mode, as a published driver does', () => {
  const { chip, irqs } = rig('mx828', [[0x80, 0x40], [0x82, 0x94], [0x84, 0x15c3], [0x84, 0x260d], [0x84, 0xeac5], [0x8e, 0x08]], { reads });
  chip.process({ rxAmpIn: sequence([1124, 2110, 1197, 1700, 1124], 0.04) });
  expect(irqs).toEqual([0x11, 0x1e, 0x12, 0x1f, 0x11, 0x01].map((status) => [8, status]));
  expect(chip.warnings).toEqual([]);
});

test.each([[0xf4, 1500, {}], [0xf0, 100, { subAudio: true }]])('with SET-UP %i, names the lowest address where two overlap', (setUp, hz, band) => {
  const { chip } = rig('mx828', [[0x82, setUp], [0x84, mx828.rxWord(hz, { ...band, address: 7 })], [0x84, mx828.rxWord(1.02 * hz, { ...band, address: 2 })], [0x80, 0x40]]);
  chip.process({ rxAmpIn: sine(hz, 0.4) });
  expect(chip.read(0x81)).toBe(0x12);
});

test('reports a CTCSS tone in the composite signal by its address, and an unprogrammed one as 15', () => {
  for (const [hz, status] of [[100, 0x13], [123, 0x1f]]) {
    const { chip, irqs } = rig('mx828', [[0x82, 0x80], [0x84, 0x35cb], [0x8e, 0x08], [0x80, 0x40]], { reads });
    chip.process({ rxAmpIn: composite(sine(hz, 1, PEAK_5V / 10)) });
    expect(irqs).toEqual([[8, status], [8, status & 15]]);
  }
});

test.each([['fast', 0, 200, 2], ['predictive', 8, 100, 2], ['predictive', 8, 115, 2], ['predictive', 8, 130, 0], ['fast', 0, 0, 0]])(
  'the %s detector (SET-UP %i) set for 100 Hz answers %i Hz with %i interrupts', (_, setUp, hz, count) => {
    const { chip, irqs } = rig('mx828', [[0x82, setUp], [0x83, 0x09d8], [0x8e, 0x04], [0x80, 0x20]], { reads });
    chip.process({ rxAmpIn: composite(sine(hz, 2, PEAK_5V / 10)) });
    expect(irqs).toEqual([[4, 0x40], [4, 0]].slice(0, count));
  });

test.each([0x84, 0x80])('with SET-UP %i, hears nothing in loud noise', (setUp) => {
  const { chip } = rig('mx828', [[0x82, setUp], [0x80, 0x60]]);
  chip.process({ rxAmpIn: noiseFor(0, PEAK_5V, 10, seeded(2)) });
  expect(chip.read(0x8f)).toBe(0);
});

test('sets a masked flag without interrupting, and clears flags on a read and everything on a reset', () => {
  const { chip, write } = rig('mx828', [[0x82, 0x94], [0x84, 0x15c3], [0x80, 0x44], [0x8d, 0x0381]]);
  chip.process({ rxAmpIn: tones([[1124, 0.05]]) });
  expect([chip.irq, chip.read(0x8f), chip.read(0x8f), chip.read(0x81)]).toEqual([false, 8, 0, 0x11]);
  write([0x01], [0x82, 0x94], [0x80, 0x44]);
  expect([chip.read(0x81), peakOf(chip.process({ rxAmpIn: sine(1124, 0.05) }).txAudioOut), chip.read(0x81)]).toEqual([0, 0, 0x1f]);
});

test.each([8000, 44100])('at %i Hz, filters to 300 to 3000 Hz, with a mute and a 6 dB pad', (rate) => {
  const gainDb = (hz, control = 0xc0) => {
    const { rxAudioOut } = rig('mx828', [[0x88, control]], { sampleRate: rate }).chip.process({ rxAmpIn: sine(hz, 0.4, 0.2, { rate }) });
    return toDb(amplitudeAt(rxAudioOut.subarray(rate / 5), hz, rate) / 0.2);
  };
  for (const hz of [300, 1000, 3000]) expect(Math.abs(gainDb(hz) + 0.75)).toBeLessThanOrEqual(1.25);
  for (const hz of [67, 250, 3800]) expect(gainDb(hz)).toBeLessThan(-33);
  expect(gainDb(1000, 0xe0) - gainDb(1000)).toBeCloseTo(-6, 1);
  expect([gainDb(1000, 0x80), gainDb(1000, 0x40)]).toEqual([-Infinity, -Infinity]);
});

test('attenuates by each step of Table 14', () => {
  const outputs = (word) => {
    const { mod1, mod2 } = rig('mx828', [[0x8a, word]]).chip.process({ sumIn: steady(-0.5, 0.001), mod1In: steady(0.5, 0.001) });
    return [mod1[0], mod2[0]].map((x) => -toDb(x / 0.5));
  };
  for (let step = 1; step < 32; step++) {
    expect(outputs(0x2020 + 0x101 * step)).toEqual([expect.closeTo(12.4 - 0.4 * step, 3), expect.closeTo(6.2 - 0.2 * step, 3)]);
  }
  for (const word of [0x2020, 0x1f1f]) expect(Math.min(...outputs(word))).toBeGreaterThan(40);
});

test('compares against each of eight levels, and flags each direction under its own mask', () => {
  for (let dac = 0; dac < 8; dac++) {
    const { chip } = rig('mx828', [[0x88, dac << 2], [0x8e, 0x10]]);
    const at = (millivolts) => [chip.process({ compIn: steady(millivolts / 2500 - 1, 0.001) }).compOut[7], chip.irq, chip.read(0x8f)];
    const level = 312.5 * (dac + 1);
    expect([at(level - 30), at(level + 30), at(level - 30)]).toEqual([[-1, false, 0], [1, false, 0x20], [-1, true, 0x10]]);
  }
});

test('times once or over and over, finishes its count when told to stop, and is off at 0', () => {
  const { chip, times, write } = rig('mx828', [[0x8e, 0x40], [0x8b, 25], [0x88, 0x02]], { reads });
  chip.advance(100);
  write([0x88, 0x03], [0x8b, 10]);
  chip.advance(25);
  write([0x88, 0x02]);
  chip.advance(75);
  write([0x88, 0x03], [0x8b, 0]);
  chip.advance(300);
  expect(times.map((seconds) => Math.round(1000 * seconds))).toEqual([25, 110, 120, 130]);
});

test.each([[[0x80, 0xc1], '4.4.2'], [[0x80, 0x40], '4.4.3'], [[0x84, 0xf000], '4.4.11'], [[0x9c, 0], '4.1.1']])('warns of %j', (transaction, section) => {
  const { chip } = rig('mx828', [transaction]);
  chip.advance(1);
  expect(chip.warnings).toEqual([expect.stringContaining(`MX828 section ${section}:`)]);
});
