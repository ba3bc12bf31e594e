// What a radio path does to audio, and sounds that are not signalling.
import { execFileSync } from 'node:child_process';
import { RATE, fromS16, mix, noiseFor, rms, silence } from './signals';

export const scaled = (samples, gain, dc = 0) => samples.map((x) => gain * x + dc);

export const clipped = (samples, limit) => samples.map((x) => Math.max(-limit, Math.min(limit, x)));

export const echoed = (samples, seconds, gain) => samples.map((x, i) => x + gain * (samples[i - Math.round(seconds * RATE)] ?? 0));

/** With white noise that puts a sine of `amplitude` at `snrDb`. */
export const noisy = (samples, snrDb, amplitude, random) => mix(samples, noiseFor(snrDb, amplitude, samples.length / RATE, random));

/** 6 dB an octave down from 300 Hz. */
export function deEmphasised(samples) {
  let last = 0;
  return samples.map((x) => (last = 0.79 * last + 0.7 * x));
}

/** A sine whose frequency and amplitude are functions of time. `harmonics` are the gains of the second and up. */
export function voiced(seconds, hzAt, amplitudeAt = () => 0.25, harmonics = []) {
  let phase = 0;
  return silence(seconds).map((_, i) => {
    phase += (2 * Math.PI * hzAt(i / RATE)) / RATE;
    return amplitudeAt(i / RATE) * harmonics.reduce((sum, gain, n) => sum + gain * Math.sin((n + 2) * phase), Math.sin(phase));
  });
}

/** Needs espeak-ng and sox. The speech has an RMS of 1. */
export function spoken(voice, pitch) {
  const text = 'Engine four, ladder one, a car on fire at the far end of the harbour car park. All calm, are you on your way? Roger, on our way.';
  const wav = execFileSync('espeak-ng', ['-v', `en+${voice}`, '-p', String(pitch), '-s', '140', '--stdout', text]);
  const speech = fromS16(execFileSync('sox', ['-V0', '-R', '-t', 'wav', '-', '-r', String(RATE), '-t', 's16', '-', 'gain', '-6', 'highpass', '300'], { input: wav }));
  return scaled(speech, 1 / rms(speech));
}
