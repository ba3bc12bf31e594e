// A stand-in for speech: a wavering buzz through the resonances of one vowel after another.
import { IirFilter, butterworth, resonantSection } from '../lib/dsp/biquad';
import { CORE_RATE, msToSamples } from '../lib/dsp/blocks';
import { concat } from '../lib/dsp/buffers';
import { tukeyWindow } from '../lib/dsp/windows';

/** The first three formants, in Hz, of the vowels in "hod", "head", "heed", "hawed" and "had". */
const VOWELS = [[730, 1090, 2440], [530, 1840, 2480], [270, 2290, 3010], [570, 840, 2410], [660, 1720, 2410]];
const FORMANT_Q = 7;
const PEAK = 0.45;

/** A transmitter's limiter flattens the peaks, which keeps speech above the noise. */
const DRIVE = 2.5;

const between = (low: number, high: number): number => low + Math.random() * (high - low);

function syllable(): Float32Array {
  const length = msToSamples(40 * Math.round(between(4, 7)));
  const [fromHz, toHz] = [between(125, 160), between(95, 125)];
  let phase = 0;
  const pulses = Float32Array.from({ length }, (_, i) => {
    const before = phase;
    phase += (fromHz + ((toHz - fromHz) * i) / length) / CORE_RATE;
    return Math.floor(phase) - Math.floor(before);
  });
  const formants = VOWELS[Math.floor(between(0, VOWELS.length))].map((hz) => resonantSection('low', hz, FORMANT_Q));
  const sound = new IirFilter([...formants, ...butterworth('high', 350, 8)]).process(pulses);
  const gain = DRIVE / Math.max(...sound.map(Math.abs));
  const envelope = tukeyWindow(length, 0.3);
  return sound.map((sample, i) => PEAK * Math.tanh(sample * gain) * envelope[i]);
}

export function babble(seconds: number): Float32Array {
  const parts: Float32Array[] = [];
  for (let length = 0; length < seconds * CORE_RATE;) {
    const word = concat([syllable(), new Float32Array(msToSamples(Math.random() < 0.25 ? 120 : 20))]);
    parts.push(word);
    length += word.length;
  }
  return concat(parts);
}
