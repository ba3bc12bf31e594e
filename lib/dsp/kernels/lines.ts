import { loadKernel } from './kernel';

/** Spectra are searched in bands of this many bins. */
export const BAND_BINS = 16;

/** How many spectra in a row a line is looked for in. */
export const LINE_SPECTRA = 4;

/** LINE_SPECTRA power spectra of one length, end to end. */
export interface LineSearch {
  readonly spectra: Float32Array;
  /** At least 2. The last two bands are not searched either. */
  readonly firstBand: number;
  readonly ratio: number;
}

/** Shared: valid only until the next search. */
interface Lines {
  /** The bin of each line: at most one a band. */
  readonly bins: Float32Array;
  count: number;
  /** The power of the newest spectrum, from the first band up. */
  total: number;
}

/**
 * Finds steady lines. `newest` is the index of the last spectrum, in a ring. A line is a bin whose power, summed over
 * the spectra, is `ratio` times the mean of the two bands on its quieter side. No more than eight times its lesser
 * power in the last two spectra counts, so that a click is no line.
 */
type FindLines = (search: LineSearch, newest: number) => Lines;

const MAX_BANDS = 256;
const [sums, peaks, peakBins] = [0, 1, 2].map(() => new Float32Array(MAX_BANDS));
const plainLines: Lines = { bins: new Float32Array(MAX_BANDS), count: 0, total: 0 };

export const plainFindLines: FindLines = ({ spectra, firstBand, ratio }, newest) => {
  const size = spectra.length / LINE_SPECTRA;
  const bands = size / BAND_BINS;
  const [last, previous] = [size * newest, size * ((newest + LINE_SPECTRA - 1) % LINE_SPECTRA)];
  plainLines.count = plainLines.total = 0;
  for (let band = 0, bin = 0; band < bands; band++) {
    sums[band] = peaks[band] = 0;
    for (const end = bin + BAND_BINS; bin < end; bin++) {
      const sum = spectra[bin] + spectra[size + bin] + spectra[2 * size + bin] + spectra[3 * size + bin];
      const steady = Math.fround(Math.min(sum, 8 * spectra[last + bin], 8 * spectra[previous + bin]));
      sums[band] += sum;
      if (band >= firstBand) plainLines.total += spectra[last + bin];
      if (steady <= peaks[band]) continue;
      peaks[band] = steady;
      peakBins[band] = bin;
    }
  }
  for (let band = firstBand; band < bands - 2; band++) {
    const floor = Math.min(sums[band - 2] + sums[band - 1], sums[band + 1] + sums[band + 2]) / (2 * BAND_BINS);
    if (peaks[band] > ratio * floor) plainLines.bins[plainLines.count++] = peakBins[band];
  }
  return plainLines;
};

const kernel = loadKernel<{ findLines(...args: number[]): number }>('lines');
const INPUT = 2 * MAX_BANDS;
const simdLines: Lines = { ...plainLines, bins: kernel?.floats.subarray(1, MAX_BANDS) ?? plainLines.bins };

export const findLines: FindLines = !kernel ? plainFindLines : ({ spectra, firstBand, ratio }, newest) => {
  kernel.floats.set(spectra, INPUT);
  simdLines.count = kernel.run.findLines(4 * INPUT, spectra.length / LINE_SPECTRA / BAND_BINS, firstBand, newest, ratio, 0);
  simdLines.total = kernel.floats[0];
  return simdLines;
};
