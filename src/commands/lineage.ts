import { didYouMean, StarloomError } from '../errors/index.js';
import type { DataNode, NodeLineage } from '../lineage/index.js';
import { type OpenProject, type ProjectOptions, withProject } from '../workspace/index.js';

/** The options of `lineage`. */
export interface LineageOptions extends ProjectOptions {
  /** A model, seed or snapshot, or a source's table as `source.table`. */
  readonly model: string;
  /** Default: all its columns. It may also be given in `model`, after a dot. */
  readonly column?: string | undefined;
  /** What the columns feed, in place of what feeds them. */
  readonly downstream?: boolean | undefined;
}

/** A column of a node, in the result of `lineage`. */
export interface LineageColumn {
  /** A node's name, or that of a relation outside the project. */
  readonly node: string;
  readonly column: string;
}

/** One column feeding another, in the result of `lineage`. */
export interface LineageEdge {
  readonly from: LineageColumn;
  readonly to: LineageColumn;
  /** Whether the values pass unchanged. */
  readonly isCopy: boolean;
}

/** What `lineage` gives. */
export interface LineageResult {
  readonly node: string;
  /** The columns that were asked for. */
  readonly columns: readonly {
    readonly name: string;
    /** In words, for a column that Starloom adds to the select's. */
    readonly origin: string | undefined;
    /** Every step to the sources, or to the last descendants, the nearest first. */
    readonly edges: readonly LineageEdge[];
  }[];
  /** The nodes on the way whose lineage is not whole, so that edges may be missing. */
  readonly unanalysed: readonly { readonly node: string; readonly reason: string }[];
}

/**
 * The columns that feed a node's columns, or that they feed. It needs no warehouse, and uses one that it can reach.
 *
 * @example
 * const result = await lineage({ projectDir: 'shop', model: 'orders', column: 'total' });
 */
export function lineage(options: LineageOptions): Promise<LineageResult> {
  return withProject('lineage', options, async (project) => {
    const { ColumnGraph, findNode, isDataNode, nameOf } = await import('../lineage/index.js');
    const { manifest, dag, call } = project;
    const { node, rest } = findNode(manifest, options.model, options.column === undefined);
    const { uniqueId } = node;
    const isDownstream = options.downstream ?? false;
    const below = isDownstream ? [...dag.descendants([uniqueId])].map((id) => dag.get(id)).filter(isDataNode) : [];
    const nodes = await readColumnLineage(project, [node, ...below]);
    const graph = new ColumnGraph(nodes);
    const named = (id: string): string => {
      const found = manifest.nodes.get(id);
      return isDataNode(found) ? nameOf(found) : id;
    };
    const columns = chosen(nodes.get(uniqueId) as NodeLineage, options.column ?? rest, nameOf(node)).map(
      ({ name, origin }) => ({
        name,
        origin,
        edges: graph.walk({ node: uniqueId, column: name }, isDownstream).map(({ from, to, isCopy }) => ({
          from: { node: named(from.node), column: from.column },
          to: { node: named(to.node), column: to.column },
          isCopy,
        })),
      }),
    );
    const reached = new Set(columns.flatMap(({ edges }) => edges.map(({ from }) => from.node)));
    const onTheWay = (id: string): boolean =>
      id === uniqueId
        ? !isDownstream || !columns.length
        : isDownstream
          ? below.some((each) => each.uniqueId === id)
          : reached.has(named(id));
    const unanalysed = [...nodes].flatMap(([id, { reason }]) =>
      reason && onTheWay(id) ? { node: named(id), reason: call.mask(reason) } : [],
    );
    return { node: nameOf(node), columns, unanalysed };
  });
}

function chosen({ columns, reason }: NodeLineage, name: string | undefined, owner: string): NodeLineage['columns'] {
  if (name === undefined) return columns;
  const column =
    columns.find((each) => each.name === name) ??
    columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (column) return [column];
  const names = columns.map((each) => each.name);
  const hint =
    didYouMean(name, names) ??
    (reason
      ? `its columns are not all known, because ${reason}`
      : `it has: ${names.join(', ') || 'none that are known'}`);
  throw new StarloomError({ message: `'${owner}' has no column '${name}'`, hint });
}

/**
 * Of these nodes and their ancestors, or of all. A warehouse that cannot be reached costs a warning.
 * @internal
 */
async function readColumnLineage(
  { manifest, pool, passOptions: pass, call, options: { signal } }: OpenProject,
  nodes?: readonly DataNode[],
): Promise<ReadonlyMap<string, NodeLineage>> {
  const { columnLineage } = await import('../lineage/index.js');
  return pool.use(async (session) => {
    const failure = await session.query('select 1').then(
      () => undefined,
      (error) => (error instanceof StarloomError && !signal?.aborted ? error : Promise.reject(error)),
    );
    if (failure) {
      const message = `lineage is read from the project's files alone: ${failure.diagnostics[0]?.message}`;
      call.warn({ event: 'LineageWithoutWarehouse', message });
    }
    return columnLineage(manifest, { session: failure ? undefined : session, pass, signal, ...(nodes && { nodes }) });
  });
}
