import { type Column, findColumn, type MappedSql, type Sql, sql, writtenAt } from '../sql/index.js';
import type { Dialect } from '../warehouse/index.js';
import type { Build } from './build.js';

/** `rows` is what follows `from`. */
export async function hasRow({ session }: Build, rows: Sql): Promise<boolean> {
  return (await session.query(sql`select 1 from ${rows} limit 1`)).rows.length > 0;
}

/** Equal for rows that are alike in `columns`. One that is not `present` counts as null. */
export function rowHash(dialect: Dialect, columns: readonly Column[], present: readonly Column[] = columns): string {
  const cells = columns.map(({ name }) => {
    const found = findColumn(present, name);
    return dialect.asText(found ? dialect.identifier(name) : 'null', found?.type);
  });
  // With its length before it, no cell can pass for its neighbour or for null.
  return dialect.hash(cells.map((cell) => `coalesce(length(${cell}) || ':' || ${cell}, '-')`).join(' || ') || "''");
}

/** `select distinct`, also where a column is JSON. `rows` is what follows `from`. */
export function distinctRows(dialect: Dialect, columns: readonly Column[], rows: Sql): MappedSql {
  const cells = columns.map((column) => {
    const name = dialect.identifier(column.name);
    // A text is kept as it is, since its comparable form may not be cast back.
    const compared = dialect.isText(column.type) ? name : dialect.comparable(name, column.type);
    if (compared === name) return { inner: name, outer: name };
    return { inner: `${compared} as ${name}`, outer: `${dialect.fromText(name, column.type)} as ${name}` };
  });
  const list = (side: 'inner' | 'outer'): string => cells.map((cell) => cell[side]).join(', ');
  return sql`select ${list('outer')} from (select distinct ${list('inner')} from ${rows}) as different`;
}

/** Lends the build with a select that can stand in a subquery. */
export function withNestable<T>(build: Build, use: (build: Build) => Promise<T>): Promise<T> {
  const { session, dialect, select, node } = build;
  if (dialect.nestsRecursion || !/\bwith\s+recursive\b/i.test(select.text)) return use(build);
  return session.withScratch(select, (rows) =>
    use({ ...build, select: writtenAt(`select * from ${rows}`, node.place) }),
  );
}
