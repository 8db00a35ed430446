import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client, ClientConfig } from 'pg';
import { StarloomError } from '../../errors/index.js';
import { toStr } from '../../template/index.js';
import { ConfiguredWarehouse } from '../configured.js';
import { type Connection, WarehouseError } from '../connection.js';
import type { Warehouse } from '../driver.js';
import type { ProtocolConnection, Surroundings } from './connection.js';
import { heartbeatInterval, IDLE_LIMITS } from './heartbeat.js';
import { LockMonitor, type LockWait } from './lock-monitor.js';
import { refuseTransactionPooler } from './pooler.js';
import type { ServerProfile } from './profile.js';

const RETRY_PAUSE_MS = 500;
export const DEFAULT_KEEP_ALIVE_SECONDS = 60;

/** Whoever waits for this run's lock is told this name. */
export function runName(): string {
  return `starloom ${process.pid}@${hostname()}`;
}

/** The server's address, for `PowerQuery`. */
export function serverParameters({ settings, database }: Warehouse): Record<string, string> {
  const [host, port] = ['host', 'port'].map((key) => toStr(settings.get(key) ?? ''));
  return { Server: `${host}:${port}`, Database: database };
}

/** A server that speaks PostgreSQL's protocol. */
export abstract class ServerWarehouse<
  Profile extends ServerProfile,
  Link extends ProtocolConnection,
> extends ConfiguredWarehouse<Profile> {
  readonly readerTimeout: number = this.profile.readerTimeout;
  readonly #lost: Link[] = [];
  readonly #lockMonitor = new LockMonitor({
    seconds: this.profile.readerTimeout,
    log: this.profile.log,
    open: () => this.open(),
    findWait: (client, pid) => this.findLockWait(client, pid),
  });
  /** The time between heartbeats, in milliseconds. Known once a first connection has examined the server. */
  #heartbeatInterval: number | undefined;

  /** What a server process is waiting for, asked through another connection. */
  protected abstract readonly findLockWait: (client: Client, pid: string) => Promise<LockWait | undefined>;

  /** Logs in, through `dial`. */
  protected abstract open(signal?: AbortSignal): Promise<Client>;

  protected abstract link(client: Client, surroundings: Surroundings): Link;

  /** Gives a new connection its settings. */
  protected abstract prepare(connection: Link): Promise<void>;

  async connect(signal: AbortSignal): Promise<Connection> {
    for (let tries = 0; ; tries++) {
      try {
        return await this.#setUp(await this.open(signal));
      } catch (error) {
        const mayPass = error instanceof WarehouseError && error.details.isLost;
        if (!mayPass || tries >= this.profile.retries || signal.aborted) throw error;
        await sleep(RETRY_PAUSE_MS * (tries + 1));
      }
    }
  }

  async close(): Promise<void> {
    // Each other connection is closed by its session.
    await this.#lockMonitor.close();
  }

  /** Throws the client's own error, or a `StarloomError` when it is cancelled. */
  protected async dial(config: ClientConfig, signal: AbortSignal | undefined): Promise<Client> {
    const { host, port, database, connectTimeout } = this.profile;
    const client = new (await import('pg')).default.Client({
      ...{ host, port, database },
      application_name: runName(),
      connectionTimeoutMillis: connectTimeout * 1000,
      types: { getTypeParser: () => (text: string) => text },
      ...config,
    });
    // A connection that breaks while it is idle is reported by its next statement.
    client.on('error', () => {});
    if (signal?.aborted) throw new StarloomError('cancelled');
    const hangUp = (): unknown => client.connection.stream.destroy();
    signal?.addEventListener('abort', hangUp);
    try {
      await client.connect();
      return client;
    } catch (error) {
      hangUp();
      throw error;
    } finally {
      signal?.removeEventListener('abort', hangUp);
    }
  }

  /** Sends a statement that a key of the target asks for, and blames that key if it fails. */
  protected async set(connection: Link, key: string, statement: string): Promise<void> {
    await connection.query(statement).catch((error: unknown) => {
      if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
      const hint = `check the target's '${key}'`;
      throw new WarehouseError({ ...error.diagnostic, place: this.profile.placeOf(key), hint }, error.details);
    });
  }

  /** Refuses a server that keeps no session, and gives how long a connection to it may be silent. */
  async #examine(client: Client, connection: Link): Promise<number> {
    await refuseTransactionPooler(client, connection.pid, () => this.open(), this.profile);
    const limits = await connection.query(IDLE_LIMITS).catch(() => undefined);
    return heartbeatInterval(limits?.rows.map(([setting]) => Number(setting)) ?? []);
  }

  async #setUp(client: Client): Promise<Link> {
    const { role } = this.profile;
    const connection: Link = this.link(client, {
      openAnother: () => this.open(),
      onLoss: () => this.#lost.push(connection),
      lockMonitor: this.#lockMonitor,
    });
    try {
      await connection.identify();
      this.#heartbeatInterval ??= await this.#examine(client, connection);
      connection.keepAlive(this.#heartbeatInterval);
      for (const lost of this.#lost.splice(0)) await connection.evict(lost);
      await this.prepare(connection);
      if (this.timeZone) await connection.query(this.driver.dialect.setTimeZone(this.timeZone));
      const name = role && (/^\w+$|^"(?:[^"]|"")+"$/.test(role) ? role : this.driver.dialect.identifier(role));
      if (name) await this.set(connection, 'role', `set role ${name}`);
      return connection;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }
}
