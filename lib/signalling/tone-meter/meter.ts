// Measures whichever single tone is present, within a few milliseconds of its start. A short window finds the tone. While
// each new window agrees with the last, the measurement spans them all, so it sharpens for as long as the tone lasts.
import { IirFilter, butterworth } from '../../dsp/biquad';
import { type Processor, msToSamples } from '../../dsp/blocks';
import { Blocker, History } from '../../dsp/buffers';
import { amplitudeToDb, dbToAmplitude } from '../../dsp/levels';
import { Resampler } from '../../dsp/resampler';
import { fitSine } from '../../dsp/sine-fit';
import { clamp } from '../../dsp/statistics';
import { type Glance, Glancer } from './glance';

export interface MeterSettings {
  readonly sampleRate: number;
  readonly minHz: number;
  readonly maxHz: number;
  readonly minLevelDb: number;
  /** Longer hears weaker tones, and answers later. */
  readonly windowMs: number;
  /** How long a tone must then hold its frequency. A window that straddles two tones sweeps from one to the other. */
  readonly confirmMs: number;
  /** Answers sooner in noise, and is fooled by it more often. */
  readonly hasty?: boolean;
  /** The same, but only in the first moments of a signal, before its noise is known. */
  readonly hastyAtFirst?: boolean;
}

export interface ToneReading {
  readonly hz: number;
  /** The standard error that noise gives `hz`. */
  readonly errorHz: number;
  /** How much audio was measured. */
  readonly spanMs: number;
  /** False while it might still be noise, a voice or a change of tone. */
  readonly confirmed: boolean;
  /** The measurement will get no sharper. */
  readonly settled: boolean;
}

const HOPS_PER_WINDOW = 9;
const MAX_SPAN_WINDOWS = 5;

/** A tone at the very edge of the band may be off frequency by the widest of bandwidths. */
const BAND_MARGIN = 1.045;

/** Evidence is minus the logarithm of the chance that noise alone would look as strong. */
const EVIDENCE_TO_FOLLOW = 8;
const EVIDENCE_TO_CONFIRM = 19;
const HASTY_EVIDENCE = 15.5;

/** Noise reaches this at about one start in 500. */
const FIRST_EVIDENCE = 13.5;

/** A window agrees with the tone so far within this many standard errors, plus this share of its frequency. */
const AGREE_ERRORS = 3.5;
const AGREE_SHARE = 0.003;

/** The noise of this many past windows is remembered, since one window of a narrow band has too few bins to judge it by. */
const REMEMBERED_WINDOWS = 9;

interface Run {
  omega: number;
  hops: number;
  noiseSum: number;
}

/** Keeps the band, at the lowest rate that holds it. The filters are gentle, because a steep one answers late. */
function frontEnd({ sampleRate, minHz, maxHz }: MeterSettings): { rate: number; stages: Processor[] } {
  const rate = clamp(1000 * Math.ceil((2.6 * maxHz) / 1000), 4000, sampleRate);
  const band = { passHz: maxHz, stopHz: rate - maxHz, stopDb: 60 };
  const stages = rate < sampleRate ? [new Resampler(sampleRate, rate, band)] : [];
  const lowPass = 4 * maxHz < rate ? butterworth('low', 1.1 * maxHz, 8, rate) : [];
  return { rate, stages: [...stages, new IirFilter([...butterworth('high', 0.6 * minHz, minHz < 100 ? 2 : 4, rate), ...lowPass])] };
}

export class ToneMeter {
  /** The time between readings. */
  readonly hopMs: number;
  private readonly rate: number;
  private readonly stages: readonly Processor[];
  private readonly window: number;
  private readonly hop: number;
  private readonly blocker: Blocker;
  private readonly history: History;
  private readonly glancer: Glancer;
  private readonly pastNoise = new Float64Array(REMEMBERED_WINDOWS);
  private usualNoise = 0;
  private hops = 0;
  private run?: Run;

  /** `onReading` is called for every hop, with nothing when there is no tone. */
  constructor(private readonly settings: MeterSettings, onReading: (reading: ToneReading | undefined) => void) {
    ({ rate: this.rate, stages: this.stages } = frontEnd(settings));
    this.window = msToSamples(settings.windowMs, this.rate);
    this.hop = Math.round(this.window / HOPS_PER_WINDOW);
    this.hopMs = (1000 * this.hop) / this.rate;
    this.history = new History(MAX_SPAN_WINDOWS * this.window);
    this.glancer = new Glancer(this.window, this.toOmega(settings.minHz), this.toOmega(settings.maxHz));
    this.blocker = new Blocker(this.hop, (block) => {
      this.history.append(block);
      onReading(this.measure());
    });
  }

