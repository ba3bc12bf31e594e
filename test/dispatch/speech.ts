import { RATE, silence } from '../support/signals';

/** Something like speech: the harmonics of a wandering pitch, under moving formants, in syllables. */
export function speech(seconds, amplitude = 0.25) {
  let phase = 0;
  return silence(seconds).map((_, i) => {
    const t = i / RATE;
    const pitch = 125 + 25 * Math.sin(4.4 * t) + 8 * Math.sin(19 * t);
    const formants = [550 + 180 * Math.sin(9 * t), 1500 + 450 * Math.sin(7 * t + 1)];
    phase += (2 * Math.PI * pitch) / RATE;
    let sum = 0;
    for (let k = 3; k < 17; k++) sum += Math.sin(k * phase + k * k) * formants.reduce((gain, hz) => gain + 1 / (1 + ((k * pitch - hz) / 160) ** 2), 0);
    return (amplitude / 3) * sum * (0.6 - 0.4 * Math.cos(25 * t));
  });
}

export const energy = (samples) => samples.reduce((sum, x) => sum + x * x, 0);
