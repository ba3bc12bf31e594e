import { describe, expect, test } from 'vitest';
import { cmx883 } from '../../lib/chips';
import { readSettings } from '../../lib/settings/fields';
import { XtcssEncoder } from '../../lib/signalling/xtcss/encoder';
import { XTCSS_SIGNAL_FIELDS } from '../../lib/signalling/xtcss/fields';
import { amplitudeAt, frequencyOf, join, mix, noiseFor, processAll, rms, seeded, silence, sine, toDb, tones } from '../support/signals';
import { TABLE_22 } from '../support/sub-audio';
import { EEA, PEAK_3V, composite, nrz, peakOf, rig, sequence, steady, wordIn } from './support';

const TABLE_3 = [
  67, 71.9, 74.4, 77, 79.7, 82.5, 85.4, 88.5, 91.5, 94.8, 97.4, 100, 103.5, 107.2, 110.9, 114.8, 118.8, 123, 127.3, 131.8, 136.5, 141.3,
  146.2, 151.4, 156.7, 162.2, 167.9, 173.8, 179.9, 186.2, 192.8, 203.5, 210.7, 218.1, 225.7, 233.6, 241.8, 250.3, 69.3, 62.5, 159.8, 165.5,
  171.3, 177.3, 183.5, 189.9, 196.6, 199.5, 206.5, 229.1, 254.1,
];
const SUB_PEAK = 0.088 / 3;
const program = (...words) => words.map((word) => [0xc8, word]);
const block4 = (words) => program(...[0, 0, 0, 0, 0, 0, 0, 0x3fff].map((word, i) => (words[i] ?? word) | (i ? 0 : 0x8000)));
const dcsCode = (word, flags = 0) => program(0xe1e1, 0x6088 | flags, 0x6000 | (word & 0xfff), 0x6000 | (word >> 12));

/** Tones at 871 mV and sub-audio at 88 mV peak to peak, 16 mV thresholds, and every path at 0 dB. */
const SET_UP = [[0x01], [0xc0, 0xffe0], ...program(0xd4a6, 0x5049), ...dcsCode(0x763813), [0xb0, 0x770f]];
const sender = (...writes) => rig('cmx883', [...SET_UP, [0xb1, 0x1020], ...writes]);
const receiver = (...writes) => rig('cmx883', [...SET_UP, [0xb1, 0x0034], [0xce, 0xbc00], ...writes], { reads: [0xc6, 0xcc] });
const heard = (disc, ...writes) => {
  const { chip, irqs } = receiver(...writes);
  chip.process({ disc });
  return irqs;
};
const [IN_BAND, XTCSS, CTCSS, DCS] = [0xa001, 0x9001, 0x8801, 0x8401];

describe('programming', () => {
  test('clears the flag on each word and restores it within 250 µs, with an interrupt', () => {
    const { chip, write } = rig('cmx883', [[0xc0, 0x0060], [0xce, 0x8001]]);
    expect([chip.read(0xc6), chip.read(0xc6)]).toEqual([1, 1]);
    chip.write(0xc8, 0xd4a6);
    expect([chip.irq, chip.read(0xc6)]).toEqual([false, 0]);
    chip.advance(0.25);
    expect([chip.irq, chip.read(0xc6), chip.irq, chip.warnings]).toEqual([true, 0x8001, false, []]);
    write([0xce, 0x0001], [0xc8, 0x5049]);
    expect([chip.irq, chip.read(0xc6)]).toEqual([false, 0x8001]);
    chip.write(0xc8, 0x5000);
    chip.write(0xc8, 0x5000);
    expect(chip.warnings).toEqual([expect.stringMatching(/1\.6\.20: .*Programming Flag was 0/)]);
  });

  test.each([8000, 192000])('restores the flag for a host that only polls, at %i Hz', (sampleRate) => {
    const { chip } = rig('cmx883', [[0xc0, 0x0060]], { sampleRate });
    chip.write(0xc8, 0xd4a6);
    // The fastest bus reads STATUS 42 times in 250 µs.
    const flags = Array.from({ length: 42 }, () => chip.read(0xc6));
    expect([flags[0], flags.at(-1), chip.time]).toEqual([0, 1, 0]);
  });

  test.each([[0xfff0, PEAK_3V], [0xffe0, 0]])('on waking with $C0 = %i, has a tone level of %f', (power, peak) => {
    const { chip } = sender([0xc0, 0], [0xc0, power], [0xcd, 1000], [0xc1, 0x1002]);
    expect(peakOf(chip.advance(20).mod1)).toBeCloseTo(peak, 2);
  });

  test('works out the custom tone of the example, 1010 Hz', () => {
    expect(cmx883.customToneWord(1010)).toBe((43 << 4) | 1);
    expect(cmx883.customToneHz((43 << 4) | 1)).toBeCloseTo(1011.8, 1);
  });
});

