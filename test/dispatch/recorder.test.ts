import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RECORDER_FIELDS } from '../../lib/dispatch/recorder/fields';
import { Recorder } from '../../lib/dispatch/recorder/recorder';
import { saveWav } from '../../lib/dispatch/recorder/save';
import { readSettings } from '../../lib/settings/fields';
import directoryNode from '../../nodes/directory/node';
import recordNode from '../../nodes/record/node';
import twoToneDecode from '../../nodes/two-tone-decode/node';
import { framesOf, loadFlow, loadNode, watch } from '../support/flow';
import { eventually, need, scratchFolder } from '../support/programs';
import { RATE, amplitudeAt, fromS16, join, mix, noiseFor, pieces, seeded, silence, sine, tones, wavOf } from '../support/signals';
import { energy, speech } from './speech';

const PAGE = tones([[600.9, 1], [788.5, 3]]);
const OTHER_PAGE = tones([[1153.4, 1], [1433.4, 3]]);
const VOICE = speech(4);
const hiss = (seconds, snrDb) => noiseFor(snrDb, 0.25, seconds, seeded(1));

/** Pages that begin at these times are reported 1.8 s later, and their triggers arrive `lateSeconds` after that. */
function record(audio, starts = [0], { size = 160, lateSeconds = 0, ...settings } = {}) {
  const made = [];
  const recorder = new Recorder(readSettings(RECORDER_FIELDS, settings), (recording) => made.push(recording));
  const due = [...starts];
  for (const piece of pieces(audio, size)) {
    recorder.push(piece);
    while (recorder.position >= (due[0] + 1.8 + lateSeconds) * RATE) {
      const start = due.shift();
      recorder.trigger(start, { start: start * RATE, at: Math.round((start + 1.8) * RATE), sounded: true });
    }
  }
  recorder.skip(600 * RATE);
  return made;
}

/** All of the voice and nothing else: a tenth of a second of tone would add 6% to its energy. */
function expectVoiceAlone(samples, voice = VOICE) {
  expect(energy(samples) / energy(voice)).toBeCloseTo(1, 1);
  expect(samples.length / RATE).toBeLessThan(voice.length / RATE + 2);
}

