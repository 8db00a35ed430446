import type { RelationName } from '../../sql/index.js';
import type { Query, Swapper } from '../driver.js';
import { changedOldRelation } from '../postgres-protocol/views.js';
import type { Trace } from '../staged-names.js';
import { isRelation, RELATIONS } from './catalog.js';
import { dependentsOf, idOf } from './dependents.js';
import { dialect } from './dialect.js';
import { grantsLike } from './privileges.js';
import { pastReaders } from './readers.js';
import { takePlace } from './swap.js';
import { discard, sweep } from './sweep.js';

/** What this transaction has done to the published relation, and the grants that would give its readers `heir`. */
async function traceOf(query: Query, published: RelationName, heir: RelationName): Promise<Trace> {
  const { rows } = await query(`
    select distinct l.mode from ${RELATIONS} join pg_locks as l on l.relation = c.oid
    where ${isRelation(published)} and l.pid = pg_backend_pid() and l.mode <> 'AccessShareLock' order by 1`);
  return { writes: rows.join(' '), grants: await grantsLike(query, published, heir) };
}

export const swapper: Swapper = {
  async inherit(query, published, staged) {
    const trace = await traceOf(query, published, staged);
    for (const grant of trace.grants) await query(grant);
    return trace;
  },

  async hasViews(query, name) {
    const id = await idOf(query, name);
    return id !== undefined && (await dependentsOf(query, id)).length > 0;
  },

  async lockOut(query, table, timeout) {
    const id = await idOf(query, table);
    if (id !== undefined) await pastReaders(query, table, [id], timeout, [`lock ${dialect.qualified(table)}`]);
  },

  async swap(query, { staged, published, trace }, rules, timeout) {
    const { writes, grants } = await traceOf(query, published, staged);
    if (writes && writes !== trace.writes) throw changedOldRelation(dialect.qualified(published));
    // A hook has dropped the node's relation.
    if ((await idOf(query, staged)) === undefined) {
      await query(`drop ${published.kind.replace('_', ' ')} if exists ${dialect.qualified(published)}`);
      return;
    }
    for (const grant of grants) if (!trace.grants.includes(grant)) await query(grant);
    const arrive = (): Promise<unknown> => query(dialect.rename(staged.kind, staged, published.identifier));
    await takePlace(query, published, arrive, rules, timeout);
  },

  async displace(query, published, create, rules, timeout) {
    // A materialized view takes no other privilege.
    const grants = (await grantsLike(query, published, published)).filter((each) => /^grant (select|all) /.test(each));
    const result = await takePlace(query, published, create, rules, timeout);
    for (const grant of grants) await query(grant);
    return result;
  },

  discard,
  sweep,
};
