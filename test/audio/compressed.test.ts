import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { sniffAudio } from '../../lib/audio/files';
import { need, scratchFolder } from '../support/programs';
import { amplitudeAt, join, mix, noiseFor, seeded, sine } from '../support/signals';
import { convert, ffmpeg, floatsOf, inChunks, interleave, largestDifference, read } from './support';

const RATE = 48000;
const tone = (hz, seconds = 1.5, rate = RATE) => mix(sine(hz, seconds, 0.4, { rate }), noiseFor(35, 0.4, seconds, seeded(hz), rate));
const STEREO = [tone(700), tone(1900)];
const PAGES = '-page_duration 100000';
const BUILT_IN = [
  ['a.mp3', '-b:a 64k'], ['a.flac', '-sample_fmt s16'], ['a.ogg', `-c:a libvorbis ${PAGES}`], ['a.opus', PAGES], ['a.oga', `-c:a flac -sample_fmt s16 ${PAGES}`],
];

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.for(BUILT_IN)('%s', ([name, flags]) => {
  const make = (context, channels = STEREO) => (need(context, 'ffmpeg'), convert(channels, RATE, name, flags));

  test('gives the samples that ffmpeg reads, without ffmpeg', async (context) => {
    const { path } = make(context);
    const expected = floatsOf(ffmpeg([...(name === 'a.opus' ? ['-c:a', 'libopus', '-request_sample_fmt', 'flt'] : []), '-i', path, '-f', 'f32le', '-']));
    vi.stubEnv('PATH', '');
    const { channels, sampleRate, warnings } = await read(path);
    expect({ sampleRate, warnings }).toEqual({ sampleRate: RATE, warnings: [] });
    expect(largestDifference(interleave(channels), expected)).toBeLessThan(1e-3);
  });

  test('gives the same samples in chunks of 1, 160 and 4,097 bytes', async (context) => {
    const { bytes } = make(context, [tone(700, 0.5)]);
    const whole = await read(bytes);
    expect(whole.channels.map(({ length }) => length)).toEqual([RATE / 2]);
    for (const size of [1, 160, 4097]) expect(largestDifference((await read(inChunks(bytes, size))).channels[0], whole.channels[0])).toBe(0);
  });

  test('that is cut off gives what is there, with a warning', async (context) => {
    const { bytes } = make(context);
    const { channels, warnings } = await read(bytes.subarray(0, Math.round(0.8 * bytes.length)));
    expect(warnings).toEqual([expect.stringContaining('cut off')]);
    expect(channels[0].length).toBeGreaterThan(0.5 * STEREO[0].length);
  });

  test('carries on after a damaged stretch, with a warning', async (context) => {
    const { bytes } = make(context, [join(tone(700, 3), tone(1900, 1))]);
    const middle = bytes.length >> 1;
    const { channels, warnings } = await read(bytes.fill(0x5a, middle, middle + 1500));
    expect(warnings).toEqual([expect.stringContaining('damaged')]);
    expect(amplitudeAt(channels[0].subarray(-RATE / 2), 1900, RATE)).toBeCloseTo(0.4, 1);
  });

  test('joined to another at a different rate gives both', async (context) => {
    const first = make(context, [tone(700)]);
    const { channels, sampleRate } = await read(Buffer.concat([first.bytes, convert([tone(1900, 1.5, 24000)], 24000, name, flags).bytes]));
    expect(channels[0].length).toBe(1.5 * (RATE + sampleRate));
    expect(amplitudeAt(channels[0].subarray(-sampleRate), 1900, sampleRate)).toBeCloseTo(0.4, 1);
  });
});