describe('transmitting', () => {
  test('sends each tone of Table 3, changing as the address does', () => {
    const { chip, write } = sender([0xc1, 0x0802]);
    TABLE_3.forEach((hz, i) => {
      write([0xc2, i + 1]);
      const { mod2 } = chip.advance(150);
      expect([cmx883.ctcssNumber(hz), frequencyOf(mod2), peakOf(mod2)]).toEqual([i + 1, expect.closeTo(hz, 1), expect.closeTo(SUB_PEAK, 3)]);
    });
    write([0xc2, 0]);
    expect(peakOf(chip.advance(20).mod2)).toBe(0);
  });

  test('sends each code of Table 5 either way up, a 24-bit word, and the turn-off tone', () => {
    const sent = (word, mode, flags = 0) => sender(...dcsCode(word, flags), [0xc1, mode]).chip.advance(180).mod2;
    for (const { word } of TABLE_22) expect(wordIn(sent(word, 0x0402))).toBe(word);
    expect([wordIn(sent(0x763813, 0x0202)), wordIn(sent(0xa5c3f1, 0x0402, 0x800), 24)]).toEqual([0x763813 ^ 0x7fffff, 0xa5c3f1]);
    expect(frequencyOf(sender([0xc2, 0x0100], [0xc1, 0x0402]).chip.advance(200).mod2.subarray(100))).toBeCloseTo(134.4, 1);
  });

  test('sends each tone of Table 6, a custom tone and the audio tone, in place of the voice', () => {
    const sent = (...writes) => sender(...program(0xd4a6, 0x5049, 0x52b1), [0xc1, 0x8002], ...writes).chip.process({ mic: sine(400, 0.1) }).mod1;
    EEA.forEach((hz, i) => expect(frequencyOf(sent([0xc3, (16 + i) << 11], [0xc1, 0xa002])) / hz).toBeCloseTo(1, 3));
    expect(frequencyOf(sent([0xc3, 1 << 11], [0xc1, 0xa002])) / 1010).toBeCloseTo(1, 2);
    expect(amplitudeAt(sent([0xcd, 1750], [0xc1, 0x9002]), 1750)).toBeCloseTo(PEAK_3V, 3);
    expect(peakOf(sent([0xc1, 0xa002]))).toBe(0);
  });

  test.each([[0, [0, 0, 0, 0]], [1, [1, 0, 0, 1]], [2, [1, 1, 0, 1]], [3, [1, 1, 1, 1]]])('routes the bands as setting %i says', (routing, present) => {
    const { mod1, mod2 } = sender([0xb1, routing << 12], [0xcd, 1000], [0xc2, 12], [0xc1, 0x1802]).chip.advance(200);
    expect([mod1, mod2].flatMap((out) => [1000, 100].map((hz) => Number(amplitudeAt(out, hz) > 0.02)))).toEqual(present);
  });

  const through = (level, ...writes) => {
    const { mod1, mod2, audio } = sender([0xb1, 0x3028], ...writes, [0xc1, 0x8002]).chip.process({ mic: steady(level, 0.01) });
    return [mod1[40], mod2[40], audio[40]];
  };

  test('applies each step of input gain and attenuation, inversion and the fine gains', () => {
    const gainsDb = (...writes) => through(0.01, ...writes).map((x) => Math.round(10 * toDb(x / 0.01)) / 10 + 0);
    for (let step = 1; step < 8; step++) {
      expect(gainsDb([0xb0, (step << 12) | ((8 - step) << 8)]).slice(0, 2)).toEqual([2 * step - 14, 2 - 2 * step]);
      expect(gainsDb([0xb0, 0x7700 | (step << 4)])[0]).toBeCloseTo(3.2 * step, 5);
    }
    for (let step = 1; step < 16; step++) expect(gainsDb([0xb0, step])[2]).toBeCloseTo(3.2 * step - 48, 5);
    expect(through(0.25, [0xb0, 0])).toEqual([0, 0, 0]);
    expect(through(0.25, [0xb0, 0xf700]).slice(0, 2)).toEqual([-0.25, 0.25]);
    expect(through(0.25, [0xb0, 0x7f00]).slice(0, 2)).toEqual([0.25, -0.25]);
    expect(through(0.25, ...block4({ 0: 8192, 3: 8192 })).slice(0, 2)).toEqual([0.25 * 0.75, 0.25 * 0.75 ** 2]);
  });

  test('subtracts the offsets, and clips at the limiter', () => {
    expect(through(0, ...block4({ 4: 1024, 5: 0x4000 - 1024 })).slice(0, 2)).toEqual([-1 / 32, 1 / 32]);
    expect([0.9, -0.9].map((level) => through(level, ...block4({ 7: 2048 }))[0])).toEqual([0.25, -0.25]);
    expect([through(0.875)[0], through(0.875, ...block4({ 7: 0x1fff }))[0]]).toEqual([0.875, 0.875]);
  });

  test.each([14, 12, 11, 9, 6, 5])('is silent on MOD_1 with bit %i of $C0 cleared', (bit) => {
    expect(through(0.25, [0xc0, 0xffe0 ^ (1 << bit)])[0]).toBe(0);
  });

  test.each([8000, 48000])('at %i Hz, ramps up and down over (1 + rate) x 1.333 ms', (sampleRate) => {
    const { chip, write } = rig('cmx883', [...SET_UP, ...block4({ 4: 0x2000, 6: (29 << 7) | 14 }), [0xb1, 0x1003], [0xc1, 0x0002]], { sampleRate });
    const levelsAt = (out, ...times) => times.map((ms) => Math.round(40 * out[(ms * sampleRate) / 1000]));
    expect(levelsAt(chip.advance(50).mod1, 0, 20, 40)).toEqual([0, 5, 10]);
    write([0xc1, 0]);
    expect(levelsAt(chip.advance(50).mod1, 0, 10, 20, 49)).toEqual([10, 5, 0, 0]);
  });

  test.each([[0x22, 0x0c00, [3, 4, 12, 0]], [0x03, 0x1c00, [0, 3, 12, 1]], [0x2c, 0x0b00, [4, 14, 11, 0]]])(
    'sends the XTCSS example for address %i, then interrupts and starts the maintenance tone', (address, codes, numbers) => {
      const { chip } = sender([0xce, 0x9000], [0xc2, 0x0200 | address], [0xcb, codes], [0xc1, 0x8002], [0xc1, 0xe002]);
      const burst = chip.advance(159);
      numbers.forEach((number, i) => expect(frequencyOf(burst.mod1.subarray(320 * i, 320 * i + 310)) / EEA[number]).toBeCloseTo(1, 2));
      expect([chip.irq, peakOf(burst.mod2)]).toEqual([false, 0]);
      chip.advance(1);
      expect([chip.irq, chip.read(0xc6), chip.warnings]).toEqual([true, 0x9001, []]);
      const { mod1, mod2 } = chip.process({ mic: sine(1000, 0.3) });
      expect([peakOf(mod1.subarray(0, 320)), peakOf(mod1), frequencyOf(mod2)]).toEqual([0, 0.25, expect.closeTo(64.7, 1)]);
    });
});

