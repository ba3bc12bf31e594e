// A weak tone is known by its phase, which gains half a turn from one spectrum to the next for each bin of frequency.
import type { Reading } from './reading';

/** About a second: as long as an A tone, and too short for drift to matter. */
const RUN = 8;

/** A run's peak is a quarter of a bin wide, so a step loses under 0.2 dB. */
const STEP_BINS = 1 / 20;
const SEARCH_STEPS = 18;

/** Overlapping windows share some of their noise. */
const SHARED_NOISE = 4 / 3;

/** How far from `bin` the tone lies, up to a bin either way, going by two readings in a row. */
export function offsetByPhase(earlier: Reading, later: Reading, bin: number): number {
  const turn = Math.atan2(later.im * earlier.re - later.re * earlier.im, later.re * earlier.re + later.im * earlier.im);
  const halfTurns = turn / Math.PI - bin;
  return halfTurns - 2 * Math.round(halfTurns / 2);
}

/** The power of a run's sum over that of its noise. A reading that other sound has masked counts for less. */
function strengthAt(run: readonly Reading[], bin: number, noise: number): number {
  const cos = Math.cos(Math.PI * bin);
  const sin = Math.sin(Math.PI * bin);
  let re = 0;
  let im = 0;
  let weights = 0;
  for (const reading of run) {
    const weight = 1 / Math.max(noise, reading.noise / 2);
    const turnedRe = re * cos - im * sin;
    im = re * sin + im * cos + weight * reading.im;
    re = turnedRe + weight * reading.re;
    weights += weight;
  }
  return (re * re + im * im) / (SHARED_NOISE * weights);
}

/** The frequency at which each run of readings adds up best, and the strength of the best run. */
export function addCoherently(readings: readonly Reading[], noise: number): { bins: number[]; strength: number } {
  const runs = Math.max(1, Math.round(readings.length / RUN));
  const bins: number[] = [];
  let strength = 0;
  for (let i = 0; i < runs; i++) {
    const run = readings.slice(Math.round((i * readings.length) / runs), Math.round(((i + 1) * readings.length) / runs));
    let best = -1;
    for (let step = -SEARCH_STEPS; step <= SEARCH_STEPS; step++) {
      const bin = run[run.length - 1].bin + step * STEP_BINS;
      const here = strengthAt(run, bin, noise);
      if (here <= best) continue;
      best = here;
      bins[i] = bin;
    }
    strength = Math.max(strength, best);
  }
  return { bins, strength };
}
