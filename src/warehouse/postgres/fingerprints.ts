import { folded } from '../../sql/index.js';
import type { Fingerprints } from '../fingerprints.js';
import { dialect } from './dialect.js';

const HASHED_ROWS = 20_000;

/** A table that is made again has a new id, and one that is truncated a new file. A view is made again by each swap. */
export const fingerprints: Fingerprints = {
  async definitions(query, { schema }) {
    const { rows } = await query(`
      select relname, concat(
        relkind, case when relkind = 'v' then pg_get_viewdef(c.oid) else concat(c.oid, ' ', relfilenode) end,
        (select string_agg(concat(attname, ' ', atttypid, ' ', atttypmod, attnotnull), ',' order by attnum)
          from pg_attribute where attrelid = c.oid and attnum > 0 and not attisdropped),
        ' ', (select count(*) from pg_index where indrelid = c.oid),
        ' ', (select count(*) from pg_constraint where conrelid = c.oid),
        (select string_agg(entry::text, ',' order by entry::text) from unnest(coalesce(relacl, acldefault('r', relowner))) as entry),
        obj_description(c.oid, 'pg_class')
      )
      from pg_class as c join pg_namespace as n on n.oid = relnamespace
      where relkind in ('r', 'p', 'f', 'v', 'm')
        and nspname in (${dialect.literal(schema ?? '')}, ${dialect.literal(folded(schema ?? ''))})`);
    return rows.map(([identifier, definition]) => [String(identifier), String(definition)]);
  },

  /** A scan of a large table may start anywhere, so some of its rows say nothing. */
  async content(query, name) {
    const { rows } = await query(`
      select count(*), sum(hashtextextended(row(starloom_row.*)::text, 0))::text
      from (select * from ${dialect.qualified(name)} limit ${HASHED_ROWS + 1}) as starloom_row`);
    const [count, hash] = rows[0] ?? [];
    const isWhole = Number(count) <= HASHED_ROWS;
    return { digest: isWhole ? `${count} ${hash}` : 'many', isWhole };
  },
};