describe('the voice path', () => {
  const gainDb = (control, hz, { mode = 0x8002, amplitude = 0.1, outHz = hz } = {}) => {
    const input = sine(hz, 0.4, amplitude);
    const { mod1, audio } = (mode & 2 ? sender : receiver)([0xc2, control], [0xc1, mode]).chip.process({ mic: input, disc: input });
    return toDb(amplitudeAt((mode & 2 ? mod1 : audio).subarray(1600), outHz) / amplitude);
  };

  test.each([[0x0800, 0x8002, 2550], [0x1000, 0x8002, 3000], [0x0800, 0x8001, 3000]])('with $C2 = %i in mode %i passes 300 to %i Hz', (control, mode, top) => {
    for (const hz of [300, 1000, top]) expect(Math.abs(gainDb(control, hz, { mode }) + 0.75)).toBeLessThanOrEqual(1.25);
    for (const hz of [250, 3600]) expect(gainDb(control, hz, { mode })).toBeLessThan(-33);
  });

  test('emphasises by 6 dB an octave, inverts about 3300 Hz, and compands 2:1 about 100 mV', () => {
    expect([gainDb(0x1400, 2000), gainDb(0x1400, 2000, { mode: 0x8001 })]).toEqual([expect.closeTo(6, 0), expect.closeTo(-6, 0)]);
    expect(gainDb(0x5000, 1000, { outHz: 2300 })).toBeCloseTo(0, 0);
    const unity = (0.1 * Math.SQRT2) / 1.5;
    expect([1, 0.25].map((share) => gainDb(0x2000, 1000, { amplitude: share * unity }))).toEqual([expect.closeTo(0, 0), expect.closeTo(6, 0)]);
    expect(gainDb(0x2000, 1000, { mode: 0x8001, amplitude: unity / 2 })).toBeCloseTo(-6, 0);
  });

  test('takes new settings only when it is next started, and says so', () => {
    const { chip, write } = sender([0xc2, 0x1000], [0xc1, 0x8002], [0xc2, 0x5000]);
    const level = () => amplitudeAt(chip.process({ mic: sine(1000, 0.2) }).mod1, 1000);
    expect(level()).toBeCloseTo(0.25, 1);
    write([0xc1, 0], [0xc1, 0x8002]);
    expect([level(), chip.warnings]).toEqual([expect.closeTo(0, 2), [expect.stringContaining('1.6.9')]]);
  });

  test('keeps AUDIO between the supply rails', () => {
    const { chip } = receiver([0xb0, 0x007f], [0xc1, 0x8001]);
    expect(peakOf(chip.process({ disc: sine(1000, 0.1, PEAK_3V) }).audio)).toBe(1);
  });

  test('gives the audio tone to the loudspeaker in place of the received voice', () => {
    const { audio } = receiver([0xcd, 880], [0xc1, 0x9001]).chip.process({ disc: sine(1500, 0.2) });
    expect([amplitudeAt(audio, 880), rms(audio)]).toEqual([expect.closeTo(PEAK_3V, 3), expect.closeTo(PEAK_3V / Math.SQRT2, 3)]);
  });
});

