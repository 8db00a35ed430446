import { type BuildNode, fileSourcesOf, isEphemeral, makesRelation, type Node } from '../../compile/index.js';
import { type Dag, isTest, reach } from '../../graph/index.js';
import type { RunContext } from '../context.js';
import type { Task } from './schedule.js';

export interface Step extends Task {
  readonly node: Node;
  readonly needs: string[];
  readonly after: string[];
  /** The tests that must pass before its new rows are published. They are no steps of their own. */
  readonly audits: BuildNode[];
}

type Steps = Map<string, Step>;

/**
 * The order of a run. Unselected ancestors are steps that do no work, so that order and failure pass through them.
 * With `testsHoldUp`, a test holds up the nodes that are downstream of all that it reads.
 */
export function plan(
  context: Pick<RunContext, 'dag' | 'publishOf'>,
  selected: ReadonlySet<string>,
  testsHoldUp = true,
): Step[] {
  const { dag } = context;
  const steps: Steps = new Map();
  for (const id of new Set([...selected, ...dag.ancestors(selected)])) {
    steps.set(id, {
      id,
      node: dag.get(id),
      doesWork: selected.has(id),
      needs: [...dag.parents(id)],
      after: [],
      audits: [],
    });
  }
  for (const { node: test } of [...steps.values()]) {
    if (test.resourceType !== 'test') continue;
    const loaded = fileSourcesOf(test, dag.nodes).flatMap(({ uniqueId }) => (selected.has(uniqueId) ? uniqueId : []));
    const isOfSourceAlone = test.parents.length === 1 && test.parents[0] === loaded[0];
    const gate = steps.get(
      (isOfSourceAlone ? loaded[0] : chooseGate(test, builtBeneath(test, dag, selected), steps)) ?? '',
    );
    if (gate && context.publishOf(gate.node) === 'audited') {
      gate.audits.push(test);
      // A landing table that this pass could not load holds the rows of another date.
      if (!isOfSourceAlone) gate.needs.push(...loaded);
      gate.after.push(...inputsBeside(gate.id, test.parents, steps));
      steps.delete(test.uniqueId);
    } else if (testsHoldUp) {
      for (const id of heldUpBy(test, dag)) steps.get(id)?.needs.push(test.uniqueId);
    }
  }
  putUnitTestsFirst(steps);
  return [...steps.values()];
}

/** The relations that a node's SQL reads, its ephemeral models' included. */
export function relationsReadBy(node: Node, dag: Dag<Node>): BuildNode[] {
  const inlined = (id: string): string[] => (id === node.uniqueId || isEphemeral(dag.get(id)) ? dag.parents(id) : []);
  return [...reach([node.uniqueId], inlined)].map((id) => dag.get(id)).filter(makesRelation);
}

/** What a test reads that this run builds. A test of an ephemeral model alone is not a test of that model's parents. */
function builtBeneath(test: BuildNode, dag: Dag<Node>, selected: ReadonlySet<string>): string[] {
  if (!test.parents.some((id) => selected.has(id) && makesRelation(dag.get(id)))) return [];
  return relationsReadBy(test, dag).flatMap(({ uniqueId }) => (selected.has(uniqueId) ? uniqueId : []));
}

/**
 * The one to build last. Where the graph leaves a choice, that is the node whose test it is:
 * an orphan row should stop the fact, not the dimension.
 */
function chooseGate(test: BuildNode, built: readonly string[], steps: Steps): string | undefined {
  if (built.length < 2) return built[0];
  const earlier = before(built, steps);
  const candidates = built.filter((id) => !earlier.has(id));
  return candidates.find((id) => id === test.genericTest?.attachedTo) ?? candidates.at(-1);
}

function before(ids: readonly string[], steps: Steps): Set<string> {
  return reach(ids, (id) => [...(steps.get(id)?.needs ?? []), ...(steps.get(id)?.after ?? [])]);
}

/** All that a test reads and that can be finished before its gate, also through views that this run does not build. */
function inputsBeside(gate: string, parents: readonly string[], steps: Steps): string[] {
  const isAfterGate = (id: string): boolean => id === gate || before([id], steps).has(gate);
  const behind = reach(parents, (id) => (id !== gate && isAfterGate(id) ? (steps.get(id)?.node.parents ?? []) : []));
  return [...new Set([...parents, ...behind])].filter((id) => !isAfterGate(id));
}

function heldUpBy({ parents: [first, ...others] }: BuildNode, dag: Dag<Node>): string[] {
  if (first === undefined) return [];
  const belowOthers = others.map((id) => dag.descendants([id]));
  const below = others.length ? [...dag.descendants([first])] : dag.children(first);
  return below.filter((id) => !isTest(dag.get(id)) && belowOthers.every((set) => set.has(id)));
}

/**
 * A unit test judges a model's SQL and not its rows, so it runs before the model is built.
 * As in dbt, the first that fails skips the model's other unit tests too.
 */
function putUnitTestsFirst(steps: Steps): void {
  const unitTests = [...steps.values()].filter(({ node }) => node.resourceType === 'unit_test');
  for (const test of unitTests.sort((a, b) => (a.id < b.id ? -1 : 1))) {
    const model = steps.get(test.node.parents[0] ?? '');
    if (!model?.doesWork) continue;
    test.needs.splice(0, Infinity, ...model.needs);
    model.needs.push(test.id);
  }
}
