import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { encodeWav, wavHeader } from '../../lib/audio/files/wav-writer';
import { decodePcm, encodePcm } from '../../lib/audio/pcm';
import { need } from '../support/programs';
import { fromS16, join, sine, toS16, wavOf } from '../support/signals';
import { chunk, convert, ffmpeg, floatsOf, fmt, inChunks, interleave, largestDifference, read, riff, saved } from './support';

const STEREO = [sine(700, 0.3, 0.8), sine(1900, 0.3, 0.3)];
const PCM = toS16(STEREO[0]);
const SAMPLES = fromS16(PCM);
const [CUT_OFF, MORE] = [expect.stringContaining('cut off'), expect.stringContaining('more audio than')];
const sox = (flags, input) => execFileSync('sox', ['-V1', '-D', ...flags.split(' ')], { input });

test.for([
  'pcm_u8', 'pcm_s16le', 'pcm_s24le', 'pcm_s32le', 'pcm_s64le', 'pcm_f32le', 'pcm_f64le', 'pcm_mulaw', 'pcm_alaw',
  'pcm_s16le -rf64 always', 'pcm_s24le -seekable 0', 'pcm_s16le -write_bext 1 -write_peak on',
])('WAV written as %s gives the samples that ffmpeg reads', async (codec, context) => {
  need(context, 'ffmpeg');
  const { path } = convert(STEREO, 8000, 'a.wav', `-c:a ${codec}`);
  const { channels, sampleRate, warnings } = await read(path);
  expect({ sampleRate, warnings }).toEqual({ sampleRate: 8000, warnings: [] });
  expect(largestDifference(interleave(channels), floatsOf(ffmpeg(['-i', path, '-f', 'f32le', '-'])))).toBeLessThan(2 ** -22);
});

test.for([
  '-e ima-adpcm', '-e ima-adpcm -c 1', '-e ms-adpcm', '-e ms-adpcm -c 1', '-B -b 16 -e signed', '-B -b 32 -e float', '-c 6 -b 24 -e signed',
])('WAV written to a pipe by sox with %s gives the samples that sox reads', async (flags, context) => {
  need(context, 'sox');
  const file = sox(`-t f32 -r 8000 -c 2 - ${flags} -t wav -`, Buffer.from(interleave(STEREO).buffer));
  const { channels, warnings } = await read(inChunks(file, 97));
  expect(warnings).toEqual([]);
  expect(largestDifference(interleave(channels), floatsOf(sox('-t wav - -t f32 -', file)))).toBeLessThan(2 ** -22);
});

const LIST = chunk('LIST', Buffer.from('INFOISFT'));
const ODD = chunk('note', Buffer.from('odd'));

test.for([
  ['sizes of 0, as a recorder leaves them when it is killed', riff([fmt(), chunk('data', PCM, 0)], 0), []],
  ['the sizes of an empty file', riff([fmt(), chunk('data', PCM, 0)], 36), []],
  ['sizes that were last updated part-way', riff([fmt(), chunk('data', PCM, 1000)], 1036), [MORE]],
  ...[0x7fffffff, 0x80000000, 0xffffffff].map((size) => [`the size ${size} of a pipe`, riff([fmt(), chunk('data', PCM, size)], size), []]),
  ['less audio than it claims', riff([fmt(), chunk('data', PCM, 1e6)], 1e6), [CUT_OFF]],
  ['half a sample at its end', riff([fmt(), chunk('data', Buffer.concat([PCM, Buffer.alloc(1)]), 1e6)]), [CUT_OFF]],
  ['its format after its samples', riff([chunk('data', PCM), LIST, fmt()]), []],
  ['chunks after its samples', riff([fmt(), chunk('data', PCM), chunk('smpl', Buffer.alloc(60, 1)), LIST]), []],
  ['a tag outside its stated size', Buffer.concat([wavOf(STEREO[0]), Buffer.from('TAG'.padEnd(128))]), []],
  ['a padded odd chunk', riff([ODD, Buffer.alloc(1), fmt(), chunk('data', PCM)]), []],
  ['an odd chunk with no padding', riff([fmt(), ODD, chunk('data', PCM)]), []],
  ['a wrong block size', riff([fmt({ blockBytes: 0 }), chunk('data', PCM)]), []],
])('a WAV file with %s gives all its samples and no more', async ([, file, warnings]) => {
  for (const source of [file, inChunks(file, 1), inChunks(file, 160)]) expect(await read(source)).toEqual({ channels: [SAMPLES], sampleRate: 8000, warnings });
});

