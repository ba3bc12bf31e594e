import { type DetectorSettings, ToneDetector } from '../../signalling/tone-meter/detector';
import type { Board } from './model';

export type ToneListener = Pick<DetectorSettings, 'match' | 'onChange'>;

/** A detector whose band and times, given for the datasheet's crystal, follow the board's. */
export function toneDetector(
  { sampleRate, speed }: Board,
  { minHz, maxHz, windowMs, confirmMs, dropoutMs, ...rest }: Omit<DetectorSettings, 'sampleRate' | keyof ToneListener>,
  listener: ToneListener,
): ToneDetector {
  return new ToneDetector({
    ...rest, sampleRate, minHz: minHz * speed, maxHz: maxHz * speed,
    windowMs: windowMs / speed, confirmMs: confirmMs / speed, dropoutMs: dropoutMs / speed, ...listener,
  });
}
