import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readClip, sniffAudio } from '../../lib/audio/files';
import { Downmix } from '../../lib/audio/files/downmix';
import { encodePcm } from '../../lib/audio/pcm';
import { scratchFolder } from '../support/programs';
import { amplitudeAt, fromDb, fromS16, join, mix, noiseFor, pieces, rms, seeded, silence, sine, toS16, wavOf } from '../support/signals';
import { chunk, fmt, inChunks, interleave, largestDifference, read, riff } from './support';

const stereoWav = (channels) => riff([fmt({ channels: 2 }), chunk('data', toS16(interleave(channels)))]);
const scaled = (samples, gain, dc = 0) => samples.map((x) => gain * x + dc);

async function clipOf(source, channel) {
  const parts = [];
  for await (const part of readClip(source, { onWarning: expect.fail, channel })) parts.push(part);
  expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(8200);
  return join(...parts);
}

test.for([4000, 6000, 8000, 11025, 44100, 192000, 384000])('a file at %i Hz keeps its length, pitch and level at 8 kHz', async (rate) => {
  const clip = await clipOf(wavOf(sine(1000, 2, 0.5, { rate }), rate));
  expect(clip).toHaveLength(16000);
  expect(amplitudeAt(clip, 1000)).toBeCloseTo(0.5, 2);
});

test('a strong tone above 4 kHz does not alias into the band', async () => {
  expect(rms((await clipOf(wavOf(sine(6940, 1, 0.9, { rate: 48000 }), 48000))).subarray(400, -400))).toBeLessThan(fromDb(-75));
});

const TONE = join(silence(0.2), sine(1000, 0.5, 0.2));

test.for([
  ['the same on both sides', [TONE, TONE], 0.2],
  ['on the right only', [silence(0.7), TONE], 0.1],
  ['out of phase', [TONE, scaled(TONE, -1)], 0.2],
  ['out of phase over a larger DC', [scaled(TONE, 1, 0.5), scaled(TONE, -1, 0.5)], 0.2],
  ['beside noise', [noiseFor(10, 0.2, 0.7, seeded(1)), TONE], 0.1],
])('a tone that is %s survives the mix from its first 20 ms', async ([, channels, amplitude]) => {
  const clip = await clipOf(stereoWav(channels));
  expect(amplitudeAt(clip.subarray(1600), 1000)).toBeCloseTo(amplitude, 2);
  expect(amplitudeAt(clip.subarray(1600, 1760), 1000)).toBeGreaterThan(0.75 * amplitude);
});

test('one side can be chosen, and a mono file is both', async () => {
  const file = stereoWav([sine(500, 0.5), sine(900, 0.5)]);
  expect(largestDifference(await clipOf(file, 'left'), sine(500, 0.5))).toBeLessThan(1e-4);
  expect(largestDifference(await clipOf(file, 'right'), sine(900, 0.5))).toBeLessThan(1e-4);
  expect(largestDifference(await clipOf(wavOf(TONE), 'right'), TONE)).toBeLessThan(1e-4);
});

test('the mix does not depend on how the channels are cut', () => {
  const [left, right] = [join(TONE, TONE), mix(join(scaled(TONE, -1), TONE), noiseFor(20, 0.2, 1.4, seeded(2)))];
  const whole = new Downmix().process([left, right]);
  fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => {
    const [downmix, rights] = [new Downmix(), [...pieces(right, size)]];
    expect(largestDifference(join(...[...pieces(left, size)].map((piece, i) => downmix.process([piece, rights[i]]).slice())), whole)).toBe(0);
  }), { numRuns: 10 });
});

test('bare PCM of tones and noise, at any level and in any format, is not taken for a file', () => {
  const hz = fc.oneof(fc.constantFrom(250, 500, 1000, 2000), fc.integer({ min: 60, max: 3500 }));
  const formats = fc.constantFrom('s16le', 'f32le', 'u8', 'mulaw', 'alaw');
  fc.assert(fc.property(hz, fc.integer({ min: -80, max: 0 }), fc.constantFrom(-20, 20, 200), formats, fc.nat(), (hz, levelDb, snrDb, format, seed) => {
    const samples = mix(sine(hz, 0.5, fromDb(levelDb), { phase: seed }), noiseFor(snrDb, fromDb(levelDb), 0.5, seeded(seed)));
    expect(sniffAudio(encodePcm(samples, format))).toBeUndefined();
  }), { numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
});

test('a steady tone whose samples spell an MP3 header is not taken for one', () => {
  // 128 kbit/s at 48 kHz makes frames of 384 bytes, which is 24 periods of 1 kHz.
  expect(sniffAudio(Buffer.alloc(8000, Buffer.from('fffb94c4112233445566778899aabbcc', 'hex')))).toBeUndefined();
});

test('bare PCM is read when its format is given, and a header still wins', async () => {
  const pcm = { format: 's16le', sampleRate: 22050 };
  expect(await read(inChunks(toS16(TONE), 161), { pcm })).toEqual({ channels: [fromS16(toS16(TONE))], sampleRate: 22050, warnings: [] });
  expect((await read(wavOf(TONE), { pcm })).sampleRate).toBe(8000);
});

test('what is not audio is refused with the reason', async () => {
  await expect(read(Buffer.from('name,code\n'.repeat(5000)))).rejects.toThrow('not audio');
  await expect(read(Buffer.alloc(0))).rejects.toThrow('empty');
  await expect(read(scratchFolder())).rejects.toThrow('a folder');
  await expect(read(`${scratchFolder()}/absent.wav`)).rejects.toThrow('no such file');
});

test('a source is closed when its reader stops early', async () => {
  let closed = false;
  async function* endless() {
    try {
      for (yield riff([fmt(), chunk('data', Buffer.alloc(0), 0xffffffff)]); ;) yield Buffer.alloc(320);
    } finally {
      closed = true;
    }
  }
  for await (const piece of readClip(endless(), { onWarning: expect.fail })) if (piece.length) break;
  expect(closed).toBe(true);
});
