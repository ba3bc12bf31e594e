import { CORE_RATE } from '../dsp/blocks';
import { roundTo } from '../dsp/levels';

/** What every event has. Times are seconds of the stream. */
export interface TimedEvent {
  readonly type: string;
  /** The last sample that had been consumed when the decision was made. */
  readonly at: number;
  /** When the signal began. */
  readonly start?: number;
}

export interface Measured {
  /** Relative to a full-scale sine. */
  readonly levelDb: number;
  /** Over the noise in 5 kHz. */
  readonly snrDb: number;
}

/** A position in a stream as an event's time. Six decimals keep it exact at the core's rate. */
export function toSeconds(samples: number, sampleRate = CORE_RATE): number {
  return roundTo(samples / sampleRate, 6);
}

/** Moves an event from the time of a decoder to that of a stream which the decoder joined late. */
export function delayed<Event extends TimedEvent>(event: Event, seconds: number): Event {
  const start = event.start === undefined ? {} : { start: roundTo(event.start + seconds, 6) };
  return { ...event, at: roundTo(event.at + seconds, 6), ...start };
}
