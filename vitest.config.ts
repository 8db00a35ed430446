import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** It replaces a module, which needs a process of its own. */
const ALONE = ['tests/e2e/schemas.test.ts'];
/** A property test that is asked for more runs has no time limit. */
const TIMEOUTS = { testTimeout: process.env.STARLOOM_TEST_RUNS ? 0 : 180_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    globalSetup: ['tests/e2e/support/global-setup.ts'],
    // A worker often waits for a disk, a server or a lock.
    maxWorkers: Math.ceil(availableParallelism() * 1.5),
    projects: [
      {
        test: {
          name: 'all',
          include: ['src/**/*.test.ts', 'tests/e2e/**/*.test.ts', 'bench/**/*.test.ts'],
          exclude: ALONE,
          // Loading the product and its parsers anew takes seconds for each file.
          isolate: false,
          unstubEnvs: true,
          ...TIMEOUTS,
        },
      },
      { test: { name: 'alone', include: ALONE, ...TIMEOUTS } },
    ],
  },
});
