import { CORE_RATE } from '../../lib/dsp/blocks';
import { type TimedEvent, delayed } from '../../lib/signalling/event';
import type { AudioOutput, Passage } from '../../lib/signalling/squelch';

/** An audio output that costs nothing while no wire leaves it. Deploying can add one without restarting the node. */
export class WhileWired<Event extends TimedEvent> implements AudioOutput<Event> {
  private output?: AudioOutput<Event>;
  /** The samples that went by before it was wired, and the last event among them. */
  private skipped = 0;
  private lastEvent?: Event;

  constructor(private readonly waiting: AudioOutput<Event>, private readonly isWired: () => boolean) {}

  push(samples: Float32Array, events: readonly Event[]): readonly Passage[] {
    if (this.output) return this.placed(this.output.push(samples, this.timed(events)));
    if (this.isWired()) {
      this.output = this.waiting;
      return this.push(samples, this.lastEvent ? [this.lastEvent, ...events] : events);
    }
    this.skipped += samples.length;
    this.lastEvent = events.at(-1) ?? this.lastEvent;
    return [];
  }

  end(events: readonly Event[]): readonly Passage[] {
    return this.placed(this.output?.end(this.timed(events)) ?? []);
  }

  private timed(events: readonly Event[]): readonly Event[] {
    return this.skipped ? events.map((event) => delayed(event, -this.skipped / CORE_RATE)) : events;
  }

  private placed(passages: readonly Passage[]): readonly Passage[] {
    return this.skipped ? passages.map((passage) => ({ ...passage, position: passage.position + this.skipped })) : passages;
  }
}
