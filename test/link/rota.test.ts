import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Rota } from '../../lib/link/receive/rota';

/** Each sample's value is its place in the stream, so that any loss, repeat or swap shows. */
function channelsOf(rota, count) {
  return Array.from({ length: count }, () => {
    const frames = [];
    const sink = {
      offset: 0,
      write(samples, carrier, frameLength) {
        frames.push({ offset: sink.offset, samples: [...samples], carrier, frameLength });
        sink.offset += samples.length;
      },
      end: (samples, carrier) => sink.write(samples, carrier),
    };
    const place = rota.join(sink);
    const next = (length) => Float32Array.from({ length }, (_, i) => place.offset + i);
    return { frames, place, send: (length = 160, carrier = true) => place.write(next(length), carrier), end: () => place.end(next(0), true, false) };
  });
}

const frameCount = (channels) => channels.flatMap(({ frames }) => frames).length;

test('with few channels, a burst goes out at once and in its own frames', () => {
  const channels = channelsOf(new Rota(), 32);
  for (let packet = 0; packet < 20; packet++) for (const { send } of channels) send();
  for (const { frames } of channels) expect(frames.map(({ samples, frameLength }) => [samples.length, frameLength])).toEqual(Array(20).fill([160, undefined]));
});

test('with many, sixteen frames go out in a turn, and audio that has waited goes as one frame', async () => {
  const channels = channelsOf(new Rota(), 200);
  for (let packet = 0; packet < 3; packet++) for (const { send } of channels) send();
  expect(frameCount(channels)).toBe(16);
  await setImmediate();
  expect(frameCount(channels)).toBe(32);
  for (let turn = 0; turn < 12; turn++) await setImmediate();
  expect(channels[199].frames).toMatchObject([{ offset: 0, frameLength: 480 }]);
  expect(channels.map(({ frames }) => frames.flatMap(({ samples }) => samples).length)).toEqual(Array(200).fill(480));
});

test('no channel holds more than 200 ms, and reading is to stop when many are full', async () => {
  const rota = new Rota();
  const channels = channelsOf(rota, 200);
  for (let packet = 0; packet < 10; packet++) for (const { send } of channels) send();
  expect(rota.overdrawn).toBe(false);
  for (const { send } of channels) send();
  expect(channels[199].frames).toMatchObject([{ frameLength: 1600 }]);
  expect(rota.overdrawn).toBe(true);
  await setImmediate();
  expect(rota.overdrawn).toBe(false);
});

test('channels that have ended no longer make a crowd', () => {
  const channels = channelsOf(new Rota(), 40);
  const rota = new Rota();
  for (const { end } of channelsOf(rota, 10).concat(channelsOf(rota, 20))) end();
  const [fresh] = channelsOf(rota, 10);
  for (let packet = 0; packet < 30; packet++) for (const { send } of [fresh, channels[0]]) send();
  expect(fresh.frames).toHaveLength(30);
  expect(channels[0].frames.length).toBeLessThan(30);
});

test('every sample comes out once, at its offset and with its carrier, through gaps, long packets and the end', async () => {
  const step = fc.record({ channel: fc.nat(2), length: fc.integer({ min: 1, max: 2000 }), carrier: fc.boolean(), gap: fc.nat(3), turn: fc.nat(5) });
  await fc.assert(fc.asyncProperty(fc.array(step, { maxLength: 60 }), async (steps) => {
    const channels = channelsOf(new Rota(), 100);
    const expected = [[], [], []];
    for (const { send } of channels.slice(3)) send();
    for (const { channel, length, carrier, gap, turn } of steps) {
      const { place, send } = channels[channel];
      if (!gap) place.offset += 500;
      expected[channel].push(...Array.from({ length }, (_, i) => `${place.offset + i} ${place.offset + i} ${carrier}`));
      send(length, carrier);
      if (!turn) await setImmediate();
    }
    for (const { end } of channels) end();
    const heard = ({ frames }) => frames.flatMap(({ offset, samples, carrier }) => samples.map((value, i) => `${offset + i} ${value} ${carrier}`));
    expect(channels.slice(0, 3).map((channel) => heard(channel).join())).toEqual(expected.map((samples) => samples.join()));
  }), { seed: 1, numRuns: 50 });
});
