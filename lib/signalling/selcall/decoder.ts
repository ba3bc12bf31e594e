import { CORE_RATE, type Decoder, NO_EVENTS } from '../../dsp/blocks';
import { amplitudeToDb, powerToDb, roundTo } from '../../dsp/levels';
import { toSeconds } from '../event';
import type { FrontEnd } from '../front-end';
import { readTones } from './code';
import { type HeardSequence, SequenceDetector } from './detector';
import type { SelcallEvent } from './event';
import { type SelcallDecodeSettings, checkDecodeSettings, chosenSets } from './fields';

function eventOf({ set, tones, at, start, toneLength, offset, amplitude, snr, preamble }: HeardSequence): SelcallEvent {
  return {
    type: 'selcall',
    at: toSeconds(at),
    start: roundTo(Math.max(0, start) / CORE_RATE, 3),
    toneSet: set.name,
    tones,
    ...readTones(tones),
    ...(preamble === undefined ? {} : { preamble }),
    toneMs: Math.round((1000 * toneLength) / CORE_RATE),
    offsetPercent: roundTo(100 * offset, 1),
    levelDb: roundTo(amplitudeToDb(amplitude), 1),
    snrDb: roundTo(powerToDb(snr), 1),
  };
}

const eventsOf = (heard: readonly HeardSequence[]): readonly SelcallEvent[] => (heard.length ? heard.map(eventOf) : NO_EVENTS);

export class SelcallDecoder implements Decoder<SelcallEvent> {
  private readonly detector: SequenceDetector;

  constructor(settings: SelcallDecodeSettings, frontEnd?: FrontEnd) {
    checkDecodeSettings(settings);
    const { minDigits, maxDigits, floorDb } = settings;
    this.detector = new SequenceDetector({ sets: chosenSets(settings), minTones: minDigits, maxTones: maxDigits, floorDb }, frontEnd);
  }

  push(samples: Float32Array): readonly SelcallEvent[] {
    return eventsOf(this.detector.push(samples));
  }

  end(): readonly SelcallEvent[] {
    return eventsOf(this.detector.end());
  }

  markLost(count: number): void {
    this.detector.markLost(count);
  }
}
