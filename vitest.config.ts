import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 cannot parse `using`, so tests are lowered to what it can.
  oxc: { target: 'es2022' },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['**/node_modules/**', 'test/integration/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
