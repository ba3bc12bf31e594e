import { setFlagsFromString } from 'node:v8';

/**
 * The V8 of Node.js 20 has no middle tier of compiler, and left alone spends a third of a short run optimising code that is
 * barely warm. Later versions have that tier, and other flags.
 */
export function tuneEngine(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setFlagsFromString('--interrupt-budget=400000 --max-inlined-bytecode-size-cumulative=120 --no-turbo-loop-peeling --no-parallel-scavenge');
}
