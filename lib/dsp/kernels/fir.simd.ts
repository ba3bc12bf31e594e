// AssemblyScript. Arguments of type usize are byte addresses.

function total(lanes: v128): f32 {
  return f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1) + (f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3));
}

/** See fir.ts. `taps` is a multiple of 16. */
export function polyphase(
  input: usize, output: usize, count: i32, table: usize, taps: i32, phases: i32, up: i32, down: i32, fraction: i32,
): void {
  const rowBytes = (taps as usize) << 2;
  const wholeStep = ((down / up) as usize) << 2;
  const partStep = down % up;
  const rowsPerPart = (phases as f64) / (up as f64);
  for (let i = 0; i < count; i++) {
    let tap = table + (((fraction as f64) * rowsPerPart) as usize) * rowBytes;
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = input, last = input + rowBytes; at < last; at += 64, tap += 64) {
      a = f32x4.add(a, f32x4.mul(v128.load(at), v128.load(tap)));
      b = f32x4.add(b, f32x4.mul(v128.load(at, 16), v128.load(tap, 16)));
      c = f32x4.add(c, f32x4.mul(v128.load(at, 32), v128.load(tap, 32)));
      d = f32x4.add(d, f32x4.mul(v128.load(at, 48), v128.load(tap, 48)));
    }
    store<f32>(output + ((i as usize) << 2), total(f32x4.add(f32x4.add(a, b), f32x4.add(c, d))));
    input += wholeStep;
    fraction += partStep;
    if (fraction >= up) {
      fraction -= up;
      input += 4;
    }
  }
}
