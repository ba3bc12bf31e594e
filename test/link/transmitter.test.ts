// The transmitter on a simulated clock, with a radio that records what is done to it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePacket } from '../../lib/link/packet';
import { TRANSMIT_FIELDS } from '../../lib/link/transmit/fields';
import { Transmitter } from '../../lib/link/transmit/transmitter';
import { readSettings } from '../../lib/settings/fields';
import { join, seeded, sine } from '../support/signals';
import { CARRIER, CUT, END, HOLD, LIVE, headerOf, packet, packetsOf, trimmed } from './support';

const TICK_MS = 5;

function bench(settings = {}, { sampleRate = 8000, keyMs = 0 } = {}) {
  const rig = { now: 0, keyed: false, busy: false, refuses: () => false, overs: [], results: [], writtenUnkeyed: 0 };
  let agenda = [];
  const at = (time, action) => void agenda.push({ time, action });
  const set = (on) => new Promise((resolve, reject) => at(rig.now + keyMs, () => {
    if (on && !rig.keyed) rig.overs.push({ from: rig.now, frames: [] });
    if (!on && rig.keyed) rig.overs.at(-1).to = rig.now;
    // A keyer that reports a failure may have acted all the same.
    rig.keyed = on;
    if (rig.refuses(on)) reject(new Error('no answer'));
    else resolve(undefined);
  }));
  const write = (samples) => (rig.keyed ? rig.overs.at(-1).frames.push({ at: rig.now, samples }) : rig.writtenUnkeyed++);
  const output = { sampleRate, write };
  const transmitter = new Transmitter(readSettings(TRANSMIT_FIELDS, settings), {
    output, keyer: { set }, busy: () => rig.busy, obstacle: () => undefined, result: (result) => rig.results.push(result),
  });
  /** `when` gives each packet's time of arrival. */
  const arrive = (packets, when = (_i) => 0) => packets.forEach((bytes, i) => at(when(i), () => transmitter.receive(parsePacket(bytes), rig.now)));
  const run = async (until) => {
    for (; rig.now <= until; rig.now += TICK_MS) {
      const due = agenda.filter(({ time }) => time <= rig.now);
      if (due.length) agenda = agenda.filter(({ time }) => time > rig.now);
      for (const { action } of due) action();
      for (let i = 0; due.length && i < 4; i++) await undefined;
      transmitter.tick(rig.now);
    }
  };
  const aired = (over = 0) => join(...rig.overs[over].frames.map(({ samples }) => samples));
  return { rig, output, transmitter, at, arrive, run, aired, reasons: () => rig.results.map(({ state, reason }) => reason ?? state) };
}

/** Each 20 ms has its own level, so that a frame on the air can be traced to its packet. */
const staircase = (seconds) => new Float32Array(8000 * seconds).map((_, i) => (100 + Math.floor(i / 160) + (i % 2) * 1000) / 32767);
const delaysOf = ({ frames }) => frames.filter(({ samples }) => samples[0]).map(({ at, samples }) => at - 20 * (Math.round(32768 * samples[0]) - 100));

