import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buildCommand } from './build-command.mjs';
import { buildKernels } from './build-kernels.mjs';
import { buildNodes } from './build-nodes.mjs';

const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
await buildKernels();
buildNodes();
buildCommand(manifest.bin['radio-signalling']);
