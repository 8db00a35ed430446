import type { Named } from '../../compile/index.js';
import { columnHint, type Diagnostic, StarloomError } from '../../errors/index.js';
import { type Column, enclosed, findColumn, type Sql, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { showCell } from '../keys.js';

const MOST_ROWS_SHOWN = 6;
const MOST_CELLS_SHOWN = 12;

/** The column that a declaration names. `owner` is the node whose `columns` they are. */
export function declaredColumn(columns: readonly Column[], { name, place }: Named, owner: string): Column {
  const column = findColumn(columns, name);
  if (column) return column;
  const names = columns.map((each) => each.name);
  const hint = columnHint(name, names);
  throw new StarloomError({ message: `'${owner}' has no column '${name}'`, place, hint });
}

/** Throws when the select gives a column that Starloom is to add. */
export function refuseTaken({ node }: Build, columns: readonly Column[], { name, place }: Named, hint: string): void {
  if (!findColumn(columns, name)) return;
  throw new StarloomError({
    message: `the select of '${node.name}' gives '${name}', which Starloom adds`,
    place,
    hint,
  });
}

/** Throws, and shows some of them, if `select` gives any rows. They are sorted by the columns `first`. */
export async function refuseRows(
  { session, dialect }: Build,
  select: Sql,
  first: readonly Column[],
  diagnostic: Diagnostic,
): Promise<void> {
  const order = first.length ? `order by ${dialect.columnList(first)}` : '';
  const { columns, rows } = await session.query(
    sql`select count(*) over () as starloom_rows, * from ${enclosed(select)} as faulty ${order} limit ${String(MOST_ROWS_SHOWN)}`,
  );
  if (!rows.length) return;
  // In a wide row, the cells that matter are those that were asked for and those that differ.
  const weight = (index: number): number =>
    findColumn(first, columns[index]?.name ?? '') ? 0 : rows.some((row) => row[index] !== rows[0]?.[index]) ? 1 : 2;
  const shown = [...columns.keys()]
    .filter((index) => !/^starloom_/i.test(columns[index]?.name ?? ''))
    .sort((a, b) => weight(a) - weight(b))
    .slice(0, MOST_CELLS_SHOWN);
  const lines = rows.map((row) =>
    shown.map((index) => `${columns[index]?.name} = ${showCell(row[index] ?? null)}`).join(', '),
  );
  const more = Number(rows[0]?.[0]) - rows.length;
  const message = [`${diagnostic.message}:`, ...lines, ...(more ? [`and ${more} more`] : [])].join('\n    ');
  throw new StarloomError({ ...diagnostic, message });
}
