import { S3, type S3Settings } from '../s3/index.js';
import type { Dict } from '../template/index.js';
import type { Connection } from './connection.js';
import type { Driver, Warehouse } from './driver.js';

/** What the target of every kind of warehouse gives. `Warehouse` says what each is. */
export interface TargetProfile {
  readonly database: string;
  readonly schema: string;
  readonly settings: Dict;
  readonly secrets: readonly string[];
  readonly s3: S3Settings;
  readonly lockTimeout: number;
  readonly timeZone: string | undefined;
}

export abstract class ConfiguredWarehouse<Profile extends TargetProfile> implements Warehouse {
  readonly database: string;
  readonly schema: string;
  readonly settings: Dict;
  readonly secrets: readonly string[];
  readonly s3: S3;
  readonly timeZone: string | undefined;
  readonly lockTimeout: number;

  constructor(
    readonly driver: Driver,
    protected readonly profile: Profile,
  ) {
    this.database = profile.database;
    this.schema = profile.schema;
    this.settings = profile.settings;
    this.secrets = profile.secrets;
    this.s3 = new S3(profile.s3);
    this.lockTimeout = profile.lockTimeout;
    this.timeZone = profile.timeZone;
  }

  abstract connect(signal: AbortSignal): Promise<Connection>;
  abstract close(): Promise<void>;
}
