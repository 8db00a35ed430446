import type { Fixture } from '../compile/index.js';
import { columnHint, StarloomError } from '../errors/index.js';
import { type Column, findColumn, isOfFamily, type MappedSql, writtenAt } from '../sql/index.js';
import { Dict, dumpJson, Float, toRepr, toStr, type Value } from '../template/index.js';
import type { Dialect } from '../warehouse/index.js';
import { findRounding, uncutType } from './unit-types.js';

/** The columns that a fixture's rows name. Throws for one that `owner` does not have. */
export function namedColumns({ rows, place }: Fixture, columns: readonly Column[], owner: string): Column[] {
  const names = typeof rows === 'string' ? [] : rows.flatMap((row) => row.keys().map((key) => toStr(key)));
  const known = columns.map(({ name }) => name);
  const named = [...new Set(names)].map((name) => {
    const column = findColumn(columns, name);
    if (column) return column;
    const hint = columnHint(name, known);
    throw new StarloomError({ message: `'${owner}' has no column '${name}'`, place, hint });
  });
  return [...new Set(named)];
}

/** A value of a fixture that its column's type would round. */
export interface Rounding {
  readonly column: Column;
  readonly value: string;
  /** It rounds none of the column's values. */
  readonly exactType: string;
}

function valuesOf({ rows }: Fixture, columns: readonly Column[], column: Column): Value[] {
  if (typeof rows === 'string') return [];
  const keys = [...new Set(rows.flatMap((row) => row.keys()))].filter(
    (key) => findColumn(columns, toStr(key)) === column,
  );
  return rows.flatMap((row) => keys.map((key) => row.get(key) ?? null));
}

export function roundingsIn(dialect: Dialect, fixture: Fixture, columns: readonly Column[]): Rounding[] {
  return columns.flatMap((column) => {
    const found = findRounding(dialect, column.type, valuesOf(fixture, columns, column));
    return found ? { column, ...found } : [];
  });
}

/** A select that gives a fixture's rows as `columns`, with null for what a row leaves out. No text is cut. */
export function fixtureSelect(dialect: Dialect, fixture: Fixture, given: readonly Column[]): MappedSql {
  const { rows, place } = fixture;
  if (typeof rows === 'string') return writtenAt(rows, place);
  const columns = given.map((each) => ({
    ...each,
    type: uncutType(dialect, each.type, valuesOf(fixture, given, each)),
  }));
  const select = (row: Dict): string => {
    const values = new Map(row.entries().map(([key, value]) => [findColumn(columns, toStr(key)), value]));
    const cell = (column: Column): string =>
      `cast(${literalFor(dialect, column, values.get(column) ?? null)} as ${column.type}) as ${dialect.identifier(column.name)}`;
    return `select ${columns.map(cell).join(', ')}`;
  };
  return writtenAt(rows.length ? rows.map(select).join('\nunion all\n') : `${select(new Dict())} where false`, place);
}

function literalFor(dialect: Dialect, { type }: Column, value: Value): string {
  const isNested = Array.isArray(value) || value instanceof Dict;
  return literal(dialect, isNested && isOfFamily(type, 'json') ? dumpJson(value) : value);
}

function literal(dialect: Dialect, value: Value): string {
  if (value === null || typeof value === 'boolean') return String(value);
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Float) return toRepr(value);
  if (Array.isArray(value)) return `array[${value.map((item) => literal(dialect, item)).join(', ')}]`;
  if (!(value instanceof Dict)) return dialect.literal(toStr(value));
  const entries = value.entries().map(([key, item]) => `${dialect.literal(toStr(key))}: ${literal(dialect, item)}`);
  return `{${entries.join(', ')}}`;
}
