// Each chip against the performance table of its datasheet. `count` is the number of trials for a figure.
import { type ChipName, cmx813, cmx823, cmx883, createChip, mx803a, mx828 } from '../../lib/chips';
import {
  type Figure, type Listener, RATE, type Signal, type Timing,
  between, composite, dcs, decodes, delay, edges, fromDb, fromSilence, millivolts, pick, repeat, time, tone,
} from './rig';

const CTCSS = [
  67, 71.9, 77, 82.5, 88.5, 94.8, 100, 110.9, 123, 131.8, 141.3, 151.4, 162.2, 173.8, 186.2, 203.5, 218.1, 233.6, 250.3,
];
const EEA = [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860, 1055, 930, 2247, 991, 2110];
const QUICK_CALL = [288.5, 349, 433.7, 539, 669.9, 832.5, 1006.9, 1251.4, 1598, 2043.8, 2468.2];
const DCS_023 = 0x763813;

/** Evenly spread over the octaves of a band. */
const anyIn = (low: number, high: number): number => low * (high / low) ** between(0, 1);

function listener(
  name: ChipName, pin: string, writes: readonly (readonly number[])[], hears: (chip: Listener['chip']) => boolean,
): Listener {
  const chip: Listener['chip'] = createChip(name, { sampleRate: RATE });
  for (const [address, value] of writes) {
    chip.write(address, value);
    if (address === 0xc8) chip.advance(0.25);
  }
  return { chip, pin, hears: () => hears(chip) };
}

type Limits = Parameters<typeof delay>[2];

function times(name: string, timings: readonly Timing[], response: Limits, deResponse: Limits): Figure[] {
  return [
    delay(`${name} response`, timings.map(({ responseMs }) => responseMs), response),
    delay(`${name} de-response`, timings.map(({ deResponseMs }) => deResponseMs), deResponse),
  ];
}

function coldStart(name: string, count: number, listen: (hz: number) => Listener, volts: number, limits: Limits): Figure {
  const trial = (hz: number): number => time(listen(hz), fromSilence(composite(hz, volts))).responseMs;
  return delay(`${name} response, composite from silence`, repeat(count, () => trial(pick(CTCSS))), limits);
}

function paging(name: string, count: number, fast: boolean, choose: () => number, listen: (hz: number) => Listener): Figure[] {
  const level = millivolts(775, 5);
  const trial = (signal: Partial<Signal>, rms = level, factor = 1): Timing => {
    const hz = choose();
    return time(listen(hz), { wave: tone(hz * factor, rms), ms: 150, ...signal });
  };
  const response = fast ? { typical: 28, max: 37 } : { typical: 33, max: 49 };
  const deResponse = fast ? { typical: 46, max: 65 } : { typical: 79, max: 85 };
  const noisy = repeat(count, () => trial({ noise: level / fromDb(-4) }));
  return [
    ...times(name, repeat(count, () => trial({ afterMs: 150 })), response, deResponse),
    decodes(`${name}, -4 dB S/N`, noisy, 0.99),
    delay(`${name} response, -4 dB S/N`, noisy.map(({ responseMs }) => responseMs), {}),
    decodes(`${name}, -65 dB level`, repeat(count, () => trial({}, level * fromDb(-65))), 1),
    // The nominal 1.3%, less and more the measurement accuracy of 0.5%.
    ...edges(name, count, [0.8, 1.8], (factor) => trial({}, level, factor)),
  ];
}

const cmx823Figures = (count: number): Figure[] => [true, false].flatMap((fast) =>
  paging(fast ? 'fast' : 'slow', count, fast, () => anyIn(280, 3500), (hz) => listener(
    'cmx823', 'signalIn', [[0x30, fast ? 0x5a : 0x1a], [0x34, cmx823.toneWord(hz, { fast })], [0x33, 0x80]],
    (chip) => (chip.read(0x3f) & 6) === 4)));

/** Its own figures are not known, so it is held to the CMX823's. */
const cmx813Figures = (count: number): Figure[] => [
  ...paging('5-tone', count, true, () => pick(EEA), (hz) => listener(
    'cmx813', 'signalIn', [[0x30, 0xda], [0x31, 0x30]],
    (chip) => (chip.read(0x3f) & 7) === 7 && chip.read(0x38) === 0x30 + EEA.indexOf(hz))),
  ...paging('2-tone', count, false, () => pick(QUICK_CALL), (hz) => listener(
    'cmx813', 'signalIn', [[0x30, 0x5a], [0x31, cmx813.toneAddress(hz).address]], (chip) => (chip.read(0x3f) & 7) === 5)),
];

