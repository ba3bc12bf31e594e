import { FRAME_MS } from '../../lib/audio/frame';
import { RepeaterController, type RepeaterState } from '../../lib/dispatch/repeater/controller';
import type { RepeaterSettings } from '../../lib/dispatch/repeater/fields';
import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';
import { concat } from '../../lib/dsp/buffers';
import { FrameWriter } from '../shared/frame-writer';
import type { Message } from '../shared/message';
import type { Listener, StreamView } from '../shared/stream';
import { Timeline } from '../shared/timeline';

/**
 * How many ticks late an open stream's audio may be before silence is sent in its place. Ticks, so that a busy moment is
 * not a stall, and enough of them for radio-in to go from short frames to one of 200 ms.
 */
const GRACE_TICKS = 15;

/** A feed may come in pieces this long. What is further ahead than that is being played faster than real time. */
const MAX_AHEAD_MS = 1000;

/** After the machine has slept, there is no point in sending the time that it missed. */
const MAX_FILL_MS = 5000;

/** The silence between streams that only their time stamps show. Less is jitter, and more would outlast any hang time. */
const UNSEEN_GAP_MS = { min: 200, max: 70_000 };

/** Longer than a decoder's IRQ comes before its audio. */
const FORGET_AFTER_SAMPLES = msToSamples(10_000);

interface ChannelOutputs {
  frame(frame: Message): void;
  state(state: RepeaterState, at: number, cause: Message): void;
}

/** Runs one channel's controller from its audio, and from the clock while there is none. */
export class Channel {
  readonly controller: RepeaterController;
  readonly timeline = new Timeline();
  private writer?: FrameWriter;
  private blocks: Float32Array[] = [];
  private streaming = false;
  private stopping = false;
  /** The clock time up to which the controller has been run. */
  private suppliedUntil = performance.now();
  private lateTicks = 0;
  /** The silence that has been added since the last audio. */
  private filled = 0;
  /** The time stamp at which the last audio ended. */
  private heardUntil = Infinity;

  /** `cause` is the latest message, whose other properties pass through. */
  constructor(settings: RepeaterSettings, private cause: Message, private readonly outputs: ChannelOutputs) {
    this.controller = new RepeaterController(settings, {
      send: (samples) => this.blocks.push(samples.slice()),
      unkey: () => this.flush(true),
      report: (state, at) => outputs.state(state, at, this.cause),
    });
  }

  get spent(): boolean {
    return !this.streaming && this.timeline.isEmpty && this.filled > FORGET_AFTER_SAMPLES && this.controller.resting;
  }

  open(stream: StreamView<unknown>): Listener<unknown> {
    let covered = 0;
    let given = 0;
    this.streaming = true;
    return {
      // The clock has already stood in for some of what was lost.
      markLost: (count) => void (covered = Math.min(count, this.filled)),
      push: (samples) => {
        const fresh = samples.subarray(covered);
        const now = performance.now();
        const timeAt = (position: number): number => stream.time + 1000 * (stream.origin + position / CORE_RATE);
        const gapMs = given ? 0 : timeAt(0) - this.heardUntil - (1000 * this.filled) / CORE_RATE;
        given += samples.length;
        this.heardUntil = timeAt(given);
        covered = Math.max(0, covered - samples.length);
        this.suppliedUntil = Math.min(now + MAX_AHEAD_MS, Math.max(now, this.suppliedUntil) + (1000 * fresh.length) / CORE_RATE);
        this.filled = this.lateTicks = 0;
        this.hear(stream, fresh.slice(), timeAt(given - fresh.length), gapMs);
      },
      end: () => {
        this.streaming = false;
        this.suppliedUntil = Math.min(this.suppliedUntil, performance.now());
      },
    };
  }

  tick(now: number): void {
    this.timeline.tick();
    if (this.timeline.holdsAudio || now < this.suppliedUntil || (this.streaming && ++this.lateTicks <= GRACE_TICKS)) return;
    this.suppliedUntil = Math.max(this.suppliedUntil, now - MAX_FILL_MS);
    const ms = FRAME_MS * Math.floor((now - this.suppliedUntil) / FRAME_MS);
    this.suppliedUntil += ms;
    this.filled += msToSamples(ms);
    this.controller.skip(msToSamples(ms));
    this.flush(false);
  }

  close(): void {
    this.stopping = true;
    this.timeline.catchUp();
    this.flush(true);
  }

  private hear({ msg, carrier, time: streamTime }: StreamView<unknown>, samples: Float32Array, time: number, gapMs: number): void {
    const { controller } = this;
    void this.timeline.addAudio({
      samples, time, streamTime,
      begin: () => {
        if (gapMs > UNSEEN_GAP_MS.min) controller.skip(msToSamples(Math.min(gapMs, UNSEEN_GAP_MS.max)));
        this.cause = msg;
        controller.receiver.carrier = carrier;
      },
      play: (part) => {
        controller.push(part);
        this.flush(false);
      },
    });
  }

  private flush(end: boolean): void {
    if (!this.blocks.length && !(end && this.writer)) return;
    const samples = concat(this.blocks.splice(0));
    const writer = this.writer ?? new FrameWriter(this.outputs.frame);
    this.writer = end ? undefined : writer;
    if (end) writer.end(this.cause, samples, this.stopping);
    else writer.write(this.cause, samples);
  }
}
