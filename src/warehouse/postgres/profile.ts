import { POSTGRES_KEYS } from '../../definitions/index.js';
import type { Problems } from '../../errors/index.js';
import { Dict } from '../../template/index.js';
import type { TargetSettings } from '../driver.js';
import { ServerKeys, type ServerProfile, type SslMode } from '../postgres-protocol/profile.js';
import { SettingsReader } from '../settings-reader.js';

const USUAL_FILES = { sslrootcert: 'root.crt', sslcert: 'postgresql.crt', sslkey: 'postgresql.key' } as const;
type TlsFileKey = keyof typeof USUAL_FILES;

export interface PostgresProfile extends ServerProfile {
  readonly user: string;
  readonly password: string | undefined;
  readonly searchPath: string | undefined;
  readonly applicationName: string | undefined;
  /** In seconds. */
  readonly keepAliveIdle: number;
  readonly sslMode: SslMode;
  readonly trustsSystem: boolean;
  /** The content of the file that the key names, or else of the one that libpq would read. */
  readFile(key: TlsFileKey): Buffer | undefined;
}

const SHOWN_KEYS = ['role', 'search_path', 'sslmode', 'sslcert', 'sslkey', 'sslrootcert', 'application_name'];

export function readProfile(target: TargetSettings, problems: Problems): PostgresProfile {
  const reader = new SettingsReader(target, problems, POSTGRES_KEYS);
  const keys = new ServerKeys('PostgreSQL', reader, target, problems);
  const pathOf = (key: TlsFileKey): string | undefined => reader.text(key) || process.env[`PG${key.toUpperCase()}`];
  const trustsSystem = pathOf('sslrootcert') === 'system';
  const mode = reader.text('sslmode') || process.env.PGSSLMODE || (trustsSystem ? 'verify-full' : 'prefer');
  const sslMode = keys.sslMode(mode);
  const common = keys.common(5432, 10);
  const { host, port, database, schema, connectTimeout, retries } = common;
  const user = keys.required('user');
  if (target.values.get('autocommit') === true) {
    problems.warn({
      event: 'UnsupportedProfileKey',
      message: "the target's 'autocommit' has no effect: each node is built in a transaction",
      place: target.placeOf('autocommit'),
      hint: "give a hook that cannot run in one 'transaction: false'",
    });
  }
  const keepAliveIdle = reader.number('keepalives_idle') ?? 0;
  return {
    ...common,
    user,
    password: keys.password(),
    searchPath: reader.text('search_path'),
    applicationName: reader.text('application_name'),
    keepAliveIdle,
    sslMode,
    trustsSystem,
    readFile(key) {
      const path = pathOf(key);
      try {
        return keys.file(key, path || `~/.postgresql/${USUAL_FILES[key]}`);
      } catch (error) {
        if (path) throw error;
        return undefined;
      }
    },
    settings: Dict.of({
      ...{ host, port, user, database, schema },
      dbname: database,
      ...Object.fromEntries(SHOWN_KEYS.map((key) => [key, reader.text(key) ?? null])),
      connect_timeout: Math.ceil(connectTimeout),
      keepalives_idle: Math.ceil(keepAliveIdle),
      retries: Math.ceil(retries),
      autocommit: false,
    }),
  };
}
