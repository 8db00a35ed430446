import {
  type ExistingRelation,
  folded,
  type RelationKind,
  type RelationName,
  type SchemaName,
  withNameLimit,
} from '../../sql/index.js';
import type { Catalog, CatalogEntry } from '../driver.js';
import { describe, schemas } from '../postgres-protocol/catalog.js';
import { dialect } from './dialect.js';

export function kindOfRelation(relkind: unknown): RelationKind {
  return relkind === 'v' ? 'view' : relkind === 'm' ? 'materialized_view' : 'table';
}

/** The SQL for a relation's id. It is null when there is no such relation. */
export function idOf(name: RelationName): string {
  return `to_regclass(${dialect.literal(dialect.qualified({ ...name, database: null }))})`;
}

function matching({ database, schema, identifier }: SchemaName & Partial<RelationName>): string {
  const is = (column: string, name: string | null | undefined): string[] =>
    typeof name === 'string' ? [`${column} in (${dialect.literal(name)}, ${dialect.literal(folded(name))})`] : [];
  const where = schema === null ? ['pg_table_is_visible(c.oid)'] : is('n.nspname', schema);
  return [
    "c.relkind in ('r', 'p', 'f', 'v', 'm')",
    ...is('current_database()', database),
    ...where,
    ...is('c.relname', identifier),
  ].join(' and ');
}

const NAME = 'current_database(), n.nspname, c.relname, c.relkind';
const RELATIONS = 'pg_class as c join pg_namespace as n on n.oid = c.relnamespace';

function toRelation([database, schema, identifier, relkind]: readonly unknown[]): ExistingRelation {
  return {
    database: String(database),
    schema: String(schema),
    identifier: String(identifier),
    kind: kindOfRelation(relkind),
  };
}

export const catalog: Catalog = {
  schemas,
  describe: async (query, select) => withNameLimit(await describe(query, select), dialect.longestName),

  async relations(query, filter) {
    return (await query(`select ${NAME} from ${RELATIONS} where ${matching(filter)} order by 2, 3`)).rows.map(
      toRelation,
    );
  },

  async entries(query, { database, schema }) {
    const { rows } = await query(`
      select ${NAME}, obj_description(c.oid, 'pg_class'), pg_get_userbyid(c.relowner), (
        select json_agg(json_build_object(
          'name', attname, 'type', format_type(atttypid, atttypmod), 'comment', col_description(c.oid, attnum)
        ) order by attnum)
        from pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped
      )
      from ${RELATIONS} where ${matching({ database, schema })} order by 3`);
    return rows.map((row): CatalogEntry => {
      const [comment = null, owner = null, columns] = row.slice(4).map((cell) => (cell === null ? null : String(cell)));
      return { ...toRelation(row), comment, owner, columns: JSON.parse(columns ?? '[]') };
    });
  },
};