function mx803aFigures(count: number): Figure[] {
  const level = millivolts(308, 5);
  const bands = [['high', 625, 3000, 30, 40], ['mid', 313, 1500, 60, 80], ['extended', 1250, 6000, 20]] as const;
  return bands.flatMap(([band, low, high, goodMs, noisyMs], setting) => {
    const trial = (rms: number, noise = 0): Timing => {
      const hz = anyIn(low, high);
      const isRight = (word: number): boolean => Math.abs(mx803a.rxHz(word, { band }) / hz - 1) <= 0.005;
      const chip = listener(
        'mx803a', 'rxAudioIn', [[0x30, setting << 2]], (mx) => (mx.read(0x31) & 1) === 1 && isRight(mx.read(0x32)),
      );
      return time(chip, { wave: tone(hz, rms), ms: 100, noise });
    };
    return [
      delay(`${band} band response, within 0.5%`, repeat(count, () => trial(level).responseMs), { max: goodMs }),
      decodes(`${band} band, -20 dB level`, repeat(count, () => trial(level * fromDb(-20))), 1),
      ...(noisyMs ? [decodes(
        `${band} band, 0 dB S/N, within 0.5% in ${noisyMs} ms`, repeat(5 * count, () => trial(level, level)), 0.993, noisyMs,
      )] : []),
    ];
  });
}

interface Trials {
  each(tones: readonly number[], trial: (hz: number) => Timing): Timing[];
  weak(hz: number): Signal;
  offTune(tones: readonly number[], listen: (hz: number) => Listener): (factor: number) => Timing;
}

function trials(count: number, level: number): Trials {
  return {
    each: (tones, trial) => repeat(count, () => trial(pick(tones))),
    weak: (hz) => ({ wave: tone(hz, level * fromDb(-26)), ms: 400 }),
    offTune: (tones, listen) => (factor) => {
      const hz = pick(tones);
      return time(listen(hz), { wave: tone(hz * factor, level), ms: hz < 300 ? 500 : 70 });
    },
  };
}

function mx828Figures(count: number): Figure[] {
  const level = millivolts(308, 5);
  const chip = (writes: number[][], mask: number, wanted = mask): Listener =>
    listener('mx828', 'rxAmpIn', writes, (mx) => (mx.read(0x81) & mask) === wanted);
  const decoder = (hz: number, bandwidth: number): Listener => {
    const subAudio = hz < 300;
    return chip([
      [0x82, (bandwidth << 4) | (subAudio ? 0 : 4)], [0x84, mx828.rxWord(hz, { subAudio, address: 3 })], [0x80, 0x40],
    ], 0x1f, 0x13);
  };
  const fast = (hz: number, predictive: boolean): Listener =>
    chip([[0x82, predictive ? 8 : 0], [0x83, mx828.txWord(hz, { subAudio: true })], [0x80, 0x20]], 0x40);
  const { each, weak, offTune } = trials(count, level);
  const fromAnotherTone = (hz: number): Timing => {
    const signal = composite(hz, 5);
    const before = tone(hz < 150 ? hz + 60 : hz - 60, millivolts(31, 5));
    return time(fast(hz, true), {
      ...signal, afterMs: 0, other: (seconds) => (signal.other?.(seconds) ?? 0) + (seconds < 0 ? before(seconds) : 0),
    });
  };
  const dcsDecoder = (): Listener => chip([[0x82, 0x81], [0x85, 0x76], [0x86, 0x38], [0x87, 0x13], [0x80, 0x41]], 0x80);
  return [
    ...times(
      'selcall', each(EEA, (hz) => time(decoder(hz, 9), { wave: tone(hz, level), ms: 70, afterMs: 60 })), { typical: 14 },
      { typical: 22 },
    ),
    decodes('selcall, -26 dB level', each(EEA, (hz) => time(decoder(hz, 9), weak(hz))), 1),
    ...edges('selcall', count, [1.1, 2.4], offTune(EEA, (hz) => decoder(hz, 8))),
    ...edges('selcall', count, [2.7, 4.2], offTune(EEA, (hz) => decoder(hz, 15))),
    ...times('CTCSS composite', each(CTCSS, (hz) => time(decoder(hz, 8), composite(hz, 5))), { typical: 140 }, { typical: 145 }),
    coldStart('CTCSS', count, (hz) => decoder(hz, 8), 5, { typical: 140 }),
    decodes('CTCSS, -26 dB level', each(CTCSS, (hz) => time(decoder(hz, 8), weak(hz))), 1),
    ...edges('CTCSS', count, [1.1, 2.4], offTune(CTCSS, (hz) => decoder(hz, 8))),
    ...edges('CTCSS', count, [2.7, 4.2], offTune(CTCSS, (hz) => decoder(hz, 15))),
    delay(
      'fast detect response, composite',
      each(CTCSS, (hz) => time(fast(hz, false), { ...composite(hz, 5), afterMs: 0 })).map((t) => t.responseMs), { typical: 56 },
    ),
    coldStart('fast detect', count, (hz) => fast(hz, false), 5, { typical: 56 }),
    delay('predictive response, composite', each(CTCSS, fromAnotherTone).map((t) => t.responseMs), { typical: 37 }),
    decodes('fast detect, -26 dB level', each(CTCSS, (hz) => time(fast(hz, false), weak(hz))), 1),
    decodes('predictive, -26 dB level', each(CTCSS, (hz) => time(fast(hz, true), weak(hz))), 1),
    decodes(
      'DCS, 58 mV peak to peak', repeat(count, () => time(dcsDecoder(), { wave: dcs(DCS_023, millivolts(29, 5)), ms: 600 })), 1,
    ),
  ];
}

