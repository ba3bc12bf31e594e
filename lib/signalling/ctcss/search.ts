import { type Analyser, analyser, peakPosition } from '../../dsp/spectrum';
import { DCS_BAUD } from '../dcs/codes';
import { GOLAY_BITS } from '../dcs/golay';
import type { Feed } from '../sub-audio/decoder';
import { type Candidate, isBelievable } from './company';
import { type Fit, MAX_FIT_MS, MIN_FIT_MS, RADIANS_PER_HZ, RATE, energyAt, fitTone, powerOf } from './fit';
import { isMains } from './mains';
import type { Slot, ToneNames } from './naming';
import { RESOLVED_MS, standingOf } from './noise';
import { Precedents } from './precedents';
import { calmMsOf, unsteadinessOf } from './steadiness';
import { TONE_RANGE } from './tones';

/** A tone that has passed every test. */
export interface Finding extends Candidate {
  readonly slot: Slot;
}

/** A cheap look for peaks. Each is worth a fit if it has `ratio` times the mean power, as noise has once in 50 looks. */
interface Scan {
  readonly analyser: Analyser;
  readonly everyMs: number;
  readonly ratio: number;
  readonly peaks: number;
}

const SCANS: readonly Scan[] = [
  { analyser: analyser(56, 128, 0.2), everyMs: 20, ratio: 10, peaks: 1 },
  { analyser: analyser(160, 256, 0.2), everyMs: 60, ratio: 9, peaks: 1 },
  // Several peaks, so that hum cannot hide a tone.
  { analyser: analyser(512, 1024, 0.2), everyMs: 100, ratio: 9.5, peaks: 3 },
];

/** A voice or a run of data can pass for a tone in less. */
const MIN_CYCLES = 7;
const MIN_MS = 61;

/** Noise hides the waver of a voice for this long, unless it is 10 dB under the line. */
const MIN_NOISY_MS = 78;
const NOISELESS_RATIO = 3000;

/** A fit this far above the noise is followed closely until it has had time to prove itself. */
const PROMISING_RATIO = 14;
const FOLLOW_MS = 400;

/** A strong, steady line that is not wanted is left alone for this long. */
const SHUN_MS = 300;
const SHUN_RATIO = 80;
const SHUN_HZ = 1.2;

/** A tone's parts differ by 5 times the noise on average, and by a little more, the longer it is, for fading and nearby hum. */
const UNSTEADY_NOISES = 14;
const UNSTEADY_SHARE = 0.02;

/** Longer than a reverse burst. */
export const RETURN_MS = 200;

const peaks: number[] = [];

/** The standard deviation of its frequency: the Cramér-Rao bound, which a least-squares fit reaches. */
function errorOf({ ratio, ms }: Candidate): number {
  return Math.sqrt(6 / ratio) / (RADIANS_PER_HZ * ms);
}

/** Finds a tone in the feed: cheap scans often, and costly tests only where a scan finds a peak. */
export class ToneSearch {
  /** A fit that may yet prove to be a tone. */
  pending?: Fit;
  /** The tone that is open. It has proved itself, so if it comes back it need only be there. */
  open?: Slot;
  private readonly due = SCANS.map(() => 0);
  private readonly precedents = new Precedents();
  private shunned: { readonly hz: number; readonly until: number }[] = [];

  constructor(private readonly feed: Feed, private readonly names: ToneNames, private readonly floorPower: number, private readonly hasty = false) {}

  /** Looks at the feed from position `from` on. Tones that are not wanted are found too, but less often. */
  look(from: number): Finding | undefined {
    const { position } = this.feed;
    const maxMs = Math.min(MAX_FIT_MS, position - from);
    const followed = this.pending;
    this.pending = undefined;
    if (maxMs < MIN_FIT_MS) return undefined;
    let found = followed && this.examine(followed.hz, followed.ms, maxMs);
    for (let i = 0; i < SCANS.length && !found?.slot.wanted; i++) {
      if (position < this.due[i] || maxMs < 0.6 * SCANS[i].analyser.length) continue;
      this.due[i] = position + SCANS[i].everyMs;
      found = this.scan(SCANS[i], maxMs, this.floorPower) ?? found;
    }
    return found;
  }

  /** One look for a lasting tone whose amplitude squared is above `power`. */
  lookAbove(from: number, power: number): Finding | undefined {
    const scan = SCANS[SCANS.length - 1];
    const maxMs = Math.min(MAX_FIT_MS, this.feed.position - from);
    const found = maxMs < scan.analyser.length ? undefined : this.scan(scan, maxMs, power);
    this.pending = undefined;
    return found;
  }

  private scan(scan: Scan, maxMs: number, leastPower: number): Finding | undefined {
    const { length } = scan.analyser;
    let found: Finding | undefined;
    this.findPeaks(scan, leastPower);
    if (scan === SCANS[0] && peaks.length) this.precedents.addPeak(this.feed.position, peaks[0]);
    for (let i = 0; i < peaks.length && !found?.slot.wanted; i++) {
      if (!this.isSpokenFor(peaks[i], length)) found = this.examine(peaks[i], length, maxMs) ?? found;
    }
    return found;
  }

  private isSpokenFor(hz: number, length: number): boolean {
    if (this.pending && Math.abs(this.pending.hz - hz) < (0.5 * RATE) / length) return true;
    return this.shunned.some((line) => line.until > this.feed.position && Math.abs(line.hz - hz) < SHUN_HZ);
  }

