import type { Warning } from '../errors/index.js';
import type { Dict } from '../template/index.js';

/** The release of dbt whose behaviour Starloom has. Packages compare it. */
export const DBT_VERSION = '1.11.16';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The flags that templates can see. */
export interface Flags {
  readonly fullRefresh: boolean;
  readonly resetHistory: boolean;
  readonly storeFailures: boolean;
  readonly empty: boolean;
  readonly failFast: boolean;
  readonly warnError: boolean;
}

/** What one command brings to a project. */
export interface Invocation {
  readonly id: string;
  readonly command: string;
  readonly startedAt: Date;
  readonly env: Environment;
  /** From `--vars`. */
  readonly vars: Dict;
  readonly flags: Flags;
  /** The command's options under dbt's names, for `invocation_args_dict` and `run_results.json`. */
  readonly args: Readonly<Record<string, unknown>>;
  log(level: 'debug' | 'info' | 'print', message: string): void;
  /** Whether the warnings of this event count as errors. */
  isError(event: string): boolean;
  /** Throws when it counts as an error. */
  warn(warning: Warning): void;
  /** A warning that is never made an error. */
  notice(warning: Warning): void;
}

export const SECRET_PREFIX = 'DBT_ENV_SECRET_';

export function secretsOf(env: Environment): string[] {
  return Object.entries(env).flatMap(([name, value]) => (value && name.startsWith(SECRET_PREFIX) ? [value] : []));
}

const CUSTOM_PREFIX = 'DBT_ENV_CUSTOM_ENV_';

/** The variables that are meant for artifacts' metadata, without their prefix. */
export function customEnvOf(env: Environment): [string, string][] {
  return Object.entries(env)
    .filter(([name]) => name.startsWith(CUSTOM_PREFIX))
    .map(([name, value = '']) => [name.slice(CUSTOM_PREFIX.length), value]);
}
