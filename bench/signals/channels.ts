// What happens to audio on its way from one radio to a decoder.
import { decodePcm, encodePcm } from '../../lib/audio/pcm';
import { IirFilter, butterworth } from '../../lib/dsp/biquad';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { NOISE_BANDWIDTH_HZ, dbToAmplitude } from '../../lib/dsp/levels';
import { pipeThrough } from '../programs';
import { type Random, addTo, generate, resampled, through } from './audio';

/** Adds white noise that puts a signal of `rms` at `snrDb` over the noise in 5 kHz. */
export function withNoise(audio: Float32Array, rms: number, snrDb: number, random: Random, rate = CORE_RATE): Float32Array {
  const deviation = (rms / dbToAmplitude(snrDb)) * Math.sqrt(rate / 2 / NOISE_BANDWIDTH_HZ);
  return audio.map((x) => x + deviation * random.normal());
}

const IF_RATE = 32000;

interface FmPath {
  /** The deviation that a sample of 1 gives. */
  readonly deviationHz: number;
  /** Mean carrier over noise, in the receiver's 11 kHz. */
  readonly carrierDb: number;
  /** The greatest Doppler shift of Rayleigh fading, or 0 for none. */
  readonly dopplerHz: number;
}

/** A narrow FM transmitter, a path and a receiver's discriminator, with the clicks that a weak carrier brings. */
export function overFm(audio: Float32Array, { deviationHz, carrierDb, dopplerHz }: FmPath, random: Random): Float32Array {
  const modulation = resampled(audio, CORE_RATE, IF_RATE);
  const rays = Array.from({ length: dopplerHz ? 8 : 1 }, () => ({ hz: dopplerHz * Math.cos(random.between(0, Math.PI)), phase: random.between(0, 7) }));
  const noise = Math.sqrt(IF_RATE / 11000 / 2) / dbToAmplitude(carrierDb);
  const [re, im] = [new Float32Array(modulation.length), new Float32Array(modulation.length)];
  for (let i = 0, phase = 0, pathRe = 0, pathIm = 0; i < modulation.length; i++) {
    if (i % 16 === 0) {
      const angles = rays.map((ray) => ray.phase + (2 * Math.PI * ray.hz * i) / IF_RATE);
      [pathRe, pathIm] = [Math.cos, Math.sin].map((wave) => angles.reduce((sum, angle) => sum + wave(angle), 0) / Math.sqrt(rays.length));
    }
    phase += (2 * Math.PI * deviationHz * modulation[i]) / IF_RATE;
    re[i] = pathRe * Math.cos(phase) - pathIm * Math.sin(phase) + noise * random.normal();
    im[i] = pathRe * Math.sin(phase) + pathIm * Math.cos(phase) + noise * random.normal();
  }
  const [x, y] = [re, im].map((part) => new IirFilter(butterworth('low', 5500, 6, IF_RATE)).process(part));
  const turned = x.map((_, i) => (i ? Math.atan2(y[i] * x[i - 1] - x[i] * y[i - 1], x[i] * x[i - 1] + y[i] * y[i - 1]) : 0));
  return resampled(turned, IF_RATE, CORE_RATE).map((angle) => (angle * IF_RATE) / (2 * Math.PI * deviationHz));
}

/** 6 dB an octave from 300 Hz, up or down. */
export function tilted(audio: Float32Array, direction: 'up' | 'down'): Float32Array {
  const pole = Math.exp((-2 * Math.PI * 300) / CORE_RATE);
  return through(new IirFilter([direction === 'up' ? [1, -pole, 0, 0, 0] : [1, 0, 0, -pole, 0]]), audio);
}

export function clipped(audio: Float32Array, limit: number): Float32Array {
  const rate = 4 * CORE_RATE;
  return resampled(resampled(audio, CORE_RATE, rate).map((x) => Math.max(-limit, Math.min(limit, x))), rate, CORE_RATE);
}

/** A loudspeaker and a microphone in a room: reflections 10 dB under the direct sound, dying away in 0.4 s. */
export function inRoom(audio: Float32Array, random: Random): Float32Array {
  const reflections = Array.from({ length: 40 }, () => random.between(0.005, 0.3)).map((delay) => ({ delay, gain: random.normal() * 1000 ** (-delay / 0.4) }));
  const scale = dbToAmplitude(-10) / Math.hypot(...reflections.map(({ gain }) => gain));
  return reflections.reduce((sum: Float32Array, { delay, gain }) => addTo(sum, audio, delay, scale * gain), audio.slice());
}

/** As a scanner feed is streamed: 16 kbit/s at 22,050 Hz. */
export function asMp3(audio: Float32Array, ffmpeg: string): Float32Array {
  const raw = ['-f', 'f32le', '-ar', String(CORE_RATE), '-ac', '1'];
  const mp3 = pipeThrough(ffmpeg, [...raw, '-i', '-', '-ar', '22050', '-b:a', '16k', '-f', 'mp3', '-'], encodePcm(audio, 'f32le'));
  return decodePcm(pipeThrough(ffmpeg, ['-f', 'mp3', '-i', '-', ...raw, '-'], mp3), 'f32le');
}

export function hiss(seconds: number, random: Random): Float32Array {
  return generate(seconds, () => random.normal());
}
