import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DuckDBInstance } from '@duckdb/node-api';
import { ConfiguredWarehouse } from '../configured.js';
import { type Connection, WarehouseError } from '../connection.js';
import { loadApi } from './api.js';
import { type Database, DuckDbConnection } from './connection.js';
import { toWarehouseError } from './errors.js';
import type { DuckDbProfile, SetupStatement } from './profile.js';

const LOCK_POLL_MS = 200;

export class DuckDbWarehouse extends ConfiguredWarehouse<DuckDbProfile> {
  checkpointFailure: string | undefined;
  #instance: Promise<DuckDBInstance> | undefined;

  get file(): string | undefined {
    return this.profile.isFile ? this.profile.path : undefined;
  }

  async connect(signal: AbortSignal): Promise<Connection> {
    this.#instance ??= this.#open(signal);
    return connectTo(await this.#instance, this.profile.onConnect, this);
  }

  async close(): Promise<void> {
    const instance = await this.#instance?.catch(() => undefined);
    this.#instance = undefined;
    instance?.closeSync();
  }

  async #open(signal: AbortSignal): Promise<DuckDBInstance> {
    const instance = await this.#openFile(signal);
    try {
      await (await connectTo(instance, this.profile.onOpen, this)).close();
      return instance;
    } catch (error) {
      instance.closeSync();
      throw error;
    }
  }

  async #openFile(signal: AbortSignal): Promise<DuckDBInstance> {
    const { DuckDBInstance } = loadApi();
    const { path, isFile, options, lockTimeout, place } = this.profile;
    const deadline = Date.now() + lockTimeout * 1000;
    for (;;) {
      try {
        if (!isFile) return await DuckDBInstance.create(path, options);
        mkdirSync(dirname(path), { recursive: true });
        // A file lock does not keep out its own process, so two commands in one program must share the instance.
        return await DuckDBInstance.fromCache(path, options);
      } catch (error) {
        const cause = toWarehouseError(error).diagnostic.message;
        if (!/Could not set lock|being used by another process/.test(cause)) {
          throw new WarehouseError({ message: `cannot open the warehouse: ${cause}`, place });
        }
        if (Date.now() >= deadline || signal.aborted) throw this.#lockedError(cause);
        await sleep(LOCK_POLL_MS);
      }
    }
  }

  #lockedError(cause: string): WarehouseError {
    const { path, lockTimeout, place } = this.profile;
    const holder = /(?:held|open) in\s+(.*?\(PID \d+\))/s.exec(cause)?.[1] ?? 'another process';
    return new WarehouseError({
      message: `${path} is held by ${holder}, and was not released within ${lockTimeout} s`,
      place,
      hint: "DuckDB has one writer at a time: close that program, or raise the target's 'lock_timeout'",
    });
  }
}

async function connectTo(
  instance: DuckDBInstance,
  setup: readonly SetupStatement[],
  database: Database,
): Promise<Connection> {
  const connection = new DuckDbConnection(loadApi(), await instance.connect(), database);
  for (const { text, purpose, place } of setup) {
    try {
      await connection.query(text);
    } catch (error) {
      await connection.close();
      if (!(error instanceof WarehouseError)) throw error;
      const { message, hint } = error.diagnostic;
      throw new WarehouseError({ message: `cannot ${purpose}: ${message}`, place, hint });
    }
  }
  return connection;
}
