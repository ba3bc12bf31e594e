import { expect, onTestFinished, test, vi } from 'vitest';
import { Log } from '../../lib/link/gateway/log';
import { Uplink } from '../../lib/link/gateway/uplink';
import { silence, sine } from '../support/signals';
import { END, headerOf } from './support';

function setUp() {
  vi.useFakeTimers({ toFake: ['Date'] });
  const headers = [];
  const uplink = new Uplink('port', -45, (bytes) => headers.push(headerOf(bytes)));
  onTestFinished(() => void (uplink.end(), vi.useRealTimers()));
  return { uplink, headers };
}

test('audio that a port lost becomes a jump in the offset', () => {
  const { uplink, headers } = setUp();
  uplink.audio(silence(0.03), 8000);
  uplink.skip(400);
  uplink.audio(silence(0.02), 8000);
  expect(headers.map(({ offset }) => offset)).toEqual([0, 160, 640]);
});

test("a stream whose sound card has drifted from the time of day is replaced, but not in the middle of a sound", () => {
  const { uplink, headers } = setUp();
  const sound = sine(1000, 1);
  const hear = (samples) => (uplink.audio(samples, 8000), vi.setSystemTime(Date.now() + 1005));
  for (let second = 0; second < 700; second++) hear(sound);
  expect(new Set(headers.map(({ stream }) => stream)).size).toBe(1);
  hear(silence(1));
  const now = Date.now();
  hear(silence(1));
  expect(headers.slice(-51, -49).map(({ flags, offset }) => [flags & END, offset])).toEqual([[END, 701 * 8000], [0, 0]]);
  expect(headers.at(-1).time).toBe(now);
});

test('the log is written only while the radio is not keyed, since writing can block', () => {
  const lines = [];
  let keyed = true;
  const log = new Log((text) => lines.push(text), () => keyed);
  log.say('first');
  expect(lines).toEqual([]);
  keyed = false;
  log.say('second');
  expect(lines).toEqual(['first', 'second']);
});
