import type { GivenFrameInfo } from '../../lib/audio/frame';
import { CORE_RATE, NO_SAMPLES, type Processor } from '../../lib/dsp/blocks';
import { meanOf } from '../../lib/dsp/levels';
import { convertRate } from '../../lib/dsp/resampler';
import type { Message } from './message';

/** A shorter gap is filled, and passes like a fade. After a longer one, everything starts afresh. */
const MAX_FILL_SECONDS = 1;

/** A frame from further back than this is not a repeat but a source that has started again. */
const MAX_REPEAT_SECONDS = 5;

/** What a node does with one stream. Its samples are contiguous, at the node's rate, and valid only during the call. */
export interface Listener<S> {
  push(samples: Float32Array): void;
  /** A frame has been given in full. */
  frameDone?(frame: Message): void;
  /** `cut`: the stream stalled, was replaced or broke off, instead of finishing. */
  end(cut: boolean): void;
  /** The next `count` samples only stand in for lost audio. */
  markLost?(count: number): void;
  /** A message has changed the settings. A listener without this is ended and opened again. */
  retune?(settings: S): void;
}

/** What a listener can know of its stream. */
export interface StreamView<S> {
  readonly topic: string;
  /** `msg.audio.stream`, if the frames have one. */
  readonly id: string | undefined;
  readonly settings: S;
  /** The latest message, whose other properties pass through. */
  readonly msg: Message;
  /** Whether the audio comes as frames, for each of which `frameDone` is called. */
  readonly framed: boolean;
  /** When the stream began, in Unix milliseconds. */
  readonly time: number;
  /** The stream time, in seconds, of the listener's first sample. */
  readonly origin: number;
  /** Whether the receiver hears a carrier, where the source knows. */
  readonly carrier: boolean | undefined;
}

export interface StreamOptions<S> {
  /** The rate that listeners get. */
  readonly sampleRate?: number;
  /** Streams on one channel run side by side, as two encoders' do, instead of each new one replacing the last. */
  readonly overlapping?: boolean;
  open(stream: StreamView<S>): Listener<S>;
}

/** One continuous run of audio on one channel: follows its offsets and converts its rate. */
export class Stream<S> implements StreamView<S> {
  framed = false;
  carrier: boolean | undefined;
  origin: number;
  readonly id: string | undefined;
  readonly time: number;
  /** Sweeps since audio last came. */
  idleSweeps = 0;
  private listener: Listener<S>;
  private readonly converter: Processor;
  private readonly sampleRate: number;
  private readonly inputRate: number;
  private nextOffset: number;
  private given = 0;
  /** Only frames have gaps, and a frame's samples never change. */
  private latest = NO_SAMPLES;

  constructor(
    readonly topic: string,
    public msg: Message,
    public settings: S,
    // Not kept: V8 would learn from it that all frames' details are long-lived, and fill the old heap with them.
    first: GivenFrameInfo,
    private readonly options: StreamOptions<S>,
  ) {
    this.sampleRate = options.sampleRate ?? CORE_RATE;
    this.inputRate = first.sampleRate;
    this.id = first.stream;
    this.nextOffset = first.offset ?? 0;
    this.origin = this.nextOffset / first.sampleRate;
    this.time = first.time ?? Math.round(Date.now() - 1000 * this.origin);
    this.converter = convertRate(first.sampleRate, this.sampleRate);
    this.listener = options.open(this);
  }

  /** Whether a frame carries on from this stream, perhaps after a short gap or as a repeat. */
  continuesWith({ stream, sampleRate, offset = this.nextOffset }: GivenFrameInfo): boolean {
    const jumpSeconds = (offset - this.nextOffset) / sampleRate;
    return stream === this.id && sampleRate === this.inputRate
      && jumpSeconds <= MAX_FILL_SECONDS && jumpSeconds >= -MAX_REPEAT_SECONDS;
  }

  push(samples: Float32Array, { offset = this.nextOffset, carrier }: GivenFrameInfo): void {
    this.idleSweeps = 0;
    this.carrier = carrier;
    const missing = offset - this.nextOffset;
    if (missing > 0) {
      this.listener.markLost?.(Math.ceil((missing * this.sampleRate) / this.inputRate));
      // At the feed's own DC level, since a step to zero would be a loud click.
      this.give(this.converter.process(new Float32Array(missing).fill(meanOf(this.latest))));
    }
    const fresh = missing < 0 ? samples.subarray(-missing) : samples;
    this.nextOffset = Math.max(this.nextOffset, offset + samples.length);
    if (fresh.length) this.latest = fresh;
    this.give(this.converter.process(fresh));
    if (this.framed) this.listener.frameDone?.(this.msg);
  }

  retune(settings: S): void {
    this.settings = settings;
    if (this.listener.retune) return this.listener.retune(settings);
    this.listener.end(false);
    this.origin += this.given / this.sampleRate;
    this.given = 0;
    this.listener = this.options.open(this);
  }

  end(cut: boolean): void {
    this.give(this.converter.end());
    this.listener.end(cut);
  }

  private give(samples: Float32Array): void {
    if (!samples.length) return;
    this.given += samples.length;
    this.listener.push(samples);
  }
}
