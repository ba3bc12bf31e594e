// The other end of each wire, written from the published formats and sharing no code with the product.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import mqtt from 'mqtt';
import { expect, onTestFinished } from 'vitest';
import { startEmbeddedBroker } from '../../lib/link/mqtt/embedded-broker';
import { CLI, eventually, freePort, need, portOpens, startProgram } from '../support/programs';
import { RATE, fromS16, pieces, toS16 } from '../support/signals';

export const [END, CARRIER, CUT, LIVE, HOLD] = [1, 2, 4, 8, 16];

/** ZVEI1's tones for the digits 0 to 9. */
export const zvei = (code) => [...code].map((digit) => [[2400, 1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000, 2200][digit], 0.07]);

let nextStream = 1;

export function packet({ format = 0, flags = 0, rate = RATE, stream = 1, offset = 0, time = Date.now() } = {}, pcm = Buffer.alloc(320)) {
  const header = Buffer.alloc(32);
  header.set([0x52, 0x53, 0x41, 1, format, flags]);
  header.writeUInt32LE(rate, 8);
  header.writeUInt32LE(stream, 12);
  header.writeDoubleLE(offset, 16);
  header.writeDoubleLE(time, 24);
  return Buffer.concat([header, pcm]);
}

/** One stream, in packets of 20 ms. */
export function packetsOf(samples, { rate = RATE, format = 0, flags = 0, end = true, stream = nextStream++, time = Date.now() } = {}) {
  const size = Math.round(rate / 50);
  return [...pieces(samples, size)].map((piece, i, all) => packet(
    { format, rate, stream, time, offset: i * size, flags: flags | (end && i === all.length - 1 ? END : 0) },
    format === 2 ? Buffer.from(piece.slice().buffer) : toS16(piece),
  ));
}

/** A page in one packet, which no broker's queue can thin out and no hold-up can make look live. */
export const wholePage = (samples) => packet({ stream: nextStream++, flags: END }, toS16(samples));

export const headerOf = (bytes) => ({
  format: bytes[4], flags: bytes[5], rate: bytes.readUInt32LE(8), stream: bytes.readUInt32LE(12),
  offset: bytes.readDoubleLE(16), time: bytes.readDoubleLE(24),
});

export const audioOf = (packets) => fromS16(Buffer.concat(packets.map((bytes) => bytes.subarray(32))));

export async function inRealTime(packets, send, going = () => true) {
  const began = performance.now();
  for (const [i, bytes] of packets.entries()) {
    await delay(began + 20 * i - performance.now());
    if (!going()) return;
    send(bytes);
  }
}

export async function startBroker(options) {
  const broker = await startEmbeddedBroker(options);
  onTestFinished(() => broker.close());
  return broker;
}

/** A client that records everything under `filter`. */
export async function listen(url, filter = 'radio/#', options = {}) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 100, ...options });
  onTestFinished(() => client.endAsync(true));
  client.stream.setNoDelay?.(true);
  const heard = [];
  client.on('message', (topic, payload) => heard.push({ topic, payload }));
  if (filter) await client.subscribeAsync(filter, { qos: 1 });
  const on = (ending) => heard.filter(({ topic }) => topic.endsWith(ending)).map(({ payload }) => payload);
  const json = (ending) => on(ending).map((payload) => JSON.parse(payload.toString()));
  const send = (topic, payloads) => [payloads].flat().forEach((payload) => client.publish(topic, payload));
  return { client, heard, on, json, send };
}

/** A UDP socket that records what it is sent. */
export async function udpSocket() {
  const socket = createSocket({ type: 'udp4', recvBufferSize: 2 ** 20 }).bind(0, '127.0.0.1');
  await once(socket, 'listening');
  onTestFinished(() => void socket.close());
  const datagrams = [];
  socket.on('message', (datagram) => datagrams.push(datagram));
  const send = (port, datagram) => socket.send(datagram, port, '127.0.0.1');
  return { socket, port: socket.address().port, datagrams, send, samples: () => fromS16(Buffer.concat(datagrams)) };
}

export async function freeUdpPort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  await new Promise((resolve) => socket.close(resolve));
  return port;
}

/** Hamlib's dummy rig. */
export async function startRig(context, port?) {
  const [rigctld] = need(context, 'rigctld');
  port ??= await freePort();
  const program = startProgram(rigctld, ['-m', '1', '-P', 'RIG', '-T', '127.0.0.1', '-t', String(port)]);
  await portOpens(port);
  let socket;
  onTestFinished(() => void socket?.destroy());
  // rigctld can drop a connection that opens just as another closes, so a question with no answer is asked on a new one.
  const ask = (command) => eventually(async () => {
    if (!socket || socket.destroyed) socket = connect(port, '127.0.0.1').on('error', () => undefined);
    socket.write(`${command}\n`);
    const [reply] = await once(socket, 'data', { signal: AbortSignal.timeout(10_000) }).catch((error) => (socket.destroy(), Promise.reject(error)));
    return String(reply).trim();
  });
  const becomes = (keyed) => eventually(async () => expect(await ask('t')).toBe(keyed ? '1' : '0'));
  return { ...program, port, url: `rigctld://127.0.0.1:${port}`, ask, becomes };
}

/** The built command, once it has announced itself to `watcher`. */
export async function startGateway(url, watcher, args, { channel = 'one', env = {}, nodeArgs = [] } = {}) {
  const before = watcher.json(`${channel}/status`).length;
  const program = startProgram(process.execPath, [...nodeArgs, CLI, 'gateway', '--broker', url, '--channel', channel, ...args], { env: { ...process.env, ...env } });
  onTestFinished(async () => void (await program.stop('SIGTERM')));
  await eventually(() => expect(watcher.json(`${channel}/status`).slice(before).at(-1)?.state, program.output()).toBe('online'));
  return program;
}

/** From the first sample that is not silent to the last. */
export function trimmed(samples) {
  const loud = (x) => Math.abs(x) > 0.001;
  return samples.subarray(samples.findIndex(loud), samples.findLastIndex(loud) + 1);
}

export const brokerNode = (url, more = {}) => ({ id: 'broker', type: 'radio-broker', url, z: undefined, ...more });

export function rtp({ first = 0x80, type = 0, sequence = 0, timestamp = 0, source = 1 }, payload) {
  const header = Buffer.of(first, type, ...Array(10).fill(0));
  header.writeUInt16BE(sequence, 2);
  header.writeUInt32BE(timestamp, 4);
  header.writeUInt32BE(source, 8);
  return Buffer.concat([header, payload]);
}

export function usrp({ sequence = 0, keyup = 1, type = 0 }, payload = Buffer.alloc(0)) {
  const header = Buffer.concat([Buffer.from('USRP'), Buffer.alloc(28)]);
  header.writeUInt32BE(sequence, 4);
  header.writeUInt32BE(keyup, 12);
  header.writeUInt32LE(type, 20);
  return Buffer.concat([header, payload]);
}
