// What a radio channel carries that is not signalling.
import { CORE_RATE } from '../../lib/dsp/blocks';
import { type Random, addTo, generate, glide, resampled, silence } from './audio';
import { hiss, overFm, tilted } from './channels';
import { babble, recordedSpeech, syntheticSpeech } from './speech';

/** Undefined when it needs a program that is not installed. */
type Distraction = (seconds: number, random: Random) => Float32Array | undefined;

const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11];

function music(seconds: number, random: Random): Float32Array {
  const audio = silence(seconds);
  const keyHz = 110 * 2 ** random.between(0, 1);
  const beat = random.between(0.28, 0.6);
  for (const octave of [0, 1, 2].slice(random.pick([0, 0, 1, 2]))) {
    const harmonics = Array.from({ length: 6 }, (_, i) => random.between(0.2, 1) / (i + 1) ** random.between(0.7, 2));
    const [decay, vibrato] = [random.pick([0.5, 2, 5]), random.pick([0, 0.004])];
    for (let time = 0, degree = 3; time < seconds;) {
      const length = beat * random.pick(octave === 2 ? [0.25, 0.25, 0.5, 1] : [1, 2]);
      degree = Math.max(0, Math.min(13, degree + random.pick([-3, -2, -1, -1, 1, 1, 2, 3])));
      const hz = keyHz * 2 ** (octave + Math.floor(degree / 7) + MAJOR_SCALE[degree % 7] / 12);
      const note = glide(length, (t) => hz * (1 + vibrato * Math.sin(35 * t)), harmonics);
      if (random.between(0, 1) < 0.9) addTo(audio, note.map((x, i) => x * Math.exp((-decay * i) / CORE_RATE) * Math.min(1, i / 40, (note.length - i) / 80)), time);
      time += length;
    }
  }
  return audio;
}

function siren(seconds: number, random: Random): Float32Array {
  const [low, high] = [random.between(400, 800), random.between(1200, 1900)];
  const period = random.pick([random.between(2, 6), random.between(0.2, 0.4), 0.08]);
  const harmonics = random.pick([[1], [1, 0, 0.3, 0, 0.2], [1, 0.5, 0.3]]);
  const sweep = (time: number): number => low + (high - low) * (0.5 + 0.5 * Math.sin((2 * Math.PI * time) / period));
  const step = random.between(0.1, 0.55);
  return glide(seconds, random.pick([sweep, sweep, (time: number) => (Math.floor(time / step) % 2 ? low : 1.33 * low)]), harmonics);
}

function hum(seconds: number, random: Random): Float32Array {
  const mains = random.pick([50, 60]) + random.between(-0.05, 0.05);
  const slope = random.between(0.5, 1.5);
  return glide(seconds, () => mains, Array.from({ length: 24 }, (_, i) => random.between(0.3, 1) / (i + 1) ** slope));
}

/** Calls `make` for stretches of audio with pauses between them. */
function bursts(seconds: number, random: Random, make: () => Float32Array): Float32Array {
  const audio = silence(seconds);
  for (let time = 0; time < seconds; time += random.between(0.1, 2)) {
    const burst = make();
    addTo(audio, burst, time);
    time += burst.length / CORE_RATE;
  }
  return audio;
}

/** A whole number of samples for a bit at each of the rates below. */
const BASEBAND_RATE = 76800;

/** Audio FSK as in packet radio and radio IDs, or the baseband of POCSAG and digital voice. */
function data(seconds: number, random: Random): Float32Array {
  return bursts(seconds, random, () => {
    const [baud, spaceHz] = random.pick([[1200, 2200], [1200, 1800], [300, 1400], [512, 0], [1200, 0], [4800, 0]]);
    const length = random.between(0.2, 3);
    const preamble = random.pick([0, 32, 576]);
    const bits = Array.from({ length: Math.ceil(baud * length) + 1 }, (_, i) => (i < preamble ? i % 2 : random.pick([0, 1])));
    const bit = (time: number): number => bits[Math.floor(time * baud)];
    if (spaceHz) return glide(length, (time) => (bit(time) ? 1200 : spaceHz));
    // Made at 8 kHz, its square edges would alias into lines that no radio sends.
    return resampled(generate(length, (time) => 2 * bit(time) - 1, BASEBAND_RATE), BASEBAND_RATE, CORE_RATE);
  });
}

export const DISTRACTIONS: Readonly<Record<string, Distraction>> = {
  'recorded speech': recordedSpeech,
  'synthetic speech': syntheticSpeech,
  'sung vowels': babble,
  music,
  sirens: siren,
  'mains hum': hum,
  'data bursts': data,
  'FM clicks': (seconds, random) => overFm(silence(seconds), { deviationHz: 2500, carrierDb: random.between(0, 12), dopplerHz: random.pick([0, 3, 15]) }, random),
  'squelch crashes': (seconds, random) => bursts(seconds, random, () => hiss(random.between(0.03, 0.4), random)),
  'open squelch': (seconds, random) => random.pick([hiss(seconds, random), tilted(hiss(seconds, random), random.pick(['up', 'down'] as const))]),
};
