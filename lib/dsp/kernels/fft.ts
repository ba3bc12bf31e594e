import { type Kernel, WORK_FLOATS, loadKernel } from './kernel';

const MIN_SIZE = 32;
const MAX_SIZE = 65536;

/** Bins 0 up to half the size, unscaled. Shared: valid only until the next transform of any kind. */
export interface Spectrum {
  readonly re: Float32Array;
  readonly im: Float32Array;
  readonly power: Float32Array;
}

/** Windows as many samples as the window holds, pads them with zeros and transforms them. */
export type Fft = (samples: Float32Array) => Spectrum;

/** Writes cos, then -sin, of `count` angles that are `turns` of a circle apart. */
function writeTwiddles(to: Float32Array | Float64Array, start: number, count: number, turns: number): void {
  for (let i = 0; i < count; i++) {
    to[start + i] = Math.cos(2 * Math.PI * turns * i);
    to[start + count + i] = -Math.sin(2 * Math.PI * turns * i);
  }
}

function spectrumAt(floats: Float32Array, start: number, bins: number): Spectrum {
  const [re, im, power] = [0, 1, 2].map((part) => floats.subarray(start + part * bins, start + (part + 1) * bins));
  return { re, im, power };
}

export function plainFft(size: number, window: Float32Array): Fft {
  const bins = size / 2;
  const turn = new Float64Array(size);
  writeTwiddles(turn, 0, bins, 1 / size);
  const reversed = new Uint32Array(size);
  for (let i = 1; i < size; i++) reversed[i] = (reversed[i >> 1] >> 1) | (i & 1 ? bins : 0);
  const re = new Float64Array(size);
  const im = new Float64Array(size);
  const spectrum = spectrumAt(new Float32Array(3 * bins), 0, bins);
  return (samples) => {
    re.fill(0);
    im.fill(0);
    for (let i = 0; i < window.length; i++) re[reversed[i]] = samples[i] * window[i];
    for (let span = 1; span < size; span *= 2) {
      for (let k = 0, w = 0; k < span; k++, w += bins / span) {
        for (let a = k, b = k + span; a < size; a += 2 * span, b += 2 * span) {
          const turnedRe = re[b] * turn[w] - im[b] * turn[bins + w];
          const turnedIm = re[b] * turn[bins + w] + im[b] * turn[w];
          re[b] = re[a] - turnedRe;
          im[b] = im[a] - turnedIm;
          re[a] += turnedRe;
          im[a] += turnedIm;
        }
      }
    }
    for (let k = 0; k < bins; k++) {
      spectrum.re[k] = re[k];
      spectrum.im[k] = im[k];
      spectrum.power[k] = re[k] * re[k] + im[k] * im[k];
    }
    return spectrum;
  };
}

type FftKernel = Kernel<{ transform(...args: number[]): void }>;

function simdFft(kernel: FftKernel, size: number, window: Float32Array): Fft {
  const bins = size / 2;
  const output = WORK_FLOATS / 4;
  // Three twiddles for the radix-4 passes, one for unpacking, then the window, padded because it is read eight at a time.
  const table = new Float32Array(3.5 * bins + window.length + 8);
  for (const multiple of [1, 2, 3]) writeTwiddles(table, ((multiple - 1) * bins) / 2, bins / 4, multiple / bins);
  writeTwiddles(table, 1.5 * bins, bins, 1 / size);
  table.set(window, 3.5 * bins);
  const spectrum = spectrumAt(kernel.floats, output, bins);
  return (samples) => {
    kernel.floats.set(samples);
    // What an earlier call left there might be infinite, which a window of zero would not silence.
    for (let i = window.length; i & 7; i++) kernel.floats[i] = 0;
    kernel.run.transform(0, 4 * window.length, kernel.table(table), 4 * output, 4 * bins);
    return spectrum;
  };
}

const fftKernel: FftKernel | undefined = loadKernel('fft');

export function createFft(size: number, window: Float32Array): Fft {
  if (size < MIN_SIZE || size > MAX_SIZE || size & (size - 1) || window.length > size) {
    throw new RangeError(`no FFT of ${window.length} samples in ${size} points`);
  }
  return fftKernel ? simdFft(fftKernel, size, window) : plainFft(size, window);
}