describe('a page', () => {
  test.for([
    ['at once', () => 0],
    ['in two bursts a second apart', (i) => (i < 10 ? 0 : 1000)],
    ['as one packet, and the rest half a second later', (i) => (i ? 500 : 0)],
    ['with one hold-up, after which it briefly keeps pace with the clock', (i) => (i < 10 ? 0 : i < 15 ? 300 : 900)],
    ['at four times real time, with a long pause', (i) => 5 * i + (i > 20 ? 900 : 0)],
    ['backwards in pairs', (i) => (i % 2 ? 0 : 5)],
  ])('that arrives %s goes out without a hole', async ([, when]) => {
    const { rig, arrive, run, aired } = bench();
    arrive(packetsOf(staircase(2)), when);
    await run(5000);
    expect(rig.results).toMatchObject([{ state: 'sent', seconds: 2, gapMs: 0 }]);
    expect([...trimmed(aired())].map((x) => Math.round(32768 * x))).toEqual([...staircase(2)].map((x) => Math.round(32767 * x)));
  });

  test('that is marked to be held is collected even if the network delivers it in real time', async () => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(staircase(2), { flags: HOLD }), (i) => 20 * i);
    await run(5000);
    expect(rig.overs[0].from).toBeGreaterThanOrEqual(1980);
  });

  test('in real time, but in packets too long to be played as they come, is collected', async () => {
    const { rig, arrive, run } = bench();
    const time = Date.now();
    arrive([0, 1, 2, 3].map((i) => packet({ time, offset: 16000 * i, flags: i === 3 ? END : 0 }, Buffer.alloc(32000))), (i) => 2000 * i);
    await run(15_000);
    expect(rig.results).toMatchObject([{ state: 'sent', seconds: 8, gapMs: 0 }]);
  });

  test('follows the key-up delay, counted from when the radio confirms, and precedes the tail', async () => {
    const { rig, arrive, run } = bench({ keyUpMs: 300, tailMs: 100 }, { keyMs: 150 });
    arrive(packetsOf(staircase(1)));
    await run(2500);
    expect(rig.overs).toMatchObject([{ from: 150, to: 150 + 300 + 1000 + 100 + 150 }]);
    expect(new Set(delaysOf(rig.overs[0]))).toEqual(new Set([450]));
  });

  test('keeps its length at a rate that 20 ms does not divide', async () => {
    const { arrive, run, aired } = bench({ keyUpMs: 0, tailMs: 0 }, { sampleRate: 11025 });
    arrive(packetsOf(sine(1000, 4)));
    await run(5000);
    expect(aired()).toHaveLength(44100);
  });

  test.for([
    ['cut', (packets) => [...packets.slice(0, -1), packet({ ...headerOf(packets.at(-1)), flags: END | CUT })]],
    ['stalled', (packets) => packets.slice(0, -1)],
    ['incomplete', (packets) => packets.toSpliced(7, 1)],
    ['incomplete', (packets) => packets.slice(1)],
    ['invalid', (packets) => packets.with(3, packet({ ...headerOf(packets[3]), rate: 16000 }))],
    ['invalid', () => [packet({ flags: END }, Buffer.alloc(0))]],
    ['time-out', () => packetsOf(sine(1000, 3))],
    ['expired', () => packetsOf(sine(1000, 1), { time: Date.now() - 11_000 })],
    ['expired', () => packetsOf(sine(1000, 1), { time: Date.now() + 3600_000 })],
  ])('fails as %s without keying (%#)', async ([reason, spoil]) => {
    const { rig, arrive, run, reasons } = bench({ timeoutSeconds: 3.2 });
    arrive(spoil(packetsOf(sine(1000, 1))));
    await run(5000);
    expect([reasons(), rig.overs]).toEqual([[reason], []]);
  });

  test('from a sender with no clock goes out once when the age check is off', async () => {
    const { arrive, run, reasons } = bench({ maxAgeSeconds: 0 });
    const page = packetsOf(sine(1000, 0.2), { time: 0 });
    arrive(page);
    arrive(page, () => 2000);
    await run(4000);
    expect(reasons()).toEqual(['sent']);
  });
});

describe('live audio', () => {
  // 20 ms of the 150 go in filling a frame, and some in the network.
  test.for([0, CARRIER, LIVE])('with flags %i is delayed by under 100 ms, and rides out 50 ms of jitter', async (flags) => {
    const { rig, arrive, run } = bench();
    const random = seeded(1);
    let last = 0;
    arrive(packetsOf(staircase(5), { flags }), (i) => (last = Math.max(last, 20 * i + (i > 3 ? random.between(0, 50) : 0))));
    await run(6000);
    expect(rig.results).toMatchObject([{ state: 'sent', seconds: 5, gapMs: 0 }]);
    expect(Math.max(...delaysOf(rig.overs[0]))).toBeLessThan(100);
  });

  test("in rtl_fm's lumps of 130 ms goes out without a hole, long before it ends", async () => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(staircase(5)), (i) => 130 * Math.floor((20 * i) / 130));
    await run(6000);
    expect(rig.results).toMatchObject([{ state: 'sent', gapMs: 0 }]);
    expect(rig.overs[0].from).toBeLessThan(400);
  });

  test.for([300, 2000])('that is held up for %i ms after its first packet still goes out long before it ends', async (ms) => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(staircase(5)), (i) => i && Math.max(ms, 20 * i));
    await run(9000);
    expect(rig.results).toMatchObject([{ state: 'sent', seconds: 5, gapMs: 0 }]);
    expect(rig.overs[0].from).toBeLessThan(1.5 * ms);
  });

  test('catches up after a hold-up, and reports the gap', async () => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(staircase(5)), (i) => (i < 50 ? 20 * i : Math.max(1600, 20 * i)));
    await run(6000);
    expect(rig.results[0].gapMs).toBeGreaterThanOrEqual(500);
    expect(Math.max(...delaysOf(rig.overs[0]))).toBeLessThanOrEqual(100);
  });

  test('that began with a backlog works it off in a pause, and loses no sound', async () => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(join(sine(1025, 1), new Float32Array(8000), sine(1025, 1)), { flags: LIVE }), (i) => Math.max(300, 20 * i));
    await run(4000);
    const sounding = rig.overs[0].frames.filter(({ samples }) => samples.some(Boolean));
    expect(sounding).toHaveLength(100);
    expect(sounding[0].at).toBeGreaterThan(300);
    expect(sounding[50].at - 2000).toBeLessThanOrEqual(100);
    expect(rig.results).toMatchObject([{ state: 'sent', gapMs: 0 }]);
  });

  test('that is followed by a pause before its end flag has no gap', async () => {
    const { rig, arrive, run } = bench();
    const name = { stream: 1, time: Date.now() };
    arrive(packetsOf(staircase(1), { ...name, end: false }), (i) => 20 * i);
    arrive([packet({ ...name, offset: 8000, flags: END }, Buffer.alloc(0))], () => 2000);
    await run(3000);
    expect(rig.results).toMatchObject([{ state: 'sent', seconds: 1, gapMs: 0 }]);
  });

  test('goes on without a lost packet, and no later for it', async () => {
    const { rig, arrive, run } = bench();
    arrive(packetsOf(staircase(2)).toSpliced(40, 1), (i) => 20 * (i < 40 ? i : i + 1));
    await run(3000);
    expect(rig.results).toMatchObject([{ state: 'sent', gapMs: 20 }]);
    expect(new Set(delaysOf(rig.overs[0])).size).toBe(1);
  });

  test('that stalls is unkeyed within 2 s, even if its last packet keeps being repeated, and its rest never keys', async () => {
    const { rig, arrive, run, reasons } = bench();
    const packets = packetsOf(staircase(3));
    arrive(packets, (i) => 20 * i + (i > 50 ? 5000 : 0));
    arrive(Array(200).fill(packets[50]), (i) => 1000 + 20 * i);
    await run(9000);
    expect([reasons(), rig.overs.length]).toEqual([['stalled'], 1]);
    expect(rig.overs[0].to - 1000).toBeLessThan(2000);
  });
});

