import type { Keys } from '../../definitions/index.js';
import { didYouMean, type Problems } from '../../errors/index.js';
import type { YamlNode } from './node.js';

/**
 * Reports the keys of a mapping that mean nothing. A misspelt `data_tests` would drop its tests in silence,
 * so a native project is refused; a dbt project gets a warning, as in dbt.
 */
export function checkKeys(node: YamlNode, keys: Keys | readonly string[], strict: boolean, problems: Problems): void {
  const entries = node.entries();
  for (const key of entries.keys()) {
    if (Array.isArray(keys) ? keys.includes(key) : Object.hasOwn(keys, key)) continue;
    const known = Array.isArray(keys) ? keys : Object.keys(keys);
    const diagnostic = {
      message: `unknown key '${key}' in '${node.name}'`,
      place: entries.get(key)?.place,
      hint: didYouMean(key, known) ?? (known.includes('config') ? "a config goes under 'config:'" : undefined),
    };
    if (strict) problems.error({ code: 'UnknownKey', ...diagnostic });
    else problems.warn({ event: 'CustomKeyInObjectDeprecation', ...diagnostic });
  }
}