  push(samples: Float32Array): void {
    for (const stage of this.stages) samples = stage.process(samples);
    this.blocker.push(samples);
  }

  private measure(): ToneReading | undefined {
    const recent = this.latest(this.window);
    const glance = this.isSilent(recent) ? undefined : this.glancer.look(recent);
    if (++this.hops % HOPS_PER_WINDOW === 0) this.remember(glance?.bandNoise ?? 0);
    if (!glance || !this.isTone(glance)) return (this.run = undefined);

    const { omega, energy } = glance.fit;
    const slack = AGREE_ERRORS * errorOf(energy / glance.noise, this.window) + AGREE_SHARE * omega;
    if (!this.run || Math.abs(omega - this.run.omega) > slack) this.run = { omega, hops: 0, noiseSum: 0 };
    return this.extend(this.run, glance);
  }

  private extend(run: Run, glance: Glance): ToneReading {
    const heldFor = run.hops++ * this.hop;
    run.noiseSum += glance.noise;
    // The oldest part of the first window may hold the tone before, so the span grows more slowly than the run.
    const span = clamp(Math.round(0.8 * this.window) + heldFor, this.window, this.history.capacity);
    const fit = span > this.window ? fitSine(this.latest(span), run.omega) : glance.fit;
    run.omega = fit.omega;
    const noise = run.noiseSum / run.hops;
    const levelDb = amplitudeToDb(Math.hypot(glance.fit.even, glance.fit.odd));
    return {
      hz: this.toHz(fit.omega),
      errorHz: this.toHz(errorOf(fit.energy / noise, span)),
      spanMs: (1000 * span) / this.rate,
      confirmed: heldFor >= msToSamples(this.settings.confirmMs, this.rate) && levelDb >= this.settings.minLevelDb
        && this.evidence(fit.energy, noise, span) >= this.evidenceToConfirm,
      settled: span === this.history.capacity,
    };
  }

  private get evidenceToConfirm(): number {
    if (this.settings.hastyAtFirst && !this.usualNoise) return FIRST_EVIDENCE;
    return this.settings.hasty ? HASTY_EVIDENCE : EVIDENCE_TO_CONFIRM;
  }

  /** Anything 3 dB under the threshold. In between, a tone is followed but not confirmed, which gives hysteresis. */
  private isSilent(samples: Float32Array): boolean {
    let energy = 0;
    for (let i = 0; i < samples.length; i++) energy += samples[i] * samples[i];
    return energy < this.faintestEnergy();
  }

  private faintestEnergy(): number {
    return (this.window * dbToAmplitude(this.settings.minLevelDb) ** 2) / 4;
  }

  private isTone({ fit, noise, rivalled }: Glance): boolean {
    const hz = this.toHz(fit.omega);
    const slackHz = AGREE_ERRORS * this.toHz(errorOf(fit.energy / noise, this.window));
    return !rivalled && hz + slackHz >= this.settings.minHz / BAND_MARGIN && hz - slackHz <= this.settings.maxHz * BAND_MARGIN
      && fit.energy >= this.faintestEnergy() && this.evidence(fit.energy, noise, this.window) >= EVIDENCE_TO_FOLLOW;
  }

  /** The tail of an F distribution: the fewer bins the noise is known from, the less a ratio proves. */
  private evidence(energy: number, noise: number, span: number): number {
    const tail = (ratio: number, bins: number): number => bins * Math.log1p(ratio / bins);
    const alone = tail(energy / noise, (this.glancer.noiseBins * span) / this.window);
    if (noise > 3 * this.usualNoise) return alone;
    return Math.max(alone, tail(energy / Math.max(noise, this.usualNoise), this.glancer.noiseBins * REMEMBERED_WINDOWS));
  }

  private remember(noise: number): void {
    this.pastNoise[(this.hops / HOPS_PER_WINDOW) % REMEMBERED_WINDOWS] = noise;
    this.usualNoise = this.pastNoise.toSorted()[REMEMBERED_WINDOWS >> 1];
  }

  private latest(count: number): Float32Array {
    return this.history.slice(this.history.end - count, this.history.end);
  }

  private toOmega(hz: number): number {
    return (2 * Math.PI * hz) / this.rate;
  }

  private toHz(omega: number): number {
    return (omega * this.rate) / (2 * Math.PI);
  }
}

/** The Cramér-Rao bound, in radians a sample, for a tone whose energy is `ratio` times the noise in a bin. */
function errorOf(ratio: number, length: number): number {
  return Math.sqrt(6 / ratio) / length;
}
