import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/peers/global-setup.js'],
    setupFiles: ['test/support/seed.js'],
    // Most tests wait for other processes, so no core needs to be kept free.
    maxWorkers: '100%',
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
