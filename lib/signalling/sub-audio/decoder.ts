import { CORE_RATE, type Decoder, NO_EVENTS } from '../../dsp/blocks';
import { History } from '../../dsp/buffers';
import { type Passband, Resampler } from '../../dsp/resampler';
import { toSeconds } from '../event';
import { BandCheck } from './band-check';

export interface Decimation {
  /** In Hz, to one decimal. */
  readonly rate: number;
  readonly band: Passband;
  /** How far back a decoder looks, in samples at `rate`. */
  readonly memory: number;
  /** The same for the input. */
  readonly inputMemory: number;
}

/** The decimated stream, as far as a decoder may see it. Before its start it is silent. */
export interface Feed {
  readonly samples: Float32Array;
  /** The index in `samples` after the newest one. */
  readonly end: number;
  /** How many samples the stream has had. */
  readonly position: number;
  /** The latest `count` samples of the input. */
  input(count: number): Float32Array;
}

/** Input is taken in pieces of at most this length, so that memory does not depend on the caller's. */
const PIECE_SAMPLES = 2048;

/** The resampler takes whole rates, and only their ratio matters. */
const RATE_SCALE = 10;

/** Decimates the input and stops at the places that `step` asks for, which makes results independent of framing. */
export abstract class SubAudioDecoder<Event> implements Decoder<Event> {
  protected readonly feed: { -readonly [Key in keyof Feed]: Feed[Key] };
  protected readonly bandCheck = new BandCheck();
  private readonly resampler: Resampler;
  private readonly history: History;
  private events?: Event[];
  private filled: number;
  private due = 1;
  private ended = false;

  constructor(private readonly decimation: Decimation) {
    const { rate, band, memory, inputMemory } = decimation;
    const scaledBand = { ...band, passHz: band.passHz * RATE_SCALE, stopHz: band.stopHz * RATE_SCALE };
    this.resampler = new Resampler(CORE_RATE * RATE_SCALE, Math.round(rate * RATE_SCALE), scaledBand);
    this.history = new History(Math.max(inputMemory, BandCheck.SAMPLES) + PIECE_SAMPLES);
    this.filled = memory;
    this.feed = {
      samples: new Float32Array(2 * memory), end: memory, position: 0,
      input: (count) => this.history.slice(this.consumed - count, this.consumed),
    };
  }

  get warning(): string | undefined {
    return this.bandCheck.missing ? 'no sub-audio band' : undefined;
  }

  push(samples: Float32Array): readonly Event[] {
    if (samples.length <= PIECE_SAMPLES) this.decimate(samples);
    else for (let used = 0; used < samples.length; used += PIECE_SAMPLES) this.decimate(samples.subarray(used, used + PIECE_SAMPLES));
    return this.drain();
  }

  end(): readonly Event[] {
    this.ended = true;
    this.finish();
    return this.drain();
  }

  /** Looks at the feed, and returns how many samples to wait before the next look. */
  protected abstract step(): number;

  /** Closes what is open. */
  protected abstract finish(): void;

  /** May change newly decimated samples in place. */
  protected condition?(samples: Float32Array): void;

  /** The time of the last input sample on which the feed depends. */
  protected get at(): number {
    return toSeconds(this.consumed);
  }

  protected report(event: Event): void {
    (this.events ??= []).push(event);
  }

  private get consumed(): number {
    if (this.ended) return this.history.end;
    const scaledRate = Math.round(this.decimation.rate * RATE_SCALE);
    return Math.floor(((this.feed.position - 1) * CORE_RATE * RATE_SCALE) / scaledRate) + this.resampler.lookahead + 1;
  }

  private decimate(piece: Float32Array): void {
    const { feed } = this;
    this.history.append(piece);
    this.bandCheck.follow(this.history);
    const fresh = this.resampler.process(piece);
    this.condition?.(fresh);
    if (this.filled + fresh.length > feed.samples.length) {
      const spent = feed.end - this.decimation.memory;
      feed.samples.copyWithin(0, spent, this.filled);
      feed.end -= spent;
      this.filled -= spent;
    }
    feed.samples.set(fresh, this.filled);
    this.filled += fresh.length;
    this.advance();
  }

  private advance(): void {
    const { feed } = this;
    while (feed.end + this.due <= this.filled) {
      feed.end += this.due;
      feed.position += this.due;
      this.due = this.step();
    }
  }

  private drain(): readonly Event[] {
    const { events } = this;
    this.events = undefined;
    return events ?? NO_EVENTS;
  }
}
