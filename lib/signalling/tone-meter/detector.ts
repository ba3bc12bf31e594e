import { type MeterSettings, ToneMeter, type ToneReading } from './meter';

/** What `match` gives for a tone that is not in the list. */
export const UNLISTED = -1;

export interface DetectorSettings extends MeterSettings {
  /** How long the meter may be without the tone before it counts as gone. */
  readonly dropoutMs: number;
  /** The place of a frequency in the listener's list, or UNLISTED. */
  match(hz: number): number;
  /** A tone has begun or changed or, with no place, gone. */
  onChange(place: number | undefined): void;
}

/** A tone is named once it is this many standard errors from the edge of a bandwidth. */
const SURE_ERRORS = 2.5;
const LIKELY_ERRORS = [0, -SURE_ERRORS, SURE_ERRORS];

/** With a greater error, as a share of the frequency, the likely range could reach right across a listed tone. */
const MAX_UNLISTED_ERROR = 0.004;

/** One unlisted tone has given way to another when the frequency moves by this share. */
const UNLISTED_STEP = 0.03;

/** The first place in a list whose frequency is within the tolerance. A frequency of 0 marks an unused place. */
export function firstMatch(listHz: readonly number[], hz: number, tolerancePercent: number): number {
  return listHz.findIndex((listed) => Math.abs(hz - listed) <= (listed * tolerancePercent) / 100);
}

/** Follows tones one at a time, and says as soon as it can which of a list is sounding. */
export class ToneDetector {
  /** The time of the latest reading, from the start of the stream. */
  nowMs = 0;
  /** When the meter last had the present tone or, during `onChange`, the one that has just ended. */
  lastHeardMs = 0;
  private readonly meter: ToneMeter;
  private place?: number;
  private hz = 0;
  private candidate?: { readonly place: number; readonly dueMs: number };

  constructor(private readonly settings: DetectorSettings) {
    this.meter = new ToneMeter(settings, (reading) => this.follow(reading));
  }

  push(samples: Float32Array): void {
    this.meter.push(samples);
  }

  /** Has the present tone reported afresh. */
  forget(): void {
    this.place = undefined;
  }

  private follow(reading: ToneReading | undefined): void {
    this.nowMs += this.meter.hopMs;
    const places = reading ? LIKELY_ERRORS.map((errors) => this.settings.match(reading.hz + errors * reading.errorHz)) : [];
    if (reading && this.continues(reading, places)) {
      this.keep();
    } else if (reading?.confirmed && (reading.settled || this.isSure(reading, places))) {
      this.consider(reading, places[0]);
    } else {
      this.candidate = undefined;
      // A tone that is still being measured may yet follow on without a gap.
      const graceMs = reading ? this.settings.windowMs : 0;
      if (this.place !== undefined && this.nowMs - this.lastHeardMs > this.settings.dropoutMs + graceMs) this.change(undefined);
    }
  }

  private continues({ hz, errorHz }: ToneReading, places: readonly number[]): boolean {
    if (this.place === undefined || !places.includes(this.place)) return false;
    return this.place !== UNLISTED || Math.abs(hz - this.hz) <= UNLISTED_STEP * hz + SURE_ERRORS * errorHz;
  }

  private isSure({ hz, errorHz }: ToneReading, [place, below, above]: readonly number[]): boolean {
    return place === below && place === above && (place !== UNLISTED || errorHz < MAX_UNLISTED_ERROR * hz);
  }

  private consider(reading: ToneReading, place: number): void {
    if (this.candidate?.place !== place) this.candidate = { place, dueMs: this.nowMs + this.dwellMs(reading, place) };
    if (this.nowMs < this.candidate.dueMs) return;
    this.hz = reading.hz;
    this.change(place);
    this.keep();
  }

  /** Between two tones that a window cannot separate, readings slide through every frequency on the way, listed or not. */
  private dwellMs({ hz, spanMs }: ToneReading, place: number): number {
    const sliding = this.place !== undefined && Math.abs(hz - this.hz) * this.settings.windowMs < 1000;
    return sliding ? 0.6 * spanMs : place === UNLISTED ? 0.5 * this.settings.windowMs : 0;
  }

  private keep(): void {
    this.lastHeardMs = this.nowMs;
    this.candidate = undefined;
  }

  private change(place: number | undefined): void {
    this.place = place;
    this.settings.onChange(place);
  }
}
