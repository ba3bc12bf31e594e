// The close look: the spectrum of just the stretch in which two tones sounded.
import { CORE_RATE } from '../../dsp/blocks';
import { NOISE_BANDWIDTH_HZ, powerToDb } from '../../dsp/levels';
import { analyser, peakPosition } from '../../dsp/spectrum';
import { tukeyWindow } from '../../dsp/windows';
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
  /** The weaker of the tones' second harmonics, each against its tone, beyond what noise or distortion of the pair explains. */
  readonly octaveDb: number;
  /** How far the less steady tone's peak falls short of that of a perfect sine with the same energy: 0 to 1. */
  readonly smear: number;
}

const SIZE = 1024;
const BIN_HZ = CORE_RATE / SIZE;

/** Hann windows of 24 to 96 ms. */
const LENGTHS = [192, 224, 256, 288, 320, 352, 384, 448, 512, 576, 640, 768];
const LONGEST = 768;

/** Enough to measure what was sounding before. */
const BEFORE_SAMPLES = 384;

/** Clear of CTCSS, and of the edge of a radio's passband. */
const FIRST_BIN = Math.round(300 / BIN_HZ);
const LAST_BIN = Math.round(3000 / BIN_HZ);

const LOWEST_PITCH_BIN = 85 / BIN_HZ;

/** What each bin holds. */
const OTHER = 0;
const PRODUCT = 1;
const TONE = 2;
const uses = new Uint8Array(SIZE / 2);

const windowed = new Float32Array(LONGEST);
const sampled = new Float32Array(LAST_BIN);

function windowLength(samples: number): number {
  return LENGTHS.findLast((length) => length <= samples) ?? LENGTHS[0];
}

/** Under a Hann window of length n, a sine of amplitude 1 peaks at (n/4)², and noise of variance 1 averages 3n/8. */
function powerOf(samples: Float32Array, from: number, length: number): Float32Array {
  const window = tukeyWindow(length, 1);
  for (let i = 0; i < length; i++) windowed[i] = window[i] * samples[from + i];
  return analyser(LONGEST, SIZE, 0).transform(windowed.fill(0, length)).power;
}

function peakNear(power: Float32Array, hz: number): number {
  let peak = Math.round(hz / BIN_HZ);
  for (let bin = peak - 3, last = peak + 3; bin <= last; bin++) if (power[bin] > power[peak]) peak = bin;
  return peak;
}

function mark(use: number, centre: number, width: number): void {
  uses.fill(use, Math.max(0, Math.ceil(centre - width)), Math.floor(centre + width) + 1);
}

/** Clipping makes third-order products, the last of which folds back into the band if it was samples that clipped. */
function markUses(low: number, high: number, lobe: number): void {
  uses.fill(OTHER);
  for (const product of [2 * low - high, 2 * low + high, 2 * high - low, 3 * low, SIZE - 2 * high - low]) {
    mark(PRODUCT, Math.abs(product), 0.7 * lobe);
  }
  mark(TONE, low, lobe);
  mark(TONE, high, lobe);
}

function highest(power: Float32Array, use: number): number {
  let peak = 0;
  for (let bin = FIRST_BIN; bin <= LAST_BIN; bin++) if (uses[bin] === use && power[bin] > peak) peak = power[bin];
  return peak;
}

function sumOfOthers(power: Float32Array): number {
  let sum = 0;
  for (let bin = FIRST_BIN; bin <= LAST_BIN; bin++) if (uses[bin] === OTHER) sum += power[bin];
  return sum;
}

/** The mean power of noise in a bin, from the median. Never zero. */
function noiseOf(power: Float32Array): number {
  let count = 0;
  for (let bin = FIRST_BIN + 1; bin <= LAST_BIN; bin += 3) if (uses[bin] === OTHER) sampled[count++] = power[bin];
  return sampled.subarray(0, count).sort()[count >> 1] / Math.LN2 + 1e-20;
}

