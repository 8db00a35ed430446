import type { Client } from 'pg';
import type { LockWait } from '../postgres-protocol/lock-monitor.js';
import { SESSION_DETAILS } from './locks.js';

// A wait for a row is one for the transaction that has the row, and the waiter's own lock on the tuple names the table.
// A session that is only ahead in the queue counts as blocking, so the chain is followed to those that it waits for.
const WAIT = `
  with recursive blockers (pid) as (
    select unnest(pg_blocking_pids($1))
    union
    select unnest(pg_blocking_pids(pid)) from blockers
  )
  select
    (select case
       when locktype in ('transactionid', 'tuple') then concat('a lock on a row', (
         select ' of ' || relation::regclass from pg_locks where pid = $1 and locktype = 'tuple' limit 1))
       when locktype = 'advisory' then 'an advisory lock'
       when locktype = 'virtualxid' then 'the lock of an older transaction'
       else concat('a lock', ' on ' || coalesce(
         relation::regclass::text, case when locktype = 'object' then pg_describe_object(classid, objid, 0) end))
     end from pg_locks where pid = $1 and not granted limit 1),
    pid, case when pid = 0 then 'a prepared transaction' else ${SESSION_DETAILS} end
  from blockers left join pg_stat_activity using (pid) where pid <> $1 order by pid`;

export async function findLockWait(client: Client, pid: string): Promise<LockWait | undefined> {
  const { rows } = await client.query<string[]>({ text: WAIT, values: [pid], rowMode: 'array' });
  const lock = rows[0]?.[0];
  return lock ? { lock, holders: rows.map(([, pid = '', details = '']) => ({ pid, details })) } : undefined;
}