describe('receiving', () => {
  const call = (hz) => composite(sine(hz, 0.8, SUB_PEAK), PEAK_3V);

  test('decodes each tone of Table 3 when addressed, and clones the first 39', () => {
    TABLE_3.forEach((hz, i) => {
      const disc = sine(hz, 0.35, SUB_PEAK);
      expect(heard(disc, [0xc2, i + 1], [0xc1, 0x0801])).toEqual([[CTCSS, i + 1]]);
      if (i < 39) expect(heard(disc, ...program(0xe1e1, 0x6086), [0xc2, 0x0300], [0xc1, 0x0801])).toEqual([[CTCSS, i + 1]]);
    });
  });

  test('always hears the all-call, and flags an invalid tone only as it ends', () => {
    expect(heard(call(62.5), [0xc2, 12], [0xc1, 0x0801])).toEqual([[CTCSS, 40], [CTCSS, 0]]);
    const { chip, irqs } = receiver([0xc2, 12], [0xc1, 0x0801]);
    chip.process({ disc: sine(103.5, 0.5, SUB_PEAK) });
    expect([chip.read(0xcc), irqs]).toEqual([55, []]);
    chip.advance(300);
    expect(irqs).toEqual([[CTCSS, 0]]);
  });

  test('shows no decoder\'s flag once it transmits', () => {
    const { chip, write } = receiver([0xce, 0], [0xc2, 12], [0xc1, 0x2801]);
    chip.process({ disc: mix(sine(100, 0.5, SUB_PEAK), sine(1124, 0.5, PEAK_3V)) });
    expect(chip.read(0xcc)).toBe(0x880c);
    write([0xc1, 0x8002]);
    expect(chip.read(0xc6)).toBe(1);
  });

  test('ignores signals under the thresholds', () => {
    expect(heard(sine(100, 0.6, SUB_PEAK), ...program(0xe1e1, 0x6188), [0xc2, 12], [0xc1, 0x0801])).toEqual([]);
    expect(heard(sine(1124, 0.2, SUB_PEAK), ...program(0xd4a6, 0x50c9), [0xc1, 0x2001])).toEqual([]);
  });

  test.each([[0x763813, 0x0401, 0x0200], [~0x763813, 0x0201, 0x0300], [~0x763813, 0x0e01, 0x0300], [0x763813, 0x0e01, 0x0200]])(
    'reports DCS word %i in mode %i as %i', (word, mode, status) => {
      expect(heard(composite(nrz(word, 1), PEAK_3V), [0xc1, mode])).toEqual([[DCS, status], [DCS, 0]]);
    });

  test('flags the turn-off tone as a DCS event', () => {
    const irqs = heard(join(nrz(0x763813, 1), sine(134.4, 0.18, 0.03), silence(0.4)), [0xc2, 0x0100], [0xc1, 0x0c01]);
    expect([irqs[0], ...irqs.slice(-2)]).toEqual([[DCS, 0x0200], [DCS, 0x0500], [DCS, 0]]);
  });

  test('reports each in-band tone of Table 6 and a custom one, and an unrecognised tone only next to them', () => {
    const irqs = heard(sequence([2600, 0, 0, 2600, ...EEA, 700, 2600], 0.04), ...program(0xd4a6, 0x5049, 0x5000, 0x5000 | cmx883.customToneWord(700)), [0xc1, 0x2001]);
    expect(irqs).toEqual([...EEA.map((_, i) => 16 + i), 2, 15].map((code) => [IN_BAND, code << 11]));
  });

  test('de-emphasises in-band tones when P1.0 says so', () => {
    const count = (level) => heard(sine(2247, 0.1, 0.02), ...program(level), [0xc2, 0x0400], [0xc1, 0x8001], [0xc1, 0xa001]).length;
    expect([count(0xd4a6), count(0xd4a7)]).toEqual([1, 0]);
  });

  const burst = (numbers, seconds = 0.04) => sequence(numbers.map((number) => EEA[number]), seconds);
  const xtcssData = (disc, ...writes) => {
    const { chip, irqs } = receiver([0xc2, 44], ...writes, [0xc1, 0x6801]);
    chip.process({ disc });
    return irqs.some(([status]) => status === XTCSS) ? chip.read(0xc9) : undefined;
  };

  test.each([
    ['its address, without the repeat tone', burst([4, 14, 11, 0]), 0x0b2c],
    ['the all-call address', burst([4, 0, 12, 1]), 0x1c28],
    ['tones 1.5 times as long', burst([4, 14, 11, 8], 0.06), 0x8b2c],
    ['no tones over twice as long', burst([4, 14, 11, 0], 0.082), undefined],
    ['no other address', burst([3, 4, 12, 0]), undefined],
    ['no fifth tone after', burst([4, 14, 11, 0, 5]), undefined],
    ['no tone just before', burst([5, 4, 14, 11, 0]), undefined],
    ['nothing under its own CTCSS tone', mix(join(silence(0.3), burst([4, 14, 11, 0])), sine(177.3, 1, SUB_PEAK)), undefined],
  ])('XTCSS takes %s', (_, disc, data) => expect(xtcssData(disc)).toBe(data));

  test('XTCSS follows a whole call from the XTCSS encoder, in noise', () => {
    const encoder = new XtcssEncoder({ address: 44, voice: true, compressed: false, option: 0 }, readSettings(XTCSS_SIGNAL_FIELDS));
    const { chip, irqs } = rig('cmx883', [...SET_UP, [0xb1, 0x34], [0xce, 0x9000], [0xc2, 44], [0xc1, 0x6801]], { reads: [0xc6, 0xc9] });
    chip.process({ disc: mix(processAll(encoder, sine(500, 1)), noiseFor(10, PEAK_3V, 2, seeded(1))) });
    expect(irqs.map(([, data]) => data)).toEqual([0x0c2c, 0x8b2c]);
  });

  test('XTCSS wants silence as long as the programmed tone', () => {
    const after = (gap) => join(tones([[1446, 0.1], [0, gap]]), burst([4, 14, 11, 0], 0.1).subarray(800));
    expect([0.1, 0.05].map((gap) => xtcssData(after(gap), ...program(0xd4a6, 0x5c49)))).toEqual([0x0b2c, undefined]);
  });
});

