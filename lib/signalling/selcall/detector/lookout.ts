import { IirFilter, butterworth } from '../../../dsp/biquad';
import { History } from '../../../dsp/buffers';
import { FrontEnd } from '../../front-end';
import { type Sighting, Spotter } from './spotter';

/** Takes out DC and most of any CTCSS. */
const HIGH_PASS = butterworth('high', 180, 2);

/** Spectra for each tone length. With fewer, faint tones slip between them. */
const LOOKS_PER_TONE = 2.5;

/** A spotter, with the tones that it saw lately. */
export class Post {
  readonly hop: number;
  /** Oldest first. */
  readonly sightings: Sighting[] = [];
  private readonly spotter: Spotter;
  private next: number;

  constructor(length: number, floorAmplitude: number) {
    this.spotter = new Spotter(length, floorAmplitude);
    this.next = this.hop = Math.round(length / LOOKS_PER_TONE);
  }

  /** Looks through new audio, and forgets what was seen before `oldest`. */
  catchUp(history: History, oldest: number): void {
    const { spotter, sightings } = this;
    while (sightings.length && sightings[0].at < oldest) sightings.shift();
    for (; this.next <= history.end; this.next += this.hop) {
      const sighting = spotter.look(history.slice(this.next - spotter.analyser.length, this.next), this.next);
      if (sighting) sightings.push(sighting);
    }
  }
}

/** The part of the detector that runs all the time. Selcall and XTCSS share one when they listen to the same stream. */
export class Lookout {
  private readonly filter = new IirFilter(HIGH_PASS);
  private readonly posts = new Map<string, Post>();
  private reach = 0;
  private held?: History;

  /** Made at first use, when every detector has said how far back it reads. */
  get history(): History {
    return (this.held ??= new History(this.reach + 2 * FrontEnd.MAX_LEAD));
  }

  /** The post for tones of about `length` samples, for a detector that reads up to `reach` samples back. */
  post(length: number, floorAmplitude: number, reach: number): Post {
    this.reach = Math.max(this.reach, reach);
    const key = `${length} ${floorAmplitude}`;
    const post = this.posts.get(key) ?? new Post(length, floorAmplitude);
    this.posts.set(key, post);
    return post;
  }

  /** Takes audio that starts at `position`, except what another detector has already brought. */
  hear(samples: Float32Array, position: number): void {
    const known = this.history.end - position;
    if (known < samples.length) this.take(this.filter.process(known ? samples.subarray(known) : samples), position);
  }

  /** Adds silence after the end of the stream, up to a position. It bypasses the filter, where losing the DC would click. */
  padTo(position: number): void {
    const { end } = this.history;
    if (position > end) this.take(new Float32Array(position - end), -Infinity);
  }

  private take(samples: Float32Array, position: number): void {
    this.history.append(samples);
    for (const post of this.posts.values()) post.catchUp(this.history, position - FrontEnd.MAX_LEAD);
  }
}
