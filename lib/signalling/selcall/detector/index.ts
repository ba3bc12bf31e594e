// Finds sequences of tones. A cheap spotter runs all the time (lookout.ts). When it has seen a few tones in a row
// (watcher.ts), the audio around them is searched for the likeliest whole sequence (chain.ts), which must satisfy judge.ts.
import { type Decoder, NO_EVENTS, msToSamples } from '../../../dsp/blocks';
import { dbToAmplitude } from '../../../dsp/levels';
import { FrontEnd } from '../../front-end';
import type { ToneSet } from '../tone-sets';
import { TIMING } from './geometry';
import { Lookout } from './lookout';
import type { Wanted } from './notes';
import { preambleOf } from './preamble';
import { type Found, Watcher } from './watcher';

interface DetectorOptions extends Wanted {
  readonly sets: readonly ToneSet[];
  /** A longer sequence is ignored, never trimmed. */
  readonly maxTones: number;
  readonly floorDb: number;
}

/** Its `at` is the samples consumed when it was recognised. */
export type HeardSequence = Found & { readonly preamble?: string };

/** Spotters come in these lengths, so that sets can share one. Each serves tones from its own length, less a seventh. */
const SPOTTER_MS = [140, 70, 35, 20];

/** The audio held covers a call's flanks and either the slowest, longest call, or a usual one with its first tone stretched. */
const FLANK_TONES = 10;
const MAX_STRETCH_MS = 2000;

/** A hole shorter than this cannot hide a tone. */
const HARMLESS_LOSS_MS = 20;

function spotterMs({ toneMs }: ToneSet): number {
  return SPOTTER_MS.find((ms) => toneMs >= (6 / 7) * ms) ?? toneMs;
}

export class SequenceDetector implements Decoder<HeardSequence> {
  private readonly lookout: Lookout;
  private readonly watchers: readonly Watcher[];
  private readonly floorAmplitude: number;
  private readonly reach: number;
  private readonly found: Found[] = [];
  private position = 0;
  private reportedUntil = -Infinity;
  private losses: { from: number; to: number }[] = [];

  constructor(private readonly options: DetectorOptions, frontEnd = new FrontEnd()) {
    const { sets, maxTones, floorDb } = options;
    this.floorAmplitude = dbToAmplitude(floorDb);
    const toneMs = Math.max(...sets.map((set) => set.toneMs));
    this.reach = msToSamples(FLANK_TONES * toneMs + Math.max(maxTones * TIMING.longest * toneMs, (options.minTones + 5) * toneMs + MAX_STRETCH_MS));
    this.lookout = frontEnd.stage('lookout', () => new Lookout());
    this.watchers = [...new Set(sets.map(spotterMs))].map((ms) => {
      const post = this.lookout.post(msToSamples(ms), this.floorAmplitude, this.reach);
      return new Watcher(sets.filter((set) => spotterMs(set) === ms), options, post, this.reach);
    });
  }

  /** Whether a sequence may be about to be reported. */
  get pending(): boolean {
    return this.watchers.some(({ pending }) => pending);
  }

  push(samples: Float32Array): readonly HeardSequence[] {
    let heard: readonly HeardSequence[] = NO_EVENTS;
    for (let used = 0; used < samples.length; used += FrontEnd.MAX_LEAD) {
      const piece = samples.length > FrontEnd.MAX_LEAD ? samples.subarray(used, used + FrontEnd.MAX_LEAD) : samples;
      this.lookout.hear(piece, this.position);
      const news = this.advanceTo(this.position + piece.length);
      if (news.length) heard = [...heard, ...news];
    }
    return heard;
  }

  end(): readonly HeardSequence[] {
    const at = this.position;
    const flushed = at + Math.max(...this.watchers.map(({ flushLength }) => flushLength));
    const heard: HeardSequence[] = [];
    while (this.position < flushed) {
      const next = Math.min(flushed, this.position + FrontEnd.MAX_LEAD);
      this.lookout.padTo(next);
      heard.push(...this.advanceTo(next).map((sequence) => ({ ...sequence, at })));
    }
    return heard;
  }

  markLost(count: number): void {
    this.losses = this.losses.filter(({ to }) => to > this.position - this.reach);
    if (count > msToSamples(HARMLESS_LOSS_MS)) this.losses.push({ from: this.position, to: this.position + count });
  }

  private advanceTo(position: number): readonly HeardSequence[] {
    const { found, lookout: { history } } = this;
    this.position = position;
    for (const watcher of this.watchers) watcher.advance(history, position, found);
    if (!found.length) return NO_EVENTS;
    return found.splice(0).sort((a, b) => a.at - b.at).filter((sequence) => this.isNews(sequence))
      .map((sequence) => ({ ...sequence, preamble: preambleOf(sequence, history, sequence.at - this.reach) }));
  }

  private isNews({ start, end, toneLength, tones, amplitude }: Found): boolean {
    if (start + toneLength < this.reportedUntil) return false;
    this.reportedUntil = end;
    return tones.length <= this.options.maxTones && amplitude >= this.floorAmplitude
      && !this.losses.some(({ from, to }) => from < end + toneLength && to > start - toneLength);
  }
}