describe('the Aux ADC', () => {
  test('converts to 256ths of the supply, and flags each threshold as it is crossed', () => {
    const { chip } = rig('cmx883', [[0xb2, 0xc040], [0xce, 0x8200], [0xc0, 0x0062]]);
    const at = (level) => (chip.process({ sigMonitor: steady(level, 0.001) }), [chip.read(0xb4), chip.irq, chip.read(0xc6)]);
    expect([0, 0.75, 0.75, -0.75].map(at)).toEqual([[128, false, 1], [224, true, 0x8201], [224, false, 1], [32, false, 0x0101]]);
  });

  test('converts only as often as the interval says', () => {
    const sigMonitor = steady(0, 0.01).fill(0.9, 3, 8);
    const flags = (interval) => {
      const { chip } = rig('cmx883', [[0xb2, 0xc040], [0xb3, interval], [0xc0, 0x0062]]);
      chip.process({ sigMonitor });
      return chip.read(0xc6);
    };
    expect([flags(6), flags(63)]).toEqual([0x0201, 1]);
  });

  test('starts the receiver when the discriminator passes the high threshold', () => {
    const { chip, irqs } = receiver([0xc2, 12], [0xb2, 0xa000], [0xb3, 0xc0], [0xc0, 0xffd3], [0xc1, 0x8801]);
    expect([peakOf(chip.process({ disc: sine(100, 0.5, SUB_PEAK) }).audio), irqs]).toEqual([0, []]);
    const { audio } = chip.process({ disc: mix(sine(100, 0.5, SUB_PEAK), sine(1000, 0.5, 0.3)) });
    expect([amplitudeAt(audio, 1000), irqs]).toEqual([expect.closeTo(0.3, 2), [[0x8a01, 12]]]);
  });
});

