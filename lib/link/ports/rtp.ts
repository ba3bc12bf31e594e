// RTP (RFC 3550) carrying G.711 (RFC 3551).
import { randomInt } from 'node:crypto';
import { decodePcm, encodePcm } from '../../audio/pcm';
import { DatagramOrder, type DatagramReader, DatagramSender } from './datagram';
import type { Address, InputSink, OutputPort } from './port';

const RATE = 8000;
const HEADER_BYTES = 12;
const [VERSION_2, PADDING, EXTENSION, CSRC_COUNT, MARKER] = [0x80, 0x20, 0x10, 0x0f, 0x80];
const PAYLOAD_TYPES = { mulaw: 0, alaw: 8 } as const;
const COMFORT_NOISE = 13;
const FIRST_DYNAMIC_TYPE = 96;

/** RTCP may share the port (RFC 5761), and its packet types read as these. */
const RTCP_TYPES = { first: 64, last: 95 };

/** A source that has been quiet for this long gives way to another, and may itself come back with any sequence number. */
const SOURCE_QUIET_MS = 200;

/** A longer jump in the timestamp is a new talk spurt. */
const MAX_GAP_SAMPLES = RATE;

type G711 = keyof typeof PAYLOAD_TYPES;

interface RtpPacket {
  readonly type: number;
  readonly sequence: number;
  readonly timestamp: number;
  readonly source: number;
  readonly payload: Buffer;
}

function parseRtp(bytes: Buffer): RtpPacket {
  if (bytes.length < HEADER_BYTES || (bytes[0] & 0xc0) !== VERSION_2) throw new Error('it is not RTP of version 2');
  let start = HEADER_BYTES + 4 * (bytes[0] & CSRC_COUNT);
  if (bytes[0] & EXTENSION) start += start + 4 <= bytes.length ? 4 + 4 * bytes.readUInt16BE(start + 2) : Infinity;
  const end = bytes.length - (bytes[0] & PADDING ? bytes[bytes.length - 1] : 0);
  if (start > end) throw new Error('its RTP header and padding are longer than the packet');
  return {
    type: bytes[1] & ~MARKER, sequence: bytes.readUInt16BE(2), timestamp: bytes.readUInt32BE(4), source: bytes.readUInt32BE(8),
    payload: bytes.subarray(start, end),
  };
}

const formatOf = (type: number): G711 | undefined => (Object.keys(PAYLOAD_TYPES) as G711[]).find((name) => PAYLOAD_TYPES[name] === type);

export function rtpReader(sink: InputSink): DatagramReader {
  let source: number | undefined;
  let heardAt = -Infinity;
  let nextTimestamp: number | undefined;

  const order = new DatagramOrder<RtpPacket>(16, sink, ({ type, timestamp, payload }, missingPackets) => {
    const format = formatOf(type);
    if (!format) return;
    const gap = (timestamp - (nextTimestamp ?? timestamp)) | 0;
    if (Math.abs(gap) > MAX_GAP_SAMPLES) sink.end();
    else if (gap > 0 && missingPackets) sink.skip(gap);
    // With no packet missing, the sender left out silence.
    else if (gap > 0) sink.audio(new Float32Array(gap), RATE);
    nextTimestamp = timestamp + payload.length;
    sink.audio(decodePcm(payload, format), RATE);
  });

  return {
    read(datagram) {
      const type = datagram[1] & ~MARKER;
      if (type >= RTCP_TYPES.first && type <= RTCP_TYPES.last && datagram[1] & MARKER) return;
      const packet = parseRtp(datagram);
      // Comfort noise, and telephone events among the audio, use up sequence numbers.
      const accompanies = type === COMFORT_NOISE || (type >= FIRST_DYNAMIC_TYPE && packet.source === source);
      if (!formatOf(type) && !accompanies) throw new Error(`RTP payload type ${type} is not G.711, which is 0 or 8`);
      const quietMs = performance.now() - heardAt;
      if (packet.source !== source && quietMs < SOURCE_QUIET_MS) throw new Error('a second RTP source is sending to this port');
      if (packet.source !== source || quietMs > (1000 * MAX_GAP_SAMPLES) / RATE) {
        order.restart();
        sink.end();
        [source, nextTimestamp] = [packet.source, undefined];
      }
      heardAt = performance.now();
      order.push(packet.sequence, packet);
    },
    close: () => order.restart(),
  };
}

export function rtpOutput(address: Address, format: G711): OutputPort {
  const sender = new DatagramSender(address);
  const source = randomInt(2 ** 32);
  let sequence = randomInt(2 ** 16);
  let timestamp = randomInt(2 ** 32);
  let endedAt: number | undefined = performance.now();
  return {
    sampleRate: RATE,
    open: (fault) => sender.open(fault),
    write(samples) {
      // The clock runs on between talk spurts.
      if (endedAt !== undefined) timestamp += Math.round(((performance.now() - endedAt) * RATE) / 1000);
      const header = Buffer.alloc(HEADER_BYTES);
      header.set([VERSION_2, PAYLOAD_TYPES[format] | (endedAt === undefined ? 0 : MARKER)]);
      header.writeUInt16BE(sequence++ & 0xffff, 2);
      header.writeUInt32BE(timestamp >>> 0, 4);
      header.writeUInt32BE(source, 8);
      sender.send(Buffer.concat([header, encodePcm(samples, format)]));
      timestamp += samples.length;
      endedAt = undefined;
    },
    end: () => void (endedAt ??= performance.now()),
    close: () => sender.close(),
  };
}
