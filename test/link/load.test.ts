// Sharing channels out, shedding them, and queueing for a broker.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Outbox } from '../../lib/link/mqtt/outbox';
import { Governor } from '../../lib/link/receive/governor';
import { isSelected, toShare } from '../../lib/link/receive/selection';

describe('shares', () => {
  const names = Array.from({ length: 1000 }, (_, i) => `site-${i}`);
  const owners = (name, count) => Array.from({ length: count }, (_, i) => i + 1).filter((index) => isSelected(name, ['*'], { index, count }));

  test('give each of a thousand channels to one of eight instances, none of which has too many', () => {
    const all = names.map((name) => owners(name, 8));
    expect(all.every(({ length }) => length === 1)).toBe(true);
    // Three standard deviations of a fair deal.
    for (let index = 1; index <= 8; index++) expect(Math.abs(all.filter(([owner]) => owner === index).length - 125)).toBeLessThan(32);
  });

  test('move a channel only to the instance that was added', () => {
    for (const name of names) expect([owners(name, 8)[0], 9]).toContain(owners(name, 9)[0]);
  });

  test.for(['0 of 3', '4 of 3', '2', 'one of two'])('refuse %j', (text) => expect(() => toShare(text)).toThrow('is not a share'));
});

test.for([['a*a', 'a', false], ['a*a', 'aa', true], ['*-1', 'north-1', true], ['n*h*1', 'north-12', false], ['a.c', 'abc', false], ['b*', 'ab', false]])(
  'the pattern %s takes %s: %s', ([pattern, name, expected]) => expect(isSelected(name, [pattern])).toBe(expected),
);

describe('the governor', () => {
  /** A process that can work through `capacity` channels, and throws the audio of shed ones away for nothing. */
  function simulate(channelCount) {
    const governor = new Governor();
    const state = { backlogSeconds: 0, networkMs: 0, loads: [], everShed: new Set() };
    const channels = Array.from({ length: channelCount }, (_, i) => ({
      carried: false,
      shed() {
        this.carried = false;
        state.everShed.add(i);
        governor.release(this);
      },
    }));
    const carried = () => channels.filter((channel) => channel.carried).length;
    const supplier = { backlogMs: () => 1000 * state.backlogSeconds + state.networkMs, loadChanged: (load) => state.loads.push(load) };
    governor.join(supplier);
    onTestFinished(() => governor.leave(supplier));
    const run = (seconds, capacity) => {
      for (let step = 0; step < 2 * seconds; step++) {
        for (const channel of channels) channel.carried ||= governor.admit(channel);
        const waiting = (state.backlogSeconds + 0.5) * carried();
        const done = (governor.audioSeconds = Math.min(waiting, 0.5 * capacity));
        state.backlogSeconds = (waiting - done) / carried();
        governor.check(0.5, done / (0.5 * capacity));
      }
    };
    return { state, carried, run };
  }

  test('sheds the newest channels until the rest keep up, holds steady, and takes them back when there is time', () => {
    const { state, carried, run } = simulate(500);
    run(15, 300);
    expect([carried(), state.backlogSeconds, Math.min(...state.everShed)]).toEqual([240, 0, 240]);
    run(120, 300);
    expect(state.loads).toEqual([{ overloaded: true, limit: 240 }]);
    run(30, 1000);
    expect([carried(), state.loads.at(-1)]).toEqual([500, { overloaded: false }]);
  });

  test.for([
    ['a process that is nearly full', 205, {}], ['a pause that it is catching up from', 260, { backlogSeconds: 3 }], ['a slow network', 400, { networkMs: 2000 }],
  ])('sheds nothing for %s', ([, capacity, start]) => {
    const { state, run } = simulate(200);
    Object.assign(state, start);
    run(60, capacity);
    expect([state.loads, state.everShed.size]).toEqual([[], 0]);
  });
});

describe('the outbox', () => {
  function setUp() {
    const published = [];
    const outbox = new Outbox({ connected: true, publish: (_topic, text, _retain, acknowledge) => published.push({ text, acknowledge }) });
    const fates = [];
    const post = (text) => outbox.post({ topic: 't', text, settled: (error) => fates.push(error ? `dropped ${text}` : text) });
    return { outbox, published, fates, post };
  }

  test('sends again, in order, what was not acknowledged, once subscribers have had time to return', () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const { outbox, published, fates, post } = setUp();
    outbox.up();
    ['a', 'b', 'c'].forEach(post);
    published.splice(0)[0].acknowledge();
    outbox.down();
    post('d');
    outbox.up();
    vi.advanceTimersByTime(2000);
    expect(published).toEqual([]);
    vi.advanceTimersByTime(1000);
    for (const { acknowledge } of published) acknowledge();
    expect([fates, outbox.size]).toEqual([['a', 'b', 'c', 'd'], 0]);
  });

  test('gives up nothing for attempts to connect that fail, however many', () => {
    const { outbox, fates, post } = setUp();
    outbox.up();
    post('a');
    for (let attempt = 0; attempt < 10; attempt++) outbox.down();
    expect([fates, outbox.size]).toEqual([[], 1]);
  });

  test('drops the oldest when it is full, and says so', () => {
    const { outbox, fates, post } = setUp();
    for (let i = 0; i < 10_002; i++) post(String(i));
    expect([fates, outbox.size]).toEqual([['dropped 0', 'dropped 1'], 10_000]);
  });
});
