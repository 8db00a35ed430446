import { type Column, enclosed, type SchemaName, type Sql, sql } from '../../sql/index.js';
import type { Query } from '../driver.js';

export async function schemas(query: Query): Promise<SchemaName[]> {
  const { rows } = await query('select current_database(), nspname from pg_namespace');
  return rows.map(([database, schema]) => ({ database: String(database), schema: String(schema) }));
}

export function describe(query: Query, select: Sql): Promise<Column[]> {
  return columnsGivenBy(query, sql`select * from ${enclosed(select)} as described limit 0`);
}

export async function columnsGivenBy(query: Query, statement: Sql): Promise<Column[]> {
  const { columns } = await query(statement);
  const types = columns.map(({ nativeType }) => `format_type(${nativeType})`);
  const [names = []] = (await query(`select ${types.join(', ')}`)).rows;
  return columns.map(({ name }, index) => ({ name, type: String(names[index]) }));
}
