// Speech: recorded, from Debian's codec2-examples, and synthetic, from espeak-ng. With neither, a buzzing voice of our own.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { decodePcm } from '../../lib/audio/pcm';
import { IirFilter, type Section } from '../../lib/dsp/biquad';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { concat } from '../../lib/dsp/buffers';
import { memoize } from '../../lib/dsp/memoize';
import { ROOT, findProgram, pipeThrough } from '../programs';
import { type Random, glide, resampled, scaledTo, silence } from './audio';

const RECORDINGS = '/usr/share/codec2/raw';

/** The folder also holds test tones, modem signals and a file at another rate. */
const NOT_SPEECH = /sine|test|700d|16k/;
const ESPEAK_RATE = 22050;
const VOICES = ['en', 'en-us+f2', 'de+f3', 'fr+m3', 'it+f4', 'es+m7', 'nl+f5', 'en+klatt', 'sv+m1', 'pl+f1'];

/** Some were recorded with 60 Hz hum, which a change of speed would turn into a true, steady CTCSS tone. */
const HUM_NOTCHES = [60, 120, 180].map((hz): Section => {
  const [turn, radius] = [-2 * Math.cos((2 * Math.PI * hz) / CORE_RATE), 0.9992];
  return [1, turn, 1, radius * turn, radius * radius];
});

const recordings = memoize((folder: string): Float32Array =>
  concat(readdirSync(folder).filter((name) => !NOT_SPEECH.test(name)).map((name) =>
    scaledTo(new IirFilter(HUM_NOTCHES).process(decodePcm(readFileSync(join(folder, name)), 's16le')), 1))));

/** A stretch of the recordings, played faster or slower so as to change its pitch. */
export function recordedSpeech(seconds: number, random: Random): Float32Array | undefined {
  if (!existsSync(RECORDINGS)) return undefined;
  const all = recordings(RECORDINGS);
  const rate = 10 * Math.round(800 * 0.75 * 2.4 ** random.between(0, 1));
  const from = Math.floor(random.between(0, all.length));
  return resampled(silence(seconds, rate).map((_, i) => all[(from + i) % all.length]), rate, CORE_RATE);
}

export function syntheticSpeech(seconds: number, random: Random): Float32Array | undefined {
  const espeak = findProgram('espeak-ng');
  if (!espeak) return undefined;
  const words = readFileSync(join(ROOT, 'LICENSE'), 'utf8').toLowerCase().split(/\s+/);
  const text = Array.from({ length: 5 * seconds }, () => random.pick(words)).join(' ');
  const [pitch, speed] = [random.between(0, 99), random.between(120, 220)].map((value) => value.toFixed());
  const wav = pipeThrough(espeak, ['-v', random.pick(VOICES), '-p', pitch, '-s', speed, '--stdout'], Buffer.from(text));
  return resampled(decodePcm(wav.subarray(44, 44 + 2 * ESPEAK_RATE * seconds), 's16le'), ESPEAK_RATE, CORE_RATE);
}

function formant(hz: number): Section {
  const radius = Math.exp((-Math.PI * 90) / CORE_RATE);
  return [1 - radius, 0, 0, -2 * radius * Math.cos((2 * Math.PI * hz) / CORE_RATE), radius * radius];
}

/** Vowels of wandering pitch, with pauses. */
export function babble(seconds: number, random: Random): Float32Array {
  const voiceHz = random.between(90, 300);
  const harmonics = Array.from({ length: 30 }, (_, i) => 1 / (i + 1));
  const parts: Float32Array[] = [];
  for (let length = 0; length < seconds * CORE_RATE; length += parts[parts.length - 1].length) {
    const [syllable, pitch, slope] = [random.between(0.08, 0.4), voiceHz * random.between(0.8, 1.3), random.between(-0.8, 0.8)];
    const buzz = glide(syllable, (time) => pitch * (1 + slope * time + 0.01 * Math.sin(35 * time)), harmonics);
    const vowel = new IirFilter([random.between(300, 800), random.between(900, 2300), random.between(2400, 3000)].map(formant)).process(buzz);
    const shaped = scaledTo(vowel, 1).map((x, i) => x * Math.sqrt(Math.sin((Math.PI * i) / vowel.length)));
    parts.push(concat([shaped, silence(random.pick([0, 0, 0.05, 0.3]))]));
  }
  return concat(parts).subarray(0, seconds * CORE_RATE);
}

/** The most lifelike speech to be had here. */
export function speech(seconds: number, random: Random): Float32Array {
  return recordedSpeech(seconds, random) ?? syntheticSpeech(seconds, random) ?? babble(seconds, random);
}
