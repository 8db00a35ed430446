import type { Fingerprints } from '../fingerprints.js';
import { dialect } from './dialect.js';

const HASHED_WHOLE = 100_000;
const HASHED_OF_MORE = 10_000;

/** A DuckDB table has no identity that outlasts the process, so its first rows stand for one. */
export const fingerprints: Fingerprints = {
  async definitions(query, { database, schema }) {
    const { rows } = await query(`
      select name, string_agg(definition, ' ' order by definition) from (
        select database_name, schema_name, table_name as name, concat(sql, comment) as definition from duckdb_tables()
        union all select database_name, schema_name, view_name, concat(sql, comment) from duckdb_views() where not internal
        union all select database_name, schema_name, table_name, sql from duckdb_indexes()
      )
      where lower(database_name) = lower(${dialect.literal(database ?? '')})
        and lower(schema_name) = lower(${dialect.literal(schema ?? '')})
      group by name`);
    return rows.map(([identifier, definition]) => [String(identifier), asReopened(String(definition))]);
  },

  async content(query, name) {
    const table = dialect.qualified(name);
    const count = Number((await query(`select count(*) from ${table}`)).rows[0]?.[0]);
    const isWhole = count <= HASHED_WHOLE;
    const some = isWhole ? table : `(from ${table} limit ${HASHED_OF_MORE})`;
    const { rows } = await query(`select sum(hash(starloom_row))::varchar from ${some} as starloom_row`);
    return { digest: `${count} ${rows[0]?.[0]}`, isWhole };
  },
};

/** DuckDB prints the type of a cast as it was written, and in its own spelling once the file has been opened again. */
function asReopened(definition: string): string {
  const unitOf = (digits: number): string => (digits === 0 ? '_S' : digits <= 3 ? '_MS' : digits <= 6 ? '' : '_NS');
  return definition
    .replace(/"([A-Z][A-Z_ ]*)"/g, '$1')
    .replace(/\bVARCHAR\(\d+\)/g, 'VARCHAR')
    .replace(/\bTIMESTAMP\((\d)\)/g, (_, digits) => `TIMESTAMP${unitOf(Number(digits))}`)
    .replace(/\bDECIMAL\b(?:\((\d+)(?:, ?(\d+))?\))?/g, (_, precision, scale = 0) =>
      precision ? `DECIMAL(${precision},${scale})` : 'DECIMAL(18,3)',
    );
}
