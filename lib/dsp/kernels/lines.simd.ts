// AssemblyScript. Arguments of type usize are byte addresses or offsets.

/** A float is 4 bytes, and a band 16 floats. */
const BAND_BYTES: usize = 64;

function steadyPower(sum: v128, at: usize, newest: usize, previous: usize): v128 {
  return f32x4.pmin(sum, f32x4.mul(f32x4.splat(8), f32x4.pmin(v128.load(at + newest), v128.load(at + previous))));
}

function summed(at: usize, size: usize): v128 {
  return f32x4.add(f32x4.add(v128.load(at), v128.load(at + size)), f32x4.add(v128.load(at + size * 2), v128.load(at + size * 3)));
}

function swapHalves(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1);
}

function sumOfLanes(lanes: v128): f32 {
  const pairs = f32x4.add(lanes, swapHalves(lanes));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** See lines.ts. `output` gets the total, then the bins. The room after the spectra is worked in. */
export function findLines(spectra: usize, bands: usize, firstBand: usize, newest: usize, ratio: f32, output: usize): i32 {
  const size = bands * BAND_BYTES;
  const last = size * newest;
  const previous = size * ((newest + 3) & 3);
  const sums = spectra + size * 4;
  const peaks = sums + bands * 4;
  for (let band: usize = 0; band < bands; band++) {
    let total = f32x4.splat(0);
    let peak = total;
    for (let at = band * BAND_BYTES, end = at + BAND_BYTES; at < end; at += 16) {
      const sum = inline.always(summed(spectra + at, size));
      const power = inline.always(steadyPower(sum, spectra + at, last, previous));
      total = f32x4.add(total, sum);
      peak = f32x4.pmax(peak, power);
    }
    peak = f32x4.pmax(peak, swapHalves(peak));
    store<f32>(sums + band * 4, sumOfLanes(total));
    store<f32>(peaks + band * 4, max(f32x4.extract_lane(peak, 0), f32x4.extract_lane(peak, 1)));
  }
  let whole = f32x4.splat(0);
  for (let at = firstBand * BAND_BYTES; at < size; at += 16) whole = f32x4.add(whole, v128.load(spectra + last + at));
  store<f32>(output, sumOfLanes(whole));
  let count = 0;
  for (let band = firstBand; band < bands - 2; band++) {
    const sum = sums + (band - 2) * 4;
    const floor = min(load<f32>(sum) + load<f32>(sum, 4), load<f32>(sum, 12) + load<f32>(sum, 16)) / 32;
    const peak = load<f32>(peaks + band * 4);
    if (!(peak > ratio * floor)) continue;
    for (let at = band * BAND_BYTES, end = at + BAND_BYTES; at < end; at += 16) {
      const lanes = i32x4.bitmask(f32x4.eq(steadyPower(summed(spectra + at, size), spectra + at, last, previous), f32x4.splat(peak)));
      if (!lanes) continue;
      store<f32>(output + ((++count as usize) << 2), ((at >> 2) + ctz(lanes)) as f32);
      break;
    }
  }
  return count;
}
