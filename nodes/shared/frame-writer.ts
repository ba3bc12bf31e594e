import { FRAME_MS, type FrameInfo, framePayload, newStreamId } from '../../lib/audio/frame';
import { CORE_RATE, NO_SAMPLES, msToSamples } from '../../lib/dsp/blocks';
import { type Message, passedOn } from './message';

/** Sends one stream of frames. */
export class FrameWriter {
  /** The samples sent so far. */
  offset = 0;
  private readonly stream = newStreamId();
  private readonly frameLength: number;

  constructor(private readonly send: (frame: Message) => void, private readonly time = Date.now(), private readonly sampleRate = CORE_RATE) {
    this.frameLength = msToSamples(FRAME_MS, sampleRate);
  }

  /** `cause` is the message whose other properties the frames carry. */
  write(cause: Message, samples: Float32Array, flags: Partial<Pick<FrameInfo, 'end' | 'cut' | 'carrier'>> = {}, frameLength = this.frameLength): void {
    let rest = samples;
    // A frame may run a little long, as resampled ones do, so that no crumbs are sent.
    for (; rest.length > 1.5 * frameLength; rest = rest.subarray(frameLength)) {
      this.sendFrame(cause, rest.subarray(0, frameLength), flags.carrier === undefined ? {} : { carrier: flags.carrier });
    }
    if (rest.length || flags.end) this.sendFrame(cause, rest, flags);
  }

  /** `cut` says that the stream broke off instead of finishing. */
  end(cause: Message, samples = NO_SAMPLES, cut = false): void {
    this.write(cause, samples, cut ? { end: true, cut } : { end: true });
  }

  private sendFrame(cause: Message, samples: Float32Array, flags: Partial<FrameInfo>): void {
    const { sampleRate, stream, offset, time } = this;
    const frame = passedOn(cause);
    frame.payload = framePayload(samples);
    frame.audio = { format: 'f32le', sampleRate, stream, offset, time, end: false, ...flags } satisfies FrameInfo;
    this.offset += samples.length;
    this.send(frame);
  }
}
