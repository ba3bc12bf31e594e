// Joins the command into one file. Loading it as a hundred takes longer than decoding a minute of audio.
import { chmodSync, copyFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';

/** @param {string} outfile */
export function buildCommand(outfile) {
  buildSync({
    entryPoints: ['lib/cli/main.ts'], outfile, bundle: true, packages: 'external', platform: 'node', target: 'node20',
    minifyWhitespace: true, lineLimit: 160, logLevel: 'error',
  });
  chmodSync(outfile, 0o755);
  // Kernels are looked for beside the code that loads them.
  for (const name of readdirSync('lib/dsp/kernels').filter((file) => file.endsWith('.wasm'))) {
    copyFileSync(join('lib/dsp/kernels', name), join(dirname(outfile), name));
  }
}
