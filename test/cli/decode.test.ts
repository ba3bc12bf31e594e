import { expect, test } from 'vitest';
import { chunk, fmt, interleave, riff, saved } from '../audio/support';
import { CLI, eventually, startProgram } from '../support/programs';
import { join, silence, toS16, wavOf } from '../support/signals';
import { call, eventsIn, run } from './support';

const FILE = wavOf(join(call('12345', 22050), call('67890', 22050)), 22050);
const codesOf = (args, input) => eventsIn(run(['decode', '--json', ...args], input).stdout).map(({ code }) => code);

test('prints a line for each call, with its time', () => {
  const { status, stdout, stderr } = run(['decode', saved('a.wav', FILE)]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^0:00:0[01]\.\d\d +selcall +12345 +ZVEI1, -12 dB.*\n0:00:02\.\d\d +selcall +67890 .*\n$/);
});

test('exits 0 when it hears nothing', () => {
  expect(run(['decode', '-'], wavOf(silence(1)))).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('a file, a pipe and bare PCM give the same events', () => {
  const { stdout } = run(['decode', saved('a.wav', FILE), '--json']);
  expect(eventsIn(stdout)).toMatchObject([{ type: 'selcall', code: '12345' }, { type: 'selcall', code: '67890' }]);
  expect(run(['decode', '-', '--json'], FILE).stdout).toBe(stdout);
  expect(run(['decode', '-', '--json', '--rate', '22050'], FILE.subarray(44)).stdout).toBe(stdout);
});

test('a live stream is reported as it arrives, and a closed pipe ends the command quietly', async () => {
  const { child, exited, output } = startProgram(process.execPath, [CLI, 'decode', '-', '--rate=8000']);
  child.stdin.write(toS16(call('12345')));
  await eventually(() => expect(output()).toContain('12345'));
  const printed = output();
  child.stdout.destroy();
  child.stdin.write(toS16(call('67890')));
  expect([await exited, output()]).toEqual([[0, null], printed]);
});

test('the flags of a decoder reach it', () => {
  expect(codesOf(['-', '--only', 'selcall', '--tone-set', 'zvei1'], FILE)).toEqual(['12345', '67890']);
  for (const flags of [['--tone-set', 'CCIR'], ['--selcall-min-digits', '6'], ['--floor-db', '-3']]) expect(codesOf(['-', ...flags], FILE)).toEqual([]);
});

test('the sides of a stereo file are decoded apart, and a call on both is reported once', () => {
  const sides = [join(call('12345'), call('13579'), silence(1.3)), join(call('12345').map((x) => -x), call('24680'), call('67890'))];
  const events = eventsIn(run(['decode', '-', '--json'], riff([fmt({ channels: 2 }), chunk('data', toS16(interleave(sides)))])).stdout);
  expect(events.map(({ code, track }) => `${code} ${track}`).sort()).toEqual(['12345 1', '13579 1', '24680 2', '67890 2']);
});

test('with several files, each event names its file, and a bad one does not stop the rest', () => {
  const [text, cut] = [saved('notes.wav', 'name,code'), saved('cut.wav', FILE.subarray(0, FILE.length >> 1))];
  const { status, stdout, stderr } = run(['decode', '--json', text, `${text}.absent`, cut]);
  expect(status).toBe(1);
  expect(eventsIn(stdout)).toMatchObject([{ code: '12345', file: cut }]);
  expect(stderr).toMatch(/notes.wav: this is not audio.*--rate\n.*absent: there is no such file\n.*cut.wav: warning: the file is cut off.*\n$/);
});

test.for([
  ['', 'name a command'],
  ['constructor', '"constructor" is not a command'],
  ['decode', 'name a file'],
  ['decode a.wav --only selcall,pocsag', '--only: "pocsag" is not one of'],
  ['decode a.wav --tone-set ZVEI9', '--tone-set: "ZVEI9"'],
  ['decode a.wav --selcall-min-digits 9 --selcall-max-digits 5', 'cannot be more than'],
])('"%s" is a usage error', ([args, reason]) => {
  expect(run(args.split(' ').filter(Boolean))).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(reason) });
});

test('--help and --version answer on standard output', () => {
  expect(run(['--help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/decode .*\n[^]*encode /) });
  expect(run(['decode', '--help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/--tone-set VALUE +Tone set: auto, ZVEI1/) });
  expect(run(['--version']).stdout).toMatch(/^\d+\.\d+\.\d+/);
});
