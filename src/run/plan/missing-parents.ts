import { fileSourcesOf, isBuildNode, isFileSource, makesRelation, type Node } from '../../compile/index.js';
import type { Dag } from '../../graph/index.js';
import type { Session } from '../../session/index.js';

export interface MissingParents {
  /** The unselected ancestors that the warehouse lacks. */
  readonly nodes: readonly Node[];
  /** Their own tests: what is built unasked is audited like the rest. */
  readonly tests: readonly Node[];
}

export interface Wanted {
  readonly selected: ReadonlySet<string>;
  readonly excluded: ReadonlySet<string>;
  readonly withTests: boolean;
}

export async function findMissingParents(dag: Dag<Node>, session: Session, wanted: Wanted): Promise<MissingParents> {
  const { selected, excluded, withTests } = wanted;
  const nodes: Node[] = [];
  const tests: Node[] = [];
  const seen = new Set([...selected, ...excluded]);
  const unseen = (ids: Iterable<string>): Node[] =>
    [...ids].filter((id) => !seen.has(id) && seen.add(id)).map((id) => dag.get(id));

  // An added test may read further nodes, which may be missing too.
  for (let asking = [...selected]; asking.length; ) {
    const missing: Node[] = [];
    for (const node of unseen(dag.ancestors(asking))) {
      if (makesRelation(node) && !(await session.find(node.relation))) missing.push(node);
    }
    const added = withTests ? unseen(missing.flatMap((node) => ownTests(node, dag))) : [];
    nodes.push(...missing);
    tests.push(...added);
    asking = added.map((test) => test.uniqueId);
  }
  const isBuilt = new Set([...selected, ...nodes.map((node) => node.uniqueId)]);
  const shared = withTests
    ? [
        ...dag.descendants(
          nodes.map((node) => node.uniqueId),
          1,
        ),
      ]
    : [];
  const readsOnlyBuilt = (id: string): boolean =>
    dag.get(id).resourceType === 'test' &&
    dag.parents(id).every((parent) => isBuilt.has(parent) || !makesRelation(dag.get(parent)));
  return { nodes, tests: [...tests, ...unseen(shared.filter(readsOnlyBuilt))] };
}

/** The tests that stand in the node's own YAML. */
function ownTests({ uniqueId }: Node, dag: Dag<Node>): string[] {
  return dag.children(uniqueId).filter((id) => {
    const child = dag.get(id);
    return isBuildNode(child) && child.genericTest?.attachedTo === uniqueId;
  });
}

/** Files that are loaded unasked are audited like the rest. Gives the tests that read one such source and no more. */
export function testsOfFileSources(dag: Dag<Node>, nodes: readonly Node[], excluded: ReadonlySet<string>): Node[] {
  if (![...dag.nodes.values()].some(isFileSource)) return [];
  const known = new Set(nodes);
  const sources = new Set(nodes.flatMap((node) => fileSourcesOf(node, dag.nodes)));
  return [...sources]
    .flatMap(({ uniqueId, files }) => (files.yieldsToTable ? [] : dag.children(uniqueId)))
    .map((id) => dag.get(id))
    .filter((test) => test.resourceType === 'test' && test.parents.length === 1)
    .filter((test) => !known.has(test) && !excluded.has(test.uniqueId));
}
