// AssemblyScript. Arguments of type usize are byte addresses or lengths. A complex array is its real parts followed,
// `half` bytes on, by its imaginary parts. The table's layout is in fft.ts.

function timesReal(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.sub(f32x4.mul(re, wRe), f32x4.mul(im, wIm));
}

function timesImaginary(re: v128, im: v128, wRe: v128, wIm: v128): v128 {
  return f32x4.add(f32x4.mul(re, wIm), f32x4.mul(im, wRe));
}

function storeTransposed(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 1, 3), 16);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 32);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 48);
}

/** Windows the input, and packs its even and odd samples as the two parts of a complex array of half the size. */
function pack(input: usize, window: usize, length: usize, to: usize, half: usize): void {
  let at: usize = 0;
  for (; at * 2 < length; at += 16) {
    const low = f32x4.mul(v128.load(input + at * 2), v128.load(window + at * 2));
    const high = f32x4.mul(v128.load(input + at * 2, 16), v128.load(window + at * 2, 16));
    v128.store(to + at, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
    v128.store(to + half + at, v128.shuffle<f32>(low, high, 1, 3, 5, 7));
  }
  for (; at < half; at += 16) {
    v128.store(to + at, f32x4.splat(0));
    v128.store(to + half + at, f32x4.splat(0));
  }
}

/** One radix-4 Stockham pass over runs of `stride` bytes. In the first, a run is one float and each lane has its own twiddle. */
function radix4(from: usize, to: usize, half: usize, stride: usize, twiddles: usize): void {
  const quarter = half >> 2;
  const first = stride === 4;
  for (let at: usize = 0; at < quarter; at += 16) {
    const x = from + at;
    const y = x + half;
    const aRe = v128.load(x), bRe = v128.load(x + quarter), cRe = v128.load(x + quarter * 2), dRe = v128.load(x + quarter * 3);
    const aIm = v128.load(y), bIm = v128.load(y + quarter), cIm = v128.load(y + quarter * 2), dIm = v128.load(y + quarter * 3);
    const sumRe = f32x4.add(aRe, cRe), sumIm = f32x4.add(aIm, cIm), gapRe = f32x4.sub(aRe, cRe), gapIm = f32x4.sub(aIm, cIm);
    const oddRe = f32x4.add(bRe, dRe), oddIm = f32x4.add(bIm, dIm), turnRe = f32x4.sub(bIm, dIm), turnIm = f32x4.sub(dRe, bRe);
    const re0 = f32x4.add(sumRe, oddRe), im0 = f32x4.add(sumIm, oddIm), re2 = f32x4.sub(sumRe, oddRe), im2 = f32x4.sub(sumIm, oddIm);
    const re1 = f32x4.add(gapRe, turnRe), im1 = f32x4.add(gapIm, turnIm), re3 = f32x4.sub(gapRe, turnRe), im3 = f32x4.sub(gapIm, turnIm);
    const run = at & ~(stride - 1);
    const w = twiddles + run;
    const out = to + run * 3 + at;
    if (first) {
      const w1Re = v128.load(w), w2Re = v128.load(w + quarter * 2), w3Re = v128.load(w + quarter * 4);
      const w1Im = v128.load(w + quarter), w2Im = v128.load(w + quarter * 3), w3Im = v128.load(w + quarter * 5);
      storeTransposed(out, re0, timesReal(re1, im1, w1Re, w1Im), timesReal(re2, im2, w2Re, w2Im), timesReal(re3, im3, w3Re, w3Im));
      storeTransposed(out + half, im0, timesImaginary(re1, im1, w1Re, w1Im), timesImaginary(re2, im2, w2Re, w2Im), timesImaginary(re3, im3, w3Re, w3Im));
    } else if (!run) {
      // These twiddles are all 1, and in the last pass there are no others.
      inline.always(storeComplex(out, half, re0, im0));
      inline.always(storeComplex(out + stride, half, re1, im1));
      inline.always(storeComplex(out + stride * 2, half, re2, im2));
      inline.always(storeComplex(out + stride * 3, half, re3, im3));
    } else {
      inline.always(storeComplex(out, half, re0, im0));
      inline.always(storeTurned(out + stride, half, re1, im1, w, quarter));
      inline.always(storeTurned(out + stride * 2, half, re2, im2, w + quarter * 2, quarter));
      inline.always(storeTurned(out + stride * 3, half, re3, im3, w + quarter * 4, quarter));
    }
  }
}

function storeComplex(to: usize, half: usize, re: v128, im: v128): void {
  v128.store(to, re);
  v128.store(to + half, im);
}

function storeTurned(to: usize, half: usize, re: v128, im: v128, twiddle: usize, quarter: usize): void {
  const wRe = v128.load32_splat(twiddle);
  const wIm = v128.load32_splat(twiddle + quarter);
  inline.always(storeComplex(to, half, timesReal(re, im, wRe, wIm), timesImaginary(re, im, wRe, wIm)));
}

/** The last pass of a size that is not a power of four. */
function radix2(data: usize, half: usize): void {
  const stride = half >> 1;
  for (let at = data; at < data + stride; at += 16) {
    const aRe = v128.load(at), bRe = v128.load(at + stride), aIm = v128.load(at + half), bIm = v128.load(at + half + stride);
    v128.store(at, f32x4.add(aRe, bRe));
    v128.store(at + stride, f32x4.sub(aRe, bRe));
    v128.store(at + half, f32x4.add(aIm, bIm));
    v128.store(at + half + stride, f32x4.sub(aIm, bIm));
  }
}

function reversed(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 3, 2, 1, 0);
}

