import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Generous, because no test measures speed and real programs start slowly on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
