// Finds sequences of tones. A cheap spotter (watcher.ts) runs all the time. When it has seen a few tones in a row, the
// audio around them is searched for the likeliest whole sequence (chain.ts), which must then satisfy judge.ts.
import { IirFilter, butterworth } from '../../../dsp/biquad';
import { type Decoder, NO_EVENTS, msToSamples } from '../../../dsp/blocks';
import { History } from '../../../dsp/buffers';
import { dbToAmplitude } from '../../../dsp/levels';
import type { ToneSet } from '../tone-sets';
import type { Sequence } from './judge';
import { preambleOf } from './preamble';
import { Watcher } from './watcher';

export interface DetectorOptions {
  readonly sets: readonly ToneSet[];
  readonly minTones: number;
  /** A longer sequence is ignored, never trimmed. */
  readonly maxTones: number;
  readonly floorDb: number;
}

export interface HeardSequence extends Sequence {
  /** The samples consumed when it was recognised. */
  readonly at: number;
  readonly preamble?: string;
}

/** Takes out DC and most of any CTCSS. */
const HIGH_PASS = butterworth('high', 180, 2);

/** Sets share a spotter when their tone lengths are within this ratio. */
const SHARED_SPOTTER_RATIO = 1.5;

/** Beyond the call itself, the audio held covers its flanks, and a first tone stretched this long. */
const FLANK_TONES = 12;
const MAX_STRETCH_MS = 2000;

/** A hole shorter than this cannot hide a tone. */
const HARMLESS_LOSS_MS = 20;

function byToneLength(sets: readonly ToneSet[]): ToneSet[][] {
  if (!sets.length) return [];
  const shortest = Math.min(...sets.map(({ toneMs }) => toneMs));
  const isSimilar = ({ toneMs }: ToneSet): boolean => toneMs <= SHARED_SPOTTER_RATIO * shortest;
  return [sets.filter(isSimilar), ...byToneLength(sets.filter((set) => !isSimilar(set)))];
}

export class SequenceDetector implements Decoder<HeardSequence> {
  private readonly filter = new IirFilter(HIGH_PASS);
  private readonly history: History;
  private readonly watchers: readonly Watcher[];
  private readonly floorAmplitude: number;
  private reportedUntil = -Infinity;
  private losses: { from: number; to: number }[] = [];

  constructor(private readonly options: DetectorOptions) {
    const { sets, minTones, maxTones, floorDb } = options;
    const longestMs = Math.max(...sets.map(({ toneMs }) => toneMs));
    this.floorAmplitude = dbToAmplitude(floorDb);
    this.history = new History(msToSamples((maxTones + FLANK_TONES) * longestMs + MAX_STRETCH_MS));
    this.watchers = byToneLength(sets).map((similar) => new Watcher(similar, minTones, this.floorAmplitude));
  }

  /** Whether a sequence may be about to be reported. */
  get pending(): boolean {
    return this.watchers.some(({ pending }) => pending);
  }

  push(samples: Float32Array): readonly HeardSequence[] {
    return this.advance(this.filter.process(samples), Infinity);
  }

  end(): readonly HeardSequence[] {
    return this.advance(new Float32Array(Math.max(...this.watchers.map(({ flushLength }) => flushLength))), this.history.end);
  }

  markLost(count: number): void {
    const { end, capacity } = this.history;
    this.losses = this.losses.filter(({ to }) => to > end - capacity);
    if (count > msToSamples(HARMLESS_LOSS_MS)) this.losses.push({ from: end, to: end + count });
  }

  /** `streamEnd` keeps the silence that flushes the detector out of the time of its decisions. */
  private advance(samples: Float32Array, streamEnd: number): readonly HeardSequence[] {
    const { history, watchers } = this;
    let heard: readonly HeardSequence[] = NO_EVENTS;
    for (let used = 0; used < samples.length;) {
      let due = watchers[0];
      for (const watcher of watchers) if (watcher.next < due.next) due = watcher;
      const count = Math.min(due.next - history.end, samples.length - used);
      history.append(count === samples.length ? samples : samples.subarray(used, used + count));
      used += count;
      for (const watcher of watchers) {
        if (watcher.next !== history.end) continue;
        for (const sequence of watcher.look(history) ?? NO_EVENTS) {
          if (this.isNews(sequence)) heard = [...heard, { ...sequence, at: Math.min(history.end, streamEnd), preamble: preambleOf(sequence, history) }];
        }
      }
    }
    return heard;
  }

  private isNews({ start, end, toneLength, tones, amplitude }: Sequence): boolean {
    if (start + toneLength < this.reportedUntil) return false;
    this.reportedUntil = end;
    return tones.length <= this.options.maxTones && amplitude >= this.floorAmplitude
      && !this.losses.some(({ from, to }) => from < end + toneLength && to > start - toneLength);
  }
}