  private findPeaks({ analyser: { length, size, transform, sinePower }, ratio, peaks: most }: Scan, leastPower: number): void {
    const { samples, end } = this.feed;
    const { power } = transform(samples.subarray(end - length, end));
    const binHz = RATE / size;
    const first = Math.floor(TONE_RANGE.min / binHz);
    const last = Math.ceil(TONE_RANGE.max / binHz);
    const lobe = Math.round(size / length);
    peaks.length = 0;
    while (peaks.length < most) {
      let sum = 0;
      let top = 0;
      let best = 0;
      for (let bin = first; bin <= last; bin++) {
        const here = power[bin];
        sum += here;
        if (here > top && here >= power[bin - 1] && here >= power[bin + 1]) {
          top = here;
          best = bin;
        }
      }
      if (!best || top < 0.5 * leastPower * sinePower) return;
      for (let bin = Math.max(first, best - lobe); bin <= Math.min(last, best + lobe); bin++) sum -= power[bin];
      if (top * (last - first - 2 * lobe) < ratio * sum) return;
      peaks.push(peakPosition(power, best) * binHz);
      power.fill(0, best - lobe, best + lobe + 1);
    }
  }

  private examine(roughHz: number, roughMs: number, maxMs: number): Finding | undefined {
    const fit = fitTone(this.feed, roughHz, roughMs, maxMs);
    const calmMs = fit.ms < FOLLOW_MS ? calmMsOf(fit) : fit.ms;
    return this.judge(fit, maxMs) ?? (calmMs < fit.ms ? this.judge(fitTone(this.feed, fit.hz, calmMs, calmMs), calmMs) : undefined);
  }

  private judge(fit: Fit, maxMs: number): Finding | undefined {
    const { feed } = this;
    if (!(powerOf(fit) >= this.floorPower && fit.hz > 0.9 * TONE_RANGE.min && fit.hz < 1.05 * TONE_RANGE.max)) return undefined;
    const unsteadiness = unsteadinessOf(fit);
    if (unsteadiness > UNSTEADY_SHARE + UNSTEADY_NOISES / PROMISING_RATIO / 2) return undefined;
    const { noise, near, ratio, certain } = standingOf(feed, fit);
    if (ratio < PROMISING_RATIO || unsteadiness > UNSTEADY_SHARE * Math.max(1, fit.ms / 300) + UNSTEADY_NOISES / ratio) return undefined;
    const tone: Candidate = { hz: fit.hz, ms: fit.ms, re: fit.re, im: fit.im, noise, near, ratio, certain, unsteadiness };
    const { open } = this;
    if (open && certain && fit.ms >= RETURN_MS && fit.hz >= open.lowHz && fit.hz <= open.highHz) return { ...tone, slot: open };
    const slot = certain && fit.ms >= this.shortestMs(tone) ? this.name(tone, maxMs) : undefined;
    const believed = slot !== undefined && this.outdoesPrecedents(tone, slot) && isBelievable(feed, tone, this.hasty);
    if (slot && ratio > SHUN_RATIO && (believed ? !slot.wanted : fit.ms >= FOLLOW_MS)) {
      this.shunned = [...this.shunned.filter(({ until }) => until > feed.position), { hz: fit.hz, until: feed.position + SHUN_MS }];
    }
    if (believed && slot.named) this.precedents.addTone(fit.hz);
    else if (certain) this.precedents.addLine(feed.position, fit);
    if (believed) return { ...tone, slot };
    if (fit.ms < FOLLOW_MS && (!this.pending || powerOf(fit) * fit.ms > powerOf(this.pending) * this.pending.ms)) this.pending = fit;
    return undefined;
  }

  private shortestMs({ hz, ms, ratio, unsteadiness }: Candidate): number {
    // What was there when the stream began may have been there for ever, so it waits until hum's harmonics would show.
    if (this.feed.position - ms < MIN_FIT_MS && isMains(hz, 0.005 * hz)) return RESOLVED_MS;
    // Some DCS words are mostly alternating bits, and only a whole word shows that they are no tone.
    if (Math.abs(hz - DCS_BAUD / 2) < 3.5 && unsteadiness > 0.005) return (GOLAY_BITS * RATE) / DCS_BAUD;
    return Math.max(ratio < NOISELESS_RATIO ? MIN_NOISY_MS : MIN_MS, (MIN_CYCLES * RATE) / hz);
  }

  private outdoesPrecedents(tone: Candidate, slot: Slot): boolean {
    return this.precedents.allow(this.feed.position, tone, this.names.isOffTune(slot, tone.hz, errorOf(tone)));
  }

  private name(tone: Candidate, maxMs: number): Slot | undefined {
    const { hz, ms, noise } = tone;
    const errorHz = errorOf(tone);
    const energy = (at: number): number => energyAt(this.feed, at, Math.min(maxMs, Math.round(1.5 * ms)));
    const slot = this.names.name(hz, errorHz, (rival) => Math.sqrt((energy(hz) - energy(rival)) / noise));
    // Voices and notes fall anywhere, so what is off tune has to last longer.
    return slot && ms < FOLLOW_MS && this.names.isOffTune(slot, hz, errorHz) ? undefined : slot;
  }
}
