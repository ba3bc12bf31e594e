// The close look: the spectrum of just the stretch in which two tones sounded.
import { CORE_RATE } from '../../dsp/blocks';
import { NOISE_BANDWIDTH_HZ, powerToDb } from '../../dsp/levels';
import { type Analyser, analyser, peakPosition } from '../../dsp/spectrum';
import { type TonePair, keyOf } from './sighting';

export interface Inspection extends TonePair {
  readonly ms: number;
  /** Of both tones together. */
  readonly levelDb: number;
  readonly snrDb: number;
  /** The high tone over the low. */
  readonly twistDb: number;
  /** The weaker tone's peak, and both peaks together, over the noise in a bin. */
  readonly weakerOverNoise: number;
  readonly bothOverNoise: number;
  /** The highest other peak that distortion does not explain, over the noise and against the mean of the tones. */
  readonly thirdOverNoise: number;
  readonly thirdDb: number;
  /** The highest peak that distortion could explain, against the stronger tone. */
  readonly productDb: number;
  /** The rest of the voice band, beyond what was there just before, against both tones. */
  readonly newSoundDb: number;
  /** If the tones are two harmonics of a voice's pitch, the mean of its others nearby over the noise; otherwise 0. */
  readonly harmonicsOverNoise: number;
  /** How far the less steady tone's peak falls short of that of a perfect sine with the same energy: 0 to 1. */
  readonly smear: number;
}

const SIZE = 1024;
const BIN_HZ = CORE_RATE / SIZE;
const LENGTHS = [192, 224, 256, 288, 320, 352, 384, 448, 512, 576, 640, 768];
const analysers: Analyser[] = [];

/** Clear of CTCSS, and of the edge of a radio's passband. */
const [FIRST_BIN, LAST_BIN] = [Math.round(300 / BIN_HZ), Math.round(3000 / BIN_HZ)];

const LOWEST_PITCH_BIN = 85 / BIN_HZ;

const enum Use { Other, Product, Tone }
const uses = new Uint8Array(SIZE / 2);
const sampled = new Float32Array(LAST_BIN);

function peakNear(power: Float32Array, hz: number): number {
  let peak = Math.round(hz / BIN_HZ);
  for (let bin = peak - 3, last = peak + 3; bin <= last; bin++) if (power[bin] > power[peak]) peak = bin;
  return peak;
}

function mark(use: Use, centre: number, width: number): void {
  uses.fill(use, Math.max(0, Math.ceil(centre - width)), Math.floor(centre + width) + 1);
}

function sumAround(power: Float32Array, centre: number, width: number): number {
  let sum = 0;
  for (let bin = Math.ceil(centre - width); bin <= centre + width; bin++) sum += power[bin];
  return sum;
}

function longestAnalyser(samples: number): Analyser {
  const choice = Math.max(0, LENGTHS.findLastIndex((length) => length <= samples));
  return (analysers[choice] ??= analyser(LENGTHS[choice], SIZE, 1));
}

function harmonicsOf(power: Float32Array, low: number, high: number, tolerance: number): number {
  let strongest = 0;
  for (let order = 2; low / order > LOWEST_PITCH_BIN; order++) {
    const highOrder = Math.round((order * high) / low);
    if (Math.abs((low * highOrder) / (high * order) - 1) > tolerance) continue;
    const pitch = (low + high) / (order + highOrder);
    let [sum, count] = [0, 0];
    for (let harmonic = Math.ceil(FIRST_BIN / pitch); harmonic <= highOrder + 2; harmonic++) {
      if (harmonic === order || harmonic === highOrder) continue;
      sum += power[Math.round(harmonic * pitch)];
      count++;
    }
    strongest = Math.max(strongest, sum / count);
  }
  return strongest;
}

/** The variance of white noise that would put as much in the bins that are neither tones nor products. */
function otherVariance(samples: Float32Array): number {
  if (samples.length < LENGTHS[0]) return 0;
  const { length, transform, noisePower } = longestAnalyser(Math.min(samples.length, 384));
  const { power } = transform(samples.subarray(-length));
  let sum = 0;
  for (let bin = FIRST_BIN; bin <= LAST_BIN; bin++) if (uses[bin] === Use.Other) sum += power[bin];
  return sum / noisePower;
}

/** Of a stretch too long for one spectrum, the end is used. `before` is the audio that led up to it. */
export function inspect(samples: Float32Array, before: Float32Array, sighted: TonePair): Inspection {
  const { length, transform, sinePower, noisePower } = longestAnalyser(samples.length);
  const from = length === LENGTHS.at(-1) ? samples.length - length : (samples.length - length) >> 1;
  const { power } = transform(samples.subarray(from, from + length));
  const [lowBin, highBin] = [peakNear(power, sighted.lowHz), peakNear(power, sighted.highHz)];
  const [low, high] = [peakPosition(power, lowBin), peakPosition(power, highBin)];
  const [lowPower, highPower] = [power[lowBin], power[highBin]];
  /** Half the width of a tone's main lobe. */
  const lobe = (2 * SIZE) / length;

  uses.fill(Use.Other);
  for (const product of [2 * low - high, 2 * low + high, 2 * high - low, 3 * low, SIZE - 2 * high - low]) {
    mark(Use.Product, Math.abs(product), 0.7 * lobe);
  }
  mark(Use.Tone, low, lobe);
  mark(Use.Tone, high, lobe);
  let [third, product, rest, count] = [0, 0, 0, 0];
  for (let bin = FIRST_BIN; bin <= LAST_BIN; bin++) {
    if (uses[bin] === Use.Product) product = Math.max(product, power[bin]);
    if (uses[bin] !== Use.Other) continue;
    third = Math.max(third, power[bin]);
    rest += power[bin];
    if (bin % 3 === 0) sampled[count++] = power[bin];
  }
  const noise = sampled.subarray(0, count).sort()[count >> 1] / Math.LN2 + 1e-20;
  /** A tone's power in all its bins, over that in its peak. */
  const spread = (noisePower * SIZE) / 4 / sinePower;
  const smearOf = (centre: number, peak: number): number =>
    1 - (spread * peak) / (sumAround(power, centre, 1.25 * lobe) - 2.5 * lobe * noise + spread * noise);
  const both = lowPower + highPower;
  return {
    key: keyOf(low * BIN_HZ, high * BIN_HZ),
    lowHz: low * BIN_HZ,
    highHz: high * BIN_HZ,
    ms: (1000 * samples.length) / CORE_RATE,
    levelDb: powerToDb(both / sinePower),
    snrDb: powerToDb(((both / noise) * spread * BIN_HZ) / NOISE_BANDWIDTH_HZ),
    twistDb: powerToDb(highPower / lowPower),
    weakerOverNoise: Math.min(lowPower, highPower) / noise,
    bothOverNoise: both / noise,
    thirdOverNoise: third / noise,
    thirdDb: powerToDb(third / Math.sqrt(lowPower * highPower)),
    productDb: powerToDb(product / Math.max(lowPower, highPower)),
    harmonicsOverNoise: harmonicsOf(power, low, high, 0.004 + 0.02 / Math.sqrt(both / noise)) / noise,
    smear: Math.max(smearOf(low, lowPower), smearOf(high, highPower)),
    // Last, since it takes another spectrum.
    newSoundDb: powerToDb(Math.max(0, rest - 1.5 * noisePower * otherVariance(before)) / spread / both),
  };
}
