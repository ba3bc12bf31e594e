import { NOISE_BANDWIDTH_HZ, dbToAmplitude, powerToDb, roundTo } from '../../dsp/levels';
import { FLOOR_FIELD } from '../common-fields';
import { toSeconds } from '../event';
import { type Decimation, SubAudioDecoder } from '../sub-audio/decoder';
import type { CtcssEvent } from './event';
import { CTCSS_DECODE_FIELDS } from './fields';
import { MAX_FIT_MS, RATE, powerOf } from './fit';
import { ToneNames } from './naming';
import { INPUT_MEMORY } from './scene';
import { type Finding, RETURN_MS, ToneSearch } from './search';
import { HOP_MS, ToneTracker } from './tracker';

interface CtcssOptions {
  /** The tones to report, from 60 to 260 Hz. By default, the 50 standard ones and the all-call. */
  readonly tone?: readonly number[];
  /** How far off a tone may be, even if that takes in a standard neighbour. By default it never does. */
  readonly tolerancePercent?: number;
  /** The weakest tone that opens. */
  readonly floorDb?: number;
  /** The longest fade that does not close. */
  readonly holdMs?: number;
  /** Also report any other steady tone: by its nominal frequency if it has one, or else as measured. */
  readonly others?: boolean;
  /** Takes any hiss for a receiver's, even one that has only just begun. Opens sooner then, and is fooled by faint speech more often. */
  readonly hasty?: boolean;
  /** False treats a reverse burst as the tone carrying on. */
  readonly reverseBurst?: boolean;
}

/** A short filter, since its delay adds to every response. What it lets fold back lands above 400 Hz. */
const DECIMATION: Decimation = { rate: RATE, band: { passHz: 260, stopHz: 580, stopDb: 60 }, memory: MAX_FIT_MS, inputMemory: INPUT_MEMORY };

/** The pole of a high-pass filter at 16 Hz, which removes DC. */
const DC_POLE = 0.9;

/** Longer than a 180 ms reverse burst, which would otherwise reopen the squelch. */
const BLANKING_MS = 200;

/** The end of a fade shows this much later than its start, and on the next hop. */
const RECOVERY_MS = 20;

/** How much longer the squelch waits for something that may be the same tone in a new phase, or the next one. */
const GRACE_MS = 250;

/** How often an open decoder looks for a stronger tone, in case it has locked on hum. */
const RIVAL_MS = 500;

/** A tone this close would beat with the open one, and keep seeming to return. */
const BEAT_HZ = 15;

/** Names a CTCSS tone as soon as the noise allows, then follows it until it stops, reverses or changes. */
export class CtcssDecoder extends SubAudioDecoder<CtcssEvent> {
  private readonly search: ToneSearch;
  private readonly holdMs: number;
  private readonly floorAmplitude: number;
  private tracker?: ToneTracker;
  /** Audio before this position has been accounted for. */
  private from = 0;
  private nextRivalLook = 0;
  private lastInput?: number;
  private lastOutput = 0;

  constructor(private readonly options: CtcssOptions = {}) {
    super(DECIMATION);
    this.holdMs = options.holdMs ?? CTCSS_DECODE_FIELDS.holdMs.default;
    this.floorAmplitude = dbToAmplitude(options.floorDb ?? FLOOR_FIELD.default);
    const names = new ToneNames(options.tone, options.tolerancePercent);
    this.search = new ToneSearch(this.feed, names, this.floorAmplitude ** 2, options.hasty);
  }

  protected override condition(samples: Float32Array): void {
    if (!samples.length) return;
    let input = this.lastInput ?? samples[0];
    let output = this.lastOutput;
    for (let i = 0; i < samples.length; i++) {
      // The constant keeps silence out of the denormal range.
      output = DC_POLE * output + (((1 + DC_POLE) / 2) * (samples[i] - input) + 1e-15);
      input = samples[i];
      samples[i] = output;
    }
    this.lastInput = input;
    this.lastOutput = output;
  }

  protected step(): number {
    if (this.tracker) this.follow(this.tracker);
    else this.take(this.search.look(this.from));
    if (this.tracker) return HOP_MS;
    const { pending } = this.search;
    // A strong tone is named within its first 120 ms, when every millisecond counts.
    return pending && pending.ms < 120 ? 4 : 2 * HOP_MS;
  }

  protected finish(): void {
    this.close('end');
  }

  private follow(tracker: ToneTracker): void {
    tracker.update();
    if (tracker.missingMs || this.feed.position >= this.nextRivalLook) this.review(tracker);
  }

  private review(tracker: ToneTracker): void {
    const { search, feed: { position } } = this;
    const { presence, missingMs } = tracker;
    if (this.options.reverseBurst !== false && tracker.hasReversed()) {
      this.from = presence.lastSure + BLANKING_MS - 2 * HOP_MS;
      return this.close('reverse-burst');
    }
    if (presence.doubted) {
      this.from = Math.max(this.from, presence.lastSure - HOP_MS);
      this.take(search.look(this.from));
      const overdueMs = missingMs - this.holdMs - RECOVERY_MS;
      if (this.tracker === tracker && presence.gone && overdueMs >= (search.pending || tracker.stirring ? GRACE_MS : 0)) this.close('lost');
    } else if (position >= this.nextRivalLook) {
      this.nextRivalLook = position + RIVAL_MS;
      const rival = search.lookAbove(this.from, 4 * tracker.amplitude ** 2);
      if (rival?.slot.wanted) this.take(rival);
    }
  }

  private take(found: Finding | undefined): void {
    if (!found) return;
    const { slot, hz, ms, noise } = found;
    const open = this.tracker?.slot;
    this.bandCheck.pass();
    if (open && hz >= open.lowHz && hz <= open.highHz) {
      // Until a jump of phase has outlasted any reverse burst, it may be one that noise has disguised.
      if (ms >= RETURN_MS || this.options.reverseBurst === false) this.tracker = new ToneTracker(this.feed, { ...found, slot: open }, this.floorAmplitude);
      return;
    }
    if (!slot.wanted && !this.options.others) {
      if (open && Math.abs(hz - open.hz) < BEAT_HZ) this.close('changed');
      return;
    }
    this.close('changed');
    this.tracker = new ToneTracker(this.feed, found, this.floorAmplitude);
    this.search.open = slot;
    this.from = this.feed.position - ms;
    this.report({
      type: 'ctcss', state: 'on', hz: slot.hz, measuredHz: roundTo(hz, 1), at: this.at, start: toSeconds(this.from, RATE),
      levelDb: roundTo(powerToDb(powerOf(found)), 1),
      snrDb: roundTo(powerToDb((powerOf(found) * RATE) / (4 * noise * NOISE_BANDWIDTH_HZ)), 1),
    });
  }

  private close(reason: CtcssEvent['reason']): void {
    if (this.tracker) this.report({ type: 'ctcss', state: 'off', hz: this.tracker.slot.hz, at: this.at, reason });
    this.tracker = this.search.open = undefined;
  }
}
