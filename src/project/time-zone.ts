import { didYouMean } from '../errors/index.js';
import { canonicalZone } from '../sql/index.js';
import type { YamlNode } from './yaml/node.js';

/** The project file's `time-zone`, spelled as warehouses know it. */
export function readTimeZone(setting: YamlNode | undefined): string | undefined {
  if (!setting || setting.isNull) return undefined;
  const given = setting.text().trim();
  // `Intl` takes some 20 ms to start.
  if (given.toUpperCase() === 'UTC') return 'UTC';
  // An offset or an abbreviation means one thing to PostgreSQL and another to DuckDB.
  const known = /^[a-z_]+(\/[\w+-]+)+$/i.test(given) ? canonicalZone(given) : undefined;
  if (known) return known.toLowerCase() === given.toLowerCase() ? known : given;
  const hint = didYouMean(given, Intl.supportedValuesOf('timeZone')) ?? 'write UTC, or a name such as Europe/Oslo';
  throw setting.error(`'${given}' is not a time zone`, hint);
}
