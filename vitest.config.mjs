import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    setupFiles: ['test/support/setup.ts'],
    // Generous, because no test measures speed and real programs start slowly on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'main', include: ['test/**/*.test.ts'], exclude: ['test/install/**'] } },
      // These download Node-RED and Node.js, so `npm test` leaves them to `npm run test:install`.
      { extends: true, test: { name: 'install', include: ['test/install/*.test.ts'], testTimeout: 1_200_000 } },
    ],
  },
});
