// The built gateway, Mosquitto and Hamlib's dummy rig.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { startMosquitto } from '../support/mosquitto';
import { eventually, scratchFolder } from '../support/programs';
import { frequencyOf, sine } from '../support/signals';
import { HOLD, inRealTime, listen, packetsOf, startGateway, startRig, trimmed, udpSocket, wholePage } from './support';

const TX = 'radio/one/tx/audio';

async function station(context, { args = [], output = '', ...options } = {}) {
  const [broker, rig, air] = await Promise.all([startMosquitto(context), startRig(context), udpSocket()]);
  const watcher = await listen(broker.url);
  const start = () => startGateway(broker.url, watcher, ['--output', output || `udp://:${air.port}`, '--ptt', rig.url, ...args], options);
  const results = async (count = 1) => (await eventually(() => expect(watcher.json('tx/result')).toHaveLength(count)), watcher.json('tx/result'));
  /** Far longer than any test waits, so that only a fault can end it. */
  const keyUp = async () => {
    watcher.send(TX, wholePage(sine(1000, 100)));
    await rig.becomes(true);
  };
  return { broker, rig, air, watcher, start, results, keyUp };
}

test('a page keys the rig, goes out whole between its delays, and unkeys it', async (context) => {
  const { rig, air, watcher, start, results } = await station(context, { args: ['--key-up-ms', '300', '--tail-ms', '100'] });
  await start();
  watcher.send(TX, packetsOf(sine(1000, 1.5, 0.5, { rate: 48000 }), { rate: 48000, format: 2, flags: HOLD }));
  await rig.becomes(true);
  expect(await results()).toMatchObject([{ state: 'sent', seconds: 1.5, gapMs: 0 }]);
  expect(await rig.ask('t')).toBe('0');
  await eventually(() => expect(air.samples()).toHaveLength(8 * (300 + 1500 + 100)));
  expect(air.samples().subarray(0, 2400).every((x) => x === 0)).toBe(true);
  expect(frequencyOf(trimmed(air.samples()))).toBeCloseTo(1000, 0);
});

