import { StarloomError } from '../errors/index.js';
import { type ProjectOptions, type Table, toTable, withProject } from '../workspace/index.js';

const DEFAULT_LIMIT = 10;

/** The options of `trace`. */
export interface TraceOptions extends ProjectOptions {
  /** A model, seed or snapshot, or a source's table as `source.table`. */
  readonly model: string;
  /** SQL that chooses its rows. */
  readonly where: string;
  /** The rows that these went into, in place of those that made them. */
  readonly downstream?: boolean | undefined;
  /** The most rows to give of each node. Default 10. Below 0, every row. */
  readonly limit?: number | undefined;
}

/** The rows of one ancestor that a trace has reached. */
export interface TracedNode extends Table {
  readonly uniqueId: string;
  readonly name: string;
  readonly resourceType: string;
  /** The count of all its traced rows, whatever the `limit`. */
  readonly count: number;
  /** A superset has every row that belongs, and perhaps others. Under `unsure`, some may be missing too. */
  readonly certainty: 'exact' | 'superset' | 'unsure';
  /** Why it is not exact. */
  readonly reasons: readonly string[];
  /** The rules that have changed any of its traced rows, in the order that they apply. */
  readonly rules: readonly {
    readonly ruleId: string;
    readonly approvedBy: string | null;
    readonly rows: number;
    readonly fields: readonly string[];
  }[];
}

/** What `trace` gives. */
export interface TraceResult {
  /** The node that was asked for, and then each that has traced rows, the nearest first. */
  readonly nodes: readonly TracedNode[];
  /** Where rows could not be followed further. */
  readonly ends: readonly { readonly node: string; readonly reason: string }[];
}

/**
 * The rows of every ancestor that made some rows of a node. The warehouse is left as it was.
 *
 * @example
 * await trace({ projectDir: 'shop', model: 'orders', where: 'id = 7' });
 */
export function trace(options: TraceOptions): Promise<TraceResult> {
  return withProject('trace', options, async ({ manifest, pool, passOptions: pass, call }) => {
    const { where, limit = DEFAULT_LIMIT, downstream: isDownstream = false, signal } = options;
    if (!Number.isInteger(limit)) throw new StarloomError('--limit takes a whole number');
    const { findNode, nameOf, traceRows } = await import('../lineage/index.js');
    const { rulesThatChanged } = await import('../adjust/index.js');
    const start = findNode(manifest, options.model).node;
    const nodes: TracedNode[] = [];
    const ends = await pool.use((session) =>
      traceRows(manifest, session, {
        node: start,
        where: where ?? '',
        isDownstream,
        pass,
        signal,
        async visit({ node, rows, order, count, certainty, reasons }) {
          const sorting = order.length && limit ? ` order by ${order.join(', ')}` : '';
          const table = toTable(
            await session.query(`select * from ${rows}${sorting}${limit < 0 ? '' : ` limit ${limit}`}`),
          );
          const { uniqueId, resourceType } = node;
          const rules =
            node.resourceType === 'source'
              ? []
              : await rulesThatChanged(session, node, `(select * from ${rows}) as traced`);
          nodes.push({
            uniqueId,
            name: nameOf(node),
            resourceType,
            count,
            certainty,
            reasons: reasons.map((each) => call.mask(each)),
            rules,
            ...table,
          });
        },
      }),
    );
    return { nodes, ends: ends.map(({ node, reason }) => ({ node, reason: call.mask(reason) })) };
  });
}
