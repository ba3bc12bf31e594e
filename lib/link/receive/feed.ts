import { checkSamples } from '../../audio/frame';
import { type PcmFormat, PcmReader, decodePcm } from '../../audio/pcm';
import { CORE_RATE, NO_SAMPLES, type Processor } from '../../dsp/blocks';
import { Scratch } from '../../dsp/buffers';
import { convertRate } from '../../dsp/resampler';
import { messageOf } from '../../settings/values';
import { FLAGS, type Packet } from '../packet';
import { type Damage, MAX_HELD, Sequencer } from '../sequencer';
import type { Governor, Sheddable } from './governor';

/** Idleness is counted in sweeps, not by the clock, so a busy event loop does not look like a dead feed. */
export const SWEEP_MS = 100;
const REPORT_SWEEPS = 10;

/** A stream that has been heard this lately keeps its channel against the one that it replaced. */
const RUNNING_SWEEPS = 3;

/** Further back than this in a running stream, a packet is not a repeat but a sender that has started again. */
const MAX_REPEAT_SECONDS = 10;

/** A start before this is the uptime of a sender that has no clock. */
const EARLIEST_TIME_MS = Date.UTC(2000, 0);

/** One run of a channel's audio, at the core's rate. Samples are valid only during the call. */
export interface StreamSink {
  /** The samples before the next ones. It is moved on over lost audio. */
  offset: number;
  /** `frameLength` asks for frames other than the usual ones. */
  write(samples: Float32Array, carrier: boolean | undefined, frameLength?: number): void;
  end(samples: Float32Array, carrier: boolean | undefined, cut: boolean): void;
}

export interface FeedReport extends Readonly<Damage> {
  readonly type: 'feed';
  readonly state: 'damaged' | 'stalled' | 'shed' | 'resumed';
  readonly lostSeconds: number;
  readonly malformed: number;
  /** Why the latest malformed packet was refused, if there was one since the last report. */
  readonly reason?: string;
}

export interface FeedHost {
  readonly governor: Governor;
  readonly stallSweeps: number;
  openStream(channel: string, time: number): StreamSink;
  report(channel: string, report: FeedReport): void;
}

interface WireStream extends Pick<Packet, 'stream' | 'time' | 'sampleRate'> {
  readonly order: Sequencer<Packet>;
  ended: boolean;
}

const decoded = new Scratch();

/** The audio of one channel: puts its packets in order, converts their rate and counts what is wrong with them. */
export class Feed implements Sheddable {
  idleSweeps = 0;
  private readonly damage = { lost: 0, lostSeconds: 0, repeated: 0, reordered: 0, malformed: 0 };
  private current?: WireStream;
  private replaced?: WireStream;
  private bare?: PcmReader;
  private output?: { readonly sink: StreamSink; converter: Processor; carrier?: boolean };
  private trouble?: 'stalled' | 'shed';
  private refusal?: string;
  private reportedFaults = 0;
  private quietSweeps = REPORT_SWEEPS;

  constructor(private readonly channel: string, private readonly host: FeedHost) {}

  get flowing(): boolean {
    return this.output !== undefined;
  }

  packet(packet: Packet): void {
    let { current } = this;
    if (!current || !continues(current, packet)) {
      // A straggler from the stream before, or a second sender on the channel, must not break up the one that is running.
      const running = this.output && this.idleSweeps <= RUNNING_SWEEPS;
      if (running && this.replaced && continues(this.replaced, packet)) return void this.damage.reordered++;
      current?.order.flush();
      this.close(true);
      this.replaced = current;
      const { stream, time, sampleRate, offset } = packet;
      // This near its start, a stream is not being joined part-way: its first packets are late or lost.
      const first = offset <= MAX_HELD * packet.length ? 0 : offset;
      const order = new Sequencer<Packet>(first, this.damage, (piece, missing) => this.deliver(piece, missing));
      current = this.current = { stream, time, sampleRate, order, ended: false };
    }
    if (current.ended && packet.offset + packet.length <= current.order.next) return void this.damage.repeated++;
    this.idleSweeps = 0;
    current.order.push(packet);
  }

