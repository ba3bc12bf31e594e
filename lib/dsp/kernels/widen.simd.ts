// AssemblyScript. Arguments of type usize are byte addresses.

/** See widen.ts. It works eight samples at a time, and so may run past the last. */
export function widen(input: usize, output: usize, count: i32): void {
  const scale = f32x4.splat(1.0 / 0x8000);
  for (let i = 0; i < count; i += 8, input += 16, output += 32) {
    v128.store(output, f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(input)), scale));
    v128.store(output, f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_s(input, 8)), scale), 16);
  }
}
