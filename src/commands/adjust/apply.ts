import type { Recalculation } from '../../adjust/index.js';
import {
  areSameRules,
  type BuildNode,
  Compiler,
  isIncremental,
  isReferable,
  type Node,
  rulesInForce,
  usesDataDate,
} from '../../compile/index.js';
import { runDates, withReports } from '../../passes/index.js';
import { datesIn } from '../../project/index.js';
import { findMissingParents, testsOfFileSources } from '../../run/index.js';
import {
  type NodeSummary,
  type OpenProject,
  type ProjectOptions,
  type RunOptions,
  type RunResult,
  summarize,
} from '../../workspace/index.js';

/** The options of `adjustApply`. */
export interface AdjustApplyOptions
  extends ProjectOptions,
    Pick<RunOptions, 'fullRefresh' | 'storeFailures' | 'failFast'> {}

/** What `adjustApply` gives. */
export interface AdjustApplyResult extends RunResult {
  /** The nodes that were published, in order, and for a range of dates as on the last. None when the warehouse was in line. */
  readonly recalculated: readonly (NodeSummary & Recalculation)[];
}

/**
 * Brings the warehouse in line with the rules: the stages whose rules have changed, and their descendants.
 *
 * @example
 * const { recalculated } = await adjustApply({ projectDir: 'shop' });
 */
export async function adjustApply(options: AdjustApplyOptions = {}): Promise<AdjustApplyResult> {
  const recalculated = new Map<string, NodeSummary & Recalculation>();
  // Templates and artifacts know it as a build, which it is of fewer rows.
  const result = await withReports('build', { ...options, publish: 'audited' }, async (project) => {
    const nodes = await nodesToApply(project);
    const onRecalculated = (node: BuildNode, recalculation: Recalculation): void => {
      recalculated.set(node.uniqueId, { ...summarize(node), ...recalculation });
    };
    return runDates({ ...project, adjusting: { isApply: true, onRecalculated } }, nodes);
  });
  return { ...result, recalculated: [...recalculated.values()] };
}

async function nodesToApply(project: OpenProject): Promise<Node[]> {
  const { manifest, dag, pool, passOptions } = project;
  const { Adjuster, Ledger } = await import('../../adjust/index.js');
  return pool.use(async (session) => {
    const adjuster = new Adjuster(new Compiler(manifest, []), dag, await Ledger.read(session, manifest), {});
    const stale = [...new Set([...adjuster.outOfLine(), ...reachedWithinRange(project)])];
    const ids = new Set([...stale, ...parentsOfEachDate(project, stale)].map(({ uniqueId }) => uniqueId));
    const tests = [...dag.descendants(ids, 1)].filter((id) => dag.get(id).resourceType === 'test');
    const selected = new Set([...ids, ...tests]);
    const excluded = new Set(passOptions.binding?.nodeIds);
    const missing = await findMissingParents(dag, session, { selected, excluded, withTests: true });
    const nodes = [...[...selected].map((id) => dag.get(id)), ...missing.nodes, ...missing.tests];
    return [...nodes, ...testsOfFileSources(dag, nodes, excluded)];
  });
}

/** A rule that has ended by the last of the named dates still holds for the rows that are loaded for earlier ones. */
function reachedWithinRange({ manifest, dag, setup, options }: OpenProject): BuildNode[] {
  if (options.start === undefined) return [];
  const dates = datesIn(setup.dates);
  const ids = [...manifest.nodes.values()]
    .filter(isReferable)
    .filter(
      ({ rules }) =>
        rules && dates.some((date) => !areSameRules(rulesInForce(rules, date), rulesInForce(rules, setup.dates.end))),
    )
    .map(({ uniqueId }) => uniqueId);
  const reached = [...new Set([...ids, ...dag.descendants(ids)])].map((id) => dag.get(id)).filter(isReferable);
  return usesDataDate(manifest, reached) ? reached : [];
}

/** A parent that is built anew for each date holds only the last, so a run over several must build it again. */
export function parentsOfEachDate({ manifest, dag, setup }: OpenProject, nodes: readonly BuildNode[]): BuildNode[] {
  if (setup.dates.start === setup.dates.end || !usesDataDate(manifest, nodes)) return [];
  const isOfOneDate = new Map<BuildNode, boolean>();
  const visit = (node: BuildNode): boolean => {
    const known = isOfOneDate.get(node);
    if (known !== undefined) return known;
    const keepsRows = isIncremental(node) || node.resourceType !== 'model' || node.star?.kind === 'dimension';
    const isSo = !keepsRows && [...parentsOf(node).map(visit), usesDataDate(manifest, [node])].includes(true);
    isOfOneDate.set(node, isSo);
    return isSo;
  };
  const parentsOf = (node: Node): BuildNode[] => node.parents.map((id) => dag.get(id)).filter(isReferable);
  for (const parent of nodes.flatMap(parentsOf)) visit(parent);
  return [...isOfOneDate].flatMap(([node, isSo]) => (isSo ? node : []));
}
