import type { Node } from '../../compile/index.js';
import type { Dag } from '../../graph/index.js';

interface Chain {
  readonly seconds: number;
  readonly before: string | undefined;
}

/**
 * The chain of dependent nodes whose times add up to the most, from its first node to its last.
 * It passes through the nodes that have no time, such as ephemeral models, and leaves them out.
 */
export function criticalPath(dag: Dag<Node>, times: ReadonlyMap<string, number>): string[] {
  const chains = new Map<string, Chain>();
  const lengthOf = (id: string | undefined): number => (id === undefined ? -1 : (chains.get(id)?.seconds ?? 0));
  const longestOf = (ids: Iterable<string>): string | undefined =>
    [...ids].reduce<string | undefined>((best, id) => (lengthOf(id) >= lengthOf(best) ? id : best), undefined);

  // Without recursion: a chain of models may be thousands long.
  const pending = [...times.keys()];
  for (let id = pending.at(-1); id !== undefined; id = pending.at(-1)) {
    const parents = dag.nodes.has(id) ? dag.parents(id) : [];
    const unknown = parents.filter((parent) => !chains.has(parent));
    if (unknown.length) {
      pending.push(...unknown);
      continue;
    }
    const before = longestOf(parents);
    chains.set(id, { before, seconds: Math.max(0, lengthOf(before)) + (times.get(id) ?? 0) });
    pending.pop();
  }

  const path: string[] = [];
  for (let id = longestOf(times.keys()); id !== undefined; id = chains.get(id)?.before)
    if (times.has(id)) path.push(id);
  return path.reverse();
}
