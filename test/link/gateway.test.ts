// The built gateway and each kind of port.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSettings } from '../../lib/settings/fields';
import { SELCALL } from '../../lib/signalling/selcall/scheme';
import { CLI, eventually, freePort, need, scratchFolder, startProgram } from '../support/programs';
import { amplitudeAt, decodeAll, frequencyOf, fromS16, join, pieces, silence, sine, toS16, tones, wavOf } from '../support/signals';
import {
  CARRIER, END, audioOf, freeUdpPort, headerOf, inRealTime, listen, startBroker, startGateway, startRig, trimmed, udpSocket, usrp,
  wholePage, zvei,
} from './support';

const TX = 'radio/one/tx/audio';

async function setUp(...args) {
  const { url } = await startBroker();
  const watcher = await listen(url);
  const gateway = await startGateway(url, watcher, args.map(String));
  const ends = () => watcher.on('rx/audio').filter((bytes) => headerOf(bytes).flags & END);
  const received = async (streams = 1) => (await eventually(() => expect(ends().length).toBeGreaterThanOrEqual(streams)), watcher.on('rx/audio'));
  const sent = () => eventually(() => expect(watcher.json('tx/result')).toMatchObject([{ state: 'sent' }]));
  return { url, watcher, gateway, received, sent };
}

/** A process that has ended but has not been reaped does not count. */
const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);

describe('receiving', () => {
  test('PCM on standard input is published at 8 kHz, to its last sample, and then the gateway exits', async () => {
    const { gateway, watcher, received } = await setUp('--input', '-', '--rate', 24000);
    for (const piece of pieces(toS16(sine(1000, 2.01, 0.5, { rate: 24000 })), 4097)) gateway.child.stdin.write(piece);
    gateway.child.stdin.end();
    expect(await gateway.exited).toEqual([0, null]);
    const packets = await received();
    expect(packets.map((bytes) => headerOf(bytes).offset)).toEqual(packets.map((_, i) => 160 * i));
    expect(audioOf(packets)).toHaveLength(16080);
    expect(amplitudeAt(audioOf(packets), 1000)).toBeCloseTo(0.5, 2);
    await eventually(() => expect(watcher.json('status').at(-1).state).toBe('offline'));
  });

  test("a program's WAV is read by its header, and the program is started again when it ends", async (context) => {
    const [sox] = need(context, 'sox');
    const { received } = await setUp('--input', `exec:${sox} -V0 -n -r 44100 -b 24 -t wav - synth 0.5 sine 800`);
    const packets = await received(2);
    const first = packets.filter((bytes) => headerOf(bytes).stream === headerOf(packets[0]).stream);
    expect([audioOf(first).length, Math.round(frequencyOf(audioOf(first)))]).toEqual([4000, 800]);
  });

  test('a pipeline that stalls is killed whole and started again, and nothing outlives the gateway', async (context) => {
    need(context, 'ps');
    const file = joinPath(scratchFolder(), 'pids');
    const { gateway, watcher } = await setUp('--stall-seconds', 0.5, '--input', `exec:sh -c 'trap "" TERM; echo $$ >>${file}; exec sleep 600' | cat`);
    const pids = () => readFileSync(file, 'utf8').trim().split('\n');
    await eventually(() => expect(pids().length).toBeGreaterThan(1));
    await eventually(() => expect(watcher.json('status').at(-1).faults.input).toContain('wrote nothing'));
    await gateway.stop('SIGTERM');
    await eventually(() => expect(pids().filter(isRunning)).toEqual([]));
  });

  test.for([['GQRX', 48000, 's16le', 1024], ['RTLSDR-Airband', 16000, 'f32le', 8000]])(
    "UDP in %s's form, with a malformed datagram among it", async ([, rate, format, size]) => {
      const [port, { send }] = [await freeUdpPort(), await udpSocket()];
      const { received, gateway } = await setUp('--input', `udp://:${port}`, '--rate', rate, '--format', format);
      const samples = sine(1000, 0.5, 0.5, { rate });
      const datagrams = [...pieces(format === 'f32le' ? Buffer.from(samples.buffer) : toS16(samples), size)];
      for (const datagram of datagrams.toSpliced(2, 0, Buffer.alloc(7))) send(port, datagram);
      const audio = audioOf(await received());
      expect([audio.length, amplitudeAt(audio, 1000)]).toEqual([4000, expect.closeTo(0.5, 2)]);
      expect(gateway.output()).toContain('7 bytes are not a whole number');
    },
  );

  test.for(['pcm_mulaw', 'pcm_alaw'])("ffmpeg's RTP in %s decodes", async (codec, context) => {
    const [ffmpeg] = need(context, 'ffmpeg');
    const [port, rtcp] = [await freeUdpPort(), await udpSocket()];
    const { received } = await setUp('--input', `rtp://127.0.0.1:${port}`);
    const target = `rtp://127.0.0.1:${port}?rtcpport=${rtcp.port}&localaddr=127.0.0.1`;
    execFileSync(ffmpeg, ['-v', 'error', '-i', '-', '-c:a', codec, '-f', 'rtp', target], { input: wavOf(join(silence(0.3), tones(zvei('12345')), silence(0.5))) });
    expect(decodeAll(SELCALL.decoding.create(readSettings(SELCALL.decoding.fields)), audioOf(await received()))).toMatchObject([{ code: '12345' }]);
  });

  test('carrier detect follows the audio when asked to', async () => {
    const { gateway, received } = await setUp('--input', '-', '--carrier', 'audio');
    gateway.child.stdin.end(toS16(join(silence(0.5), sine(1000, 1), silence(1))));
    const carriers = (await received()).map((bytes) => headerOf(bytes).flags & CARRIER);
    expect([20, 30, 70, 120].map((i) => carriers[i])).toEqual([0, CARRIER, CARRIER, 0]);
  });

  test("carrier detect follows rigctld, whose dummy rig changes it at every reading", async (context) => {
    const { gateway, watcher } = await setUp('--input', '-', '--carrier', (await startRig(context)).url);
    const seen = () => new Set(watcher.on('rx/audio').map((bytes) => headerOf(bytes).flags & ~END));
    await inRealTime(Array(3000).fill(Buffer.alloc(320)), (bytes) => gateway.child.stdin.write(bytes), () => seen().size < 2);
    expect(seen()).toEqual(new Set([0, CARRIER]));
  });
});

