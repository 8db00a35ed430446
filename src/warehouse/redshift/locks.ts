import { createHash } from 'node:crypto';
import { type RelationName, relationKey } from '../../sql/index.js';
import type { Locks, Query } from '../driver.js';
import { runName } from '../postgres-protocol/server.js';
import { dialect } from './dialect.js';

// Redshift has no advisory locks, and `lock` would block readers. So a lock is a temporary table: every session sees
// it in the catalog, and it goes when its connection does. Its name holds the relation, the taker and the server's
// process, and the name of its one column says which run that is.

const PREFIX = 'starloom_lock_';

interface Marker {
  readonly table: string;
  readonly taker: string;
  readonly pid: string;
  readonly run: string;
  readonly user: string;
  readonly isOfThisUser: boolean;
  readonly isOfThisConnection: boolean;
}

function keyOf(name: RelationName): string {
  return createHash('md5').update(relationKey(name)).digest('hex').slice(0, 20);
}

/** `rest` is a pattern for what follows the prefix. */
async function markers(query: Query, rest: string): Promise<Marker[]> {
  const { rows } = await query(`
    select c.relname, a.attname, pg_get_userbyid(c.relowner), pg_get_userbyid(c.relowner) = current_user, pg_table_is_visible(c.oid)
    from pg_class as c join pg_attribute as a on a.attrelid = c.oid and a.attnum = 1
    where c.relname like '${PREFIX}${rest}' and c.relkind = 'r'`);
  return rows.flatMap(([table, run, user, isOfThisUser, isVisible]) => {
    const [, taker, pid] = /^starloom_lock_[0-9a-f]+_([0-9a-f]+)_(\d+)$/.exec(String(table)) ?? [];
    if (!taker || !pid) return [];
    const whose = { isOfThisUser: isOfThisUser === true, isOfThisConnection: isVisible === true };
    return { table: String(table), taker, pid, run: String(run), user: String(user), ...whose };
  });
}

/** A crash of the cluster can leave a temporary table behind. In doubt, its session lives. */
async function isAlive(query: Query, { pid, isOfThisUser }: Marker): Promise<boolean> {
  if (!isOfThisUser) return true;
  const found = await query(`select 1 from pg_stat_activity where procpid = ${pid}`).catch(() => undefined);
  return found?.rows.length !== 0;
}

async function hasRival(query: Query, found: readonly Marker[], taker: string): Promise<boolean> {
  for (const marker of found) if (marker.taker !== taker && (await isAlive(query, marker))) return true;
  return false;
}

export const locks: Locks = {
  areApart: true,

  /** Each taker looks after it has left its own mark, so of two at least one sees the other. */
  async tryLock(query, name, taker) {
    const before = await markers(query, `${keyOf(name)}%`);
    if (before.some(({ isOfThisConnection }) => isOfThisConnection)) return true;
    if (await hasRival(query, before, taker)) return false;
    const table = `${PREFIX}${keyOf(name)}_${taker}_${(await query('select pg_backend_pid()')).rows[0]?.[0]}`;
    await query(`create temporary table ${table} (${dialect.identifier(runName().slice(0, 100))} integer)`);
    if (!(await hasRival(query, await markers(query, `${keyOf(name)}%`), taker))) return true;
    await query(`drop table ${table}`);
    return false;
  },

  async holder(query, name) {
    const found = await markers(query, `${keyOf(name)}%`);
    return (
      found.map(({ pid, run, user }) => `server process ${pid} (${run}, user ${user})`).join(' and ') ||
      'another session'
    );
  },

  async unlockAll(query, taker) {
    for (const { table, pid, isOfThisConnection } of await markers(query, `%_${taker}_%`))
      await query(isOfThisConnection ? `drop table ${table}` : `select pg_terminate_backend(${pid})`);
  },
};
