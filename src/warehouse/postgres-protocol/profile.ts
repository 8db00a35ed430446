import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { SSL_MODES } from '../../definitions/index.js';
import { didYouMean, type Place, type Problems, StarloomError } from '../../errors/index.js';
import type { TargetProfile } from '../configured.js';
import type { TargetSettings } from '../driver.js';
import type { SettingsReader } from '../settings-reader.js';

/** What the targets of all servers that speak PostgreSQL's protocol have. */
export interface ServerProfile extends TargetProfile {
  readonly host: string;
  readonly port: number;
  readonly role: string | undefined;
  /** These two are in seconds. */
  readonly connectTimeout: number;
  readonly readerTimeout: number;
  /** Further tries of a connection that fails. */
  readonly retries: number;
  placeOf(key: string): Place;
  readonly log: TargetSettings['log'];
}

export type SslMode = (typeof SSL_MODES)[number];

/** Reads the keys that such targets share. */
export class ServerKeys {
  constructor(
    /** The product's name, as in "a PostgreSQL target". */
    private readonly product: string,
    private readonly reader: SettingsReader,
    private readonly target: TargetSettings,
    private readonly problems: Problems,
  ) {}

  required(key: string, other = key): string {
    const value = this.reader.text(key) ?? this.reader.text(other);
    if (!value) this.error(key, `a ${this.product} target needs '${key}'`);
    return value ?? '';
  }

  choice<T extends string>(key: string, given: string, choices: readonly T[]): T | undefined {
    const found = choices.find((each) => each === given);
    if (!found) this.error(key, `'${key}' must be one of ${choices.join(', ')}`, didYouMean(given, choices));
    return found;
  }

  sslMode(given: string): SslMode {
    return this.choice('sslmode', given, SSL_MODES) ?? 'prefer';
  }

  password(): string | undefined {
    return this.reader.text('password') || this.reader.text('pass') || undefined;
  }

  error(key: string, message: string, hint?: string): void {
    this.problems.error({ message, place: this.target.placeOf(key), hint });
  }

  /** The content of a file that `key` names. */
  file(key: string, path: string): Buffer {
    try {
      return readFileSync(resolve(this.target.directory, path.replace(/^~(?=[\\/])/, homedir())));
    } catch (error) {
      const message = `cannot read the file that '${key}' names (${(error as NodeJS.ErrnoException).code})`;
      throw new StarloomError({ message, place: this.target.placeOf(key) });
    }
  }

  common(usualPort: number, usualConnectTimeout: number): Omit<ServerProfile, 'settings'> {
    const { reader, target } = this;
    const host = this.required('host');
    const port = reader.number('port') ?? usualPort;
    if (!Number.isInteger(port) || port > 65_535)
      this.error('port', "the target's 'port' must be a whole number up to 65535");
    return {
      host,
      port,
      database: this.required('dbname', 'database'),
      schema: this.required('schema'),
      role: reader.text('role'),
      connectTimeout: reader.number('connect_timeout') ?? usualConnectTimeout,
      lockTimeout: reader.number('lock_timeout') ?? 30,
      readerTimeout: reader.number('reader_timeout') ?? 600,
      retries: reader.number('retries') ?? 1,
      timeZone: target.timeZone,
      placeOf: (key) => target.placeOf(key === 'dbname' && !target.values.has(key) ? 'database' : key),
      log: target.log,
      secrets: reader.secrets,
      s3: reader.s3(),
    };
  }
}
