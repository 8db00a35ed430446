import { createHash } from 'node:crypto';
import { type RelationName, relationKey } from '../../sql/index.js';
import type { Locks } from '../driver.js';

/** The two halves of an advisory lock's key, as `pg_locks` shows them. */
function keyOf(name: RelationName): [number, number] {
  const hash = createHash('md5')
    .update(`starloom ${relationKey(name)}`)
    .digest();
  return [hash.readUInt32BE(0) >>> 1, hash.readUInt32BE(4) >>> 1];
}

/** An expression that describes a row of `pg_stat_activity`. */
export const SESSION_DETAILS =
  "concat_ws(', ', nullif(application_name, ''), 'user ' || usename, 'from ' || host(client_addr))";

/** Describes the sessions that hold the locks which `condition` picks from `pg_locks`. */
export function holdersQuery(condition: string): string {
  return `
    select coalesce(string_agg(distinct format('server process %s (%s)', pid, ${SESSION_DETAILS}), ' and '), 'another session')
    from pg_locks join pg_stat_activity using (pid)
    where granted and pid <> pg_backend_pid() and database = datid and datname = current_database() and ${condition}`;
}

/** Advisory locks belong to a connection, so those of a run that is killed go with it. */
export const locks: Locks = {
  async tryLock(query, name) {
    return (await query(`select pg_try_advisory_lock(${keyOf(name).join(', ')})`)).rows[0]?.[0] === true;
  },

  async holder(query, name) {
    const [high, low] = keyOf(name);
    return String(
      (await query(holdersQuery(`locktype = 'advisory' and classid = ${high} and objid = ${low}`))).rows[0]?.[0],
    );
  },

  async unlockAll(query) {
    await query('select pg_advisory_unlock_all()');
  },
};
