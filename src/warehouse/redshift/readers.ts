import { StarloomError } from '../../errors/index.js';
import type { RelationName } from '../../sql/index.js';
import { WarehouseError } from '../connection.js';
import type { Query, Timeout } from '../driver.js';
import { dialect } from './dialect.js';

/** The other sessions that are using any of these relations. */
export async function usersOf(query: Query, ids: readonly number[]): Promise<string[]> {
  const { rows } = await query(`
    select distinct l.pid from pg_locks as l join pg_database as d on d.oid = l.database
    where d.datname = current_database() and l.relation in (${ids.join(', ')}) and l.granted and l.pid <> pg_backend_pid()`);
  return rows.map(([pid]) => `server process ${pid}`);
}

/** Sends statements that wait for a relation's readers. Only a statement's own time limit can bound that wait. */
export async function pastReaders(
  query: Query,
  relation: RelationName,
  ids: readonly number[],
  { seconds, signal }: Timeout,
  statements: readonly string[],
): Promise<void> {
  // Beforehand, since a transaction that has failed can ask nothing.
  const users = (await usersOf(query, ids)).join(' and ') || 'another session';
  const usual = (await query("select current_setting('statement_timeout')")).rows[0]?.[0];
  await query(`set statement_timeout to ${Math.min(Math.max(1, Math.ceil(seconds * 1000)), 2 ** 31 - 1)}`);
  try {
    for (const statement of statements) await query(statement);
  } catch (error) {
    if (signal.aborted || !(error instanceof WarehouseError) || error.details.code !== '57014') throw error;
    throw new StarloomError({
      message: `${dialect.qualified(relation)} cannot be changed: it has been in use by ${users} for ${seconds} s`,
      hint: "end that transaction, or raise the target's 'reader_timeout'",
    });
  }
  await query(`set statement_timeout to ${dialect.literal(String(usual))}`);
}
