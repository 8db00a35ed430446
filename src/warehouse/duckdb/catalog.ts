import { enclosed, relationKey, sql } from '../../sql/index.js';
import type { Catalog, CatalogEntry } from '../driver.js';
import { dialect } from './dialect.js';

/** DuckDB keeps the case of a name, but ignores it. */
function matching(parts: Record<string, string | null | undefined>): string {
  const conditions = Object.entries(parts).flatMap(([column, part]) =>
    typeof part === 'string' ? [`lower(${column}) = lower(${dialect.literal(part)})`] : [],
  );
  return conditions.join(' and ') || 'true';
}

function textOrNull(cell: unknown): string | null {
  return cell === null ? null : String(cell);
}

export const catalog: Catalog = {
  async schemas(query) {
    const { rows } = await query('select database_name, schema_name from duckdb_schemas()');
    return rows.map(([database, schema]) => ({ database: String(database), schema: String(schema) }));
  },

  async relations(query, { database, schema, identifier }) {
    const { rows } = await query(`
      select * from (
        select database_name, schema_name, table_name as name, 'table' from duckdb_tables()
        union all
        select database_name, schema_name, view_name, 'view' from duckdb_views() where not internal
      )
      where ${matching({ database_name: database, schema_name: schema, name: identifier })}
      order by all`);
    return rows.map(([database, schema, identifier, kind]) => ({
      database: String(database),
      schema: String(schema),
      identifier: String(identifier),
      kind: kind === 'view' ? 'view' : 'table',
    }));
  },

  async entries(query, { database, schema }) {
    const { rows } = await query(`
      select database_name, schema_name, table_name, kind, relations.comment, column_name, data_type, columns.comment
      from (
        select database_name, schema_name, table_name, 'table' as kind, comment from duckdb_tables()
        union all
        select database_name, schema_name, view_name, 'view', comment from duckdb_views()
      ) as relations
      join duckdb_columns() as columns using (database_name, schema_name, table_name)
      where ${matching({ database_name: database, schema_name: schema })}
      order by database_name, schema_name, table_name, column_index`);
    const entries = new Map<string, CatalogEntry & { columns: CatalogEntry['columns'][number][] }>();
    for (const [database, schema, identifier, kind, comment, name, type, columnComment] of rows) {
      const relation = { database: String(database), schema: String(schema), identifier: String(identifier) };
      const entry = entries.get(relationKey(relation)) ?? {
        ...relation,
        kind: kind === 'view' ? 'view' : 'table',
        comment: textOrNull(comment),
        owner: null,
        columns: [],
      };
      entry.columns.push({ name: String(name), type: String(type), comment: textOrNull(columnComment) });
      entries.set(relationKey(relation), entry);
    }
    return [...entries.values()];
  },

  async describe(query, select) {
    const { rows } = await query(sql`describe select * from ${enclosed(select)}`);
    return rows.map(([name, type]) => ({ name: String(name), type: String(type) }));
  },
};