function cmx883Figures(count: number): Figure[] {
  const level = millivolts(308, 3);
  const chip = (program: number[], address: number, mode: number, wanted: number): Listener => listener(
    'cmx883', 'disc', [[0xc0, 0x3060], ...program.map((word) => [0xc8, word]), [0xb1, 0x30], [0xc2, address], [0xc1, mode]],
    (cmx) => cmx.read(0xcc) === wanted);
  // Both thresholds are at 16 mV, and the drop out time at 120 ms, as notes 51 to 54 say.
  const ctcss = (hz: number, bandwidth = 8): Listener =>
    chip([0xe000, 0x6080 | bandwidth, 0x6000, 0x6000, 0x6f00], cmx883.ctcssNumber(hz), 0x0801, cmx883.ctcssNumber(hz));
  const inBand = (hz: number): Listener => chip([0xd000, 0x5049], 0, 0x2001, (16 + EEA.indexOf(hz)) << 11);
  const { each, weak, offTune } = trials(count, level);
  // Counts as decoded only if the chip never lets go.
  const bridging = (listen: Listener, signal: Signal, gapMs: number): Timing => {
    const wave = (seconds: number): number =>
      (seconds < signal.ms / 1000 || seconds >= (signal.ms + gapMs) / 1000 ? signal.wave(seconds) : 0);
    let [had, lost] = [false, false];
    const hears = (): boolean => {
      lost ||= had && !listen.hears();
      had ||= listen.hears();
      return false;
    };
    time({ ...listen, hears }, { ...signal, wave, ms: 2 * signal.ms + gapMs, afterMs: 0 });
    return { responseMs: had && !lost ? 0 : Infinity, deResponseMs: 0 };
  };
  const dcsDecoder = (): Listener => chip([0xe000, 0x6088, 0x6813, 0x6763], 0, 0x0401, 0x0200);
  return [
    ...times(
      'CTCSS composite', each(CTCSS, (hz) => time(ctcss(hz), composite(hz, 3))), { typical: 140, max: 250 }, { typical: 210 },
    ),
    coldStart('CTCSS', count, ctcss, 3, { typical: 140, max: 250 }),
    decodes('CTCSS composite, through a 160 ms dropout', each(CTCSS, (hz) => bridging(ctcss(hz), composite(hz, 3), 160)), 0.9),
    decodes('CTCSS, -26 dB level', each(CTCSS, (hz) => time(ctcss(hz), weak(hz))), 1),
    ...edges('CTCSS', count, [0.5, 1.8], offTune(CTCSS, (hz) => ctcss(hz, 6))),
    ...edges('CTCSS', count, [1.8, 3.2], offTune(CTCSS, (hz) => ctcss(hz, 11))),
    ...times(
      'in-band', each(EEA, (hz) => time(inBand(hz), { wave: tone(hz, level), ms: 70, afterMs: 80 })), { typical: 35 },
      { max: 52 },
    ),
    decodes('in-band, through a 20 ms dropout', each(EEA, (hz) => bridging(inBand(hz), { wave: tone(hz, level), ms: 70 }, 20)), 1),
    decodes('in-band, -26 dB level', each(EEA, (hz) => time(inBand(hz), weak(hz))), 1),
    ...edges('in-band', count, [1.3, 2.7], offTune(EEA, inBand)),
    decodes(
      'DCS, 58 mV peak to peak', repeat(count, () => time(dcsDecoder(), { wave: dcs(DCS_023, millivolts(29, 3)), ms: 600 })), 1,
    ),
  ];
}

export const FIGURES: Readonly<Record<ChipName, (count: number) => Figure[]>> = {
  cmx823: cmx823Figures, cmx813: cmx813Figures, mx803a: mx803aFigures, mx828: mx828Figures, cmx883: cmx883Figures,
};
