import { isBuildNode, type Node } from '../../compile/index.js';
import { datesOf, loadForDate, publishRule } from '../../passes/index.js';
import { DryCompiler, DryLandings, DryPool, Recording } from '../../run/dry/index.js';
import { execute, hasFailed, type Outcome, ReadWriteLock, type RunContext } from '../../run/index.js';
import { type OpenProject, type RunResult, toNodeResult } from '../../workspace/index.js';

const PASSED_OVER = 'it queries the warehouse while it renders';

/** Goes through a first build on a connection that only takes notes. Later dates would be no first build. */
export async function dryRun(
  project: OpenProject,
  choose: (project: OpenProject) => Promise<Node[]>,
): Promise<RunResult> {
  const { call, setup, options, passOptions } = project;
  const nodes = await choose({ ...project, pool: new DryPool(project.manifest, new Recording()) });
  const { isDated, dates } = datesOf(project, nodes);
  const [date = setup.dates.end, ...datesNotRun] = dates;
  const { manifest, dag } = datesNotRun.length ? loadForDate(project, date, true) : project;
  const ids = nodes.map(({ uniqueId }) => uniqueId).filter((id) => manifest.nodes.has(id));
  const stages = nodes.filter((node) => isBuildNode(node) && node.rules).map(({ name }) => name);
  if (stages.length) call.log('info', `The statements that apply rules are not shown, for ${stages.join(', ')}.`);
  const recording = new Recording();
  const context: RunContext = {
    manifest,
    dag,
    compiler: new DryCompiler(recording, manifest, ids, { ...passOptions, isOneOfMany: isDated }),
    pool: new DryPool(manifest, recording),
    stageLock: new ReadWriteLock(),
    landings: new DryLandings(),
    testsHoldUp: call.command === 'build',
    threads: 1,
    signal: options.signal,
    publishOf: publishRule(project),
    listener: {
      planned: () => {},
      started: (node) => recording.turnTo(node),
      finished: () => recording.turnTo(undefined),
    },
  };
  const outcomes = dates.length ? await execute(context, new Set(ids)) : [];
  const unrun = (outcome: Outcome): Outcome => {
    const { node, status, startedAt, finishedAt } = outcome;
    if (recording.passedOver.has(node)) return { node, startedAt, finishedAt, status: 'skipped', message: PASSED_OVER };
    return status === 'success' || status === 'pass' ? { node, startedAt, finishedAt, status: 'no-op' } : outcome;
  };
  const shown = outcomes.map(unrun);
  return {
    success: !shown.some(hasFailed) && !options.signal?.aborted,
    results: shown.map((outcome) => toNodeResult(outcome, date, call.secrets)),
    datesNotRun,
    slaBreaches: [],
    seconds: (Date.now() - call.startedAt.getTime()) / 1000,
    statements: recording.entries.map(({ node, text }) => ({ uniqueId: node?.uniqueId, sql: call.mask(text) })),
  };
}
