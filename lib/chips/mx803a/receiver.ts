import { amplitudeToDb } from '../../dsp/levels';
import { ToneMeter, type ToneReading } from '../../signalling/tone-meter/meter';
import { MX_REFERENCE, SENSITIVITY_MARGIN_DB } from '../core/levels';
import type { Board } from '../core/model';
import type { Band } from './registers';
import { counterFor, mx803a } from './words';

/** Section 7.1. */
const MIN_LEVEL_DB = amplitudeToDb(MX_REFERENCE) - 20 - SENSITIVITY_MARGIN_DB;

/** As long as the response times of section 7.1 allow. */
const WINDOW_MS = { high: 13, mid: 26, extended: 9 };

/** A measurement is complete when its standard error is this share of it, which keeps it inside the accuracy of 0.5%. */
const MAX_ERROR = 0.0016;

/** Table 6. */
const NOTONE_STEP_MS = 20;

interface ReceiverEvents {
  measured(word: number): void;
  notone(): void;
  /** The setting of the RX NOTONE TIMER. */
  notoneSteps(): number;
}

/** The frequency counter and the NOTONE timer, in one band. */
export class Receiver {
  private readonly meter: ToneMeter;
  private readonly periodMs: number;
  private sinceMeasuredMs = Infinity;
  private dueInMs = 0;
  private timing = false;

  constructor(private readonly board: Board, readonly band: Band, private readonly events: ReceiverEvents) {
    const { sampleRate, speed, crystalHz } = board;
    const windowMs = WINDOW_MS[band.name] / speed;
    const settings = {
      sampleRate, minHz: band.minHz * speed, maxHz: band.maxHz * speed, minLevelDb: MIN_LEVEL_DB, windowMs,
      confirmMs: windowMs / 3,
    };
    this.periodMs = 1000 * counterFor({ band: band.name, crystalHz }).periodSeconds;
    this.meter = new ToneMeter(settings, (reading) => this.follow(reading, this.meter.hopMs));
  }

  push(samples: Float32Array): void {
    this.meter.push(samples);
  }

  private follow(reading: ToneReading | undefined, hopMs: number): void {
    const { band, board, events } = this;
    this.sinceMeasuredMs += hopMs;
    this.dueInMs = Math.max(this.dueInMs, 0) - hopMs;
    if (reading?.confirmed && (reading.settled || reading.errorHz <= MAX_ERROR * reading.hz)) {
      if (this.dueInMs > 0) return;
      this.dueInMs += this.periodMs;
      this.sinceMeasuredMs = 0;
      this.timing = true;
      events.measured(mx803a.rxWord(reading.hz, { band: band.name, crystalHz: board.crystalHz }));
    } else if (this.timing) {
      // Section 5.2.6.2.4: a measurement that is under way holds the timer off.
      const graceMs = reading ? 2 * this.periodMs : 0;
      if (this.sinceMeasuredMs < (events.notoneSteps() * NOTONE_STEP_MS * band.slowness) / board.speed + graceMs) return;
      this.timing = false;
      events.notone();
    }
  }
}
