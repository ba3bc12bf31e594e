import { CORE_RATE } from '../../dsp/blocks';
import { NOISE_BANDWIDTH_HZ, powerToDb } from '../../dsp/levels';
import type { Analyser } from '../../dsp/spectrum';
import { mean } from '../../dsp/statistics';
import { addCoherently } from './coherence';
import { HANN_BINS, type Reading } from './reading';

/** What a track's readings add up to. */
export interface ToneQuality {
  readonly hz: number;
  readonly levelDb: number;
  readonly snrDb: number;
  /** Its energy over the noise density, in its best second if it is weak: how sure it is that there was a tone at all. */
  readonly strength: number;
  /** How far the frequency moved, between its quartiles. Zero when the tone is too weak to tell. */
  readonly waverHz: number;
  /** How far it usually moved from one spectrum to the next, beyond a steady drift and what noise would cause. */
  readonly jitterHz: number;
  /** Its level fell all the way through, as that of a bell or a string does. */
  readonly dying: boolean;
  /** 1 for an unbroken tone of one level; its duty cycle for a train of beeps. */
  readonly solidity: number;
  /** Its part of all the power in the band. */
  readonly share: number;
  /** The same, leaving out noise up to three times as dense as that beside it. */
  readonly shareOfSound: number;
}

function quantile(values: readonly number[], share: number): number {
  return new Float64Array(values).sort()[Math.round(share * (values.length - 1))];
}

function jitterOf(bins: readonly number[]): number {
  if (bins.length < 4) return 0;
  const steps = bins.slice(1).map((bin, i) => bin - bins[i]);
  const drift = quantile(steps, 0.5);
  return quantile(steps.map((step) => Math.abs(step - drift)), 0.5);
}

function isDying(readings: readonly Reading[]): boolean {
  if (!readings[0].clear) return false;
  const rises = readings.filter((one, i) => i > 0 && one.amplitude > readings[i - 1].amplitude + Math.sqrt(one.noise) / 2).length;
  // At least 3 dB a second, at the usual hop.
  return rises <= readings.length / 10 && readings[readings.length - 1].amplitude < 0.93 * 0.96 ** (readings.length - 1) * readings[0].amplitude;
}

/** Medians throughout, so that speech or a crash over part of a tone does not count. */
export function summarise(all: readonly Reading[], { size, sinePower }: Analyser): ToneQuality {
  const binHz = CORE_RATE / size;
  // The windows at either end hold only part of the tone.
  const inner = all.length > 3 ? all.slice(1, -1) : [all.reduce((best, one) => (one.amplitude > best.amplitude ? one : best))];
  const noise = quantile(all.map((one) => one.noise), 0.4);
  const power = Math.max(quantile(inner.map((one) => one.amplitude), 0.5) ** 2 - noise, noise / 100);
  const total = quantile(inner.map((one) => one.total), 0.5);
  const clearBins = inner.filter((one) => one.clear).map((one) => one.bin);
  const mostlyClear = 2 * clearBins.length > inner.length;
  const weak = mostlyClear ? undefined : addCoherently(all, noise);
  const bins = weak?.bins ?? clearBins;
  const middle = quantile(bins, 0.5);
  const masking = Math.max(10 * noise, power / 30, quantile(inner.map((one) => one.noise), 0.5));
  const unmasked = inner.filter((one) => one.noise <= masking);
  const steadyPower = mean(unmasked.map((one) => one.amplitude)) ** 2;
  // The noise taken from the nearby power is only an estimate.
  const nearbyError = (6 * noise) / Math.sqrt(unmasked.length);
  return {
    hz: binHz * mean(bins.filter((bin) => Math.abs(bin - middle) < 0.5)),
    levelDb: powerToDb(power / sinePower),
    snrDb: powerToDb((power / noise) * ((HANN_BINS * binHz) / NOISE_BANDWIDTH_HZ)),
    strength: weak?.strength ?? (inner.length * power) / noise,
    waverHz: mostlyClear ? binHz * (quantile(bins, 0.75) - quantile(bins, 0.25)) : 0,
    jitterHz: mostlyClear ? binHz * Math.max(0, jitterOf(bins) - 2.2 * Math.sqrt(noise / power)) : 0,
    dying: isDying(inner),
    solidity: steadyPower / Math.max(steadyPower, noise, mean(unmasked.map((one) => one.nearby)) - nearbyError),
    share: power / total,
    shareOfSound: power / Math.max(power, total - (3 * noise * size) / 2 / HANN_BINS),
  };
}
