// USRP, as AllStarLink's chan_usrp and DVSwitch speak it: a 32-byte header, then 20 ms of 16-bit audio at 8 kHz.
import { type PcmFormat, bytesPerSample, decodePcm, encodePcm } from '../../audio/pcm';
import { DatagramOrder, type DatagramReader, DatagramSender } from './datagram';
import type { Address, InputSink, OutputPort } from './port';

const RATE = 8000;
const FRAME_SAMPLES = 160;
const MAGIC = 'USRP';
const HEADER_BYTES = 32;

/** The type is little-endian, unlike the rest of the header. */
const [SEQUENCE_AT, KEYUP_AT, TYPE_AT] = [4, 12, 20];

/** By packet type. The others carry DTMF, text and pings. */
const VOICE_FORMATS = new Map<number, PcmFormat>([[0, 's16le'], [6, 'mulaw']]);
const ADPCM = 5;

/** After this, a sender may have restarted its count. */
const QUIET_MS = 500;

interface Voice {
  readonly samples: Float32Array;
  readonly keyed: boolean;
}

export function usrpReader(sink: InputSink): DatagramReader {
  let heardAt = -Infinity;
  let lastSequence: number | undefined;

  const order = new DatagramOrder<Voice | undefined>(32, sink, (voice, missingPackets) => {
    sink.skip(missingPackets * FRAME_SAMPLES);
    if (voice?.samples.length) sink.audio(voice.samples, RATE, voice.keyed);
    else if (voice && !voice.keyed) sink.end();
  });

  return {
    read(datagram) {
      if (datagram.length < HEADER_BYTES || datagram.toString('latin1', 0, MAGIC.length) !== MAGIC) {
        throw new Error('it has no USRP header');
      }
      const type = datagram.readUInt32LE(TYPE_AT);
      if (type === ADPCM) throw new Error('USRP audio must be PCM or µ-law, not ADPCM');
      const format = VOICE_FORMATS.get(type);
      const audio = datagram.subarray(HEADER_BYTES);
      if (format && audio.length % bytesPerSample(format)) throw new Error(`${audio.length} bytes are not a whole number of samples`);
      const sequence = datagram.readUInt32BE(SEQUENCE_AT);
      const voice = format && { samples: decodePcm(audio, format), keyed: datagram.readUInt32BE(KEYUP_AT) !== 0 };
      // AllStarLink only logs the numbers, so some senders leave them at 0, or do not count the packet that unkeys.
      const unkeys = voice && !voice.keyed && !audio.length;
      if (sequence === 0 || (unkeys && sequence === lastSequence) || performance.now() - heardAt > QUIET_MS) order.restart();
      [heardAt, lastSequence] = [unkeys ? -Infinity : performance.now(), sequence];
      order.push(sequence, voice);
    },
    close: () => order.restart(),
  };
}

/** The audio keys the far end, and a bare header unkeys it. */
export function usrpOutput(address: Address): OutputPort {
  const sender = new DatagramSender(address);
  let sequence = 0;
  const send = (samples?: Float32Array): void => {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write(MAGIC, 'latin1');
    header.writeUInt32BE(sequence++ >>> 0, SEQUENCE_AT);
    header.writeUInt32BE(samples ? 1 : 0, KEYUP_AT);
    sender.send(samples ? Buffer.concat([header, encodePcm(samples, 's16le')]) : header);
  };
  return {
    sampleRate: RATE,
    async open(fault) {
      await sender.open(fault);
      // An earlier gateway may have died while keyed.
      send();
    },
    write: send,
    end: () => send(),
    close: () => sender.close(),
  };
}