test.for([...BUILT_IN, ['a.wav', '-c:a pcm_f32le -rf64 always'], ['a.wav', '-c:a adpcm_ms'], ['a.wav', '-c:a adpcm_ima_wav']])(
  '%s (%s) with bytes changed at random gives finite samples or a plain error, and prints nothing', async ([name, flags], context) => {
    need(context, 'ffmpeg');
    const { bytes } = convert([tone(700, 0.3, 16000), tone(900, 0.3, 16000)], 16000, name, flags);
    vi.stubEnv('PATH', '');
    const printed = vi.spyOn(console, 'error');
    const edit = fc.tuple(fc.oneof(fc.nat(120), fc.nat(bytes.length - 1)), fc.oneof(fc.constantFrom(0, 255), fc.nat(255)));
    await fc.assert(fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 8 }), fc.option(fc.nat(bytes.length), { freq: 2 }), async (edits, length) => {
      const file = Buffer.from(bytes);
      for (const [at, value] of edits) file[at] = value;
      const result = await read(file.subarray(0, length ?? undefined)).catch((error) => error);
      if (result instanceof Error) expect(`${result.name}: ${result.message}`).toMatch(/^Error: .*(audio|WAV|FLAC|Ogg)/);
      else expect(result.channels.every((samples) => samples.every((x) => Math.abs(x) <= 1e6))).toBe(true);
    }), { numRuns: Number(process.env.FUZZ_RUNS ?? 50) });
    expect(printed.mock.calls[0]).toBeUndefined();
  },
);

test.for([[8000, '8k'], [11025, '16k'], [22050, '16k'], [44100, '320k']])('an MP3 feed at %i Hz is read from the middle of a frame', async ([rate, bits], context) => {
  need(context, 'ffmpeg');
  const { bytes } = convert([tone(700, 3, rate)], rate, 'a.mp3', `-b:a ${bits} -id3v2_version 0 -write_xing 0`);
  expect([sniffAudio(bytes), sniffAudio(bytes.subarray(333))]).toEqual(['mp3', 'mp3']);
  const { channels, sampleRate } = await read(bytes.subarray(333));
  expect(sampleRate).toBe(rate);
  expect(amplitudeAt(channels[0].subarray(-2 * rate, -rate), 700, rate)).toBeCloseTo(0.4, 1);
});

test.for([['a.mp3'], ['a.flac']])('%s is read between a large ID3v2 tag and an ID3v1 tag', async ([name], context) => {
  need(context, 'ffmpeg');
  const { bytes } = convert([tone(700)], RATE, name);
  const tagged = Buffer.concat([Buffer.from('ID3\x03\0\0\0\x08\0\0'), Buffer.alloc(1 << 17, 0xff), bytes, Buffer.from('TAG'.padEnd(128))]);
  const { channels, warnings } = await read(inChunks(tagged, 4097));
  expect([channels[0].length, warnings]).toEqual([1.5 * RATE, []]);
});

describe('through ffmpeg', () => {
  test.for([
    ['a.m4a', ''], ['a.aac', ''], ['a.aiff', ''], ['a.au', ''], ['a.caf', ''], ['a.w64', ''], ['a.webm', ''], ['a.wma', ''], ['a.wv', ''],
    ['a.spx', '-ar 16000'], ['gsm.wav', '-ar 8000 -c:a gsm_ms'],
  ])('%s is read from a stream, and leaves no copy behind', async ([name, flags], context) => {
    need(context, 'ffmpeg');
    const { bytes } = convert([tone(700)], RATE, name, flags);
    const folder = scratchFolder();
    vi.stubEnv('TMPDIR', folder);
    const { channels, sampleRate, warnings } = await read(inChunks(bytes, 4097));
    expect(amplitudeAt(channels[0].subarray(sampleRate / 4, sampleRate), 700, sampleRate)).toBeCloseTo(0.4, 1);
    expect([warnings, readdirSync(folder)]).toEqual([[], []]);
  });

  test('an M4A file is read by any name, and says what it needs when ffmpeg is absent', async (context) => {
    need(context, 'ffmpeg');
    const { path, bytes } = convert(STEREO, RATE, '-y pipe:1 $(Ü).m4a');
    expect(amplitudeAt((await read(path)).channels[1], 1900, RATE)).toBeCloseTo(0.4, 1);
    await expect(read(bytes.subarray(0, bytes.length >> 1))).rejects.toThrow('ffmpeg found no audio that it could read');
    vi.stubEnv('PATH', scratchFolder());
    await expect(read(path)).rejects.toThrow('reading M4A needs ffmpeg, which is not installed');
  });
});
