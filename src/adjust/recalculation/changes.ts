import type { Session } from '../../session/index.js';
import { type Column, isOfFamily, parseType, type Sql, sql } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { equatable } from '../rules/row-text.js';
import { kindOf, scaleOf } from '../rules/values.js';

/** With more, a list of values is no longer a quick filter. */
const MOST_VALUES = 1000;
/** Comparing more rows costs about what it could save. */
const MOST_ROWS = 1_000_000;

/** Some values of one column, as text. */
export interface Values {
  readonly column: Column;
  readonly values: readonly (string | null)[];
}

/** The rows that have one of the given values in every given column. It always names a column. */
export type Region = readonly Values[];

/** Every row that has changed lies in one of the regions, before and after. Undefined when that is not known. */
export type Changes = readonly Region[] | undefined;

/** Whether its values come back from text as they were, and are of the kind that rows are grouped by. */
function isLabel(dialect: Dialect, column: Column): boolean {
  const kind = kindOf(dialect, column);
  if (kind === 'exact') return scaleOf(column) === 0;
  const { family, size, isZoned } = parseType(column.type);
  if (family === 'timestamp') return !isZoned && size === undefined;
  return ['text', 'date', 'boolean'].includes(kind) || family === 'uuid';
}

export function conditionOf(dialect: Dialect, regions: readonly Region[]): string {
  const among = ({ column, values }: Values): string => {
    const name = dialect.identifier(column.name);
    const isBare = ['exact', 'boolean'].includes(kindOf(dialect, column));
    const literals = values.flatMap((value) => (value === null ? [] : isBare ? value : dialect.literal(value)));
    const tests = [
      literals.length > 0 && `${name} in (${literals.join(', ')})`,
      values.includes(null) && `${name} is null`,
    ];
    return `(${tests.filter(Boolean).join(' or ')})`;
  };
  return regions.map((region) => `(${region.map(among).join(' and ')})`).join(' or ') || 'false';
}

/** Runs `work`, which changes only the rows of `scope` in a relation, and finds where they have changed. */
export async function observed<T>(
  session: Session,
  relation: string,
  scope: Sql,
  work: () => Promise<T>,
): Promise<[T, Changes]> {
  const { dialect } = session;
  const rows = sql`select * from ${relation} where ${scope}`;
  const counted = await session.query(sql`select count(*) from ${relation} where ${scope}`);
  if (Number(counted.rows[0]?.[0]) > MOST_ROWS) return [await work(), undefined];
  const columns = await session.describe(rows);
  return session.withScratchTables(async (scratch) => {
    const before = await scratch(rows);
    const result = await work();
    if (JSON.stringify(await session.describe(rows)) !== JSON.stringify(columns)) return [result, undefined];
    const cells = columns.map((column) => equatable(dialect, column, dialect.identifier(column.name)));
    const list = cells.map((cell, index) => `${cell} as cell_${index}`).join(', ');
    const names = cells.map((_, index) => `cell_${index}`).join(', ');
    const different = await scratch(sql`
      select ${names} from (
        select ${list}, 1 as side from ${before} union all select ${list}, -1 from ${relation} where ${scope}
      ) as sides group by ${names} having sum(side) <> 0`);
    return [result, await changesIn(session, different, columns)];
  });
}

async function changesIn(session: Session, table: string, columns: readonly Column[]): Promise<Changes> {
  const { dialect } = session;
  if (!(await session.query(`select 1 from ${table} limit 1`)).rows.length) return [];
  const region: Values[] = [];
  for (const [index, column] of columns.entries()) {
    if (!isLabel(dialect, column)) continue;
    const cell = isOfFamily(column.type, 'uuid') ? `cell_${index}` : dialect.asText(`cell_${index}`, column.type);
    const { rows } = await session.query(`select distinct ${cell} from ${table} order by 1 limit ${MOST_VALUES + 1}`);
    if (rows.length <= MOST_VALUES)
      region.push({ column, values: rows.map(([value]) => (value === null ? null : String(value))) });
  }
  return region.length ? [region] : undefined;
}
