import { setImmediate } from 'node:timers/promises';
import { FORESIGHT_SAMPLES, type Heard, isFromStream, timeOf } from '../../lib/dispatch/calls';
import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';

/** Each wire takes a turn of the event loop, so this lets an IRQ come by way of a decoder and two more nodes. */
const HOLD_TURNS = 4;

/** An event whose audio has not come in this many ticks is acted on without it. */
const PATIENCE_TICKS = 3;
const MAX_WAITING = 256;

/** Times are in Unix milliseconds. */
interface Piece {
  readonly samples: Float32Array;
  readonly time: number;
  readonly streamTime: number;
  /** Called before any event is placed in it. */
  begin(): void;
  play(samples: Float32Array): void;
}

interface Waiting {
  readonly event: Heard;
  readonly time: number;
  /** How many pieces had come before it. */
  readonly after: number;
  ticks: number;
  act(): void;
}

/**
 * Puts a channel's events at their places in its audio. The two come by different wires, so when audio is played faster
 * than real time an event may arrive seconds ahead of its place or behind it.
 */
export class Timeline {
  private readonly held: Piece[] = [];
  private waiting: Waiting[] = [];
  private played = 0;
  private playedUntil = -Infinity;

  get holdsAudio(): boolean {
    return this.held.length > 0;
  }

  get isEmpty(): boolean {
    return !this.holdsAudio && !this.waiting.length;
  }

  async addAudio(piece: Piece): Promise<void> {
    const count = this.played + this.held.push(piece);
    for (let turn = 0; turn < HOLD_TURNS; turn++) await setImmediate();
    this.playUpTo(count);
  }

  /** One that does not say when it happened takes its place as it arrives. */
  addEvent(event: Heard, action: () => void, onError: (error: unknown) => void): void {
    const time = timeOf(event);
    const act = (): void => {
      try {
        action();
      } catch (error) {
        onError(error);
      }
    };
    const count = this.waiting.push({ event, time, act, after: this.played + this.held.length, ticks: 0 });
    if (Number.isNaN(time) || count > MAX_WAITING) this.catchUp();
    else this.actOnPast();
  }

  /** Plays and acts on everything that has come. */
  catchUp(): void {
    this.playUpTo(Infinity);
    for (const { act } of this.waiting.splice(0)) act();
  }

  tick(): void {
    if (this.holdsAudio) return;
    for (const each of this.waiting) each.ticks++;
    const overdue = this.waiting.findLastIndex(({ ticks }) => ticks > PATIENCE_TICKS);
    for (const { act } of this.waiting.splice(0, overdue + 1)) act();
  }

  private playUpTo(count: number): void {
    for (const piece of this.held.splice(0, Math.max(0, count - this.played))) {
      const placed = this.waiting.map((each) => ({ each, at: this.placeIn(piece, each) }));
      const { samples } = piece;
      this.waiting = placed.filter(({ at }) => at >= samples.length).map(({ each }) => each);
      piece.begin();
      let from = 0;
      for (const { each, at } of placed.filter((one) => one.at < samples.length).sort((one, other) => one.at - other.at)) {
        piece.play(samples.subarray(from, at));
        each.act();
        from = at;
      }
      piece.play(samples.subarray(from));
      this.played++;
      this.playedUntil = piece.time + (1000 * samples.length) / CORE_RATE;
      this.actOnPast();
    }
  }

  private actOnPast(): void {
    const isPast = ({ after, time }: Waiting): boolean => after <= this.played && time <= this.playedUntil;
    const past = this.waiting.filter(isPast);
    this.waiting = this.waiting.filter((each) => !isPast(each));
    for (const { act } of past) act();
  }

  private placeIn({ time, streamTime }: Piece, waiting: Waiting): number {
    const ahead = msToSamples(waiting.time - time);
    if (isFromStream(waiting.event, streamTime)) {
      waiting.ticks = 0;
      return Math.max(0, ahead);
    }
    // Its time may be by another clock, so it is believed only as far as a squelch's audio can lag behind its IRQs.
    if (waiting.after > this.played) return Infinity;
    return ahead > 0 && ahead <= FORESIGHT_SAMPLES ? ahead : 0;
  }
}
