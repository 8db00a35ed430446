import type { Column } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';

// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
const FORMULA = '[\\t\\r\\n]| *[-=+@\uff1d\uff0b\uff0d\uff20]';
const IS_FORMULA = new RegExp(`^(${FORMULA})`);

/** DuckDB's types whose text is the user's. A negative number is no formula, and a list starts with a bracket. */
function isText({ type }: Column): boolean {
  return /^(VARCHAR|BLOB|ENUM\(.*\))$/s.test(type);
}

function escapedName(name: string): string {
  return IS_FORMULA.test(name) ? `'${name}` : name;
}

export function escapedCell(dialect: Dialect, column: Column): string {
  const value = dialect.identifier(column.name);
  const escaped = `regexp_replace(cast(${value} as varchar), ${dialect.literal(`^(${FORMULA})`)}, '''\\1')`;
  return `${isText(column) ? escaped : value} as ${dialect.identifier(escapedName(column.name))}`;
}
