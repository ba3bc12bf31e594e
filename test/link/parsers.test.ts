import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodePacket, parsePacket } from '../../lib/link/packet';
import { rtpReader } from '../../lib/link/ports/rtp';
import { pcmReader } from '../../lib/link/ports/udp';
import { usrpReader } from '../../lib/link/ports/usrp';
import { Feed } from '../../lib/link/receive/feed';
import { Governor } from '../../lib/link/receive/governor';
import { readRecordedCall } from '../../lib/link/receive/trunk-recorder';
import { readResult, readStatus } from '../../lib/link/reports';
import { Sequencer } from '../../lib/link/sequencer';
import { packet, rtp, usrp } from './support';

/** Records calls as text, and checks that all audio is fit to use. */
function recorder() {
  const calls = [];
  const sink = {
    audio(samples, _rate, carrier) {
      expect(samples.every(Number.isFinite)).toBe(true);
      calls.push(`${samples.length}@${Math.round(32768 * samples[0])}${carrier ? ' keyed' : ''}`);
    },
    skip: (count) => count && calls.push(`skip ${count}`),
    end: () => calls.length && calls.push('end'),
    damaged: () => {},
  };
  return { calls, sink };
}

function read(createReader, datagrams) {
  const { calls, sink } = recorder();
  const reader = createReader(sink);
  for (const datagram of datagrams) reader.read(datagram);
  reader.close();
  return calls;
}

test('an audio message is laid out as documented', () => {
  const bytes = encodePacket({ format: 's16le', flags: 3, sampleRate: 8000, stream: 0x01020304, offset: 160, time: 2 ** 40 }, Float32Array.of(0.5, -1));
  expect(bytes.toString('hex')).toBe(['52534101', '00', '03', '0000', '401f0000', '04030201', '0000000000006440', '0000000000007042', '0040', '0080'].join(''));
});

describe('RTP', () => {
  // In G.711's tables, µ-law 0x80 is 32124 and A-law 0xAA is 32256.
  const voice = (sequence, options = {}) => rtp({ sequence: sequence & 0xffff, timestamp: (160 * sequence - 320) >>> 0, ...options }, Buffer.alloc(160, 0x80));

  test('skips contributors, an extension and padding', () => {
    const body = Buffer.concat([Buffer.alloc(8), Buffer.from('bede000111223344', 'hex'), Buffer.alloc(80, 0xaa), Buffer.of(0, 0, 3)]);
    expect(read(rtpReader, [rtp({ first: 0x80 | 0x20 | 0x10 | 2, type: 8 }, body)])).toEqual(['80@32256']);
  });

  test('is put in order across the wrapping of its counters, with repeats dropped and losses skipped', () => {
    expect(read(rtpReader, [-2, 0, -1, 0, 1, 4].map((n) => voice(n)))).toEqual([...Array(4).fill('160@32124'), 'skip 320', '160@32124']);
  });

  test('restores suppressed silence, and passes over comfort noise, telephone events and RTCP', () => {
    const others = [rtp({ sequence: 1, type: 13 }, Buffer.of(70)), rtp({ sequence: 2, type: 101 }, Buffer.alloc(4)), Buffer.from('80c90001aabbccdd', 'hex')];
    expect(read(rtpReader, [voice(0), ...others, voice(3)])).toEqual(['160@32124', '320@0', '160@32124']);
  });

  test('names a codec that is not G.711', () => {
    expect(() => read(rtpReader, [voice(0, { type: 9 })])).toThrow('payload type 9 is not G.711');
  });
});

describe('USRP', () => {
  const voice = (sequence) => usrp({ sequence }, Buffer.alloc(320).fill(Buffer.of(100 + sequence, 0)));

  test('carries audio and a carrier until a bare header, passing over text', () => {
    const text = usrp({ sequence: 2, type: 2 }, Buffer.alloc(320, 8));
    expect(read(usrpReader, [voice(1), text, voice(3), voice(3), voice(5), usrp({ sequence: 6, keyup: 0 })]))
      .toEqual(['160@101 keyed', '160@103 keyed', 'skip 160', '160@105 keyed', 'end']);
  });

  test('works with a sender that does not count its packets', () => {
    expect(read(usrpReader, [voice(0), voice(0), usrp({ keyup: 0 })])).toEqual(['160@100 keyed', '160@100 keyed', 'end']);
  });
});

