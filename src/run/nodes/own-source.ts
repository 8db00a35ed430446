import {
  type BuildNode,
  externalLocation,
  isFullRefresh,
  keepsRows,
  type Manifest,
  makesRelation,
  type SourceNode,
} from '../../compile/index.js';
import { type Diagnostic, StarloomError } from '../../errors/index.js';
import { reach } from '../../graph/index.js';
import type { Session } from '../../session/index.js';
import { relationKey } from '../../sql/index.js';

const sourcesByManifest = new WeakMap<Manifest, Map<string, SourceNode[]>>();

function sourcesNamedLike({ relation }: BuildNode, manifest: Manifest): SourceNode[] {
  let sources = sourcesByManifest.get(manifest);
  if (!sources) {
    sources = new Map();
    for (const node of manifest.nodes.values()) {
      if (node.resourceType !== 'source') continue;
      const key = relationKey({ ...node.relation, database: node.relation.database ?? manifest.warehouse.database });
      sources.set(key, [...(sources.get(key) ?? []), node]);
    }
    sourcesByManifest.set(manifest, sources);
  }
  return sources.get(relationKey(relation)) ?? [];
}

/** The source that a node reads, at first hand or through its ancestors, and that its own relation would overwrite. */
function overwrittenSource(node: BuildNode, manifest: Manifest): SourceNode | undefined {
  if (!makesRelation(node)) return undefined;
  const { readsFiles } = manifest.warehouse.driver.capabilities;
  const isTable = (source: SourceNode): boolean =>
    source.files ? source.files.yieldsToTable : !(readsFiles && externalLocation(source));
  const namesakes = sourcesNamedLike(node, manifest).filter(isTable);
  if (!namesakes.length || node.config.values.overwritesSource) return undefined;
  const ancestors = reach([node.uniqueId], (id) => manifest.nodes.get(id)?.parents ?? []);
  return namesakes.find(({ uniqueId }) => ancestors.has(uniqueId));
}

/** The mistake of a node whose relation is that of a source which it reads. */
export function sourceOverwrite(node: BuildNode, manifest: Manifest): Diagnostic | undefined {
  const source = overwrittenSource(node, manifest);
  return source && overwriteOf(node, source, manifest);
}

function overwriteOf(node: BuildNode, source: SourceNode, manifest: Manifest): Diagnostic {
  return {
    message: `'${node.name}' would overwrite ${manifest.dialect.qualified(node.relation)}, the source ${source.sourceName}.${source.name} that it reads`,
    place: node.place,
    hint: "give it another 'alias' or 'schema'; if the source stands for this node's own table, set 'overwrites_source: true'",
  };
}

/**
 * Throws before a node replaces the rows that it is made from. Some dbt projects name an incremental model as a source,
 * so that its ancestors can read it without a cycle. That only gets a warning.
 */
export async function refuseSourceOverwrite(node: BuildNode, manifest: Manifest, session: Session): Promise<void> {
  const source = overwrittenSource(node, manifest);
  if (!source || !(await session.find(source.relation))) return;
  const diagnostic = overwriteOf(node, source, manifest);
  const { invocation } = manifest.project.basis;
  const isRefreshed = isFullRefresh(node, invocation.flags);
  if (!keepsRows(node) || isRefreshed || node.parents.includes(source.uniqueId)) throw new StarloomError(diagnostic);
  invocation.warn({ event: 'SourceOverwritten', ...diagnostic });
}
