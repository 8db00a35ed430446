import type { Adjuster } from '../../adjust/index.js';
import { type BuildNode, isEphemeral, isReferable, type Node } from '../../compile/index.js';
import {
  type Build,
  keepsState,
  type Materialization,
  materializationOf,
  runHeader,
  table,
} from '../../materialize/index.js';
import type { Session } from '../../session/index.js';
import { ownSchemaOf, prepareOwnSchema } from '../../state/index.js';
import type { RunContext } from '../context.js';

export interface Rehearsal extends Pick<RunContext, 'manifest' | 'compiler'> {
  /** In a sandbox. */
  readonly session: Session;
  readonly adjuster: Adjuster;
  /** Changes each node's build before it is written. */
  readonly vary?: (build: Build) => Build;
}

/**
 * Writes nodes one after another as a run would, to see what comes of it, and gives them in that order.
 * No hook or test runs, and no file is written.
 */
export async function rehearse(rehearsal: Rehearsal, nodes: readonly BuildNode[]): Promise<BuildNode[]> {
  const { manifest, compiler, session, adjuster, vary = (build) => build } = rehearsal;
  const { Adjuster } = await import('../../adjust/index.js');
  await Adjuster.prepare(session, nodes);
  const ordered = inOrder(nodes, manifest.nodes).filter((each) => !isEphemeral(each));
  for (const node of ordered) {
    if (!(await session.find(node.relation))) {
      await session.createSchema(node.relation);
      if (keepsState(node)) await prepareOwnSchema(session, ownSchemaOf(session, node.relation));
    }
    const own = materializationOf(node, manifest);
    const staysInside = typeof own === 'function' && node.config.values.materialized !== 'external';
    const adjusted = await adjuster.write({
      node,
      session,
      materialization: staysInside ? own : table,
      async render(variant = node) {
        const scope = compiler.scopeFor(variant, session);
        const { sql: select } = await compiler.compile(variant, scope);
        return vary({ node: variant, select, scope, session, dialect: session.dialect });
      },
      write: (build: Build, materialization: Materialization) => runHeader(build).then(() => materialization(build)),
    });
    adjusted.published();
  }
  return ordered;
}

/** The nodes in order, each after its ancestors. */
function inOrder(nodes: readonly BuildNode[], all: ReadonlyMap<string, Node>): BuildNode[] {
  const visited = new Set<Node>();
  const visit = (node: Node | undefined): void => {
    if (!node || visited.has(node)) return;
    for (const id of node.parents) visit(all.get(id));
    visited.add(node);
  };
  for (const node of nodes) visit(node);
  const wanted = new Set(nodes);
  return [...visited].filter(isReferable).filter((node) => wanted.has(node));
}
