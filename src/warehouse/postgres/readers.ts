import { setTimeout as sleep } from 'node:timers/promises';
import { StarloomError } from '../../errors/index.js';
import type { RelationName } from '../../sql/index.js';
import type { Query, Timeout } from '../driver.js';
import { idOf } from './catalog.js';
import { dependentsOf } from './dependents.js';
import { dialect } from './dialect.js';
import { holdersQuery } from './locks.js';
import { isAboutLocks } from './rebind.js';

/**
 * Waiting for one reader makes all later ones wait too, and could deadlock with them. So a try waits only for a
 * share of the time after which the server would end a reader, and then lets go.
 */
const FIRST_SHARE = 0.1;
const LARGEST_SHARE = 0.6;
/** For each lock that the work itself asks for. */
const LATER_SHARE = 0.15;

/** Runs `work` once nobody reads the relation or its views, which stay locked until the commit. It may be run again. */
export async function withoutReaders<T>(
  query: Query,
  relation: RelationName,
  { seconds, signal }: Timeout,
  work: () => Promise<T>,
): Promise<T> {
  const { rows } = await query(`
    select current_setting('lock_timeout'), least(1000, 1000 * extract(epoch from current_setting('deadlock_timeout')::interval))`);
  const [usual, limit] = [String(rows[0]?.[0]), Number(rows[0]?.[1])];
  const deadline = Date.now() + seconds * 1000;
  for (let share = FIRST_SHARE; ; share = Math.min(share * 2, LARGEST_SHARE)) {
    const locks = await lockStatements(query, relation, limit * share);
    await query('savepoint starloom_locked');
    try {
      await query(`${locks} set local lock_timeout = ${Math.ceil(limit * LATER_SHARE)}`);
      const result = await work();
      await query(`set local lock_timeout = ${dialect.literal(usual)}; release savepoint starloom_locked`);
      return result;
    } catch (error) {
      if (!isAboutLocks(error)) throw error;
      await query('rollback to savepoint starloom_locked; release savepoint starloom_locked');
    }
    if (Date.now() >= deadline) throw await stillInUse(query, relation, seconds);
    await sleep(limit * share * (0.5 + Math.random()), undefined, { signal }).catch(() => {});
  }
}

/** In the order that a reader of a view takes its locks. Giving a relation the owner that it has locks it alone. */
async function lockStatements(query: Query, relation: RelationName, withinMs: number): Promise<string> {
  // Reading a materialized view takes no lock on its input.
  const views = (await dependentsOf(query, relation)).filter(
    ({ kind, isDirect, isOurs }) => kind === 'view' && isDirect && isOurs,
  );
  const { rows } = await query(
    `select quote_ident(pg_get_userbyid(relowner)) from pg_class where oid = ${idOf(relation)}`,
  );
  const itself = rows.map(([owner]) => ({ name: dialect.qualified(relation), owner }));
  const elapsed = '1000 * extract(epoch from clock_timestamp() - statement_timestamp())';
  const timeLeft = `select set_config('lock_timeout', greatest(1, ${withinMs} - ${elapsed})::int::text, true)`;
  return [...views.toReversed(), ...itself]
    .map(({ name, owner }) => `${timeLeft}; alter table ${name} owner to ${owner};`)
    .join('');
}

async function stillInUse(query: Query, relation: RelationName, seconds: number): Promise<StarloomError> {
  const ids = [idOf(relation), ...(await dependentsOf(query, relation)).map(({ id }) => id)];
  const holders = (await query(holdersQuery(`relation in (${ids.join(', ')})`))).rows[0]?.[0];
  return new StarloomError({
    message: `${dialect.qualified(relation)} cannot be changed: it has been in use by ${holders} for ${seconds} s`,
    hint: "end that transaction, or raise the target's 'reader_timeout'",
  });
}
