// Sharing out a busy process's time. A frame costs about as much to pass round a flow as to decode, so audio that has to
// wait its turn is joined into longer frames, and the further behind the process falls, the less each second of audio costs.
import { msToSamples } from '../../dsp/blocks';
import type { StreamSink } from './feed';

/** With no more channels than this, every frame goes out as it comes. */
const FEW_CHANNELS = 32;

/** With hundreds of messages under way at once, V8 takes them to be long-lived, and the process grows by 200 MB. */
const FRAMES_PER_TURN = 16;

const MAX_FRAME_SAMPLES = msToSamples(200);

/** One stream's place in the rota. */
class Place implements StreamSink {
  queued = false;
  private held?: Float32Array;
  private filled = 0;
  private carrier?: boolean;

  constructor(private readonly rota: Rota, private readonly sink: StreamSink) {}

  get offset(): number {
    return this.sink.offset + this.filled;
  }

  set offset(offset: number) {
    this.flush();
    this.sink.offset = offset;
  }

  write(samples: Float32Array, carrier: boolean | undefined): void {
    if (carrier !== this.carrier || this.filled + samples.length > MAX_FRAME_SAMPLES) this.flush();
    this.carrier = carrier;
    if (!this.filled && (samples.length > MAX_FRAME_SAMPLES || !this.rota.mustWait)) {
      this.sink.write(samples, carrier);
      return this.rota.count();
    }
    (this.held ??= new Float32Array(MAX_FRAME_SAMPLES)).set(samples, this.filled);
    this.filled += samples.length;
    this.rota.enqueue(this);
  }

  end(samples: Float32Array, carrier: boolean | undefined, cut: boolean): void {
    this.flush();
    this.rota.leave();
    this.sink.end(samples, carrier, cut);
  }

  flush(): void {
    const { held, filled } = this;
    if (!held || !filled) return;
    this.filled = 0;
    this.sink.write(held.subarray(0, filled), this.carrier, filled);
    this.rota.count();
  }
}

/** Lets a few channels send in each turn of the event loop, in the order that their audio came. */
export class Rota {
  private channels = 0;
  private readonly queue: Place[] = [];
  private sent = 0;

  get mustWait(): boolean {
    return this.sent >= FRAMES_PER_TURN;
  }

  /** Channels have been sending out of turn because they could hold no more, so no more should be read in this turn. */
  get overdrawn(): boolean {
    return this.sent >= 2 * FRAMES_PER_TURN;
  }

  join(sink: StreamSink): StreamSink {
    this.channels++;
    return new Place(this, sink);
  }

  leave(): void {
    this.channels--;
  }

  enqueue(place: Place): void {
    if (!place.queued) this.queue.push(place);
    place.queued = true;
  }

  count(): void {
    if (this.channels > FEW_CHANNELS && !this.sent++) setImmediate(() => this.turn());
  }

  private turn(): void {
    this.sent = 0;
    for (let place: Place | undefined; !this.mustWait && (place = this.queue.shift());) {
      place.queued = false;
      place.flush();
    }
  }
}
