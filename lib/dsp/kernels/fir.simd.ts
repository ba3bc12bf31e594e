// AssemblyScript. Arguments of type usize are byte addresses or lengths.
// Both ways of making an output add in the same order, so the result does not depend on how a stream was cut.

function storeTotal(to: usize, lanes: v128): void {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  store<f32>(to, f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1));
}

function addEight(sum: v128, input: usize, low: v128, high: v128): v128 {
  return f32x4.add(sum, f32x4.add(f32x4.mul(v128.load(input), low), f32x4.mul(v128.load(input, 16), high)));
}

function one(input: usize, output: usize, row: usize, rowBytes: usize): void {
  let sum = f32x4.splat(0);
  for (let at: usize = 0; at < rowBytes; at += 32) sum = inline.always(addEight(sum, input + at, v128.load(row + at), v128.load(row + at, 16)));
  inline.always(storeTotal(output, sum));
}

/** Four outputs that use the same row, which is then loaded only once. */
function four(input: usize, inputStep: usize, output: usize, outputStep: usize, row: usize, rowBytes: usize): void {
  let a = f32x4.splat(0), b = a, c = a, d = a;
  const last = row + rowBytes;
  for (; row < last; row += 32, input += 32) {
    const low = v128.load(row), high = v128.load(row, 16);
    a = inline.always(addEight(a, input, low, high));
    b = inline.always(addEight(b, input + inputStep, low, high));
    c = inline.always(addEight(c, input + inputStep * 2, low, high));
    d = inline.always(addEight(d, input + inputStep * 3, low, high));
  }
  inline.always(storeTotal(output, a));
  inline.always(storeTotal(output + outputStep, b));
  inline.always(storeTotal(output + outputStep * 2, c));
  inline.always(storeTotal(output + outputStep * 3, d));
}

/** See fir.ts. `taps` is a multiple of 8. Every `up`th output uses the same row, so they are made together. */
export function polyphase(
  input: usize, output: usize, count: i32, table: usize, taps: i32, phases: i32, up: i32, down: i32, fraction: i32,
): void {
  const rowBytes = (taps as usize) << 2;
  const inputStep = (down as usize) << 2;
  const outputStep = (up as usize) << 2;
  const rowsPerPart = (phases as f64) / (up as f64);
  for (let first = 0; first < min(up, count); first++) {
    const row = table + (((fraction as f64) * rowsPerPart) as usize) * rowBytes;
    let from = input;
    let i = first;
    for (; i + 3 * up < count; i += 4 * up, from += inputStep * 4) inline.always(four(from, inputStep, output + ((i as usize) << 2), outputStep, row, rowBytes));
    for (; i < count; i += up, from += inputStep) inline.always(one(from, output + ((i as usize) << 2), row, rowBytes));
    fraction += down;
    input += ((fraction / up) as usize) << 2;
    fraction %= up;
  }
}
