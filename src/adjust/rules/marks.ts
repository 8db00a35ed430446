import type { BuildNode } from '../../compile/index.js';
import { ADJUSTMENT_COLUMNS, type Build, columnsOf } from '../../materialize/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';

const [FLAG, IDS] = ADJUSTMENT_COLUMNS;

/** The columns of `adjustment_columns`, if the node has that config. */
export function markColumns(dialect: Dialect, { config }: BuildNode): Column[] {
  if (!config.values.adjustmentColumns) return [];
  return [
    { name: FLAG, type: dialect.typeName({ kind: 'boolean' }) },
    { name: IDS, type: dialect.typeName({ kind: 'text' }) },
  ];
}

/** What a mark holds in a row that no rule has changed. */
export function unmarked({ name, type }: Column): string {
  return name === FLAG ? 'false' : `cast(null as ${type})`;
}

/** What it holds once this rule has. The marks that a row brought from an earlier stage stay. */
export function marked(dialect: Dialect, { name, type }: Column, ruleId: string): string {
  return name === FLAG ? 'true' : `cast(coalesce(${name} || ',', '') || ${dialect.literal(ruleId)} as ${type})`;
}

/** Gives the node's own table the marks that it lacks. Their default spares the loads that follow. */
export async function addMarks(build: Build): Promise<void> {
  const { session, dialect, node } = build;
  const marks = markColumns(dialect, node);
  const table = dialect.qualified(node.relation);
  const columns = marks.length ? await columnsOf(build, table) : [];
  for (const mark of marks.filter(({ name }) => !findColumn(columns, name))) {
    await session.publisher.prepareToAlter(node.relation, true);
    await session.query(`${dialect.addColumn(table, mark)}${mark.name === FLAG ? ' default false' : ''}`);
  }
}
