// AssemblyScript. Arguments of type usize are byte addresses.

/** Stores the sum of the lanes of `sums`, then the greatest lane of `peaks`. */
function fold(sums: v128, peaks: v128, to: usize): void {
  const halfSums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  const halfPeaks = f32x4.pmax(peaks, v128.shuffle<f32>(peaks, peaks, 2, 3, 0, 1));
  v128.store32_lane(to, f32x4.add(halfSums, v128.shuffle<f32>(halfSums, halfSums, 1, 0, 3, 2)), 0);
  v128.store32_lane(to + 4, f32x4.pmax(halfPeaks, v128.shuffle<f32>(halfPeaks, halfPeaks, 1, 0, 3, 2)), 0);
}

/** See groups.ts. */
export function summarise(input: usize, output: usize, groups: i32): void {
  for (let i = 0; i < groups; i++, input += 64, output += 8) {
    const a = v128.load(input), b = v128.load(input, 16), c = v128.load(input, 32), d = v128.load(input, 48);
    inline.always(fold(f32x4.add(f32x4.add(a, b), f32x4.add(c, d)), f32x4.pmax(f32x4.pmax(a, b), f32x4.pmax(c, d)), output));
  }
}
