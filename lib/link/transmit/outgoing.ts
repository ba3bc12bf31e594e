import { CORE_RATE, NO_SAMPLES, msToSamples } from '../../dsp/blocks';
import { concat } from '../../dsp/buffers';
import { FLAGS, encodePacket, newWireStreamId } from '../packet';
import { Pace } from './pace';

/** In packets this long, a page of three minutes fits in the 1000 messages that Mosquitto queues for a slow subscriber. */
const MAX_PACKET_SAMPLES = msToSamples(200);

/** Whether the gateway collects a stream before keying, or transmits it as it comes. */
export type Buffering = 'auto' | 'whole' | 'live';

/** One stream on its way to a gateway, at the core's rate. Here no network blurs its pace, so here it is judged. */
export class Outgoing {
  readonly stream = newWireStreamId();
  live: boolean;
  ended = false;
  /** The samples that have been written, and those of them that are in packets. */
  length = 0;
  packed = 0;
  private readonly pieces: Float32Array[] = [];
  private readonly pace = new Pace();
  private time?: number;
  private endPacked = false;

  constructor(private readonly buffering: Buffering) {
    this.live = buffering === 'live';
  }

  write(samples: Float32Array): void {
    this.pieces.push(samples.slice());
    this.length += samples.length;
  }

  /** The packets for what has been written. Call it between turns of the event loop, when a burst has been seen whole. */
  takePackets(): Buffer[] {
    const latest = this.pieces.at(-1);
    if (latest) this.pace.note((1000 * (this.length - latest.length)) / CORE_RATE, performance.now());
    this.live ||= this.buffering === 'auto' && !this.ended && this.pace.live;
    const packets: Buffer[] = [];
    for (let rest = concat(this.pieces.splice(0)); rest.length || this.ended !== this.endPacked; rest = rest.subarray(MAX_PACKET_SAMPLES)) {
      this.endPacked = this.ended && rest.length <= MAX_PACKET_SAMPLES;
      packets.push(this.pack(rest.subarray(0, MAX_PACKET_SAMPLES), this.endPacked ? FLAGS.end : 0));
    }
    return packets;
  }

  /** The packet that takes the stream back, if any of it has gone. */
  cancellation(): Buffer | undefined {
    this.pieces.length = 0;
    return this.packed ? this.pack(NO_SAMPLES, FLAGS.end | FLAGS.cut) : undefined;
  }

  private pack(samples: Float32Array, ending: number): Buffer {
    const { stream, packed: offset } = this;
    // A recording keeps the time when it was heard, but a transmission begins now.
    const time = (this.time ??= Date.now());
    this.packed += samples.length;
    const flags = ending | (this.live ? FLAGS.live : FLAGS.hold);
    return encodePacket({ format: 's16le', flags, sampleRate: CORE_RATE, stream, offset, time }, samples);
  }
}