test('WAV files joined end to end are all read', async () => {
  const file = riff([fmt(), chunk('data', PCM), LIST]);
  expect((await read(Buffer.concat([file, file]))).channels).toEqual([join(SAMPLES, SAMPLES)]);
});

test('A-law silence after a size of 0 is not taken for a chunk named UUUU', async () => {
  expect((await read(riff([fmt({ tag: 6, bits: 8 }), chunk('data', Buffer.alloc(800, 'U'), 0)], 0))).channels[0]).toHaveLength(800);
});

test('24-bit samples in 4-byte slots are read as ALSA writes them', async () => {
  const file = riff([fmt({ bits: 24, blockBytes: 4 }), chunk('data', Buffer.from('000040000000c000', 'hex'))]);
  expect((await read(file)).channels).toEqual([Float32Array.of(0.5, -0.5)]);
});

test('floats that are not numbers become silence, with one warning', async () => {
  const file = riff([fmt({ tag: 3, bits: 32 }), chunk('data', Buffer.from(Float32Array.of(0.5, NaN, -Infinity, 1e30, -0.25).buffer))]);
  expect(await read(inChunks(file, 4))).toMatchObject({ channels: [Float32Array.of(0.5, 0, 0, 0, -0.25)], warnings: [expect.stringContaining('silence')] });
});

test.for([
  [riff([fmt({ channels: 0 }), chunk('data', PCM)]), 'has 0 channels'],
  [riff([fmt({ channels: 30000 }), chunk('data', PCM)]), 'has 30000 channels'],
  [riff([fmt({ rate: 1 }), chunk('data', PCM)]), 'sample rate is 1 Hz'],
  [riff([fmt({ bits: 0 }), chunk('data', PCM)]), 'cannot have 0 bits'],
  [riff([fmt({ tag: 0x11, bits: 4, blockBytes: 0 }), chunk('data', PCM)]), 'ADPCM blocks cannot be 0 bytes'],
  [riff([chunk('fmt ', PCM, 4e9)]), 'claims 4000000000 bytes'],
  [riff([chunk('data', PCM, 4e9)]), 'too many to hold'],
  [riff([chunk('JUNK', PCM, 4e9)]), 'ends before its format'],
  [riff([fmt()]), 'ends before its samples'],
].map(([file, message]) => ({ file, message })))('a bad header is refused: $message', async ({ file, message }) => {
  await expect(read(file)).rejects.toThrow(message);
});

test('sox reads the WAV files that we write, of known length or not', (context) => {
  need(context, 'sox');
  const file = encodeWav(SAMPLES, 22050);
  expect(['-r', '-s', '-c'].map((flag) => Number(execFileSync('sox', ['--i', flag, saved('a.wav', file)])))).toEqual([22050, SAMPLES.length, 1]);
  expect(sox('-t wav - -t s16 -', file)).toEqual(PCM);
  expect(sox('-t wav - -t s16 -', Buffer.concat([wavHeader(Infinity, 8000), PCM]))).toEqual(PCM);
});

test.for([['mulaw', 'ul', 4], ['alaw', 'al', 8]])('G.711 %s agrees with sox on every code and every value', ([format, type, step], context) => {
  need(context, 'sox');
  const codes = Buffer.from(Array.from({ length: 256 }, (_, code) => code));
  expect(largestDifference(decodePcm(codes, format), fromS16(sox(`-t ${type} -r 8000 -c 1 - -t s16 -`, codes)))).toBe(0);
  // G.711 is defined on 14-bit and 13-bit values; programs differ in how they round to those.
  const values = Buffer.from(Int16Array.from({ length: 65536 / step }, (_, i) => step * i - 32768).buffer);
  expect(encodePcm(fromS16(values), format).equals(sox(`-t s16 -r 8000 -c 1 - -t ${type} -`, values))).toBe(true);
});