describe('a busy channel', () => {
  test('holds a page until it has been clear for longer than a fade', async () => {
    const { rig, at, arrive, run } = bench();
    for (const [time, busy] of [[0, true], [1000, false], [1100, true], [2000, false]]) at(time, () => (rig.busy = busy));
    arrive(packetsOf(sine(1000, 0.2)));
    await run(4000);
    expect(rig.overs[0].from).toBeGreaterThan(2100);
  });

  test.for([['pages', ['busy', 'sent']], ['all', ['busy', 'busy']], ['none', ['sent', 'sent']]])(
    'when %s must wait, makes a page and a repeater %j', async ([waitForClear, expected]) => {
      const { rig, arrive, run, reasons } = bench({ waitForClear, waitSeconds: 1 });
      rig.busy = true;
      arrive(packetsOf(sine(1000, 0.2)));
      arrive(packetsOf(sine(1000, 0.5), { flags: LIVE }), (i) => 2000 + 20 * i);
      await run(5000);
      expect(reasons()).toEqual(expected);
    },
  );
});

test('past 64 waiting transmissions, more are refused and the rest go out', async () => {
  const { arrive, run, reasons } = bench({ keyUpMs: 0, tailMs: 0 });
  for (let i = 0; i < 66; i++) arrive(packetsOf(sine(1000, 0.02)));
  await run(30_000);
  expect(reasons()).toEqual([...Array(2).fill('queue-full'), ...Array(64).fill('sent')]);
});

test('an output that throws is unkeyed at once', async () => {
  const { rig, output, at, arrive, run, reasons } = bench();
  arrive(packetsOf(sine(1000, 5)));
  at(1000, () => (output.write = () => { throw new Error('unplugged'); }));
  await run(1100);
  expect([reasons(), rig.keyed]).toEqual([['output'], false]);
});

test('whatever arrives and whatever fails, streams never mix, each has one result, and the radio ends unkeyed', async () => {
  const stream = fc.record({
    start: fc.nat(3000), frames: fc.integer({ min: 1, max: 150 }), stepMs: fc.constantFrom(0, 3, 20, 27), flags: fc.constantFrom(0, CARRIER, LIVE, HOLD),
    end: fc.boolean(), dropped: fc.nat(400), replayAt: fc.nat(6000),
  });
  const faults = fc.record({ aborts: fc.array(fc.nat(5000), { maxLength: 2 }), refusal: fc.nat(12), keyMs: fc.constantFrom(0, 40, 700) });
  await fc.assert(fc.asyncProperty(fc.array(stream, { minLength: 1, maxLength: 5 }), faults, async (streams, { aborts, refusal, keyMs }) => {
    const { rig, transmitter, at, arrive, run, aired } = bench({ timeoutSeconds: 2.5, waitSeconds: 4, maxAgeSeconds: 0 }, { keyMs });
    let commands = 0;
    rig.refuses = () => commands++ === refusal;
    streams.forEach(({ start, frames, stepMs, flags, end, dropped, replayAt }, id) => {
      const packets = packetsOf(new Float32Array(160 * frames).fill((id + 1) / 10), { stream: id, flags, end }).toSpliced(dropped, frames > 1 ? 1 : 0);
      arrive(packets, (i) => start + stepMs * i);
      arrive(packets, () => start + replayAt);
    });
    for (const time of aborts) at(time, () => transmitter.abort('broker-lost', ''));
    await run(20_000);
    expect(rig.results.map((result) => result.stream).sort()).toEqual(streams.map((_, id) => id));
    expect([rig.keyed, rig.writtenUnkeyed]).toEqual([false, 0]);
    const levels = rig.overs.map((_, over) => [...new Set(aired(over))].filter(Boolean));
    expect(levels.every(({ length }) => length <= 1)).toBe(true);
    expect(new Set(levels.flat()).size).toBe(levels.flat().length);
    for (const { from, to } of rig.overs) expect(to - from).toBeLessThanOrEqual(2500 + 2 * TICK_MS);
  }));
});
