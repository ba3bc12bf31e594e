import { type Decoder, NO_EVENTS } from '../dsp/blocks';
import type { TimedEvent } from './event';

/** Events at the same instant keep their order, so that the result does not depend on how a stream was cut. */
export function inOrder<Event extends TimedEvent>(events: Event[]): Event[] {
  return events.sort((a, b) => a.at - b.at);
}

/** Several decoders on one stream, with their events in order of time. */
export class Receiver<Event extends TimedEvent> implements Decoder<Event> {
  constructor(private readonly decoders: readonly Decoder<Event>[]) {}

  push(samples: Float32Array): readonly Event[] {
    let events: Event[] | undefined;
    for (const decoder of this.decoders) {
      const found = decoder.push(samples);
      if (found.length) events = (events ?? []).concat(found);
    }
    return events ? inOrder(events) : NO_EVENTS;
  }

  end(): readonly Event[] {
    return inOrder(this.decoders.flatMap((decoder) => decoder.end()));
  }

  markLost(count: number): void {
    for (const decoder of this.decoders) decoder.markLost?.(count);
  }
}
