import { decimalSize, isNumberType, isOfFamily, isTimeType, parseType } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import type { Family } from '../csv/table.js';

export function familyOf(type: string): Family {
  return isOfFamily(type, 'text') ? 'text' : isNumberType(type) ? 'number' : isTimeType(type) ? 'time' : 'other';
}

export function longestText(type: string): number {
  return (isOfFamily(type, 'text') && parseType(type).size) || Infinity;
}

export function isJsonType(type: string): boolean {
  return isOfFamily(type, 'json');
}

export function isFloatType(type: string): boolean {
  return isOfFamily(type, 'float');
}

/** A type for a column that two files type differently. Undefined if only text would do. */
export function commonType(dialect: Dialect, a: string, b: string): string | undefined {
  if (a === b) return a;
  if (dialect.isText(a) || dialect.isText(b)) return undefined;
  if (dialect.widens(a, b)) return b;
  if (dialect.widens(b, a)) return a;
  if (!isNumberType(a) || !isNumberType(b)) return undefined;
  const scale = Math.max(...[a, b].map((type) => decimalSize(type)?.scale ?? 0));
  const isFloat = scale === 0 && [a, b].some(isFloatType);
  return dialect.typeName(isFloat ? { kind: 'float' } : { kind: 'decimal', precision: 38, scale });
}
