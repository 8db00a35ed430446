import { isOfFamily, isZonedType } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';

const DIGITS = '0123456789';
const ZONED = 'timestamp with time zone';
export const YEAR_FIRST_HINT = 'write it with the year first, as in 2024-03-31 17:45:00, or convert it in the select';

/** The time that `text` gives, in UTC if it names a zone: a plain cast would drop that zone. */
function timeInText(
  dialect: Dialect,
  text: string,
  cast = (value: string, type: string): string => `cast(${value} as ${type})`,
): string {
  const hasZone = `translate(substring(trim(${text}), 12), '${DIGITS}:. APMapm', '') <> ''`;
  const local = cast(text, dialect.typeName({ kind: 'timestamp' }));
  return `case when ${hasZone} then ${dialect.toUtc(cast(text, ZONED))} else ${local} end`;
}

/** Null for what is no time, and for 03/04/2024, which a server would read as its settings say. */
export function timeInTextOrNull(dialect: Dialect, text: string): string {
  const time = timeInText(dialect, text, (value, type) => dialect.tryCast(value, type));
  return `case when translate(substring(trim(${text}), 1, 4), '${DIGITS}', '') = '' then ${time} end`;
}

/** A date or a time of that type, as a time in UTC. A plain cast would go by the session's zone, which can change. */
export function inUtc(dialect: Dialect, value: string, type: string): string {
  if (dialect.isText(type)) return timeInText(dialect, value);
  if (isZonedType(type)) return dialect.toUtc(value);
  return isOfFamily(type, 'date') ? `cast(${value} as timestamp)` : value;
}