test.each([
  ['a reserved register', [[0xc7, 0]], /1\.6\.1: address \$C7/],
  ['a reserved bit', [[0xb0, 0x0080]], /1\.6\.3: bits \$0080/],
  ['a reserved block', program(0xf000), /blocks 0 and 3/],
  ['too many words', program(0xe000, 0x6000, 0x6000, 0x6000, 0x6000, 0x6000), /only 5 words/],
  ['programming in receive mode', [[0xc1, 1], ...program(0xd000)], /only in Idle/],
  ['Table 1', [[0xc2, 0x7400], [0xc1, 0x8002]], /Table 1 does not allow/],
  ['Table 2, DCS', [[0xc1, 0x2401]], /Table 2 .* DCS/],
  ['Table 2, cloning', [[0xc2, 0x0300], [0xc1, 0x2801]], /Table 2 .* cloning/],
  ['Table 2, scrambling', [[0xc2, 0x4000], [0xc1, 0x8001], [0xc1, 0xa001]], /Table 2 .* scrambling/],
  ['Table 7', [[0xc2, 34], [0xcb, 0x0c00], [0xc1, 0x8002], [0xc1, 0xe802]], /Table 7/],
  ['an in-band tone without the voice path', [[0xc3, 0x8800], [0xc1, 0x2002]], /Enable Voice/],
  ['two sub-audio signals', [[0xc1, 0x0c02]], /only one of CTCSS/],
  ['thresholds the wrong way round', [[0xb2, 0x1020]], /1\.6\.5/],
])('warns of %s', (_, writes, text) => {
  const { chip } = sender(...writes);
  chip.advance(1);
  expect(chip.warnings).toEqual([expect.stringMatching(text)]);
});