describe('transmitting', () => {
  test('to a program, at its own rate', async () => {
    const file = joinPath(scratchFolder(), 'air.raw');
    const { watcher, gateway, sent } = await setUp('--output', `exec:cat >${file}`, '--output-rate', 48000);
    watcher.send(TX, wholePage(sine(900, 0.3)));
    await sent();
    await gateway.stop('SIGTERM');
    expect(frequencyOf(trimmed(fromS16(readFileSync(file))).subarray(500, -500), 48000)).toBeCloseTo(900, 0);
  });

  test('as RTP that ffmpeg plays', async (context) => {
    const [ffmpeg] = need(context, 'ffmpeg');
    const [port, folder] = [await freeUdpPort(), scratchFolder()];
    const [sdp, raw] = ['in.sdp', 'out.raw'].map((name) => joinPath(folder, name));
    writeFileSync(sdp, `v=0\nc=IN IP4 127.0.0.1\nm=audio ${port} RTP/AVP 0\n`);
    const player = startProgram(ffmpeg, [
      ...'-v error -protocol_whitelist file,rtp,udp -localaddr 127.0.0.1 -analyzeduration 1 -probesize 32 -i'.split(' '), sdp, '-t', '0.5', '-f', 's16le', raw,
    ]);
    const { watcher } = await setUp('--output', `rtp://:${port}`, '--key-up-ms', 0);
    watcher.send(TX, wholePage(sine(900, 60)));
    expect(await player.exited, player.output()).toEqual([0, null]);
    expect(frequencyOf(fromS16(readFileSync(raw)))).toBeCloseTo(900, 0);
  });

  test('over USRP: a page waits for the far end to unkey, keys by its audio, and ends with a bare header', async () => {
    const [port, node] = [await freeUdpPort(), await udpSocket()];
    const { watcher, received, sent } = await setUp('--input', `usrp://:${port}`, '--output', `usrp://:${node.port}`);
    const voice = [...pieces(toS16(sine(500, 1.5)), 320)].map((pcm, i) => usrp({ sequence: i + 1 }, pcm));
    const talking = inRealTime(voice, (datagram) => node.send(port, datagram));
    await eventually(() => expect(watcher.on('rx/audio').length).toBeGreaterThan(0));
    watcher.send(TX, wholePage(sine(900, 0.2)));
    await talking;
    // Only the unkeying at start-up.
    expect(node.datagrams).toEqual([usrp({ keyup: 0 })]);
    node.send(port, usrp({ sequence: voice.length + 1, keyup: 0 }));
    await sent();
    expect((await received()).map((bytes) => headerOf(bytes).flags)).toEqual([...voice.map(() => CARRIER), END]);
    const frames = node.datagrams.slice(1, -1);
    expect(frames.map((bytes) => [bytes.length, bytes.subarray(0, 32)])).toEqual(frames.map((_, i) => [352, usrp({ sequence: i + 1 })]));
    expect(node.datagrams.at(-1)).toEqual(usrp({ sequence: frames.length + 1, keyup: 0 }));
    expect(frequencyOf(trimmed(audioOf(frames)))).toBeCloseTo(900, 0);
  });
});

