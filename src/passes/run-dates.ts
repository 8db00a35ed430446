import { Compiler, hasDatedRules, type Node, usesDataDate } from '../compile/index.js';
import { Problems } from '../errors/index.js';
import { datesIn } from '../project/index.js';
import { execute, isBlocking, type Outcome } from '../run/index.js';
import { type Loaded, load, type OpenProject, type RunResult, writeArtifacts } from '../workspace/index.js';
import { checkRulesOf } from './check-rules.js';
import { Passes } from './passes.js';

/** In `run_results.json`'s args: where `retry` takes up a run that used `data_date`. */
export const RESUME_KEY = 'starloom_resume';

/** In the same args: the nodes that failed after their rows were committed, each with what is left to do. */
export const PENDING_KEY = 'starloom_pending';

export interface Resume {
  readonly start: string;
  /** Absent when the run had one date, and no range. */
  readonly end: string | undefined;
  readonly full_refresh: boolean;
  readonly reset_history: boolean;
  /** What the dates after the first are to run. */
  readonly nodes: readonly string[];
}

/**
 * Runs the nodes once for each date, in order, if they use `data_date`, and else once.
 * A date that fails, or whose files are not ready, ends the run, since later ones build on it.
 * The first date runs only `firstNodes`.
 */
export async function runDates(
  project: OpenProject,
  nodes: readonly Node[],
  firstNodes: readonly Node[] = nodes,
): Promise<RunResult> {
  const { call, setup } = project;
  await checkRulesOf(project, nodes);
  const passes = new Passes(project);
  const { isDated, dates } = datesOf(project, nodes);
  const byNode = new Map<string, Outcome>();
  let compiler = new Compiler(project.manifest, []);
  let done = 0;

  for (const date of dates) {
    const loaded = dates.length === 1 ? project : await loadUnlessInterrupted(project, date, done === 0);
    if (!loaded) {
      // The results are those of the date before, so that is where `retry` must take them up.
      done -= 1;
      break;
    }
    const ids = (done === 0 ? firstNodes : nodes)
      .map((node) => node.uniqueId)
      .filter((id) => loaded.manifest.nodes.has(id));
    const pending = done === 0 ? project.pending : undefined;
    const context = { ...passes.context(loaded, ids, isDated ? date : undefined), pending };
    compiler = context.compiler;
    const outcomes = await execute(context, new Set(ids));
    await passes.ended(context);
    for (const outcome of outcomes) {
      // The artifact has one result a node, and a later date must not hide a warning.
      const { uniqueId } = outcome.node;
      if (outcome.status !== 'pass' || byNode.get(uniqueId)?.status !== 'warn') byNode.set(uniqueId, outcome);
    }
    if (!passes.success || outcomes.some(isBlocking)) break;
    done += 1;
  }

  const start = dates[done];
  const resume: Resume | undefined =
    isDated && start
      ? {
          start,
          end: setup.dates.kind === 'range' ? setup.dates.end : undefined,
          full_refresh: call.flags.fullRefresh && done === 0,
          reset_history: call.flags.resetHistory && done === 0,
          nodes: nodes.map((node) => node.uniqueId),
        }
      : undefined;
  const pending = [...byNode].flatMap(([id, { status, pending: now }]) => {
    // A retry that never came to the node leaves it as it was.
    const step = now ?? (status === 'skipped' && done === 0 ? project.pending?.get(id) : undefined);
    return step ? [[id, step]] : [];
  });
  const moreArgs = { [RESUME_KEY]: resume, [PENDING_KEY]: pending.length ? Object.fromEntries(pending) : undefined };
  writeArtifacts(project, compiler, [...byNode.values()], { moreArgs });
  return passes.result(dates.slice(done + 1));
}

/** Gives nothing if a later date's load is interrupted, since the dates before it must still be recorded. */
async function loadUnlessInterrupted(
  project: OpenProject,
  date: string,
  isFirst: boolean,
): Promise<Loaded | undefined> {
  const { call, options } = project;
  try {
    const loaded = await call.compute(() => loadForDate(project, date, isFirst));
    options.signal?.throwIfAborted();
    return loaded;
  } catch (error) {
    if (isFirst || !options.signal?.aborted) throw error;
    return undefined;
  }
}

/** The dates for which the nodes are run, and whether they use them. */
export function datesOf(
  { manifest, setup, adjusting }: OpenProject,
  nodes: readonly Node[],
): { isDated: boolean; dates: string[] } {
  const hooks = [...manifest.nodes.values()].filter((node) => node.resourceType === 'operation');
  // To bring a warehouse in line, only the rules of the last date count.
  const rulesTakeTurns = !adjusting?.isApply && hasDatedRules(nodes);
  const isDated = nodes.length > 0 && (rulesTakeTurns || usesDataDate(manifest, [...nodes, ...hooks]));
  const dates = isDated ? datesIn(setup.dates) : nodes.length ? [setup.dates.end] : [];
  return { isDated, dates };
}

/** `--full-refresh` and `--reset-history` hold for the first date alone, or each date would wipe out the one before. */
export function loadForDate(project: OpenProject, dataDate: string, isFirst: boolean): Loaded {
  const { call } = project;
  const problems = new Problems();
  const flags = isFirst ? call.flags : { ...call.flags, fullRefresh: false, resetHistory: false };
  const loaded = load(project, { ...call, flags }, dataDate, problems);
  call.report(problems);
  return loaded;
}
