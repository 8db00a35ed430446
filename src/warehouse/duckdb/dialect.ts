import { enclosed, type RelationKind, type RelationName, type Sql, sql } from '../../sql/index.js';
import { Dialect, type FunctionSpec, type PortableType } from '../dialect.js';

const TYPE_NAMES = {
  text: 'VARCHAR',
  boolean: 'BOOLEAN',
  integer: 'INTEGER',
  bigint: 'BIGINT',
  float: 'DOUBLE',
  date: 'DATE',
  timestamp: 'TIMESTAMP',
} as const;

const WIDENINGS: readonly (readonly string[])[] = [
  ['TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT', 'HUGEINT'],
  ['UTINYINT', 'USMALLINT', 'UINTEGER', 'UBIGINT', 'HUGEINT'],
  ['TINYINT', 'SMALLINT', 'INTEGER', 'DOUBLE'],
  ['FLOAT', 'DOUBLE'],
  ['DATE', 'TIMESTAMP_S', 'TIMESTAMP_MS', 'TIMESTAMP'],
];

const INTEGER_DIGITS: ReadonlyMap<string, number> = new Map([
  ['TINYINT', 3],
  ['SMALLINT', 5],
  ['INTEGER', 10],
  ['BIGINT', 19],
]);

class DuckDbDialect extends Dialect {
  readonly formatterLanguage = 'duckdb';
  override readonly putsSharedFirst = false;
  protected readonly widenings = WIDENINGS;
  protected readonly integerDigits = INTEGER_DIGITS;

  override typeName(type: PortableType): string {
    return type.kind === 'decimal' ? `DECIMAL(${type.precision},${type.scale})` : TYPE_NAMES[type.kind];
  }

  override referringTables({ database, schema, identifier }: RelationName): string {
    const is = (column: string, name: string | null): string => `lower(${column}) = lower(${this.literal(name ?? '')})`;
    return `
      with recursive links as (
        select table_name as child, referenced_table as parent from duckdb_constraints()
        where constraint_type = 'FOREIGN KEY' and ${is('database_name', database)} and ${is('schema_name', schema)}
          and lower(table_name) <> lower(referenced_table)
      ), reached as (
        select child, 1 as steps from links where ${is('parent', identifier)}
        union
        select links.child, steps + 1 from links join reached on lower(links.parent) = lower(reached.child)
      )
      select child from reached group by child order by max(steps) desc`;
  }

  override tryCast(expression: string, type: string): string {
    return `try_cast(${expression} as ${type})`;
  }

  /** A change of type also converts the rows that were deleted, which nobody has checked. */
  protected override conversion(expression: string, type: string): string {
    return this.tryCast(expression, type);
  }

  /** `/` would give a float. */
  override wholeQuotient(dividend: string, divisor: string): string {
    return `cast(${dividend} as HUGEINT) // cast('${divisor}' as HUGEINT)`;
  }

  override create(kind: RelationKind, name: RelationName, select: Sql): Sql {
    return sql`create or replace ${kind} ${this.qualified(name)} as ${enclosed(select)}`;
  }

  override defineTable(name: RelationName, definitions: Sql): Sql {
    return sql`create or replace table ${this.qualified(name)} (${definitions})`;
  }

  override createFunction(name: RelationName, { parameters, returns, body }: FunctionSpec): Sql {
    return sql`create or replace macro ${this.qualified(name)}(${parameters}) as cast(${enclosed(body)} as ${returns})`;
  }

  override parameter(name: string, _type: string, fallback: string | undefined): string {
    return fallback === undefined ? name : `${name} := ${fallback}`;
  }
}

export const dialect: Dialect = new DuckDbDialect();
