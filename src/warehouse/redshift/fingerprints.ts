import type { Fingerprints } from '../fingerprints.js';
import { catalog, is, RELATIONS } from './catalog.js';
import { dialect } from './dialect.js';

/** A table that is made again has a new id. No function digests a whole row, so rows are only counted. */
export const fingerprints: Fingerprints = {
  async definitions(query, schema) {
    const entries = await catalog.entries(query, schema);
    const { rows } = await query(
      `select c.relname, c.oid from ${RELATIONS} where ${is('n.nspname', schema.schema)} and c.relkind = 'r'`,
    );
    const ids = new Map(rows.map(([name, id]) => [String(name), String(id)]));
    return entries.map((entry) => [entry.identifier, JSON.stringify([ids.get(entry.identifier), entry])]);
  },

  async content(query, name) {
    const { rows } = await query(`select count(*) from ${dialect.qualified(name)}`);
    return { digest: String(rows[0]?.[0]), isWhole: false };
  },
};
