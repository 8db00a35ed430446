import type { Client } from 'pg';
import type { LockWait } from '../postgres-protocol/lock-monitor.js';

type Row = Readonly<Record<string, string | null | undefined>>;

// `svv_transactions` shows an ordinary user only their own locks, so this reads PostgreSQL's catalogs. AWS does not
// document their columns: whole rows are read, under the names of both the old PostgreSQL and the new.

function subjectOf({ database, relation, transaction, transactionid }: Row): string {
  return [database, relation, transaction ?? transactionid].join();
}

/** A reader is in the way only of one who wants the table alone. */
function blocks(held: Row, wanted: Row): boolean {
  const modes = [held.mode, wanted.mode];
  const isCompatible = modes.includes('AccessShareLock') && !modes.includes('AccessExclusiveLock');
  return held.granted === 't' && held.pid !== wanted.pid && subjectOf(held) === subjectOf(wanted) && !isCompatible;
}

export async function findLockWait(client: Client, pid: string): Promise<LockWait | undefined> {
  const read = async (text: string): Promise<Row[]> => (await client.query<Row>(text)).rows;
  const [wanted] = await read(`select * from pg_locks where pid = ${pid} and not granted`);
  if (!wanted) return undefined;
  const locks = await read('select * from pg_locks');
  const holding = locks.filter((each) => blocks(each, wanted));
  // With no holder in its way, it is in the queue behind a session that has one.
  const ahead = holding.length ? [] : locks.filter((each) => each.pid !== pid && subjectOf(each) === subjectOf(wanted));
  const sessions = await read('select * from pg_stat_activity').catch((): Row[] => []);
  const [table] = await read(`
    select n.nspname || '.' || c.relname as name from pg_class as c join pg_namespace as n on n.oid = c.relnamespace
    where c.oid = ${wanted.relation ?? 'null'}`);
  const holders = [...new Set([...holding, ...ahead].map((each) => String(each.pid)))].map((holder) => {
    const { application_name: application, usename: user } =
      sessions.find((each) => (each.procpid ?? each.pid) === holder) ?? {};
    return { pid: holder, details: [application, user && `user ${user}`].filter(Boolean).join(', ') };
  });
  return { lock: table ? `a lock on ${table.name}` : 'a lock', holders };
}
