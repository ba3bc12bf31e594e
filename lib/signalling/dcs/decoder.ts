import { msToSamples } from '../../dsp/blocks';
import { NOISE_BANDWIDTH_HZ, amplitudeToDb, dbToAmplitude, powerToDb, roundTo } from '../../dsp/levels';
import { FLOOR_FIELD } from '../common-fields';
import { toSeconds } from '../event';
import { type Decimation, SubAudioDecoder } from '../sub-audio/decoder';
import { SAMPLES_PER_BIT } from './bits';
import { DCS_BAUD, type DcsPattern } from './codes';
import type { DcsEvent } from './event';
import { DCS_DECODE_FIELDS } from './fields';
import { TICK_BITS } from './repetition';
import { CodeSearch, type Finding, MAX_SPAN_BITS } from './search';
import { CodeTracker } from './tracker';

interface DcsOptions {
  /** The words to report, all of one length. By default, any code. */
  readonly code?: DcsPattern | readonly DcsPattern[];
  /** How many bits of a chosen word may be wrong, from 0 to 3. */
  readonly maxBitErrors?: number;
  /** The weakest signal that opens, by its peak. */
  readonly floorDb?: number;
  /** The longest fade that does not close. */
  readonly holdMs?: number;
  /** False ignores the turn-off tone, so that the code is simply lost. */
  readonly turnOff?: boolean;
}

const RATE = DCS_BAUD * SAMPLES_PER_BIT;

/** Keeps the turn-off tone, and nothing of the voice band. */
const DECIMATION: Decimation = {
  rate: RATE, band: { passHz: 110, stopHz: 320, stopDb: 55 }, memory: (MAX_SPAN_BITS + 8) * SAMPLES_PER_BIT, inputMemory: 0,
};

/** The end of a fade shows this much later than its start. */
const RECOVERY_MS = 30;

/** How much longer the squelch waits for a signal that may be the same word at a new timing, or the next one. */
const GRACE_MS = 300;

/** How often an open decoder checks that the word is still the same. */
const RECHECK_TICKS = 16;

/** Names a DCS code as soon as the noise allows, then follows it until it stops, turns off or changes. */
export class DcsDecoder extends SubAudioDecoder<DcsEvent> {
  private readonly search: CodeSearch;
  private readonly holdSamples: number;
  private readonly floorAmplitude: number;
  private tracker?: CodeTracker;
  /** Audio before this position has been accounted for. */
  private from = 0;

  constructor(private readonly options: DcsOptions = {}) {
    super(DECIMATION);
    const { code, maxBitErrors = DCS_DECODE_FIELDS.maxBitErrors.default, holdMs = DCS_DECODE_FIELDS.holdMs.default } = options;
    this.holdSamples = msToSamples(holdMs + RECOVERY_MS, RATE);
    this.floorAmplitude = dbToAmplitude(options.floorDb ?? FLOOR_FIELD.default);
    this.search = new CodeSearch(this.feed, code && [code].flat(), maxBitErrors, this.floorAmplitude);
  }

  protected step(): number {
    const { samples, end, position } = this.feed;
    // Extending the first sample backwards keeps DC from starting with a step.
    if (position === 1) samples.fill(samples[end - 1], 0, end);
    this.search.repetition.update();
    if (this.tracker) this.follow(this.tracker);
    else this.take(this.search.look(this.from));
    return TICK_BITS * SAMPLES_PER_BIT;
  }

  protected finish(): void {
    this.close('end');
  }

  private follow(tracker: CodeTracker): void {
    const { search, feed: { position } } = this;
    const { presence } = tracker;
    tracker.update();
    if (this.options.turnOff !== false && tracker.hasTurnedOff()) {
      this.from = position;
      return this.close('turn-off');
    }
    if (search.repetition.ticks % RECHECK_TICKS === 0) this.take(search.lookBeyond(this.from, tracker.pattern));
    if (this.tracker !== tracker || !presence.doubted) return;
    this.from = Math.max(this.from, presence.lastSure);
    this.take(search.look(this.from));
    const overdue = position - presence.lastSure - this.holdSamples;
    if (this.tracker === tracker && presence.gone && overdue >= (tracker.stirring ? msToSamples(GRACE_MS, RATE) : 0)) this.close('lost');
  }

  private take(found: Finding | undefined): void {
    if (!found) return;
    const { pattern, amplitude, spanBits } = found;
    this.bandCheck.pass();
    const same = pattern?.code === this.tracker?.pattern.code;
    if (!same) this.close('changed');
    if (!pattern) return;
    this.tracker = new CodeTracker(this.feed, pattern, found, this.floorAmplitude);
    this.from = this.feed.position - spanBits * SAMPLES_PER_BIT;
    if (same) return;
    this.report({
      type: 'dcs', state: 'on', code: pattern.code, invertedCode: pattern.invertedCode, at: this.at, start: toSeconds(this.from, RATE),
      levelDb: roundTo(amplitudeToDb(amplitude), 1),
      snrDb: roundTo(powerToDb((amplitude ** 2 * DCS_BAUD) / (2 * NOISE_BANDWIDTH_HZ * (this.tracker.misfit + 1e-6 * amplitude ** 2))), 1),
    });
  }

  private close(reason: DcsEvent['reason']): void {
    if (!this.tracker) return;
    const { code, invertedCode } = this.tracker.pattern;
    this.report({ type: 'dcs', state: 'off', code, invertedCode, at: this.at, reason });
    this.tracker = undefined;
  }
}
