import type { Query } from '../driver.js';
import { RETIRED_MARK } from '../staged-names.js';
import { kindOfRelation } from './catalog.js';
import { dependentsOf } from './dependents.js';
import { dialect } from './dialect.js';
import { isAboutLocks, tentatively } from './rebind.js';

export async function sweep(query: Query): Promise<string[]> {
  const { rows } = await query(`
    set local lock_timeout = 200;
    select nspname, relname, relkind from pg_class as c join pg_namespace as n on n.oid = relnamespace
    where relname ~ '${RETIRED_MARK}[0-9a-f]{8}$' and relkind in ('r', 'p', 'v', 'm') and pg_has_role(relowner, 'usage')`);
  const stale = new Set<string>();
  for (const [schema, identifier, relkind] of rows) {
    const retired = { database: null, schema: String(schema), identifier: String(identifier) };
    const readers = await dependentsOf(query, retired);
    const inUse = readers.filter((each) => !each.identifier.includes(RETIRED_MARK));
    for (const { name } of inUse) stale.add(name);
    // Even a drop that fails would first wait for the views' readers, and hold up the next ones.
    if (inUse.length) continue;
    const drops = [...readers.toReversed(), { kind: kindOfRelation(relkind), name: dialect.qualified(retired) }].map(
      ({ kind, name }) => `drop ${kind.replace('_', ' ')} if exists ${name}`,
    );
    await tentatively(query, drops).catch((error: unknown) => {
      // One that is in use is left for the next run.
      if (!isAboutLocks(error)) throw error;
    });
  }
  return [...stale];
}
