import type { RunOptions, RunResult } from '../../workspace/index.js';
import { runSelection } from './run-selection.js';

/**
 * Builds the selected seeds, models and snapshots in order, each with its tests.
 *
 * @example
 * const { success, results } = await build({ projectDir: 'shop', select: 'fact_+' });
 */
export function build(options: RunOptions = {}): Promise<RunResult> {
  return runSelection(
    'build',
    ['model', 'seed', 'snapshot', 'test', 'unit_test', 'exposure', 'saved_query', 'function'],
    options,
  );
}

/**
 * Builds the selected models, and runs no tests.
 *
 * @example
 * await run({ projectDir: 'shop', select: 'orders', fullRefresh: true });
 */
export function run(options: RunOptions = {}): Promise<RunResult> {
  return runSelection('run', ['model'], options);
}

/**
 * Runs the selected tests on what the warehouse holds.
 *
 * @example
 * const { success } = await test({ projectDir: 'shop', select: 'orders' });
 */
export function test(options: RunOptions = {}): Promise<RunResult> {
  return runSelection('test', ['test', 'unit_test'], options);
}

/**
 * Loads the selected CSV files.
 *
 * @example
 * await seed({ projectDir: 'shop' });
 */
export function seed(options: RunOptions = {}): Promise<RunResult> {
  return runSelection('seed', ['seed'], options);
}

/**
 * Records the changes to the selected snapshots' sources.
 *
 * @example
 * await snapshot({ projectDir: 'shop' });
 */
export function snapshot(options: RunOptions = {}): Promise<RunResult> {
  return runSelection('snapshot', ['snapshot'], options);
}
