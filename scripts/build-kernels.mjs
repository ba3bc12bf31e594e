// Compiles each AssemblyScript kernel to WebAssembly, beside its source (for the tests) and in dist.
import { copyFileSync, readdirSync } from 'node:fs';
import { isStale } from './stale.mjs';

const FOLDER = 'lib/dsp/kernels';
// 16 MB, fixed so that views of it never detach. Pages that are never touched cost nothing.
const FLAGS = '-O3 --enable simd --runtime stub --noAssert --initialMemory 256 --maximumMemory 256'.split(' ');

/** @returns {Promise<void>} */
export async function buildKernels() {
  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith('.simd.ts'))) {
    const source = `${FOLDER}/${name}`;
    const wasm = source.replace('.simd.ts', '.wasm');
    if (isStale(wasm, [source])) {
      const asc = await import('assemblyscript/asc');
      const { error } = await asc.main([source, ...FLAGS, '-o', wasm], { stderr: process.stderr });
      if (error) throw error;
    }
    copyFileSync(wasm, `dist/${wasm}`);
  }
}
