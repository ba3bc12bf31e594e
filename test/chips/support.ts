import { createChip } from '../../lib/chips';
import { RATE, join, mix, noiseFor, seeded, silence, sine, tones } from '../support/signals';

export const EEA = [1981, 1124, 1197, 1275, 1358, 1446, 1540, 1640, 1747, 1860, 1055, 930, 2247, 991, 2110];

/** 308 mV RMS as a peak, at 5 V and at 3 V. */
export const PEAK_5V = 0.1742;
export const PEAK_3V = 0.2904;

/**
 * A chip that has had these writes, with an interrupt routine that reads `reads` and logs them in `irqs`.
 * The CMX883's programming words are each given their time.
 */
export function rig(name, writes = [], { reads = [], sampleRate = RATE, onIrq = undefined, ...options } = {}) {
  const irqs = [];
  const times = [];
  const chip = createChip(name, {
    sampleRate, ...options,
    onIrq() {
      if (!reads.length) return;
      const words = reads.map((address) => chip.read(address));
      irqs.push(words.length > 1 ? words : words[0]);
      times.push(chip.time);
      onIrq?.(chip, words);
    },
  });
  const write = (...more) => more.forEach(([address, value]) => {
    chip.write(address, value);
    if (name === 'cmx883' && address === 0xc8) chip.advance(0.25);
  });
  write(...writes);
  return { chip, irqs, times, write };
}

/** Tones of one length with no gaps, between silences. A frequency of 0 is a pause. */
export const sequence = (hz, seconds, options = {}) => tones([[0, 0.1], ...hz.map((each) => [each, seconds]), [0, 0.3]], options);

export const steady = (level, seconds) => silence(seconds).fill(level);

/** A repeating word at 134.4 bit/s, least significant bit first. */
export const nrz = (word, seconds, { bits = 23, peak = 0.03 } = {}) =>
  silence(seconds).map((_, i) => ((word >> (Math.floor((134.4 * i) / RATE) % bits)) & 1 ? peak : -peak));

/** The word in the first bits of a DCS signal. */
export const wordIn = (samples, bits = 23) =>
  Array.from({ length: bits }, (_, bit) => (samples[Math.round(((bit + 0.9) * RATE) / 134.4)] > 0 ? 2 ** bit : 0)).reduce((a, b) => a + b);

/** A sub-audio signal under the datasheets' 1 kHz tone and noise, which go on after it. */
export function composite(subAudio, peak = PEAK_5V) {
  const seconds = subAudio.length / RATE + 0.7;
  return mix(join(silence(0.2), subAudio), sine(1000, seconds, peak), noiseFor(12.3, peak, seconds, seeded(1)));
}

export const peakOf = (samples) => samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0);
