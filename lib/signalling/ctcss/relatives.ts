// A tone comes alone. A voice, a note, hum and data come with harmonics, and distortion with the tones that made it.
import { isMains } from './mains';
import type { Scene } from './scene';

/** Harmonics are looked for up to here: below DTMF and most paging tones, and past a voice's first formant. */
export const HARMONICS_TO_HZ = 680;

const LOWEST_PITCH_HZ = 45;
const HUM_TO_HZ = 500;

/** Below this a transmitter lets no speech through, so a line there is no accident. */
const SPEECH_FROM_HZ = 270;

/** What may accompany a true tone, as shares of its power: a square wave's odd harmonics, or hum, and little else. */
const EXCUSED_SHARE = 0.25;
const OTHER_SHARE = 0.02;
const OCTAVE_SHARE = 0.06;

/** Which lines count. Speech over a true tone puts some in the wrong places by chance, but they waver. */
type Counts = (hz: number) => boolean;

/** Whether the tone is one harmonic among others of some pitch. `noise` is per bin. */
export function hasFamily(scene: Scene, hz: number, power: number, noise: number, counts: Counts): boolean {
  const mains = isMains(hz, 0.003 * hz);
  const faintest = Math.max(7 * noise, 0.1 * OTHER_SHARE * power);
  for (let own = 1; own === 1 || hz / own > Math.max(LOWEST_PITCH_HZ, 6 * scene.resolutionHz); own++) {
    let sum = 0;
    let votes = 0;
    for (let harmonic = 1; harmonic * hz < own * HARMONICS_TO_HZ || harmonic <= 4; harmonic++) {
      const at = (harmonic * hz) / own;
      // Hum is no relative of a tone that is not on a mains harmonic itself.
      const line = harmonic === own || (own > 1 && !mains && at < HUM_TO_HZ && isMains(at, scene.resolutionHz)) ? 0 : scene.line(at);
      if (line < faintest || !counts(at)) continue;
      const excused = harmonic % own === 0 ? (harmonic / own) % 2 === 1 : mains;
      sum += line / (excused ? EXCUSED_SHARE : OTHER_SHARE);
      votes += at < SPEECH_FROM_HZ && (own === 1 || !mains || line > 2 * power) ? 2 : 1;
    }
    if (votes >= 2 && sum > power) return true;
  }
  return false;
}

/** An instrument's second harmonic is stronger than any encoder's distortion. */
export function hasOctave(scene: Scene, hz: number, power: number, noise: number): boolean {
  return !isMains(2 * hz, scene.resolutionHz) && scene.line(2 * hz) > Math.max(OCTAVE_SHARE * power, 12 * noise) && scene.isSteady(2 * hz, noise);
}

/** A voice that keeps to one pitch smears its harmonics too much for them to be lines, but leaves troughs between them. */
export function hasHumps(scene: Scene, hz: number, power: number): boolean {
  const around = (at: number): number => scene.mean(at - 8, at + 8);
  const isHump = (at: number, pitch: number): boolean =>
    around(at) > Math.max(OTHER_SHARE * power, 4 * (around(at - pitch / 2) + around(at + pitch / 2)));
  return [hz, hz / 2].some((pitch) => [1, 2, 3].filter((step) => isHump(hz + step * pitch, pitch)).length >= 2);
}

/** Rectified mains has a second harmonic, which gives it away before the rest can be resolved. */
export function mayBeRipple(scene: Scene, hz: number, power: number, noise: number): boolean {
  return isMains(hz / 2, 0.004 * hz) && scene.mean(2 * hz, 2 * hz) > Math.max(3 * noise, 0.5 * OTHER_SHARE * power);
}

/** Whether two stronger tones, such as a DTMF key's, would make this one in a distorting amplifier. */
export function isProduct(scene: Scene, hz: number, power: number, counts: Counts = () => true): boolean {
  const a = scene.strongest();
  const b = scene.strongest(a);
  const withinHz = 0.25 * scene.resolutionHz + 0.5;
  return Math.min(scene.line(a), scene.line(b)) > 4 * power
    && [a - b, 2 * a - b, 2 * b - a, 3 * a - 2 * b, 3 * b - 2 * a].some((product) => Math.abs(Math.abs(product) - hz) < withinHz)
    && counts(a) && counts(b);
}