describe('the recorder', () => {
  test.for([0, 0.3, 6, 25])('keeps the voice that comes %d s after a page, without the tones', (gap) => {
    const made = record(join(PAGE, silence(gap), VOICE));
    expect(made).toMatchObject([{ calls: [0], reason: 'silence', hasVoice: true }]);
    expectVoiceAlone(made[0].samples);
  });

  test.for([['silence', silence(70)], ['hiss', hiss(70, 10)], ['a whine', mix(sine(1400, 70, 0.01), hiss(70, 40))]])(
    'does not attach speech that comes after 70 s of %s', ([, gap]) => {
      const made = record(join(PAGE, gap, VOICE));
      expect(made).toMatchObject([{ reason: 'no-voice', hasVoice: false }]);
      expect(made[0].samples.length / RATE).toBeLessThan(60);
    });

  test.for(Object.entries({
    'a loud squelch tail': hiss(0.5, -6),
    'an unlisted page': OTHER_PAGE,
    'a warble': tones(Array.from({ length: 20 }, (_, i) => [i % 2 ? 800 : 1500, 0.1])),
    'a selcall': tones([1060, 1160, 1270, 1400, 1530].map((hz) => [hz, 0.07])),
    'a distorted siren tone': mix(sine(675, 5), sine(1240, 5)).map((x) => Math.tanh(3 * x) / 2),
  }))('does not take %s for the message', ([, sound]) => {
    const [{ samples }] = record(join(PAGE, sound, silence(6), VOICE));
    expectVoiceAlone(samples);
  });

  const filtered = (samples, band) => fromS16(execFileSync('sox', `-V0 -R -t wav - -t s16 - sinc ${band}`.split(' '), { input: wavOf(samples) }));
  const ffmpeg = (input, args) => execFileSync('ffmpeg', `-v error -i - ${args} -`.split(' '), { input });

  test.for(Object.entries({
    'cut off at 3000 Hz': (noise) => filtered(noise, '300-3000'),
    'cut off at 2300 Hz': (noise) => filtered(noise, '300-2300'),
    'cut off below 500 Hz': (noise) => filtered(noise, '500-3400'),
    'full of holes from a starved MP3 encoder': (noise) => fromS16(ffmpeg(ffmpeg(wavOf(noise), '-b:a 8k -f mp3'), '-f s16le')),
  }))('waits for the message through hiss that is %s', ([, feed], context) => {
    need(context, 'sox', 'ffmpeg');
    const [{ samples }] = record(join(PAGE, feed(hiss(4, 20)), silence(6), VOICE));
    expectVoiceAlone(samples);
  });

  test('ends on a feed that has hiss, CTCSS and DC all the time, at any level', () => {
    const feed = mix(join(PAGE, silence(6), VOICE), hiss(40, 20), sine(123, 40, 0.05).map((x) => x + 0.3));
    for (const gain of [1, 0.01]) expect(record(feed.map((x) => gain * x))[0].samples.length / RATE).toBeCloseTo(5.6, 0);
  });

  test('keeps the whole of a sentence from espeak-ng', (context) => {
    const [espeak, sox] = need(context, 'espeak-ng', 'sox');
    const input = execFileSync(espeak, ['--stdout', 'Station seven, structure fire, six Mill Street.']);
    const words = fromS16(execFileSync(sox, '-V0 -t wav - -r 8000 -t s16 - sinc 350 gain -6'.split(' '), { input }));
    expectVoiceAlone(record(join(PAGE, silence(2), words))[0].samples, words);
  });

  test('trims no noise from around a few clear words, since it may hide weaker ones', () => {
    const [{ samples, hasVoice }] = record(mix(join(PAGE, silence(10), speech(0.5)), hiss(40, 20)));
    expect([hasVoice, samples.length / RATE]).toEqual([true, expect.closeTo(30, 0)]);
    expect(record(join(PAGE, silence(10), speech(0.5)))[0].samples.length / RATE).toBeLessThan(2);
  });

  test('gives stacked pages one recording', () => {
    const made = record(join(PAGE, OTHER_PAGE, silence(1), VOICE), [0, 4]);
    expect(made).toMatchObject([{ calls: [0, 4] }]);
    expectVoiceAlone(made[0].samples);
  });

  test('gives a page that follows a message a recording of its own', () => {
    const made = record(join(PAGE, VOICE, OTHER_PAGE, VOICE), [0, 8]);
    expect(made).toMatchObject([{ calls: [0], reason: 'next-call' }, { calls: [8], reason: 'silence' }]);
    for (const { samples } of made) expectVoiceAlone(samples);
  });

  test('cuts the tones from between a word of warning and the message', () => {
    const made = record(join(PAGE, speech(1), OTHER_PAGE, VOICE), [0, 5]);
    expect(made).toMatchObject([{ calls: [0, 5] }]);
    expectVoiceAlone(made[0].samples, join(speech(1), VOICE));
  });

  test('keeps the tones and the pre-roll when asked', () => {
    const [{ samples }] = record(join(sine(2000, 5), PAGE, VOICE), [5], { trimTones: false, preRollSeconds: 2 });
    for (const [hz, from, to] of [[2000, 0, 2], [600.9, 2, 3], [788.5, 3, 6]]) {
      expect(amplitudeAt(samples.subarray(from * RATE, to * RATE), hz)).toBeCloseTo(0.25, 1);
    }
  });

  test('stops at the limit', () => {
    const [{ samples, reason }] = record(join(PAGE, VOICE, VOICE, VOICE), [0], { maxSeconds: 6 });
    expect(reason).toBe('limit');
    expect(samples).toHaveLength(6 * RATE);
  });

  test('goes on waiting after a false start, and leaves out the wait', () => {
    const [{ samples }] = record(join(PAGE, speech(0.4), silence(20), VOICE), [0], { maxSeconds: 10 });
    expect(energy(samples) / energy(join(speech(0.4), VOICE))).toBeCloseTo(1, 1);
    expect(samples.length / RATE).toBeLessThan(7);
  });

  test('makes the same recording however the audio is cut and however late the trigger is', () => {
    const audio = join(PAGE, silence(1), VOICE, silence(4));
    const bytes = (options) => Buffer.from(record(audio, [0], options)[0].samples.buffer);
    for (const options of [{ size: 7 }, { size: 4097 }, { lateSeconds: 10 }]) expect(bytes(options).equals(bytes({}))).toBe(true);
  });
});

