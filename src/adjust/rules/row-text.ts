import { inUtc } from '../../materialize/index.js';
import { type Column, isTimeType, isZonedType } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { kindOf } from './values.js';

/** As the audit trail has it, whatever the session's zone. */
export function valueText(dialect: Dialect, { type }: Column, value: string): string {
  if (!isZonedType(type) || !isTimeType(type)) return dialect.asText(value, type);
  return dialect.asText(inUtc(dialect, value, type), dialect.typeName({ kind: 'timestamp' }));
}

/** A row's `row_key` in the audit trail: its values with `|` between them. No two keys have one text. */
export function rowKeyText(dialect: Dialect, key: readonly Column[]): string {
  const [bar, backslash] = ['|', '\\'];
  const escaped = (text: string, mark: string): string =>
    `replace(${text}, ${dialect.literal(mark)}, ${dialect.literal(backslash + mark)})`;
  const parts = key.map((column) => {
    const text = valueText(dialect, column, dialect.identifier(column.name));
    const mayHoldBar = key.length > 1 && ['text', 'other'].includes(kindOf(dialect, column));
    return `coalesce(${mayHoldBar ? escaped(escaped(text, backslash), bar) : text}, ${dialect.literal('\\N')})`;
  });
  return `(${parts.join(` || '${bar}' || `)})`;
}

/** Whether two values of the column differ. A type may have no equality, and then its text stands for it. */
export function differs(dialect: Dialect, column: Column, left: string, right: string): string {
  return `not (${dialect.same(equatable(dialect, column, left), equatable(dialect, column, right))})`;
}

export function equatable(dialect: Dialect, column: Column, value: string): string {
  return kindOf(dialect, column) === 'other' ? dialect.asText(value, column.type) : value;
}
