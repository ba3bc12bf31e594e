// Installs the dependencies when they are missing or older than the lock file. Needs nothing but Node.js.
import { execSync } from 'node:child_process';
import { isStale } from './stale.mjs';

if (isStale('node_modules/.package-lock.json', ['package-lock.json'])) {
  execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
}
