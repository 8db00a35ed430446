import { type MappedSql, type Sql, sql } from '../../sql/index.js';
import { type Build, type IncrementalLoad, warn } from '../build.js';
import { scopeForPart } from '../columns/audit-columns.js';
import { hasRow, rowHash } from '../rows.js';
import type { Groups } from './load.js';

export type LoadWindow = NonNullable<Build['scope']['window']>;

/** How many stored rows are looked at to learn whether a key stands for a group. */
const SAMPLE_ROWS = 10_000;

/**
 * A window can cut through a group, whose other rows would then be replaced by nothing, or its total by a part.
 * Gives the model rendered again, from where the batch's groups begin. Undefined when none is cut.
 */
export async function widened(
  { build, table, batch }: IncrementalLoad,
  { keys, size }: Groups,
): Promise<Build | undefined> {
  const { window } = build.scope;
  if (!window || keys.isEmpty || build.scope.batch) return undefined;
  const isOutside = `${window.condition} is not true`;
  const reachesOut = await hasRow(build, `${batch} where ${isOutside}`);
  // Then the select itself fetches the rest of each group.
  if (reachesOut && !window.isDerived) return undefined;
  const touched = sql`${table} where ${await keys.within(batch)}`;
  if (!reachesOut) {
    if (size === 'one') return undefined;
    const repeatsIn = (rows: Sql): Promise<boolean> =>
      hasRow(
        build,
        sql`(select ${keys.selected} from ${rows}) as keyed group by ${keys.aliases()} having count(*) > 1`,
      );
    const isGroup =
      size === 'many' ||
      (await repeatsIn(batch)) ||
      (await repeatsIn(`${table} limit ${SAMPLE_ROWS}`)) ||
      (await repeatsIn(touched));
    if (!isGroup || !(await hasRow(build, sql`${touched} and ${isOutside}`))) return undefined;
  }
  const column = build.dialect.identifier(window.column.name);
  const bounds = sql`(select ${column} from ${batch} union all select ${column} from ${touched}) as bounds`;
  return renderedFrom(build, window, await boundOf(build, window, 'min', bounds));
}

/** The least or greatest value of the window's column, as a literal. `rows` follows `from`. */
export async function boundOf(
  { session, dialect }: Build,
  { column }: LoadWindow,
  end: 'min' | 'max',
  rows: Sql,
): Promise<string | null> {
  const value = dialect.asText(`${end}(${dialect.identifier(column.name)})`);
  const bound = (await session.query(sql`select ${value} from ${rows}`)).rows[0]?.[0] ?? null;
  return bound === null ? null : `cast(${dialect.literal(String(bound))} as ${column.type})`;
}

/** The model rendered again, with its window from `start` on, or else over all rows. */
export async function renderedFrom(build: Build, window: LoadWindow, start: string | null): Promise<Build> {
  const scope = scopeForPart(build);
  scope.window = { ...window, widenedTo: start };
  const { sql: select } = await scope.compiler.compile(build.node, scope);
  return { ...build, scope, select: (await build.complete?.(select)) ?? select };
}

/**
 * A window is read again on each run, so a load that replaces nothing must leave out the rows that it already has.
 * Equal rows are counted: with a, a and b stored, and a, a, a and c in the batch, one a and the c are added.
 */
export async function withoutStoredRows<T>(
  load: IncrementalLoad,
  use: (load: IncrementalLoad) => Promise<T>,
): Promise<T> {
  const { build, table, batch, columns, keys } = load;
  const { session, dialect, node } = build;
  const { window } = build.scope;
  if (!window) return use(load);
  const column = dialect.identifier(window.column.name);
  const list = dialect.columnList(columns);
  const hash = rowHash(dialect, columns);
  const stored = `${table} where ${column} is null
    or ${column} between (select min(${column}) from ${batch}) and (select max(${column}) from ${batch})`;
  // As `except all`, which takes no column that lacks equality, such as JSON.
  const difference = (rows: string, less: string): string => `
    select ${list} from (
      select *, row_number() over (partition by starloom_hash) as starloom_nth
      from (select ${list}, ${hash} as starloom_hash from ${rows}) as hashed
    ) as numbered
    left join (select ${hash} as starloom_hash, count(*) as starloom_count from ${less} group by 1) as counted
      using (starloom_hash)
    where starloom_nth > coalesce(starloom_count, 0)`;
  // A row that has changed, as one with the time of its load always has, is both missing and new.
  const identity = keys.with(column);
  const join = await identity.joinWith(batch);
  const gone = sql`select distinct ${identity.selected} from (${difference(stored, batch)}) as gone`;
  const paired = (rows: string): MappedSql =>
    sql`${rows} left join (select *, true as starloom_found from (${gone}) as gone) as missing on ${join.matchRow('missing')}`;
  const unseen = difference(batch, stored);
  const unchanged = sql`select ${list} from ${paired(`(${unseen}) as unseen`)} where starloom_found is null`;
  return session.withScratch(keys.isEmpty ? unseen : unchanged, async (rest) => {
    if (keys.isEmpty && (await hasRow(build, sql`${paired(rest)} where starloom_found`))) {
      warn(build, 'RowMayBeDoubled', {
        message: `'${node.name}' may now hold a row twice: its select no longer gives a stored row as it was, and gives another with the same '${window.column.name}'`,
        hint: "if rows change, or hold the time of their load, give it a 'unique_key'",
      });
    }
    return use({ ...load, batch: rest });
  });
}
