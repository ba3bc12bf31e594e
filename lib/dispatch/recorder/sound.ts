// Voice, tone or neither, by the lines in a spectrum and not by level: hiss and squelch tails can be louder than speech.
import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { analyser } from '../../dsp/spectrum';
import { sum } from '../../dsp/statistics';

/** Long enough to part the harmonics of a low voice, and short enough to hold no more than two selcall tones. */
export const SOUND_WINDOW = msToSamples(40);
const FFT_SIZE = 512;
const binOf = (hz: number): number => Math.round((hz * FFT_SIZE) / CORE_RATE);

const FIRST_BIN = binOf(265);

/** The noise is measured band by band, since de-emphasis and channel filters tilt it. */
const BAND_BINS = binOf(800);
const LAST_BIN = FIRST_BIN + 4 * BAND_BINS;

/** Over the band's lower quartile, which in noise is 0.29 of the mean: about one chance line in two spectra. */
const LINE_OVER_NOISE = 30;

/** Weaker lines than this beside the strongest are its distortion. */
const LINE_RANGE = 10 ** (-25 / 10);

/** The rounding of 16-bit audio is below this. */
const MIN_LINE_POWER = 10 ** (-85 / 10);

/** Two tones, together or in turn, make two lines. A voice makes more. */
const VOICE_LINES = 3;

/** Filters and codecs cut holes in hiss, mostly above this, and what is left between them looks like lines. A voice has some below. */
const LOW_BIN = FIRST_BIN + 2 * BAND_BINS;
const LOW_VOICE_LINES = 2;

/** A voice's strongest line is this far over the median on both sides of it. Hiss beside a hole is so on one side only. */
const PEAK_OVER_SIDES = 20;

const MAX_DISTORTION = 0.1;
const PAIR_RANGE = 0.25;

/** How far the harmonics of a clipped tone may seem to lie from their places, in bins. */
const HARMONIC_SLACK = 2.5;

interface Sound {
  /** For a moment, a distorted pair of tones can look like a voice, and a vowel like a tone. */
  readonly voiceLike: boolean;
  /** Where the power lies, when nearly all of it is in one or two lines. */
  readonly toneHz?: number;
}

const band = new Float32Array(BAND_BINS);

function linesIn(power: Float32Array, minPower: number): number[] {
  const lines: number[] = [];
  for (let from = FIRST_BIN; from < LAST_BIN; from += BAND_BINS) {
    band.set(power.subarray(from, from + BAND_BINS));
    const threshold = Math.max(minPower, LINE_OVER_NOISE * band.sort()[BAND_BINS >> 2]);
    for (let bin = from; bin < from + BAND_BINS; bin++) {
      if (power[bin] > threshold && power[bin] > power[bin - 1] && power[bin] >= power[bin + 1]) lines.push(bin);
    }
  }
  return lines.sort((one, other) => power[other] - power[one]);
}

function isVoice(power: Float32Array, top: number, others: readonly number[]): boolean {
  const lines = [top, ...others];
  if (lines.length < VOICE_LINES || lines.filter((bin) => bin < LOW_BIN).length < LOW_VOICE_LINES) return false;
  const sides = [power.slice(Math.max(0, top - BAND_BINS), top), power.slice(top + 1, top + 1 + BAND_BINS)];
  return sides.every((side) => power[top] > PEAK_OVER_SIDES * side.sort()[side.length >> 1]);
}

export function soundOf(window: Float32Array): Sound {
  const { transform, sinePower } = analyser(SOUND_WINDOW, FFT_SIZE, 1);
  const { power } = transform(window);
  const [top, ...rest] = linesIn(power, MIN_LINE_POWER * sinePower);
  if (top === undefined) return { voiceLike: false };
  const others = rest.filter((bin) => power[bin] > LINE_RANGE * power[top]
    && Math.abs(bin - top * Math.round(bin / top)) > HARMONIC_SLACK);
  const [second = top, ...weaker] = others;
  const pure = sum(weaker.map((bin) => power[bin])) < MAX_DISTORTION * (power[top] + power[second]);
  // Of two tones that sound together, either may be the stronger from one moment to the next.
  const bin = power[second] > PAIR_RANGE * power[top] ? (top + second) / 2 : top;
  return { voiceLike: isVoice(power, top, others), toneHz: pure ? (bin * CORE_RATE) / FFT_SIZE : undefined };
}
