import { parseType } from '../sql/index.js';
import type { Dialect } from './dialect.js';

/** True where a cast of the text to `type` succeeds and rounds it. Undefined for a type that rounds nothing. */
export function roundedBy(dialect: Dialect, text: string, type: string): string | undefined {
  const { family, size = 6, scale, isZoned } = parseType(type);
  // Through text, so that both sides are read in the same way.
  const result = `cast(${dialect.tryCast(text, type)} as ${dialect.typeName({ kind: 'text' })})`;
  const differAs = (exact: string): string => `${dialect.tryCast(result, exact)} <> ${dialect.tryCast(text, exact)}`;
  const wholeNumber = dialect.typeName({ kind: 'decimal', precision: 38, scale: 0 });
  if (scale !== undefined) return differAs(dialect.typeName({ kind: 'float' }));
  // A fraction is never exact in a float, but a whole number such as an id must be.
  if (family === 'float')
    return `(${text} not like '%.%' and lower(${text}) not like '%e%' and ${differAs(wholeNumber)})`;
  const isCoarse = family === 'date' || (family === 'timestamp' && !isZoned && size < 6);
  return isCoarse ? differAs(dialect.typeName({ kind: 'timestamp' })) : undefined;
}
