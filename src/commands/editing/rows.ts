import { Compiler, verbatim } from '../../compile/index.js';
import { type ConditionForm, columnOf, conditionText, rowConditions, type ShownCells } from '../../edit/index.js';
import { type Sample, toSample } from '../../site/index.js';
import type { Column } from '../../sql/index.js';
import type { OpenProject, ProjectOptions } from '../../workspace/index.js';
import { type TracedNode, type TraceResult, trace } from '../trace.js';
import { dataNode, firstRows, inputOf, selectFrom, written } from './inputs.js';
import { withOpen } from './outcome.js';

export interface RowsQuery {
  readonly node: string;
  readonly conditions: readonly ConditionForm[];
  readonly order: readonly { readonly column: string; readonly isDescending: boolean }[];
  readonly limit: number;
}

export interface RowTrace extends Omit<TraceResult, 'nodes'> {
  /** The condition that found the row. */
  readonly where: string;
  readonly nodes: readonly (Omit<TracedNode, 'rows'> & Sample)[];
}

export function columnsOfNode(options: ProjectOptions, id: string): Promise<readonly Column[]> {
  return withOpen(options, async (project) => (await inputOf(project, id)).columns);
}

/** Rows as the warehouse holds them, and so with their rules applied. */
export function storedRows(options: ProjectOptions, query: RowsQuery): Promise<Sample & { readonly hasMore: boolean }> {
  const { node, conditions, order, limit } = query;
  return withOpen(options, async (project) => {
    const clauses = await written(project, [node], (around) => {
      const input = around.inputOf(node);
      const where = conditions.map((each) => conditionText(each, input, around));
      const keys = order.map(({ column, isDescending }) =>
        verbatim(`${around.spelled(columnOf(input, column).name)} ${isDescending ? 'desc' : 'asc'} nulls last`),
      );
      return [where.length ? `where ${where.join(' and ')}` : '', keys.length ? `order by ${keys.join(', ')}` : ''];
    });
    const { columns, rows } = await rowsOf(project, node, clauses.join('\n'), limit + 1);
    return { columns, rows: rows.slice(0, limit), hasMore: rows.length > limit };
  });
}

function rowsOf(project: OpenProject, id: string, clauses: string, limit: number): Promise<Sample> {
  const select = selectFrom(project, dataNode(project, id), `${clauses}\nlimit ${limit}`);
  return firstRows(project, new Compiler(project.manifest, [], project.passOptions), select, limit);
}

export interface TraceQuery {
  readonly node: string;
  readonly cells: ShownCells;
  readonly key: readonly string[];
  /** The date of the load that wrote the row. Blank for the project's. */
  readonly dataDate: string;
  readonly downstream: boolean;
  readonly limit: number;
}

/** `trace`, from a row that was shown. */
export async function traceRow(given: ProjectOptions, query: TraceQuery): Promise<RowTrace> {
  const { node, cells, key, dataDate, ...rest } = query;
  const options = dataDate ? { ...given, dataDate, start: undefined, end: undefined } : given;
  const where = await withOpen(options, async (project) => {
    const choices = await written(project, [node], (around) => rowConditions(cells, key, around.inputOf(node), around));
    for (const choice of choices.slice(0, -1))
      if ((await rowsOf(project, node, `where ${verbatim(choice)}`, 2)).rows.length < 2) return choice;
    return choices.at(-1) ?? '';
  });
  const { nodes, ends } = await trace({ ...options, ...rest, model: node, where });
  return { where, ends, nodes: nodes.map((each) => ({ ...each, ...toSample(each) })) };
}
