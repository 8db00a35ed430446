import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from 'pg';
import { WarehouseError } from '../connection.js';
import type { ServerProfile } from './profile.js';

/** A pooler in session mode that has no second server connection to give keeps the second client waiting. */
const SECOND_CLIENT_MS = 3000;
/** It changes nothing. A proxy that keeps a session only once that has state, as RDS Proxy does, keeps it from here on. */
const PIN = 'set extra_float_digits to default';

async function pidOf(client: Client): Promise<string> {
  return String((await client.query({ text: 'select pg_backend_pid()', rowMode: 'array' })).rows[0]?.[0]);
}

/** Whether two clients meet one server process, or one client meets two. */
async function sharesSessions(first: Client, second: Client): Promise<boolean> {
  for (const client of [first, second]) await client.query(PIN);
  // In this order, both a pool that lends its latest connection and one that takes them in turn are found out.
  const pids = [await pidOf(first), await pidOf(second), await pidOf(second), await pidOf(first)];
  return pids[0] === pids[1] || pids[1] !== pids[2] || pids[0] !== pids[3];
}

/**
 * Throws if `client`, whose server process is `pid`, goes through a pooler that lends that process to others between
 * transactions. Locks, temporary tables and settings such as the role would stay with the process, and not with the run.
 */
export async function refuseTransactionPooler(
  client: Client,
  pid: string,
  openAnother: () => Promise<Client>,
  { host, port, placeOf }: ServerProfile,
): Promise<void> {
  // At log-in a server announces its own process, and a pooler a number that it has made up.
  if (String(Reflect.get(client, 'processID')) === pid) return;
  const second = await openAnother().catch(() => undefined);
  if (!second) return;
  const timeout = new AbortController();
  // A failure proves nothing, and the run's own next statement will report it.
  const isShared = await Promise.race([
    sharesSessions(client, second).catch(() => false),
    sleep(SECOND_CLIENT_MS, false, { signal: timeout.signal }).catch(() => false),
  ]);
  timeout.abort();
  await second.end().catch(() => {});
  if (!isShared) return;
  throw new WarehouseError({
    message: `${host}:${port} is a connection pooler in transaction mode, which would hand this run's locks and settings to other clients`,
    place: placeOf('port'),
    hint: "connect to the server itself, or to a pool in session mode (PgBouncer's pool_mode = session)",
  });
}
