import { resolve } from 'node:path';
import { hasLaterRun } from '../artifacts/index.js';
import { Baseline, type Json, list, object } from '../baseline/index.js';
import { fileSourcesOf, makesRelation, type Node } from '../compile/index.js';
import { MASK, Problems, StarloomError } from '../errors/index.js';
import { PENDING_KEY, RESUME_KEY, runDates, withReports } from '../passes/index.js';
import { earlySetting, findProjectDirectory, readProjectFile } from '../project/index.js';
import type { Pending } from '../run/index.js';
import type { S3 } from '../s3/index.js';
import {
  CommandCall,
  type OpenProject,
  type ProjectOptions,
  type RunOptions,
  type RunResult,
  readTarget,
  warnIfNone,
} from '../workspace/index.js';
import { clone } from './clone.js';
import { runOperation } from './run-operation.js';

const RUN_COMMANDS = ['build', 'run', 'test', 'seed', 'snapshot'];
const UNFINISHED = ['error', 'fail', 'skipped', 'runtime error', 'partial success'];

/** The earlier run's flags that still hold, with the type of each. */
const KEPT: Readonly<Record<string, string>> = {
  target: 'string',
  profile: 'string',
  vars: 'object',
  threads: 'number',
  publish: 'string',
  sample: 'string',
  state: 'string',
  deferState: 'string',
  ...Object.fromEntries(['dataDate', 'start', 'end', 'eventTimeStart', 'eventTimeEnd'].map((key) => [key, 'string'])),
  ...Object.fromEntries(
    ['fullRefresh', 'resetHistory', 'storeFailures', 'failFast', 'empty', 'defer', 'favorState', 'skipUnchanged'].map(
      (key) => [key, 'boolean'],
    ),
  ),
};

/** The options of `retry`. */
export interface RetryOptions extends ProjectOptions {
  /** The folder of the run to take up. Default: the target folder. */
  readonly state?: string | undefined;
  readonly fullRefresh?: boolean | undefined;
}

/**
 * Runs what the last command left failed or skipped, with that command's flags.
 *
 * @example
 * await retry({ projectDir: 'shop' });
 */
export async function retry({ state, ...options }: RetryOptions = {}): Promise<RunResult> {
  const call = new CommandCall('retry', options);
  const { args, statuses } = await call.guard(async () => {
    const directory = findProjectDirectory(options.projectDir);
    const configured = earlySetting(readProjectFile(directory, directory, new Problems()), 'target-path', call);
    const folder = state ?? options.targetPath ?? configured?.text() ?? 'target';
    if (hasLaterRun(resolve(directory, folder))) {
      throw new StarloomError({
        message: `the last run left no results in ${folder}, so what it built is not known`,
        hint: 'it was stopped, could not write them, or had --no-write-json. Run its command again, less any model that appends and was built',
      });
    }
    const s3 = (): S3 => readTarget(call, options, new Problems()).warehouse.s3.until(options.signal);
    return (await Baseline.at(folder, directory, s3)).runResults();
  });
  const command = String(args.which);
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const again: RunOptions = { ...earlierOptions(args), ...given };
  if (JSON.stringify([again.vars, args.args]).includes(MASK)) {
    throw new StarloomError({
      message: 'the last command was given a secret, which was not recorded',
      hint: 'pass its --vars again',
    });
  }
  const isUnfinished = (status: string): boolean =>
    UNFINISHED.includes(status) || (status === 'warn' && call.flags.warnError);
  const unfinished = new Set([...statuses].flatMap(([id, status]) => (isUnfinished(status) ? id : [])));

  if (command === 'clone')
    return clone({ ...again, select: list(args.select).map(String), exclude: list(args.exclude).map(String) });
  if (command === 'run-operation' && unfinished.size)
    return runOperation({ ...again, macro: String(args.macro), args: object(args.args) });
  if (command !== 'run-operation' && !RUN_COMMANDS.includes(command)) {
    throw new StarloomError({
      message: `the last command was '${command}', which cannot be retried`,
      hint: 'run it again',
    });
  }
  const runAgain = (project: OpenProject): Promise<RunResult> => {
    const first = withTheirTests(project, unfinished, statuses);
    const later = list(object(args[RESUME_KEY]).nodes).flatMap((id) => project.manifest.nodes.get(String(id)) ?? []);
    const all = later.length ? later : first;
    warnIfNone(project, all);
    return runDates({ ...project, pending: options.fullRefresh ? undefined : pendingIn(args) }, all, first);
  };
  return withReports(command, again, runAgain, true);
}

function pendingIn(args: Json): Map<string, Pending> {
  const entries = Object.entries(object(args[PENDING_KEY]));
  return new Map(entries.map(([id, step]) => [id, step === 'post-hooks' ? step : 'after-commit']));
}

function earlierOptions(args: Json): RunOptions {
  const kept = Object.entries(KEPT).flatMap(([key, type]) => {
    const value = args[key.replace(/[A-Z]/g, '_$&').toLowerCase()];
    return typeof value === type && value !== null ? [[key, value]] : [];
  });
  const { start, end, full_refresh: fullRefresh, reset_history: resetHistory } = object(args[RESUME_KEY]);
  const dates = end ? { dataDate: undefined, start, end } : { dataDate: start };
  const resumed = typeof start === 'string' ? { ...dates, fullRefresh, resetHistory } : {};
  return {
    ...Object.fromEntries(kept),
    ...resumed,
    ...(typeof args.vars_text === 'string' && { vars: args.vars_text }),
  };
}

/** A test that passed on rows which were then held back has not seen the rows that a retry writes. */
function withTheirTests(
  { dag }: OpenProject,
  unfinished: ReadonlySet<string>,
  statuses: ReadonlyMap<string, string>,
): Node[] {
  const nodes = [...dag.nodes.values()].filter(
    (node) => node.resourceType !== 'operation' && statuses.has(node.uniqueId),
  );
  const loaded = nodes.flatMap((node) => (unfinished.has(node.uniqueId) ? fileSourcesOf(node, dag.nodes) : []));
  const isRebuilt = (id: string): boolean =>
    (unfinished.has(id) && makesRelation(dag.get(id))) || loaded.some(({ uniqueId }) => uniqueId === id);
  return nodes.filter(
    (node) => unfinished.has(node.uniqueId) || (node.resourceType === 'test' && node.parents.some(isRebuilt)),
  );
}
