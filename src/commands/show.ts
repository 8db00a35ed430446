import { Compiler } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { preview } from '../run/index.js';
import {
  type NodeSummary,
  type SelectOptions,
  saveManifest,
  summarize,
  type Table,
  toTable,
  withProject,
} from '../workspace/index.js';
import { nodesToRender } from './compile/compile.js';

const DEFAULT_LIMIT = 5;

/** The options of `show`. */
export interface ShowOptions extends SelectOptions {
  /** A templated select to show in place of a selection. */
  readonly inline?: string | undefined;
  /** Default 5. Below 0, every row. */
  readonly limit?: number | undefined;
  readonly fullRefresh?: boolean | undefined;
}

export interface ShownNode extends NodeSummary, Table {
  /** In a dbt project, the positions of the decimal and float columns, which dbt's JSON has as numbers such as `3.0`. */
  readonly fractionColumns?: readonly number[];
}

/** What `show` gives. */
export interface ShowResult {
  readonly nodes: readonly ShownNode[];
}

/**
 * Runs the SQL of the selected nodes and gives its first rows. The warehouse is left as it was.
 *
 * @example
 * const { nodes } = await show({ projectDir: 'shop', select: 'orders', limit: 10 });
 */
export function show(options: ShowOptions): Promise<ShowResult> {
  return withProject('show', { ...options, indirectSelection: 'empty' }, async (project) => {
    const { limit = DEFAULT_LIMIT, inline, select, selector } = options;
    if (!Number.isInteger(limit)) throw new StarloomError('--limit takes a whole number');
    if (inline === undefined && !select?.length && selector === undefined) {
      throw new StarloomError({ message: 'there is nothing to show', hint: 'pass --select or --inline' });
    }
    const nodes = nodesToRender(project, inline);
    const compiler = new Compiler(
      project.manifest,
      nodes.map((node) => node.uniqueId),
      project.passOptions,
    );
    const shown: ShownNode[] = [];
    for (const node of nodes) {
      const { sample, diagnostics = [] } = await preview(
        { compiler, pool: project.pool, signal: project.options.signal },
        node,
        limit < 0 ? undefined : limit,
      );
      if (!sample) throw new StarloomError([...diagnostics]);
      const fractionColumns = project.setup.file.policy.keepsExactTypes
        ? []
        : sample.columns.flatMap(({ kind }, index) => (kind === 'decimal' || kind === 'float' ? index : []));
      shown.push({ ...summarize(node), ...toTable(sample), ...(fractionColumns.length > 0 && { fractionColumns }) });
    }
    saveManifest(project);
    return { nodes: shown };
  });
}
