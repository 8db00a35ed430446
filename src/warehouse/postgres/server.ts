import type { Client } from 'pg';
import { StarloomError } from '../../errors/index.js';
import type { Surroundings } from '../postgres-protocol/connection.js';
import { connectionError } from '../postgres-protocol/errors.js';
import { DEFAULT_KEEP_ALIVE_SECONDS, ServerWarehouse } from '../postgres-protocol/server.js';
import { PostgresConnection } from './connection.js';
import { dialect } from './dialect.js';
import { findLockWait } from './lock-waits.js';
import type { PostgresProfile } from './profile.js';
import { tlsAttempts, tlsOptions } from './tls.js';

const FORMATS = `set datestyle = 'ISO'; set intervalstyle = 'postgres'; set standard_conforming_strings = on;
  set extra_float_digits = 3`;

/** So that the server ends the statement of a run that was killed or cut off, and with it that run's locks. */
function watchfulness(idleSeconds: number): string {
  return `select set_config(name, wanted::text, false) from pg_settings join (values
    ('client_connection_check_interval', 1000), ('tcp_keepalives_idle', ${Math.ceil(idleSeconds)}), ('tcp_keepalives_interval', 10)
  ) as given (name, wanted) using (name)`;
}

/** For when the lock monitor cannot connect. It is longer than the monitor's limit, and leaves one of the server's alone. */
function lastResortLockTimeout(seconds: number): string {
  const milliseconds = Math.min(Math.ceil(2 * seconds + 10) * 1000, 2 ** 31 - 1);
  return `select set_config('lock_timeout', '${milliseconds}', false) where current_setting('lock_timeout') = '0'`;
}

export class PostgresWarehouse extends ServerWarehouse<PostgresProfile, PostgresConnection> {
  protected readonly findLockWait = findLockWait;
  /** Whether TLS was used, once a connection has settled it. */
  #usesTls: boolean | undefined;

  protected link(client: Client, surroundings: Surroundings): PostgresConnection {
    return new PostgresConnection(client, surroundings);
  }

  protected async prepare(connection: PostgresConnection): Promise<void> {
    const { searchPath, keepAliveIdle, readerTimeout } = this.profile;
    await connection.query(`${FORMATS}; ${lastResortLockTimeout(readerTimeout)}`);
    // Servers on some systems cannot watch a connection.
    await connection.query(watchfulness(keepAliveIdle || DEFAULT_KEEP_ALIVE_SECONDS)).catch(() => {});
    if (!searchPath) return;
    await this.set(
      connection,
      'search_path',
      `select set_config('search_path', ${dialect.literal(searchPath)}, false)`,
    );
  }

  protected async open(signal?: AbortSignal): Promise<Client> {
    const { user, password, keepAliveIdle, applicationName } = this.profile;
    const config = {
      user,
      password,
      ...(applicationName !== undefined && { application_name: applicationName }),
      keepAlive: true,
      keepAliveInitialDelayMillis: (keepAliveIdle || DEFAULT_KEEP_ALIVE_SECONDS) * 1000,
    };
    let failure: unknown;
    for (const usesTls of this.#usesTls === undefined ? tlsAttempts(this.profile) : [this.#usesTls]) {
      try {
        const client = await this.dial({ ...config, ssl: usesTls && (await tlsOptions(this.profile)) }, signal);
        this.#usesTls = usesTls;
        return client;
      } catch (error) {
        if (error instanceof StarloomError) throw error;
        const isAboutTls = /\b(SSL|encryption)\b/.test(String(error));
        if (!failure || !isAboutTls) failure = error;
        if (!isAboutTls) break;
      }
    }
    throw connectionError(failure, 'PostgreSQL', this.profile);
  }
}
