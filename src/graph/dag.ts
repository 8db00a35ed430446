import { DirectedGraph } from 'graphology';
import type { Problems } from '../errors/index.js';
import type { GraphNode } from './node.js';

/** The nodes of a project, with an edge from each to those that refer to it. */
export class Dag<Node extends GraphNode = GraphNode> {
  /** Made when children are first asked for, which a parse never does. */
  #graph: DirectedGraph | undefined;

  constructor(readonly nodes: ReadonlyMap<string, Node>) {}

  get(id: string): Node {
    const node = this.nodes.get(id);
    if (!node) throw new Error(`the graph has no node ${id}`);
    return node;
  }

  parents(id: string): string[] {
    return this.get(id).parents.filter((parent, index, all) => this.nodes.has(parent) && all.indexOf(parent) === index);
  }

  children(id: string): string[] {
    this.#graph ??= this.#makeGraph();
    return this.#graph.outNeighbors(id);
  }

  ancestors(ids: Iterable<string>, depth: number = Infinity): Set<string> {
    return reach(ids, (id) => this.parents(id), depth);
  }

  descendants(ids: Iterable<string>, depth: number = Infinity): Set<string> {
    return reach(ids, (id) => this.children(id), depth);
  }

  /** Reports each cycle at the `ref()` that starts it. */
  reportCycles(problems: Problems): void {
    for (const cycle of this.#cycles()) {
      const [first, second = first] = cycle.map((id) => this.get(id));
      if (!first || !second) continue;
      const path = [...cycle, first.uniqueId].map((id) => this.get(id).name).join(' → ');
      problems.error({
        code: 'Cycle',
        message: `these nodes refer to each other in a cycle: ${path}`,
        place: first.dependencies.refs.find(({ name }) => name === second.name)?.place ?? first.place,
        hint: first === second ? 'a model reads its own table through {{ this }}' : 'remove one of these refs',
      });
    }
  }

  #makeGraph(): DirectedGraph {
    const graph = new DirectedGraph();
    for (const id of this.nodes.keys()) graph.addNode(id);
    for (const id of this.nodes.keys()) for (const parent of this.parents(id)) graph.addEdge(parent, id);
    return graph;
  }

  /** Depth first, without recursion: a chain of models may be thousands long. */
  #cycles(): string[][] {
    const cycles: string[][] = [];
    const state = new Map<string, 'open' | 'done'>();
    const path: { id: string; parents: string[] }[] = [];
    const enter = (id: string): void => {
      state.set(id, 'open');
      path.push({ id, parents: this.parents(id) });
    };
    for (const start of this.nodes.keys()) {
      if (!state.has(start)) enter(start);
      for (let top = path.at(-1); top; top = path.at(-1)) {
        const parent = top.parents.pop();
        if (parent === undefined) {
          state.set(top.id, 'done');
          path.pop();
        } else if (!state.has(parent)) {
          enter(parent);
        } else if (state.get(parent) === 'open') {
          const ids = path.map(({ id }) => id);
          cycles.push(ids.slice(ids.indexOf(parent)));
        }
      }
    }
    return cycles;
  }
}

/** Everything within `depth` steps of `start`. A member of `start` is in it only if a step leads there. */
export function reach(start: Iterable<string>, next: (id: string) => Iterable<string>, depth = Infinity): Set<string> {
  const found = new Set<string>();
  let layer = [...start];
  for (let steps = 0; layer.length && steps < depth; steps++) {
    const following: string[] = [];
    for (const id of layer) {
      for (const neighbour of next(id)) {
        if (!found.has(neighbour)) following.push(neighbour);
        found.add(neighbour);
      }
    }
    layer = following;
  }
  return found;
}
