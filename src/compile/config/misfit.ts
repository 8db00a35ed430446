import type { Diagnostic, Warning } from '../../errors/index.js';
import { isTruthy, toRepr, type Value } from '../../template/index.js';
import { CONFIG_KEYS, type Defaults } from './keys.js';
import type { Setting } from './setting.js';

/** A config whose value Starloom cannot use, in a project that dbt loads. Templates and the manifest get it as written. */
export interface Misfit {
  readonly fault: Diagnostic;
  /** What Starloom acts on in its place. Without one, the fault is an error where the config is needed. */
  readonly substitute?: Value;
}

/** dbt gives these no meaning, so a dbt project may have configs of its own by these names. */
const STARLOOM_KEYS = ['publish', 'row_key', 'audit_columns', 'adjustment_columns'];

/** Undefined for a fault that refuses a dbt project too. dbt checks only the keys that the kind of node has a default for. */
export function misfitOf({ key, value }: Setting, fault: Diagnostic, defaults: Defaults): Misfit | undefined {
  const spec = CONFIG_KEYS.get(key);
  if (key === 'on_schema_change' && typeof value === 'string') return { fault, substitute: 'ignore' };
  if (key === 'store_failures_as' && typeof value === 'string') return { fault };
  if (spec?.merge || (Object.hasOwn(defaults, key) && key !== 'event_time')) return undefined;
  // A misspelt `audited` must not publish untested rows.
  if (key === 'publish' && fault.hint) return undefined;
  if (STARLOOM_KEYS.includes(key)) return { fault, substitute: null };
  return spec?.type === 'boolean' ? { fault, substitute: isTruthy(value) } : { fault };
}

export function warningOf({ fault, substitute }: Misfit): Warning | undefined {
  if (substitute === undefined) return undefined;
  const effect = substitute === null ? 'has no effect' : `counts as ${toRepr(substitute)}`;
  return { ...fault, event: 'InvalidConfigValue', message: `${fault.message}, so it ${effect}` };
}