describe('the node', () => {
  const TIME = 1766286000000;
  const load = (config) => loadNode(recordNode, { type: 'radio-record', silenceSeconds: 0.5, ...config });
  const alert = (name = 'Hall') =>
    ({ topic: 'one', irq: 'two-tone', payload: { type: 'two-tone', name, start: 0, at: 1.8, time: new Date(TIME + 1800).toISOString() } });
  const samplesIn = ({ payload }) => fromS16(payload.subarray(44));
  const later = (seconds) => framesOf(VOICE, { stream: 'later', time: TIME + 1000 * (4 + seconds) });

  test('after a decoder and a directory, alerts at once and records the voice that comes 6 s later', async () => {
    const { received, getNode } = await loadFlow([twoToneDecode, directoryNode, recordNode], [
      { id: 'decode', type: 'radio-two-tone-decode', wires: [['book'], ['record']] },
      { id: 'book', type: 'radio-directory', entries: [{ name: 'Hall', a: 600.9 * 1.013, b: 788.5 * 1.013 }], wires: [['record', 'alerts'], [], []] },
      { id: 'record', type: 'radio-record', wires: [['wavs'], []] },
      { id: 'alerts', type: 'helper' }, { id: 'wavs', type: 'helper' },
    ]);
    await watch(getNode('decode')).send({ topic: 'fire', payload: wavOf(join(silence(1), PAGE, silence(6), VOICE, silence(6))) });
    await eventually(() => expect(received.wavs).toMatchObject([{ topic: 'fire', calls: [{ name: 'Hall' }], recording: { name: 'Hall' } }]));
    expect(received.alerts[0].payload.at).toBeLessThan(5);
    expectVoiceAlone(samplesIn(received.wavs[0]));
  });

  test('given half a minute of frames at once, all ahead of their alerts, gives stacked pages their one recording', async () => {
    const { received, getNode } = await loadFlow([twoToneDecode, directoryNode, recordNode], [
      { id: 'decode', type: 'radio-two-tone-decode', wires: [['book'], ['record']] },
      { id: 'book', type: 'radio-directory', entries: [{ name: 'Hall', code: '600.9/788.5' }, { name: 'Van', code: '1153.4/1433.4' }], wires: [['record']] },
      { id: 'record', type: 'radio-record', waitSeconds: 3, wires: [['wavs'], ['wavs']] }, { id: 'wavs', type: 'helper' },
    ]);
    await watch(getNode('decode')).sendAll(framesOf(join(silence(1), PAGE, silence(1), OTHER_PAGE, silence(1), VOICE, silence(20))));
    await eventually(() => expect(received.wavs).toMatchObject([{ recording: { name: 'Hall, Van', reason: 'silence' } }]));
    expectVoiceAlone(samplesIn(received.wavs[0]));
  });

  test('records voice from a later stream, and finishes though the feed has stopped', async () => {
    const { sendAll, outputs } = await load();
    expect(await sendAll([...framesOf(PAGE), alert(), ...later(6)])).toEqual([]);
    await eventually(() => expect(outputs[0]).toHaveLength(1));
    expectVoiceAlone(samplesIn(outputs[0][0]));
  });

  test('attaches neither a stream that is stamped 70 s later nor another channel', async () => {
    const { sendAll, outputs } = await load();
    await sendAll([...framesOf(PAGE), alert(), ...framesOf(VOICE, { topic: 'two' }), ...later(70)]);
    await eventually(() => expect(outputs).toMatchObject([[], [{ recording: { reason: 'no-voice' } }]]));
  });

  test('saves under a safe name, and finishes the file on a redeploy', async () => {
    const folder = joinPath(scratchFolder(), 'new');
    const { sendAll, unload } = await load({ folder, silenceSeconds: 100 });
    await sendAll([...framesOf(PAGE), alert('../../Süd: $(rm *)'), ...later(1)]);
    await unload();
    expect(readdirSync(folder)).toEqual(['2025-12-21T030001Z_one_Süd-rm.wav']);
    expectVoiceAlone(samplesIn({ payload: readFileSync(joinPath(folder, readdirSync(folder)[0])) }));
  });

  test('still sends a recording that it cannot save', async () => {
    const folder = joinPath(scratchFolder(), 'file');
    writeFileSync(folder, '');
    const { sendAll, outputs, errors } = await load({ folder });
    await sendAll([...framesOf(silence(1)), { payload: true }, ...later(0), { payload: 'stop' }]);
    await eventually(() => expect(outputs[0]).toHaveLength(1));
    expect(errors()).toEqual([expect.stringMatching(/could not be saved/)]);
  });

  test('takes a trigger whose times are rubbish as happening now', async () => {
    const { sendAll, outputs } = await load();
    expect(await sendAll([{ topic: 'one', payload: { at: Infinity, start: -Infinity, time: 'soon', name: {} } }, ...later(0)])).toEqual([]);
    await eventually(() => expect(outputs[0]).toHaveLength(1));
    expectVoiceAlone(samplesIn(outputs[0][0]));
  });
});

test('files of one name never replace each other', async () => {
  const folder = scratchFolder();
  const paths = await Promise.all(['1', '2', '3'].map((text) => saveWav(folder, 'same', Buffer.from(text))));
  expect(paths.map((path) => readFileSync(path, 'utf8'))).toEqual(['1', '2', '3']);
  expect(readdirSync(folder)).toHaveLength(3);
});
