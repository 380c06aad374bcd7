import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/peers/global-setup.js'],
    setupFiles: ['test/support/seed.js'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
