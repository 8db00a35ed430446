import type { Session } from '../session/index.js';
import type { Column, RelationName } from '../sql/index.js';
import type { Dialect } from '../warehouse/index.js';
import { type Kind, kindOf } from './kinds.js';

export interface OperandColumn extends Column {
  readonly kind: Kind;
  /** The SQL for its value. */
  readonly value: string;
  /** In a copy, the SQL for the text that its own warehouse gave. */
  readonly printed?: string | undefined;
}

/** One side of a comparison. */
export interface Operand {
  /** What follows `from`. */
  readonly table: string;
  /** That of the warehouse whose types the columns name. */
  readonly dialect: Dialect;
  readonly columns: readonly OperandColumn[];
}

/** A relation, to be compared on its own warehouse. */
export async function operandOf(session: Session, relation: RelationName): Promise<Operand> {
  const { dialect } = session;
  const table = dialect.qualified(relation);
  const columns = await session.describe(`select * from ${table}`);
  return {
    table,
    dialect,
    columns: columns.map((column) => ({
      ...column,
      kind: kindOf(column.type),
      value: dialect.identifier(column.name),
    })),
  };
}

export function textOf(dialect: Dialect, { type, value }: OperandColumn): string {
  return dialect.asReadableText(value, type);
}

/** A number's text without the zeros that its scale adds. No type could hold every pair of decimals exactly. */
export function trimmedNumber(text: string): string {
  const whole = `case when ${text} like '.%' then '0' || ${text} else replace(${text}, '-.', '-0.') end`;
  return `case when ${text} like '%.%' then rtrim(rtrim(${whole}, '0'), '.') else ${text} end`;
}

/** The SQL for a column's values in a type that it shares with `other`, and in which equal values are equal. */
export function comparable(dialect: Dialect, column: OperandColumn, other: OperandColumn): string {
  const { kind, value } = column;
  const text = textOf(dialect, column);
  const bothAre = (...kinds: Kind[]): boolean => kinds.includes(kind) && kinds.includes(other.kind);
  if (other.kind === 'text') return column.printed ?? text;
  // Some types have no equality, and their text has.
  if (kind === 'text' || kind === 'nested') return text;
  if (
    kind === other.kind &&
    (column.type === other.type || bothAre('boolean', 'date', 'zoned', 'time', 'interval', 'binary'))
  )
    return value;
  if (bothAre('exact')) return trimmedNumber(text);
  // Through text, so that 0.1 in four bytes is 0.1 in eight.
  if (bothAre('exact', 'float')) return `cast(${text} as ${dialect.typeName({ kind: 'float' })})`;
  if (kind === 'timestamp' && other.kind === 'timestamp') return value;
  if (!bothAre('date', 'timestamp', 'zoned')) return text;
  return kind === 'zoned' ? dialect.toUtc(value) : `cast(${value} as ${dialect.typeName({ kind: 'timestamp' })})`;
}
