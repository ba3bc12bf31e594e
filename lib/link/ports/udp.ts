// Bare PCM in datagrams, as GQRX, SDR++, RTLSDR-Airband, OP25 and SvxLink send it.
import { checkSamples } from '../../audio/frame';
import { type PcmFormat, bytesPerSample, decodePcm, encodePcm } from '../../audio/pcm';
import { type DatagramReader, DatagramSender } from './datagram';
import type { Address, InputSink, OutputPort } from './port';

/** OP25 marks the end of a call with a datagram of this length. */
const FLAG_BYTES = 2;

/** Small enough not to be fragmented, and a whole number of samples in any format. */
const MAX_DATAGRAM_BYTES = 1280;

export function pcmReader(sink: InputSink, format: PcmFormat, sampleRate: number): DatagramReader {
  return {
    read(datagram) {
      if (datagram.length % bytesPerSample(format)) {
        throw new Error(`${datagram.length} bytes are not a whole number of ${format} samples`);
      }
      if (datagram.length > FLAG_BYTES) sink.audio(checkSamples(decodePcm(datagram, format)), sampleRate);
    },
  };
}

export function udpOutput(address: Address, format: PcmFormat, sampleRate: number): OutputPort {
  const sender = new DatagramSender(address);
  return {
    sampleRate,
    open: (fault) => sender.open(fault),
    write(samples) {
      const bytes = encodePcm(samples, format);
      for (let at = 0; at < bytes.length; at += MAX_DATAGRAM_BYTES) sender.send(bytes.subarray(at, at + MAX_DATAGRAM_BYTES));
    },
    close: () => sender.close(),
  };
}
