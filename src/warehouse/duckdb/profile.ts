import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { DUCKDB_KEYS } from '../../definitions/index.js';
import type { Place, Problems } from '../../errors/index.js';
import { isSameZone } from '../../sql/index.js';
import { Dict, toStr, type Value } from '../../template/index.js';
import type { TargetProfile } from '../configured.js';
import type { TargetSettings } from '../driver.js';
import { SettingsReader } from '../settings-reader.js';
import { dialect } from './dialect.js';
import { motherDuckSetup } from './motherduck.js';
import { s3SettingsOf } from './s3.js';
import { attachStatement, extensionStatements, secretStatement } from './setup-sql.js';

export interface SetupStatement {
  readonly text: string;
  /** Completes "cannot …". */
  readonly purpose: string;
  readonly place: Place;
}

export interface DuckDbProfile extends TargetProfile {
  readonly path: string;
  readonly isFile: boolean;
  readonly place: Place;
  readonly options: Record<string, string>;
  readonly onOpen: readonly SetupStatement[];
  readonly onConnect: readonly SetupStatement[];
}

const DEFAULT_LOCK_TIMEOUT = 10;
/** `:memory:`, `md:…`, `s3://…`; but not a Windows drive. */
const NOT_A_FILE = /^(:memory:|[a-z_][a-z0-9_]+:)/i;

export function readProfile(target: TargetSettings, problems: Problems): DuckDbProfile {
  const reader = new SettingsReader(target, problems, DUCKDB_KEYS);
  const locate = (path: string): string =>
    NOT_A_FILE.test(path) ? path : resolve(target.directory, path.replace(/^~(?=$|[\\/])/, homedir()));
  const statements = (key: string, purpose: string, texts: string[]): SetupStatement[] =>
    texts.map((text) => ({ text, purpose, place: target.placeOf(key) }));

  const path = reader.text('path') || target.defaultFile || ':memory:';
  const attachments = reader.mappings('attach');
  const database = reader.text('database') ?? databaseName(path);
  const attached = attachments.map((each) => each.get('alias') ?? databaseName(toStr(each.get('path') ?? '')));
  if (database !== databaseName(path) && !attached.includes(database)) {
    problems.error({
      message: `DuckDB names this database '${databaseName(path)}', after its path, and not '${database}'`,
      place: target.placeOf('database'),
      hint: "leave 'database' out, or give the alias of an attached database",
    });
  }
  const schema = reader.text('schema') ?? 'main';
  const extensions = reader.list('extensions').flatMap(extensionStatements);
  const attach = attachments.map((each) => attachStatement(each, locate));
  const motherDuck = motherDuckSetup(reader, path, attachments, textEntries(reader.mapping('settings')));
  const { timeZone } = target;
  const { settings } = motherDuck;
  const ownZone = settings.find(([key]) => key.toLowerCase() === 'timezone')?.[1];
  if (timeZone && ownZone && !isSameZone(timeZone, ownZone)) {
    const message = `the target's TimeZone has no effect, since the project's 'time-zone' is ${timeZone}`;
    problems.warn({ event: 'UnsupportedProfileKey', message, place: target.placeOf('settings') });
  }

  return {
    path: locate(path),
    isFile: !NOT_A_FILE.test(path),
    place: target.placeOf('path'),
    database,
    schema,
    timeZone,
    options: { ...Object.fromEntries(textEntries(reader.mapping('config_options'))), ...motherDuck.options },
    lockTimeout: reader.number('lock_timeout') ?? DEFAULT_LOCK_TIMEOUT,
    onOpen: [
      ...statements('extensions', 'load an extension', extensions),
      ...statements('attach', 'set up MotherDuck', motherDuck.beforeAttach),
      ...statements('secrets', 'create a secret', reader.mappings('secrets').map(secretStatement)),
      ...statements('attach', 'attach a database', attach),
    ],
    onConnect: [
      ...statements('path', 'set up the connection', [
        `set errors_as_json = true; set file_search_path = ${dialect.literal(target.directory)}`,
      ]),
      ...settings.flatMap(([key, value]) =>
        statements('settings', `set '${key}'`, [`set ${dialect.identifier(key)} = ${dialect.literal(value)}`]),
      ),
      ...statements('path', "set the project's 'time-zone'", timeZone ? [dialect.setTimeZone(timeZone)] : []),
    ],
    settings: Dict.of({
      database,
      schema,
      path: reader.withoutSecrets(path),
      config_options: reader.shown('config_options'),
      extensions: reader.shown('extensions'),
      settings: reader.shown('settings') ?? new Dict(),
      external_root: reader.text('external_root') ?? '.',
      attach: reader.shown('attach'),
    }),
    secrets: reader.secrets,
    s3: s3SettingsOf(reader),
  };
}

function databaseName(path: string): string {
  if (path.startsWith(':memory:')) return 'memory';
  const name = basename(path.replace(/\?.*/s, '').replace(NOT_A_FILE, ''));
  return name.replace(/^\.+/, '').split('.')[0] || 'my_db';
}

function textEntries(mapping: Dict): [string, string][] {
  const text = (value: Value): string => (typeof value === 'boolean' ? String(value) : toStr(value));
  return mapping.entries().map(([key, value]) => [toStr(key), text(value)]);
}