function storeBins(to: usize, half: usize, re: v128, im: v128): void {
  inline.always(storeComplex(to, half, re, im));
  v128.store(to + half * 2, f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im)));
}

/**
 * Separates the spectrum of the real input from that of the packed array, as real parts, imaginary parts and powers.
 * A bin and its mirror image are made from the same two numbers. Bin 0 has no image.
 */
function unpack(from: usize, to: usize, half: usize, twiddles: usize): void {
  const scale = f32x4.splat(0.5);
  for (let at: usize = 4; at < half >> 1; at += 16) {
    const image = half - at - 12;
    const aRe = v128.load(from + at), aIm = v128.load(from + half + at);
    const bRe = reversed(v128.load(from + image)), bIm = reversed(v128.load(from + half + image));
    const evenRe = f32x4.mul(scale, f32x4.add(aRe, bRe)), evenIm = f32x4.mul(scale, f32x4.sub(aIm, bIm));
    const oddRe = f32x4.mul(scale, f32x4.add(aIm, bIm)), oddIm = f32x4.mul(scale, f32x4.sub(bRe, aRe));
    const wRe = v128.load(twiddles + at), wIm = v128.load(twiddles + half + at);
    const re = timesReal(oddRe, oddIm, wRe, wIm), im = timesImaginary(oddRe, oddIm, wRe, wIm);
    inline.always(storeBins(to + at, half, f32x4.add(evenRe, re), f32x4.add(evenIm, im)));
    inline.always(storeBins(to + image, half, reversed(f32x4.sub(evenRe, re)), reversed(f32x4.sub(im, evenIm))));
  }
  const dc = load<f32>(from) + load<f32>(from + half);
  store<f32>(to, dc);
  store<f32>(to + half, 0);
  store<f32>(to + half * 2, dc * dc);
}

/** `output` has room for 7 `half`: three for the results, and four to work in. */
export function transform(input: usize, length: usize, table: usize, output: usize, half: usize): void {
  let from = output + half * 3;
  let to = output + half * 5;
  pack(input, table + (half * 7) / 2, length, from, half);
  let stride: usize = 4;
  for (; stride * 4 <= half; stride *= 4) {
    radix4(from, to, half, stride, table);
    const done = to;
    to = from;
    from = done;
  }
  if (stride < half) radix2(from, half);
  unpack(from, output, half, table + (half * 3) / 2);
}