describe('the rig is unkeyed', () => {
  test('at start-up, after a gateway was killed outright', async (context) => {
    const { rig, watcher, start, keyUp } = await station(context);
    const first = await start();
    await keyUp();
    await first.stop('SIGKILL');
    await eventually(() => expect(watcher.json('status').at(-1)).toEqual({ state: 'offline', reason: 'lost' }));
    expect(await rig.ask('t')).toBe('1');
    await start();
    expect(await rig.ask('t')).toBe('0');
  });

  test.for(['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGTSTP'])('on %s', async (signal, context) => {
    const { rig, watcher, start, results, keyUp } = await station(context);
    const gateway = await start();
    await keyUp();
    gateway.child.kill(signal);
    expect(await gateway.stop(signal)).toEqual([0, null]);
    expect(await rig.ask('t')).toBe('0');
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'stopped' }]);
    await eventually(() => expect(watcher.json('status').at(-1)).toEqual({ state: 'offline', reason: 'stopped' }));
  });

  test.for([['throws', 'throw new Error("planted")'], ['leaves a rejection unhandled', 'Promise.reject(new Error("planted"))']])(
    'when the gateway %s', async ([, fault], context) => {
      const script = join(scratchFolder(), 'fault.js');
      writeFileSync(script, `process.on('SIGWINCH', () => { ${fault}; });`);
      const { rig, start, results, keyUp } = await station(context, { nodeArgs: ['--require', script] });
      const gateway = await start();
      await keyUp();
      expect(await gateway.stop('SIGWINCH')).toEqual([1, null]);
      expect(await rig.ask('t')).toBe('0');
      expect(await results()).toMatchObject([{ state: 'failed', message: expect.stringContaining('planted') }]);
    },
  );

  test('when a live stream stalls', async (context) => {
    const { rig, watcher, start, results } = await station(context);
    await start();
    let keyed = false;
    void rig.becomes(true).then(() => (keyed = true));
    await inRealTime(packetsOf(sine(1000, 60)), (bytes) => watcher.send(TX, bytes), () => !keyed);
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'stalled' }]);
    expect(await rig.ask('t')).toBe('0');
  });

  test('at the time-out, and the rest of the stream does not key it again', async (context) => {
    const { rig, air, watcher, start, results } = await station(context, { args: ['--timeout-seconds', '2'] });
    await start();
    await inRealTime(packetsOf(sine(1000, 3.5)), (bytes) => watcher.send(TX, bytes));
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'time-out' }]);
    expect(await rig.ask('t')).toBe('0');
    expect(air.samples().length).toBeGreaterThan(0);
    expect(air.samples().length).toBeLessThanOrEqual(2.02 * 8000);
  });

  test('when the broker is lost, and the result follows when it is back', async (context) => {
    const { broker, rig, start, results, keyUp } = await station(context);
    await start();
    await keyUp();
    await broker.stop();
    await rig.becomes(false);
    await startMosquitto(context, { port: broker.port });
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'broker-lost' }]);
  });

  test('when the output program dies, which is then started again', async (context) => {
    const { rig, watcher, start, results } = await station(context, { output: 'exec:head -c 16000 >/dev/null' });
    await start();
    watcher.send(TX, wholePage(sine(1000, 100)));
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'output' }]);
    expect(await rig.ask('t')).toBe('0');
    await eventually(() => expect(watcher.json('status').slice(-2).map(({ faults }) => 'output' in faults)).toEqual([true, false]));
    watcher.send(TX, packetsOf(sine(1000, 0.2)));
    expect((await results(2))[1]).toMatchObject({ state: 'sent' });
  });

  test.for(['-', 'exec:sleep 600'])('when the output %s stops being read', async (output, context) => {
    const { rig, watcher, start, results } = await station(context, { output, args: ['--output-rate', '192000'] });
    const { child } = await start();
    child.stdout.pause();
    watcher.send(TX, packetsOf(sine(1000, 10)));
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'output', message: expect.stringContaining('not being read') }]);
    expect(await rig.ask('t')).toBe('0');
  });

  test('when the reader of standard output goes away', async (context) => {
    const { rig, start, keyUp } = await station(context, { output: '-' });
    const gateway = await start();
    await keyUp();
    gateway.child.stdout.destroy();
    expect(await gateway.exited).toEqual([1, null]);
    expect(await rig.ask('t')).toBe('0');
  });

  test('when rigctld comes back, having died in mid-transmission', async (context) => {
    const { rig, watcher, start, results, keyUp } = await station(context);
    const gateway = await start();
    await keyUp();
    await rig.stop();
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'ptt' }]);
    watcher.send(TX, packetsOf(sine(1000, 0.2)));
    expect((await results(2))[1]).toMatchObject({ state: 'failed', reason: 'ptt', seconds: 0 });

    // A real radio would still be keyed.
    gateway.child.kill('SIGSTOP');
    const second = await startRig(context, rig.port);
    await second.ask('T 1');
    gateway.child.kill('SIGCONT');
    await second.becomes(false);
  });

  test('when rigctld wakes, having been asked to key while it was not answering', async (context) => {
    const { rig, air, watcher, start, results } = await station(context);
    await start();
    rig.child.kill('SIGSTOP');
    watcher.send(TX, packetsOf(sine(1000, 1)));
    expect(await results()).toMatchObject([{ state: 'failed', reason: 'ptt', message: expect.stringContaining('did not answer') }]);
    rig.child.kill('SIGCONT');
    await eventually(() => expect(watcher.json('status').at(-1).faults).toEqual({}));
    await rig.becomes(false);
    expect(air.datagrams).toEqual([]);
  });
});

test('a gateway that cannot unkey says so, and exits with an error', async (context) => {
  const { rig, start, keyUp } = await station(context);
  const gateway = await start();
  await keyUp();
  await rig.stop();
  expect(await gateway.stop('SIGTERM')).toEqual([1, null]);
  await eventually(() => expect(gateway.output()).toContain('MAY STILL BE KEYED'));
});

test('retained, replayed and expired audio never keys, also across a restart', async (context) => {
  const { air, watcher, start, results } = await station(context);
  const whole = (options) => packetsOf(sine(1000, 0.02), options)[0];
  await watcher.client.publishAsync(TX, whole({ time: Date.now() + 5000 }), { retain: true, qos: 1 });
  const first = await start();
  const page = packetsOf(sine(1000, 0.2), { flags: HOLD });
  watcher.send(TX, page.flatMap((bytes) => [bytes, bytes]));
  await results();
  watcher.send(TX, [...page, whole({ time: Date.now() - 60_000 })]);
  await results(2);
  await first.stop('SIGTERM');
  await start();
  watcher.send(TX, page);
  expect((await results(3)).map(({ reason }) => reason)).toEqual([undefined, 'expired', 'expired']);
  // The key-up delay, the page and the tail, in whole frames.
  expect(air.samples()).toHaveLength(8 * (200 + 200 + 260));
  expect(trimmed(air.samples()).length).toBeCloseTo(1600, -1);
});
