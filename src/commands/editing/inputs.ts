import { inputsOf } from '../../adjust/index.js';
import {
  type BuildNode,
  Compiler,
  fileSourcesOf,
  inlineNode,
  isEphemeral,
  makesRelation,
  type Node,
  nodeCall,
} from '../../compile/index.js';
import { isPlain, reservedAmong } from '../../draft/index.js';
import type { Input, Surroundings } from '../../edit/index.js';
import { StarloomError } from '../../errors/index.js';
import { type DataNode, isDataNode, nameOf } from '../../lineage/index.js';
import { defineForNow, preview } from '../../run/index.js';
import { type Sample, toSample } from '../../site/index.js';
import { type OpenProject, toTable } from '../../workspace/index.js';

/** The warehouse lacks nodes that were to be read. */
export class NotBuilt extends StarloomError {
  readonly ids: readonly string[];

  constructor(nodes: readonly BuildNode[]) {
    super(`${nodes.map((node) => `'${nameOf(node)}'`).join(', ')} ${nodes.length > 1 ? 'are' : 'is'} not built yet`);
    this.ids = nodes.map(({ uniqueId }) => uniqueId);
  }
}

export function dataNode({ manifest }: OpenProject, id: string): DataNode {
  const node = manifest.nodes.get(id);
  if (isDataNode(node)) return node;
  throw new StarloomError(id ? `there is no model, seed, snapshot or source '${id}'` : 'choose a node');
}

/** Throws unless the warehouse has these nodes, or what the ephemeral ones among them read. */
export async function checkBuilt({ manifest, pool, passOptions }: OpenProject, nodes: readonly Node[]): Promise<void> {
  const compiler = new Compiler(manifest, [], passOptions);
  const stored = nodes.flatMap((node) => (isEphemeral(node) ? inputsOf(node, manifest) : node)).filter(makesRelation);
  const missing: BuildNode[] = [];
  await pool.use(async (session) => {
    for (const node of new Set(stored))
      if (!(await session.find(await compiler.relationOf(node, session)))) missing.push(node);
  });
  if (missing.length) throw new NotBuilt(missing);
}

/** A select of a node's stored rows. `rest` is a template of the clauses that follow. */
export function selectFrom({ manifest }: OpenProject, node: DataNode, rest = ''): BuildNode {
  const select = inlineNode(manifest, `select * from {{ ${nodeCall(node)} }} as stored\n${rest}`);
  return { ...select, parents: [node.uniqueId] };
}

/** What its template writes on the way is discarded. */
export async function firstRows(
  project: OpenProject,
  compiler: Compiler,
  node: BuildNode,
  limit: number,
): Promise<Sample> {
  const { sample, diagnostics = [] } = await preview(
    { compiler, pool: project.pool, signal: project.options.signal },
    node,
    limit,
  );
  if (!sample) throw new StarloomError([...diagnostics]);
  return toSample(toTable(sample));
}

/** A node with the columns that the warehouse has for it. */
export async function inputOf(project: OpenProject, id: string): Promise<Input> {
  const { manifest, pool, passOptions, options } = project;
  const node = dataNode(project, id);
  await checkBuilt(project, [node]);
  const select = selectFrom(project, node);
  const compiler = new Compiler(manifest, [], passOptions);
  return pool.sandbox(async (session) => {
    await defineForNow({ manifest, signal: options.signal }, session, fileSourcesOf(select, manifest.nodes, false));
    const { sql } = await compiler.compile(select, compiler.scopeFor(select, session));
    return { node, columns: await session.describe(sql) };
  });
}

/** Has `write` make SQL about the nodes `ids`. It is called twice: first to learn the names that it spells. */
export async function written<T>(
  project: OpenProject,
  ids: readonly string[],
  write: (around: Surroundings) => T,
): Promise<T> {
  const {
    dialect,
    project: { root },
  } = project.manifest;
  const inputs = new Map<string, Input>();
  for (const id of new Set(ids)) inputs.set(id, await inputOf(project, id));
  const around = {
    project: root.name,
    dialect,
    inputOf: (id: string) => inputs.get(id) ?? { node: dataNode(project, id), columns: [] },
  };
  const names = new Set<string>();
  write({ ...around, spelled: (name) => (names.add(name) ? name : '') });
  const reserved = await project.pool.use((session) => reservedAmong(session, [...names].filter(isPlain)));
  return write({
    ...around,
    spelled: (name) => (isPlain(name) && !reserved.includes(name) ? name : dialect.identifier(name)),
  });
}
