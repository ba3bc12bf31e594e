import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { UsageError, parseArguments, printable } from '../../lib/cli/command';
import { commandHelp } from '../../lib/cli/help';
import { ProgressBar, clockTime } from '../../lib/cli/progress';
import { TrackReceiver } from '../../lib/cli/tracks';
import { flagField, numberField } from '../../lib/settings/fields';
import { Receiver } from '../../lib/signalling/receiver';
import { decodeAll, pieces, silence } from '../support/signals';

describe('flags', () => {
  const command = {
    summary: 'Test.', usage: 'test', shortFlags: { l: 'levelDb' },
    fields: {
      levelDb: numberField({ label: 'Level', unit: 'dB', min: -80, max: 0, default: -6, hint: 'How loud.' }),
      reverseBurst: flagField({ label: 'Reverse burst', default: true }),
    },
  };
  const parse = (line) => parseArguments(command, line.split(' '));

  test.for(['--level-db -20 - a', '- --level-db=-20 a', '-l -20 -- - a'])('"%s" gives a negative value and two operands', (line) => {
    expect(parse(line)).toEqual({ settings: { levelDb: -20, reverseBurst: true }, operands: ['-', 'a'] });
  });

  test('a switch is turned off with --no- or a value', () => {
    expect(['--no-reverse-burst', '--reverse-burst=off'].map((line) => parse(line).settings.reverseBurst)).toEqual([false, false]);
  });

  test.for([
    ['--level', 'no option "--level"'], ['--no-level-db', 'no option'], ['--level-db', 'needs a value'], ['-l --reverse-burst', 'needs a value'],
    ['-l 5', '--level-db: 5 is outside -80 to 0 dB'], ['-l -1 -l -2', 'given twice'],
  ])('"%s" is refused', ([line, reason]) => expect(() => parse(line)).toThrow(reason));

  test('any arguments give settings or a usage error', () => {
    const arg = fc.oneof(fc.constantFrom('--', '-l', '--level-db=', '--no-', '--__proto__', '--reverse-burst'), fc.string());
    fc.assert(fc.property(fc.array(arg), (args) => {
      try {
        return typeof parseArguments(command, args).settings.levelDb === 'number';
      } catch (error) {
        return error instanceof UsageError;
      }
    }), { numRuns: 500 });
  });

  test('help gives the flag, unit, hint and default of each field', () => {
    expect(commandHelp(command)).toMatch(/-l, --level-db DB +Level\. How loud\. Default: -6 dB\.\n +--\[no-\]reverse-burst +Reverse burst\./);
  });
});

/** Reports each sample that `hears` accepts as a key press. */
function keyDecoder(hears = (sample) => sample > 0) {
  let position = 0;
  return {
    push: (samples) => [...samples].flatMap((sample) => {
      const at = ++position / 8000;
      return hears(sample) ? [{ type: 'dtmf', digit: String(sample), at, start: at }] : [];
    }),
    end: () => [],
  };
}

function track(keys, seconds = 2) {
  const samples = silence(seconds);
  for (const [at, digit] of keys) samples[Math.round(at * 8000) - 1] = digit;
  return samples;
}

test('a receiver puts the events of its decoders in order, however the stream is cut', () => {
  const samples = track([[0.1, 2], [0.101, 1], [0.5, 2], [1, 1]]);
  for (const size of [1, 160, 16000]) {
    const receiver = new Receiver(() => [1, 2].map((digit) => keyDecoder((sample) => sample === digit)));
    expect(decodeAll(receiver, samples, size).map(({ digit }) => digit).join('')).toBe('2121');
  }
});

describe('tracks', () => {
  function hear(tracks, size = 4000) {
    const create = vi.fn(() => keyDecoder());
    const receiver = new TrackReceiver(create);
    const cut = tracks.map((samples) => [...pieces(samples, size)]);
    const events = [...cut[0].flatMap((_, i) => receiver.push(cut.map((parts) => parts[i]))), ...receiver.end()];
    return { heard: events.map(({ at, digit, track }) => [at, Number(digit), track]), decoders: create.mock.calls.length };
  }
  const ID = [0.1, 0.168, 0.236, 0.304].map((at) => [at, 1]);

  test('a copy of the first track is not decoded', () => {
    expect(hear([track(ID), track(ID)])).toEqual({ heard: ID.map((key) => [...key, 1]), decoders: 1 });
  });

  test.for([0.001, 0.04, 0.1])('1111 at 34 ms on and off, heard %f s later on the second track, is four keys', (delay) => {
    expect(hear([track(ID), track(ID.map(([at, digit]) => [at + delay, digit]))]).heard).toEqual(ID.map((key) => [...key, 1]));
  });

  test('the same key at another time on another track is another key', () => {
    expect(hear([track([[0.1, 5]]), track([[1, 5]])]).heard).toEqual([[0.1, 5, 1], [1, 5, 2]]);
  });

  test.for([160, 8000])('a track that is a copy for a long time keeps the time of the file, in pieces of %i', (size) => {
    const shared = [[1, 1], [19.9, 2]];
    expect(hear([track(shared, 21), track([...shared, [20, 2]], 21)], size).heard).toEqual([[1, 1, 1], [19.9, 2, 1], [20, 2, 2]]);
  });
});

test('the progress bar is drawn only on a terminal, only for a slow file, and is wiped', () => {
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => now.mockRestore());
  const [terminal, pipe] = [true, false].map((isTTY) => ({ isTTY, columns: 80, write: vi.fn() }));
  const bars = [terminal, pipe].map((stream) => new ProgressBar(stream));
  for (const bar of bars) bar.show(0.1, 10);
  now.mockReturnValue(1000);
  for (const bar of bars) {
    bar.show(0.5, 3725);
    bar.clear();
  }
  expect(terminal.write.mock.calls.flat()).toEqual(['\r[############------------] 50% 1:02:05\x1b[K', '\r\x1b[K']);
  expect(pipe.write).not.toHaveBeenCalled();
});

test('a time that rounds up carries into the minutes', () => expect(clockTime(59.999, 2)).toBe('0:01:00.00'));

test('control characters in a name do not reach the terminal', () => expect(printable('Übung\x1b[2J.wav')).toBe('Übung?[2J.wav'));
