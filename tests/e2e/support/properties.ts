const { STARLOOM_TEST_RUNS: runs, STARLOOM_TEST_SEED: seed } = process.env;

/** A property test's usual settings, unless `STARLOOM_TEST_RUNS` or `STARLOOM_TEST_SEED` gives others. */
export function sampling(usual: { numRuns: number; seed: number }) {
  return { numRuns: Number(runs ?? usual.numRuns), seed: seed ? Number.parseInt(seed, 10) : usual.seed };
}

/** A longer run has no time limit. */
export const propertyTimeout = (usual = 180_000) => (runs ? 0 : usual);