test('the will of an earlier connection does not leave a running gateway marked offline', async () => {
  const { watcher } = await setUp('--input', '-');
  await watcher.client.publishAsync('radio/one/status', '{"state":"offline"}', { retain: true, qos: 1 });
  await eventually(() => expect(watcher.json('status').map(({ state }) => state).slice(-2)).toEqual(['offline', 'online']));
});

test('it serves its own broker, which asks for the password, and hides that from the programs it runs', async () => {
  const url = `mqtt://127.0.0.1:${await freePort()}`;
  const args = [CLI, 'gateway', '--serve', '--broker', url, '--channel', 'one', '--username', 'pi', '--input', 'exec:env >&2; sleep 600'];
  const gateway = startProgram(process.execPath, args, { env: { PATH: process.env.PATH, RADIO_MQTT_PASSWORD: 'hunter2' } });
  await eventually(() => expect(gateway.output()).toMatch(/^(?=.*connected to)(?=.*PATH=)/s));
  await expect(listen(url, '', { username: 'pi', password: 'wrong' })).rejects.toThrow('Not authorized');
  const watcher = await listen(url, '#', { username: 'pi', password: 'hunter2' });
  await eventually(() => expect(watcher.json('status').at(-1)?.state).toBe('online'));
  expect(await gateway.stop('SIGINT')).toEqual([0, null]);
  expect(gateway.output()).not.toContain('hunter2');
});

test.for([
  ['--input -', 'name the radio with --channel'],
  ['--channel a/b --input -', 'cannot name a channel'],
  ['--channel a', 'needs an input, an output or both'],
  ['--channel a --input tcp://127.0.0.1:1', 'is not a port'],
  ['--channel a --input udp://127.0.0.1:70000', 'from 1 to 65535'],
  ['--channel a --input - --ptt rigctld://', 'a keyer, but no output'],
  ['--channel a --output usrp://:1 --continuous', 'would hold a USRP or RTP transmitter keyed'],
  ['--channel a --input - --serve --broker mqtt://0.0.0.0:1', 'give it a --username and a password'],
  ['--channel a --input - --broker http://u:hunter2@127.0.0.1', 'must begin with mqtt://'],
])('%s is refused: %s', ([args, cause]) => {
  const { status, stderr } = spawnSync(process.execPath, [CLI, 'gateway', ...args.split(' ')], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(stderr).not.toContain('hunter2');
});

test('audio is not written to a pipe that carries the log too', async () => {
  const { url } = await startBroker();
  const gateway = startProgram('sh', ['-c', 'exec "$@" 2>&1', 'sh', process.execPath, CLI, 'gateway', '--broker', url, '--channel', 'a', '--output', '-']);
  await eventually(() => expect(gateway.output()).toContain('leave out 2>&1'));
  expect(await gateway.exited).toEqual([2, null]);
});

test('a port that is taken is an error that names it', async () => {
  const [{ port }, { url }] = [await udpSocket(), await startBroker()];
  const gateway = startProgram(process.execPath, [CLI, 'gateway', '--broker', url, '--channel', 'a', '--input', `udp://:${port}`]);
  expect(await gateway.exited).toEqual([1, null]);
  await eventually(() => expect(gateway.output()).toContain(`cannot open the input: bind EADDRINUSE 127.0.0.1:${port}`));
});
