import { FRAME_MS } from '../../audio/frame';
import { CORE_RATE, type Processor, msToSamples } from '../../dsp/blocks';
import { Blocker } from '../../dsp/buffers';
import { levelOf } from '../../dsp/levels';
import { convertRate } from '../../dsp/resampler';
import { VoxDecoder } from '../../signalling/vox/decoder';
import { FLAGS, encodePacket, newWireStreamId } from '../packet';
import type { CarrierSource } from '../ports/port';

/** A squelched feed just stops. This is longer than rtl_fm's bursts are apart, and shorter than a flow waits. */
const IDLE_MS = 1000;

/** Rides through the pauses of speech, on a receiver whose squelch is silent. */
const AUDIO_HANG_MS = 500;

/**
 * A sound card's clock drifts by seconds a day, and a computer's can be set. A stream that has strayed this far from the
 * time of day is replaced: in silence if possible, because a call that straddles the join is lost.
 */
const MAX_DRIFT_MS = { inSilence: 2000, regardless: 30_000 };
const SILENT_BELOW_DB = -50;

/** Not sooner, so that a file that is piped in stays one stream. */
const MIN_STREAM_MS = 600_000;

interface Run {
  readonly stream: number;
  readonly time: number;
  readonly sampleRate: number;
  readonly vox?: VoxDecoder;
  converter: Processor;
  offset: number;
}

/** Turns what a receiver hears into packets of 20 ms at the core's rate. */
export class Uplink {
  private readonly blocker = new Blocker(msToSamples(FRAME_MS), (frame) => this.sendFrame(frame));
  private run?: Run;
  private idle?: NodeJS.Timeout;
  private portCarrier?: boolean;
  private levelDb = 0;

  constructor(
    private readonly source: CarrierSource | 'audio' | 'port',
    private readonly carrierDb: number,
    private readonly publish: (packet: Buffer) => void,
  ) {}

  get carrier(): boolean | undefined {
    if (this.source === 'port') return this.portCarrier;
    return this.source === 'audio' ? this.run?.vox?.on === true : this.source.carrier;
  }

  audio(samples: Float32Array, sampleRate: number, carrier?: boolean): void {
    if (!samples.length) return;
    if (this.run && (this.run.sampleRate !== sampleRate || this.hasStrayed(this.run))) this.end();
    this.portCarrier = carrier;
    const run = (this.run ??= this.begin(sampleRate));
    this.idle?.refresh();
    this.blocker.push(run.converter.process(samples));
  }

  /** `count` is at the rate of the audio. */
  skip(count: number): void {
    const { run } = this;
    if (!run || !count) return;
    const rest = this.drain(run);
    if (rest.length) this.sendFrame(rest);
    run.offset += Math.round((count * CORE_RATE) / run.sampleRate);
  }

  end(cut = false): void {
    const { run } = this;
    if (!run) return;
    clearTimeout(this.idle);
    const rest = this.drain(run);
    this.portCarrier &&= false;
    this.sendFrame(rest, FLAGS.end | (cut ? FLAGS.cut : 0));
    this.run = undefined;
  }

  private begin(sampleRate: number): Run {
    const run: Run = {
      stream: newWireStreamId(), time: Date.now(), sampleRate, converter: convertRate(sampleRate, CORE_RATE), offset: 0,
      vox: this.source === 'audio' ? new VoxDecoder({ highDb: this.carrierDb, hangMs: AUDIO_HANG_MS }) : undefined,
    };
    // If it was this process that was held up, the audio is waiting and is read before the immediate runs.
    this.idle = setTimeout(() => {
      const { offset } = run;
      setImmediate(() => this.run === run && run.offset === offset && this.end());
    }, IDLE_MS);
    return run;
  }

  private hasStrayed({ time, offset }: Run): boolean {
    const ageMs = Date.now() - time;
    const quiet = this.carrier === false || this.levelDb < SILENT_BELOW_DB;
    const driftMs = Math.abs(ageMs - (1000 * offset) / CORE_RATE);
    return Math.abs(ageMs) > MIN_STREAM_MS && driftMs > MAX_DRIFT_MS[quiet ? 'inSilence' : 'regardless'];
  }

  private drain(run: Run): Float32Array {
    this.blocker.push(run.converter.end());
    run.converter = convertRate(run.sampleRate, CORE_RATE);
    return this.blocker.drain();
  }

  private sendFrame(samples: Float32Array, ending = 0): void {
    const run = this.run as Run;
    run.vox?.push(samples);
    this.levelDb = levelOf(samples);
    const { carrier } = this;
    const flags = ending | (carrier === undefined ? FLAGS.carrierUnknown : carrier ? FLAGS.carrier : 0);
    const { stream, offset, time } = run;
    this.publish(encodePacket({ format: 's16le', flags, sampleRate: CORE_RATE, stream, offset, time }, samples));
    run.offset += samples.length;
  }
}