test('any mild shuffle with repeats comes out in order, once', () => {
  fc.assert(fc.property(fc.array(fc.record({ lateBy: fc.nat(3), copies: fc.integer({ min: 1, max: 3 }) }), { size: 'medium' }), (plan) => {
    const [out, damage] = [[], { lost: 0, repeated: 0, reordered: 0 }];
    const sequencer = new Sequencer(0, damage, ({ offset }) => out.push(offset));
    const sent = plan.flatMap(({ lateBy, copies }, offset) => Array(copies).fill({ offset, length: 1, at: offset + lateBy })).sort((a, b) => a.at - b.at);
    for (const piece of sent) sequencer.push(piece);
    expect(out).toEqual(plan.map((_, offset) => offset));
    expect(damage).toMatchObject({ lost: 0, repeated: sent.length - plan.length });
  }));
});

describe('fuzzing', () => {
  /** Good packets with bytes changed, mostly in the header, and cut anywhere. */
  const mutants = (good) => fc.array(fc.tuple(
    fc.array(fc.tuple(fc.nat(47), fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 0x7f, 0x80, 0xff))), { maxLength: 4 }), fc.nat(2 * good(0).length),
  ), { maxLength: 40, size: 'max' }).map((plans) => plans.map(([changes, length], i) => {
    const bytes = good(i);
    for (const [at, value] of changes) bytes[at] = value;
    return bytes.subarray(0, length);
  }));

  /** A RangeError or TypeError would be a read out of bounds, not a refusal. */
  const takeOrRefuse = (take) => {
    try {
      take();
    } catch (error) {
      if (error.constructor !== Error) throw error;
    }
  };

  test.for([
    ['RTP', rtpReader, (i) => rtp({ sequence: i, timestamp: 160 * i }, Buffer.alloc(160))],
    ['USRP', usrpReader, (i) => usrp({ sequence: i }, Buffer.alloc(320))],
    ['float', (sink) => pcmReader(sink, 'f32le', 8000), () => Buffer.alloc(48, 0xff).fill(0x3f, 4)],
  ])('damaged %s datagrams are read or refused', ([, createReader, good]) => {
    fc.assert(fc.property(mutants(good), (datagrams) => {
      const { calls, sink } = recorder();
      const reader = createReader(sink);
      for (const datagram of datagrams) takeOrRefuse(() => reader.read(datagram));
      reader.close?.();
      expect(calls.length).toBeLessThanOrEqual(3 * datagrams.length);
    }), { numRuns: 200 });
  });

  test('damaged audio messages give only well-formed streams, and the next good one comes through', () => {
    fc.assert(fc.property(mutants((i) => packet({ format: 2, offset: 80 * i, time: 1766286000000 })), (messages) => {
      const streams = [];
      const openStream = (_channel, time) => {
        const write = (samples) => void (stream.good &&= !stream.ended && samples.every(Number.isFinite), stream.length += samples.length);
        const stream = { offset: 0, length: 0, good: !Number.isNaN(new Date(time).getTime()), ended: false, write, end: (last) => (write(last), stream.ended = true) };
        return streams[streams.push(stream) - 1];
      };
      const feed = new Feed('one', { governor: new Governor(), stallSweeps: 15, openStream, report() {} });
      for (const bytes of messages) takeOrRefuse(() => feed.packet(parsePacket(bytes)));
      feed.packet(parsePacket(packet({ stream: 0x12345678, flags: 1 })));
      expect(streams.every(({ good, ended, offset }) => good && ended && Number.isSafeInteger(offset))).toBe(true);
      expect(streams.at(-1).length).toBe(160);
    }), { numRuns: 100 });
  });

  test('any JSON is read or refused as a status, a result or a recorded call', () => {
    const keys = fc.constantFrom('state', 'stream', 'reason', 'faults', 'pending', 'call', 'metadata', 'audio_wav_base64', 'talkgroup', '__proto__', 'toString');
    const value = fc.oneof(fc.constantFrom('online', 'sent', 7), fc.anything({ key: keys, maxDepth: 2 }));
    fc.assert(fc.property(fc.dictionary(keys, value), (json) => {
      const payload = Buffer.from(JSON.stringify(json));
      expect(readStatus(payload)?.pending?.every((id) => typeof id === 'number')).not.toBe(false);
      expect(['undefined', 'string']).toContain(typeof readResult(payload)?.reason);
      takeOrRefuse(() => readRecordedCall(payload));
    }), { numRuns: 300 });
  });
});