test('does not warn of the XTCSS sequence of section 1.5.5, which enables the voice after the tones', () => {
  const { chip, write } = sender([0xc2, 0x0222], [0xcb, 0x0c00], [0xc1, 0x6002]);
  chip.advance(200);
  write([0xc1, 0xe002]);
  expect([amplitudeAt(chip.process({ mic: sine(1000, 0.2, 0.1) }).mod1, 1000), chip.warnings]).toEqual([expect.closeTo(0.1, 2), []]);
});

describe('from one CMX883 to another', () => {
  test('scrambled voice is restored, under CTCSS', () => {
    const { mod1 } = sender([0xb1, 0x2020], [0xc2, 0x540c], [0xc1, 0x8802]).chip.process({ mic: mix(sine(700, 1, 0.1), sine(1900, 1, 0.05)) });
    const { chip, irqs } = receiver([0xc2, 0x540c], [0xc1, 0x8801]);
    const { audio } = chip.process({ disc: mod1 });
    expect(amplitudeAt(mod1, 700)).toBeLessThan(0.002);
    expect([700, 1900, 2600, 100].map((hz) => amplitudeAt(audio, hz))).toEqual([0.1, 0.05, 0, 0].map((level) => expect.closeTo(level, 2)));
    expect(irqs).toEqual([[CTCSS, 12]]);
  });

  test.each([0, 1, 2, 3])('an XTCSS call with tone length %i opens, is maintained and is closed', (length) => {
    const lengthWords = program(0xd4a6, 0x5049 | (length << 10));
    const toneMs = 40 + 20 * length;
    const tx = sender(...lengthWords, [0xb1, 0x2020], [0xc2, 0x1222], [0xcb, 0x0c00], [0xc1, 0x8002], [0xc1, 0xe002]);
    const call = tx.chip.process({ mic: sine(500, 1.5, 0.2) }).mod1;
    tx.write([0xc1, 0]);
    const gap = tx.chip.advance(toneMs).mod1;
    tx.write([0xb1, 0x2000], [0xc2, 0x1022], [0xcb, 0x8b00], [0xc1, 0x8002], [0xc1, 0xe002]);
    const rx = rig('cmx883', [...SET_UP, ...lengthWords, [0xb1, 0x34], [0xce, 0x9800], [0xc2, 0x22], [0xc1, 0x6801]], { reads: [0xc6, 0xcc, 0xc9] });
    rx.chip.process({ disc: join(call, gap, tx.chip.advance(800).mod1) });
    expect(rx.irqs).toEqual([[XTCSS, 0, 0x0c22], [CTCSS, 0x0600, 0x0c22], [CTCSS, 0, 0x0c22], [XTCSS, 0, 0x8b22]]);
  });
});
