// The channels of a recording, called tracks here to tell them from radio channels, are decoded apart.
import { CORE_RATE, type Decoder } from '../dsp/blocks';
import { History } from '../dsp/buffers';
import { delayed } from '../signalling/event';
import { type SignalEvent, describeEvent } from '../signalling/events';
import { inOrder } from '../signalling/receiver';

/** `track` counts from 1, and is given only where there are several. */
export type TrackEvent = SignalEvent & { readonly track?: number };

/** A track that stops being a copy of the first is decoded from this far back, which covers a page under way. */
const CATCH_UP_SECONDS = 12;
const MAX_PIECE_SECONDS = 2;

/** How far apart two tracks may put the start of one call. */
const SAME_START_SECONDS = 0.3;
/** A tone is recognised, and missed, later on the weaker track. */
const SAME_CHANGE_SECONDS = 1;
const SAME_TONE_SHARE = 0.005;
const REMEMBERED_SECONDS = 10;

function isSame(a: SignalEvent, b: SignalEvent): boolean {
  const near = (x: number, y: number): boolean => Math.abs(x - y) <= SAME_TONE_SHARE * x;
  const together = 'state' in a ? Math.abs(a.at - b.at) <= SAME_CHANGE_SECONDS : Math.abs(a.start - (b.start ?? b.at)) <= SAME_START_SECONDS;
  if (!together || a.type !== b.type) return false;
  if (a.type === 'two-tone' && b.type === 'two-tone') return near(a.a, b.a) && near(a.b, b.b);
  if (a.type === 'long-tone' && b.type === 'long-tone') return near(a.hz, b.hz);
  return describeEvent(a) === describeEvent(b);
}

/** The decoding of one track. Times are seconds of the file. */
interface Lane {
  readonly decoder: Decoder<SignalEvent>;
  /** Of the decoder's first sample. */
  readonly origin: number;
  /** Up to here the track was a copy of the first, which has reported everything. */
  readonly since: number;
}

/** Decodes each track, and reports once what several of them hear. A track that is a copy of the first is not decoded. */
export class TrackReceiver {
  private readonly lanes: (Lane | undefined)[];
  private readonly history = new History((CATCH_UP_SECONDS + MAX_PIECE_SECONDS) * CORE_RATE);
  /** Each event stands for at most one on each other track, so real repeats survive. */
  private reported: { readonly event: SignalEvent; readonly tracks: Set<number> }[] = [];
  private several = false;

  constructor(private readonly createDecoder: () => Decoder<SignalEvent>) {
    this.lanes = [{ decoder: createDecoder(), origin: 0, since: -Infinity }];
  }

  /** Takes up to two seconds of each track, at the core's rate. */
  push(tracks: readonly Float32Array[]): TrackEvent[] {
    const [first] = tracks;
    const position = this.history.end;
    this.several ||= tracks.length > 1;
    this.history.append(first);
    return this.merge(Array.from({ length: Math.max(tracks.length, this.lanes.length) }, (_, track) => {
      const samples = tracks[track] ?? first;
      const lane = this.lanes[track];
      if (lane) return lane.decoder.push(samples).map((event) => delayed(event, lane.origin));
      let same = 0;
      while (same < samples.length && samples[same] === first[same]) same++;
      return same === samples.length ? [] : this.openLane(track, position + same, samples.subarray(same));
    }));
  }

  end(): TrackEvent[] {
    return this.merge(Array.from(this.lanes, (lane) => lane?.decoder.end().map((event) => delayed(event, lane.origin)) ?? []));
  }

  /** `samples` start at `position`, where the track first differs. */
  private openLane(track: number, position: number, samples: Float32Array): SignalEvent[] {
    const from = Math.max(0, position - CATCH_UP_SECONDS * CORE_RATE);
    const { decoder, origin } = (this.lanes[track] = { decoder: this.createDecoder(), origin: from / CORE_RATE, since: position / CORE_RATE });
    return [...decoder.push(this.history.slice(from, position)), ...decoder.push(samples)].map((event) => delayed(event, origin));
  }

  private merge(byTrack: readonly (readonly SignalEvent[])[]): TrackEvent[] {
    if (!this.several) return [...byTrack[0]];
    return inOrder(byTrack.flatMap((events, track) => events.map((event) => ({ ...event, track: track + 1 })))).filter((event) => {
      this.reported = this.reported.filter((earlier) => earlier.event.at > event.at - REMEMBERED_SECONDS);
      const track = event.track - 1;
      const twin = this.reported.find((earlier) => !earlier.tracks.has(track) && isSame(earlier.event, event));
      twin?.tracks.add(track);
      if (twin || event.at <= (this.lanes[track]?.since ?? 0)) return false;
      this.reported.push({ event, tracks: new Set([track]) });
      return true;
    });
  }
}