  /** PCM with no header, which has no order but that of its arrival. */
  pcm(bytes: Buffer, format: PcmFormat, sampleRate: number): void {
    const samples = checkSamples((this.bare ??= new PcmReader(format)).push(bytes));
    if (this.current) this.close(true);
    this.current = undefined;
    this.idleSweeps = 0;
    const output = this.output ?? this.open(Date.now(), 0, sampleRate);
    this.host.governor.audioSeconds += output ? samples.length / sampleRate : 0;
    output?.sink.write(output.converter.process(samples), undefined);
  }

  refuse(error: unknown): void {
    this.damage.malformed++;
    this.refusal = messageOf(error);
    this.reportDamage();
  }

  sweep(): void {
    this.quietSweeps++;
    if (++this.idleSweeps > 1) this.current?.order.flush();
    if (this.output && this.idleSweeps > this.host.stallSweeps) {
      this.close(true);
      this.bare = undefined;
      this.setTrouble('stalled');
    }
    this.reportDamage();
  }

  shed(): void {
    this.close(true);
    this.setTrouble('shed');
  }

  close(cut: boolean, last = NO_SAMPLES): void {
    const { output } = this;
    if (!output) return;
    this.output = undefined;
    this.host.governor.release(this);
    // The converter's next call overwrites what it last returned.
    const tail = last.slice();
    const rest = output.converter.end();
    if (rest.length) output.sink.write(tail, output.carrier);
    output.sink.end(rest.length ? rest : tail, output.carrier, cut);
  }

  private open(time: number, offset: number, sampleRate: number): Feed['output'] {
    if (!this.host.governor.admit(this)) return void this.setTrouble('shed');
    this.setTrouble(undefined);
    const began = time < EARLIEST_TIME_MS ? Math.max(0, Date.now() - (1000 * offset) / sampleRate) : time;
    const sink = this.host.openStream(this.channel, Math.round(began));
    sink.offset = Math.round((offset * CORE_RATE) / sampleRate);
    return (this.output = { sink, converter: convertRate(sampleRate, CORE_RATE) });
  }

  private deliver(packet: Packet, missing: number): void {
    const { flags, offset, sampleRate } = packet;
    const end = (flags & FLAGS.end) !== 0;
    if (this.current) this.current.ended = end;
    this.damage.lostSeconds += missing / sampleRate;
    const output = this.output ?? this.open(packet.time, offset, sampleRate);
    if (!output) return;
    const samples = decodePcm(packet.pcm, packet.format, decoded);
    if (missing) {
      output.sink.write(output.converter.end(), output.carrier);
      output.converter = convertRate(sampleRate, CORE_RATE);
      output.sink.offset = Math.max(output.sink.offset, Math.round((offset * CORE_RATE) / sampleRate));
    }
    this.host.governor.audioSeconds += samples.length / sampleRate;
    output.carrier = flags & FLAGS.carrierUnknown ? undefined : (flags & FLAGS.carrier) !== 0;
    const converted = output.converter.process(samples);
    if (end) this.close((flags & FLAGS.cut) !== 0, converted);
    else output.sink.write(converted, output.carrier);
  }

  private setTrouble(trouble: Feed['trouble']): void {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.report(trouble ?? 'resumed');
  }

  private reportDamage(): void {
    const { lost, repeated, reordered, malformed } = this.damage;
    const faults = lost + repeated + reordered + malformed;
    if (faults === this.reportedFaults || this.quietSweeps < REPORT_SWEEPS) return;
    this.reportedFaults = faults;
    this.quietSweeps = 0;
    this.report('damaged', this.refusal);
    this.refusal = undefined;
  }

  private report(state: FeedReport['state'], reason?: string): void {
    const lostSeconds = Math.round(1000 * this.damage.lostSeconds) / 1000;
    this.host.report(this.channel, { type: 'feed', state, ...this.damage, lostSeconds, ...(reason && { reason }) });
  }
}

/** A small sender may use one id for every stream, so a new start time begins a new one too. */
function continues({ stream, time, sampleRate, order, ended }: WireStream, packet: Packet): boolean {
  if (packet.stream !== stream || packet.sampleRate !== sampleRate) return false;
  if (!ended && order.next - packet.offset > MAX_REPEAT_SECONDS * sampleRate) return false;
  // With no clock either, going back to the start is all that marks a new stream.
  if (time < EARLIEST_TIME_MS && !packet.offset && order.next > packet.length) return false;
  // One that stamps each packet afresh is forgiven, as long as its offsets run on.
  return packet.time === time || (packet.offset > 0 && packet.offset >= order.next);
}
