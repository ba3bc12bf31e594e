// A kernel is a hot loop written twice: NAME.simd.ts in AssemblyScript, and a plain twin in NAME.ts. Kernels keep no
// state, so one instance serves every channel and nothing has to be freed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The floats at the bottom of a kernel's memory are for its inputs and outputs; the rest holds tables. */
export const WORK_FLOATS = 1 << 19;

export class Kernel<Exports> {
  readonly floats: Float32Array;
  private tables = new WeakMap<Float32Array, number>();
  private top = WORK_FLOATS;

  constructor(readonly run: Exports, memory: WebAssembly.Memory) {
    this.floats = new Float32Array(memory.buffer);
  }

  /** The byte address of a constant table, copied in on first use. It holds until the next call to `table`. */
  table(values: Float32Array): number {
    let address = this.tables.get(values);
    if (address === undefined) {
      if (this.top + values.length > this.floats.length) {
        this.tables = new WeakMap();
        this.top = WORK_FLOATS;
      }
      this.floats.set(values, this.top);
      this.tables.set(values, (address = 4 * this.top));
      this.top += wholeVectors(values.length);
    }
    return address;
  }
}

/** Rounds a count of floats up to a multiple of the four in a vector. */
function wholeVectors(count: number): number {
  return (count + 3) & ~3;
}

/** Undefined where the processor or the runtime has no WebAssembly SIMD, or the user has turned it off. */
export function loadKernel<Exports>(name: string): Kernel<Exports> | undefined {
  if (process.env.RADIO_SIGNALLING_SIMD === 'off' || typeof WebAssembly === 'undefined') return undefined;
  const code = readFileSync(join(__dirname, `${name}.wasm`));
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code));
    return new Kernel(exports as Exports, exports.memory as WebAssembly.Memory);
  } catch {
    // Also fails under a limit on address space, of which WebAssembly reserves gigabytes.
    return undefined;
  }
}
