import { expect, test } from 'vitest';
import { clipped, deEmphasised, noisy, scaled, spoken, voiced } from '../support/channel';
import { need } from '../support/programs';
import { join, mix, noiseFor, seeded, sine, tones } from '../support/signals';
import { LEVEL, decode, padded } from './support';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const note = (semitones) => 440 * 2 ** (semitones / 12);
const TUNE = [[0, 0.5], [4, 1], [7, 3], [5, 0.4], [2, 0.8], [9, 1], [12, 1.5], [11, 0.75], [7, 0.25], [0, 3]];
const tune = (shift) => tones(TUNE.map(([semitones, seconds]) => [note(semitones + shift), seconds]), { amplitude: 0.15 });
const struck = (hz, seconds) => voiced(seconds, () => hz, (t) => 0.3 * Math.exp(-1.5 * t));
const wavering = (hz, seconds, harmonics) => voiced(seconds, (t) => hz * (1 + 0.004 * (Math.sin(9 * t) + Math.sin(14.3 * t))), () => 0.1, harmonics);

const SOUNDS = [
  ...[0.25, 0.5, 0.75, 1, 1.5].map((s) => [`a hi-lo siren with ${s} s notes`, tones(times(7, (i) => [i % 2 ? 585 : 435, s]))]),
  ['a wailing siren', voiced(20, (t) => 1050 + 400 * Math.sin(1.2 * t))],
  ...[0.02, 0.06, 0.15].map((s) => [`a warble with ${s} s notes`, tones(times(Math.round(6 / s), (i) => [i % 2 ? 800 : 1500, s]))]),
  ...[0.05, 0.2, 0.5, 1].map((s) => [`a beep every ${s} s`, voiced(8, () => 1000, (t) => (t % s < 0.7 * s ? 0.25 : 0))]),
  ['a faint whine', sine(1830, 20, 0.005)],
  ['mains buzz', voiced(8, () => 100, () => 0.05, times(25, (n) => (n + 2) ** -0.5))],
  ['distorted CTCSS that changes tone', clipped(tones([[203.5, 1], [151.4, 4]]), 0.15)],
  ['a tune in pure notes', tune(0)],
  ['chords', mix(tune(0), tune(4), tune(7))],
  ['a door chime', join(struck(650, 1), struck(520, 3))],
  ['two whistled notes', join(wavering(1310, 1.3), wavering(1720, 2.2))],
  ['two sung notes', join(wavering(215, 1, [3, 2, 1, 0.5]), wavering(262, 3, [3, 2, 1, 0.5]))],
  ['a selcall with a stretched first tone', tones([[1981, 0.7], [1124, 0.1], [1446, 0.1], [2110, 0.1], [1358, 0.1]])],
  ['a German siren call', join(tones([[1060, 0.07], [1160, 0.07], [1270, 0.07], [0, 0.6]]), mix(sine(675, 5), sine(1240, 5)))],
  ['Quick Call I', mix(tones([[473.2, 1], [0, 0.2], [645.7, 1]]), tones([[794.3, 1], [0, 0.2], [977.2, 1]]))],
  ['two held DTMF keys in one column', mix(tones([[770, 1], [941, 3]]), sine(1477, 4))],
  ['Morse', tones([...'31313110131133011131'].flatMap((units) => [[Number(units) && 800, 0.1 * (Number(units) || 2)], [0, 0.1]]))],
];

test.each(SOUNDS)('%s is no page, clean or in noise', (_, sound) => {
  for (const snrDb of [50, 10]) expect(decode(noisy(padded(sound), snrDb, LEVEL, seeded(snrDb)))).toEqual([]);
});

test('no two notes become a page once a rich tune has crowded out the notes before them', () => {
  const rich = (hz, seconds) => voiced(seconds, () => 1.012 * hz, () => 0.1, [0.3, 0.2, 0.2, 0.15, 0.15, 0.15]);
  for (const seed of [1, 2, 3, 4]) {
    const random = seeded(seed);
    const notes = times(60, (i) => rich(note(random.pick(i % 2 ? [-5, -1, 2] : [-3, 0, 4])), i % 20 ? random.pick([0.32, 0.32, 0.65]) : 2.3));
    expect(decode(noisy(join(...notes), 40, LEVEL, random)).filter(({ start }) => start > 1)).toEqual([]);
  }
});

test('ten minutes each of white and de-emphasised noise hold no page', () => {
  const noise = noiseFor(0, LEVEL, 600, seeded(1));
  expect([...decode(noise, {}, 4096), ...decode(deEmphasised(noise), {}, 4096)]).toEqual([]);
});

test('speech at many pitches is no page under any timing, nor is a whine beneath it', (context) => {
  need(context, 'espeak-ng', 'sox');
  const speech = scaled(join(...['m1', 'f2', 'f5', 'klatt', 'robosoft'].flatMap((voice) => [spoken(voice, 30), spoken(voice, 95)])), 0.1);
  for (const timing of ['any', 'reach-fast', 'plectron-fast', 'qc2-tone-only']) expect(decode(speech, { timing }, 4096)).toEqual([]);
  expect(decode(mix(speech, sine(1830, 60, 0.005)), {}, 4096)).toEqual([]);
});
