import { msToSamples } from '../dsp/blocks';

/** A decoder reports a call before it passes on the audio that held it, by up to one piece of a file. */
export const FORESIGHT_SAMPLES = msToSamples(3000);

/** An event's time is rounded to a millisecond. */
const SAME_TIME_MS = 2;

/** An event as it arrives in a message, where any field may be missing or of the wrong type. */
export type Heard = Readonly<Record<string, unknown>>;

/** False for an event that only follows up an earlier one: a squelch closing, or a call coming back after a fade. */
export function beginsCall({ state, resumed }: Heard): boolean {
  return state !== 'off' && state !== 'lost' && state !== 'end' && resumed !== true;
}

/** In Unix milliseconds, or NaN if the event does not say. */
export function timeOf({ time }: Heard): number {
  return typeof time === 'string' ? Date.parse(time) : NaN;
}

/** Whether the event was heard in the stream that began at this time. */
export function isFromStream(event: Heard, streamTime: number): boolean {
  return typeof event.at === 'number' && event.at > 0 && Math.abs(streamTime + 1000 * event.at - timeOf(event)) <= SAME_TIME_MS;
}
