import { resolve } from 'node:path';
import { maskSecrets, Problems } from '../errors/index.js';
import {
  customEnvOf,
  DBT_VERSION,
  earlySetting,
  findProjectDirectory,
  readProjectFile,
  secretsOf,
} from '../project/index.js';
import { toPlain } from '../template/index.js';
import { CommandCall } from './command-call.js';

/** The flags under a project's `flags:` that say how to print and log, by their options. */
const KEYS = {
  debug: 'debug',
  logFormat: 'log_format',
  logFormatFile: 'log_format_file',
  logLevel: 'log_level',
  logLevelFile: 'log_level_file',
  printerWidth: 'printer_width',
  useColors: 'use_colors',
  useColorsFile: 'use_colors_file',
} as const;

/** @internal What a log needs to know before a command has started. */
export interface LogSettings {
  /** The project's defaults for the flags of printing and logging. */
  readonly flags: Readonly<Record<string, unknown>>;
  /** The release of dbt whose events are logged. */
  readonly dbtVersion: string;
  /** The `DBT_ENV_CUSTOM_ENV_` variables, which go with every event. */
  readonly extra: Readonly<Record<string, string>>;
  /** The project's `log-path`, else its `logs`. */
  folder(): string;
  /** Takes out the `DBT_ENV_SECRET_` variables, also as JSON spells them. */
  mask(text: string): string;
}

/** @internal A project that cannot be read gives no settings. Its mistakes are reported when it is loaded. */
export function readLogSettings(projectDir: string | undefined): LogSettings {
  const problems = new Problems();
  const file = problems.attempt(() => {
    const directory = findProjectDirectory(projectDir);
    return readProjectFile(directory, directory, problems);
  });
  const flags = problems.attempt(() =>
    Object.entries(KEYS).flatMap(([option, key]) => {
      const value = toPlain(file?.yaml.get('flags')?.get(key)?.toValue() ?? null);
      return value === null ? [] : [[option, value]];
    }),
  );
  const configured = (): string | undefined =>
    file && problems.attempt(() => earlySetting(file, 'log-path', new CommandCall('', {}))?.text());
  const secrets = secretsOf(process.env).flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]);
  const mask = (text: string): string => maskSecrets(text, secrets);
  return {
    flags: Object.fromEntries(flags ?? []),
    dbtVersion: DBT_VERSION,
    extra: Object.fromEntries(customEnvOf(process.env).map(([name, value]) => [name, mask(value)])),
    folder: () => resolve(file?.directory ?? '.', configured() ?? 'logs'),
    mask,
  };
}
