import { decodePcm } from '../../audio/pcm';
import { type Processor, msToSamples } from '../../dsp/blocks';
import { levelOf } from '../../dsp/levels';
import { convertRate } from '../../dsp/resampler';
import { FLAGS, type Packet } from '../packet';
import type { FailureReason } from '../reports';
import { Sequencer } from '../sequencer';
import { Pace, STALL_MS } from './pace';

/** Live audio waits this long, and then the key-up delay. Together they ride out jitter within a budget of 150 ms. */
const LIVE_BUFFER_MS = 60;

/** After a hold-up, live audio skips ahead until no more than this is waiting. */
const LIVE_BACKLOG_MS = 100;

/** Longer than any gap within a page. */
const PAUSE = { afterMs: 300, belowDb: -60 };

/** Nothing is on the air while a page is collected, so the network gets longer. */
const COLLECTING_STALL_MS = 3000;
const REORDER_MS = 500;
const MAX_REORDERED = 64;
const MAX_LIVE_GAP_MS = 1000;

/** What a piece costs beyond its samples, so that tiny ones count towards the limit on memory too. */
const PIECE_BYTES = 200;

export interface Fault {
  readonly reason: FailureReason;
  readonly message: string;
}

/** One stream on its way to the transmitter. Times are in milliseconds, on any steady clock. */
export class Transmission {
  /** Set once, when it cannot go on. */
  fault?: Fault;
  /** It goes out as it comes, instead of being collected first. */
  live = false;
  /** Its sender says that it is live, or is passing on a carrier. */
  relayed = false;
  /** The samples that have gone out. */
  sent = 0;
  /** The silence that stood in for audio, in samples. */
  gap = 0;
  private readonly order: Sequencer<Packet>;
  private readonly converter: Processor;
  private readonly pace = new Pace();
  private readonly pieces: Float32Array[] = [];
  private buffered = 0;
  private heldBytes = 0;
  /** How many samples late it is running. */
  private late = 0;
  /** The silence since the last audio, which is a gap only if more follows. */
  private starved = 0;
  private pauseMs = 0;
  private ended = false;
  private latest: { readonly at: number; readonly packet: Packet };

  constructor(readonly first: Packet, readonly firstAt: number, private readonly sampleRate: number) {
    this.converter = convertRate(first.sampleRate, sampleRate);
    this.order = new Sequencer(0, { lost: 0, repeated: 0, reordered: 0 }, (packet, missing) => this.append(packet, missing), MAX_REORDERED);
    this.latest = { at: firstAt, packet: first };
  }

  get bufferedMs(): number {
    return (1000 * this.buffered) / this.sampleRate;
  }

  get bytes(): number {
    return 4 * this.buffered + PIECE_BYTES * this.pieces.length + this.heldBytes;
  }

  get finished(): boolean {
    return this.ended && !this.buffered;
  }

  fail(reason: FailureReason, message: string): void {
    this.fault ??= { reason, message };
  }

  add(packet: Packet, now: number): void {
    if (packet.flags & FLAGS.cut) return this.fail('cut', 'the stream broke off, or its sender took it back');
    if (this.ended || this.fault) return;
    if (packet.sampleRate !== this.first.sampleRate) return this.fail('invalid', 'the sample rate changed in mid-stream');
    // Repeats must not keep a stalled stream alive.
    if (packet.length && (packet === this.first || packet.offset > this.latest.packet.offset)) {
      this.latest = { at: now, packet };
      this.pace.note((1000 * packet.offset) / packet.sampleRate, now);
    }
    const ahead = packet.offset > this.order.next;
    this.order.push(packet);
    this.heldBytes = this.order.waiting ? this.heldBytes + (ahead ? packet.pcm.length : 0) : 0;
  }

  /** Looks at how it is arriving, and says whether it could go on the air now. */
  review(now: number, onAir: boolean): boolean {
    if (this.ended) return true;
    const { at, packet: { flags } } = this.latest;
    const silentMs = now - at;
    if (this.order.waiting && (onAir ? !this.buffered : silentMs > REORDER_MS)) this.order.flush();
    if (!this.ended && silentMs > (onAir ? STALL_MS : COLLECTING_STALL_MS)) this.fail('stalled', 'the audio stopped arriving before its end');
    if (!(flags & FLAGS.hold)) this.live ||= (flags & FLAGS.live) !== 0 || this.pace.live;
    this.relayed ||= this.live && (flags & (FLAGS.live | FLAGS.carrier)) !== 0;
    return this.live && this.buffered > 0 && now - this.firstAt >= LIVE_BUFFER_MS && silentMs < STALL_MS;
  }

  /** Fills a frame, with silence where there is no audio. */
  read(frame: Float32Array): void {
    const excess = Math.min(this.late, this.buffered - msToSamples(LIVE_BACKLOG_MS, this.sampleRate));
    if (excess > 0) this.late -= this.take(excess);
    let count = this.take(frame.length, frame.fill(0));
    if (this.canSpare(frame)) count = this.take(frame.length, frame.fill(0));
    this.sent += count;
    if (count) [this.gap, this.starved] = [this.gap + this.starved, 0];
    if (this.ended) return;
    this.late += frame.length - count;
    this.starved += frame.length - count;
  }

  /** Live audio that began with a backlog works it off in long pauses, where nothing is lost. */
  private canSpare(frame: Float32Array): boolean {
    const spare = this.live && !this.ended && this.bufferedMs >= LIVE_BACKLOG_MS && levelOf(frame) < PAUSE.belowDb;
    this.pauseMs = spare ? this.pauseMs + (1000 * frame.length) / this.sampleRate : 0;
    return this.pauseMs > PAUSE.afterMs;
  }

  private take(wanted: number, into?: Float32Array): number {
    const { pieces } = this;
    let count = 0;
    while (count < wanted && pieces.length) {
      const part = pieces[0].subarray(0, wanted - count);
      into?.set(part, count);
      count += part.length;
      if (part.length === pieces[0].length) pieces.shift();
      else pieces[0] = pieces[0].subarray(part.length);
    }
    this.buffered -= count;
    return count;
  }

  private append(packet: Packet, missing: number): void {
    if (this.ended || this.fault) return;
    if (missing) this.bridge((1000 * missing) / packet.sampleRate, missing === packet.offset);
    this.keep(this.converter.process(decodePcm(packet.pcm, packet.format)));
    this.ended = (packet.flags & FLAGS.end) !== 0;
    if (this.ended) this.keep(this.converter.end());
    if (this.finished && !this.sent) this.fail('invalid', 'the stream holds no audio');
  }

  /** A page with a piece missing could call the wrong address. Speech can do without one. */
  private bridge(missingMs: number, atStart: boolean): void {
    if (atStart || !this.live || missingMs > MAX_LIVE_GAP_MS) {
      return this.fail('incomplete', `${Math.round(missingMs)} ms of the audio never arrived${atStart ? ', at its start' : ''}`);
    }
    const missing = msToSamples(missingMs, this.sampleRate);
    const alreadySilent = Math.min(this.late, missing);
    this.late -= alreadySilent;
    this.gap += missing - alreadySilent;
    this.keep(new Float32Array(missing - alreadySilent));
  }

  private keep(samples: Float32Array): void {
    if (samples.length) this.pieces.push(samples.slice());
    this.buffered += samples.length;
  }
}
