import type { Client } from 'pg';
import { StarloomError } from '../../errors/index.js';
import type { Loader, Query, Unload } from '../driver.js';
import type { Surroundings } from '../postgres-protocol/connection.js';
import { DEFAULT_KEEP_ALIVE_SECONDS, ServerWarehouse } from '../postgres-protocol/server.js';
import { RedshiftConnection } from './connection.js';
import { dialect } from './dialect.js';
import { loginError } from './errors.js';
import { findLockWait } from './lock-waits.js';
import type { RedshiftProfile } from './profile.js';
import { tlsOptions } from './tls.js';
import { unload } from './unload.js';

/** A provisioned cluster or a serverless workgroup. */
export class RedshiftWarehouse extends ServerWarehouse<RedshiftProfile, RedshiftConnection> {
  protected readonly findLockWait = findLockWait;
  #loader: Promise<Loader> | undefined;

  loader(): Promise<Loader> {
    this.#loader ??= import('./load.js').then(({ StagingLoader }) => new StagingLoader(this.profile, this.s3));
    return this.#loader;
  }

  unload(query: Query, job: Unload): Promise<number | undefined> {
    return unload(query, job, this.profile);
  }

  protected link(client: Client, surroundings: Surroundings): RedshiftConnection {
    return new RedshiftConnection(client, surroundings);
  }

  protected async prepare(connection: RedshiftConnection): Promise<void> {
    const { queryGroup } = this.profile;
    await connection.query("set datestyle to 'ISO'; set extra_float_digits to 2");
    if (queryGroup) await this.set(connection, 'query_group', `set query_group to ${dialect.literal(queryGroup)}`);
  }

  protected async open(signal?: AbortSignal): Promise<Client> {
    const { profile } = this;
    const { login, keepsAlive, keepAliveIdle } = profile;
    const config = {
      ...('of' in login ? await (await import('./iam.js')).temporaryLogin(login, profile, signal) : login),
      ssl: await tlsOptions(profile),
      keepAlive: keepsAlive,
      keepAliveInitialDelayMillis: (keepAliveIdle || DEFAULT_KEEP_ALIVE_SECONDS) * 1000,
    };
    return this.dial(config, signal).catch((error: unknown) => {
      throw error instanceof StarloomError ? error : loginError(error, profile);
    });
  }
}
