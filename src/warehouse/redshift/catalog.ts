import {
  type ExistingRelation,
  folded,
  type RelationName,
  type SchemaName,
  sql,
  textOf,
  withNameLimit,
  withoutTexts,
} from '../../sql/index.js';
import type { Cell } from '../connection.js';
import type { Catalog, CatalogEntry, Query } from '../driver.js';
import { columnsGivenBy, describe, schemas } from '../postgres-protocol/catalog.js';
import { dialect } from './dialect.js';
import { storable } from './types.js';

type Filter = SchemaName & Partial<RelationName>;

/** A materialized view is listed as a view, and is known by the table that holds its rows. */
const STORAGE = /^mv_tbl__(.+)__\d+$/s;

export function isStorage(identifier: string): boolean {
  return STORAGE.test(identifier);
}

/** Names are folded, unless the cluster is set to keep their case. */
export function is(column: string, name: string | null | undefined): string {
  if (typeof name !== 'string') return 'true';
  return `${column} in (${[...new Set([name, folded(name)])].map((each) => dialect.literal(each)).join(', ')})`;
}

/** A condition on `pg_class as c` and `pg_namespace as n`. */
export function isRelation({ schema, identifier }: RelationName): string {
  return `${is('n.nspname', schema)} and ${is('c.relname', identifier)}`;
}

export const RELATIONS = 'pg_class as c join pg_namespace as n on n.oid = c.relnamespace';

const textOrNull = (cell: Cell | undefined): string | null =>
  cell === null || cell === undefined ? null : String(cell);

/** `more` are further cells to select. */
async function listed(query: Query, filter: Filter, more = ''): Promise<[ExistingRelation, ...Cell[]][]> {
  const { database, schema, identifier } = filter;
  const named = `(${is('c.relname', identifier)} or c.relname like 'mv_tbl__%')`;
  const { rows } = await query(`
    select current_database(), n.nspname, c.relname, c.relkind, n.oid in (select esoid from pg_external_schema)${more}
    from pg_namespace as n left join pg_class as c on c.relnamespace = n.oid and c.relkind in ('r', 'v') and ${named}
    where ${is('current_database()', database)} and ${schema === null ? 'pg_table_is_visible(c.oid)' : is('n.nspname', schema)}
    order by 2, 3`);
  if (schema !== null && (rows[0]?.[4] ?? true)) return listedElsewhere(query, filter);
  const materialized = new Set(rows.map(([, , name]) => STORAGE.exec(String(name))?.[1]));
  return rows.flatMap(([inDatabase, inSchema, name, relkind, , ...rest]) => {
    if (name === null || isStorage(String(name))) return [];
    const kind = relkind === 'r' ? 'table' : materialized.has(String(name)) ? 'materialized_view' : 'view';
    return [[{ database: String(inDatabase), schema: String(inSchema), identifier: String(name), kind }, ...rest]];
  });
}

/** The relations of an external schema or another database. The view that has them is slow, so it is the last resort. */
async function listedElsewhere(query: Query, { database, schema, identifier }: Filter): Promise<[ExistingRelation][]> {
  const { rows } = await query(`
    select database_name, schema_name, table_name, table_type from svv_all_tables
    where ${is('database_name', database)} and ${is('schema_name', schema)} and ${is('table_name', identifier)} order by 3`);
  return rows
    .map((row) => row.map(String))
    .map(([inDatabase = '', inSchema = '', name = '', type = '']) => [
      { database: inDatabase, schema: inSchema, identifier: name, kind: /view/i.test(type) ? 'view' : 'table' },
    ]);
}

export const catalog: Catalog = {
  schemas,

  relations: async (query, filter) => (await listed(query, filter)).map(([relation]) => relation),

  async entries(query, { database, schema }) {
    const relations = await listed(
      query,
      { database, schema },
      ", obj_description(c.oid, 'pg_class'), pg_get_userbyid(c.relowner)",
    );
    // Unlike the catalog's tables, this has the columns of late-binding views and external tables.
    const { rows } = await query(`
      select table_name, column_name, data_type, character_maximum_length, numeric_precision, numeric_scale, remarks
      from svv_columns where ${is('table_catalog', database)} and ${is('table_schema', schema)} order by 1, ordinal_position`);
    const columns = new Map<string, CatalogEntry['columns'][number][]>();
    for (const [table, name, type, length, precision, scale, comment] of rows) {
      const size = length ? `(${length})` : type === 'numeric' && precision ? `(${precision},${scale})` : '';
      const before = columns.get(String(table)) ?? [];
      columns.set(String(table), [
        ...before,
        { name: String(name), type: `${type}${size}`, comment: textOrNull(comment) },
      ]);
    }
    return relations.map(([relation, comment, owner]) => ({
      ...relation,
      comment: textOrNull(comment),
      owner: textOrNull(owner),
      columns: columns.get(relation.identifier) ?? [],
    }));
  },

  async describe(query, select) {
    // A recursive CTE cannot stand in a subquery.
    const code = withoutTexts(textOf(select), dialect);
    const bare = /\blimit\s+\w+(\s+offset\s+\w+)?[\s)]*$/i.test(code) ? select : sql`${select}\nlimit 0`;
    const columns = await (/^[\s(]*with\s+recursive\b/i.test(code)
      ? columnsGivenBy(query, bare)
      : describe(query, select));
    const stored = columns.map(({ name, type }) => ({ name, type: storable(type) }));
    return withNameLimit(stored, dialect.longestName);
  },
};
