import { type Decoder, NO_EVENTS } from '../dsp/blocks';
import type { TimedEvent } from './event';
import { FrontEnd } from './front-end';

/** Under the most that one decoder may lead another by, since a decoder may hold back part of a block. */
const PIECE_SAMPLES = FrontEnd.MAX_LEAD - 896;

/** Events at the same instant keep their order, so that the result does not depend on how a stream was cut. */
export function inOrder<Event extends TimedEvent>(events: Event[]): Event[] {
  return events.sort((a, b) => a.at - b.at);
}

/** Several decoders on one stream, with their events in order of time. */
export class Receiver<Event extends TimedEvent> implements Decoder<Event> {
  private readonly decoders: readonly Decoder<Event>[];

  constructor(create: (frontEnd: FrontEnd) => readonly Decoder<Event>[]) {
    this.decoders = create(new FrontEnd());
  }

  push(samples: Float32Array): readonly Event[] {
    let events: Event[] | undefined;
    for (let used = 0; used < samples.length; used += PIECE_SAMPLES) {
      const piece = samples.subarray(used, used + PIECE_SAMPLES);
      for (const decoder of this.decoders) {
        const found = decoder.push(piece);
        if (found.length) events = (events ?? []).concat(found);
      }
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