function smearOf(power: Float32Array, centre: number, lobe: number, noise: number): number {
  let sum = 0;
  for (let bin = Math.ceil(centre - 1.25 * lobe); bin <= centre + 1.25 * lobe; bin++) sum += power[bin];
  const spread = 0.75 * lobe;
  return 1 - (spread * power[Math.round(centre)]) / (sum - (2.5 * lobe - spread) * noise);
}

function harmonicsOf(power: Float32Array, low: number, high: number, tolerance: number): number {
  let strongest = 0;
  for (let order = 2; low / order > LOWEST_PITCH_BIN; order++) {
    const highOrder = Math.round((order * high) / low);
    if (Math.abs((low * highOrder) / (high * order) - 1) > tolerance) continue;
    const pitch = (low + high) / (order + highOrder);
    let sum = 0;
    let count = 0;
    for (let harmonic = Math.ceil(FIRST_BIN / pitch); harmonic <= highOrder + 2; harmonic++) {
      if (harmonic === order || harmonic === highOrder) continue;
      sum += power[Math.round(harmonic * pitch)];
      count++;
    }
    strongest = Math.max(strongest, sum / count);
  }
  return strongest;
}

/** An amplifier that gives two tones second harmonics also makes their sum, 6 dB stronger. Two instruments make none. */
function octaveOf(power: Float32Array, low: number, high: number, noise: number): number {
  const explained = 4 * noise + power[Math.round(low + high)];
  const share = (tone: number): number => (power[Math.round(2 * tone)] - explained) / power[Math.round(tone)];
  return Math.max(0, Math.min(share(low), share(high)));
}

/** What the other bins would hold, under a window of `length`, of the sound that led up to `end`. */
function othersBefore(samples: Float32Array, end: number, length: number): number {
  if (end < LENGTHS[0]) return 0;
  const used = windowLength(Math.min(end, BEFORE_SAMPLES));
  return (sumOfOthers(powerOf(samples, end - used, used)) * length) / used;
}

/** Inspects `samples` between two positions. Of a stretch too long for one window, the end is used. */
export function inspect(samples: Float32Array, from: number, to: number, sighted: TonePair): Inspection {
  const length = windowLength(to - from);
  const power = powerOf(samples, length === LONGEST ? to - length : (from + to - length) >> 1, length);
  const lowBin = peakNear(power, sighted.lowHz);
  const highBin = peakNear(power, sighted.highHz);
  const low = peakPosition(power, lowBin);
  const high = peakPosition(power, highBin);
  // Half the width of a tone's main lobe. Its power in all bins is `spread` times that in its peak.
  const lobe = (2 * SIZE) / length;
  const spread = 0.75 * lobe;
  markUses(low, high, lobe);
  const noise = noiseOf(power);
  const third = highest(power, OTHER);
  const lowPower = power[lowBin];
  const highPower = power[highBin];
  const both = lowPower + highPower;
  return {
    key: keyOf(low * BIN_HZ, high * BIN_HZ),
    lowHz: low * BIN_HZ,
    highHz: high * BIN_HZ,
    ms: (1000 * (to - from)) / CORE_RATE,
    levelDb: powerToDb(both / (length / 4) ** 2),
    snrDb: powerToDb(((both / noise) * spread * BIN_HZ) / NOISE_BANDWIDTH_HZ),
    twistDb: powerToDb(highPower / lowPower),
    weakerOverNoise: Math.min(lowPower, highPower) / noise,
    bothOverNoise: both / noise,
    thirdOverNoise: third / noise,
    thirdDb: powerToDb(third / Math.sqrt(lowPower * highPower)),
    productDb: powerToDb(highest(power, PRODUCT) / Math.max(lowPower, highPower)),
    harmonicsOverNoise: harmonicsOf(power, low, high, 0.004 + 0.02 / Math.sqrt(both / noise)) / noise,
    octaveDb: powerToDb(octaveOf(power, low, high, noise)),
    smear: Math.max(smearOf(power, low, lobe, noise), smearOf(power, high, lobe, noise)),
    // Last, since it takes another spectrum.
    newSoundDb: powerToDb(Math.max(0, sumOfOthers(power) - 1.5 * othersBefore(samples, from, length)) / spread / both),
  };
}
