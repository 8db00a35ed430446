import {
  enclosed,
  folded,
  isOfFamily,
  parseType,
  QUOTE_ALL,
  type RelationKind,
  type RelationName,
  type Sql,
  sql,
} from '../../sql/index.js';
import type { Dialect, FunctionSpec, IndexSpec, TableOptions } from '../dialect.js';
import { PostgresFamilyDialect } from '../postgres-protocol/dialect.js';
import { tryCastCall } from './try-cast.js';

class PostgresDialect extends PostgresFamilyDialect {
  readonly formatterLanguage = 'postgresql';
  override readonly longestName = 63;

  override widens(from: string, to: string): boolean {
    const size = (type: string): number => parseType(type).size ?? Infinity;
    if (this.isText(from) && this.isText(to)) return size(to) > size(from);
    return (to === 'numeric' && isOfFamily(from, 'decimal') && from !== to) || super.widens(from, to);
  }

  override tryCast(expression: string, type: string): string {
    return tryCastCall(expression, type);
  }

  /** A name in quotes keeps its case, and one without is folded. */
  override denotes(name: RelationName, found: RelationName): boolean {
    const { quoting = QUOTE_ALL } = name;
    const stored = (part: 'schema' | 'identifier'): string | undefined =>
      (quoting[part] ? name[part] : name[part] && folded(name[part])) ?? undefined;
    return stored('schema') === found.schema && stored('identifier') === found.identifier;
  }

  /** `is not distinct from` can be neither hashed nor sorted, so a join on it compares every pair of rows. */
  override sameKey(left: string, right: string): string {
    return `array[${left}] = array[${right}]`;
  }

  override create(kind: RelationKind, name: RelationName, select: Sql, { isUnlogged }: TableOptions = {}): Sql {
    const what = kind === 'table' && isUnlogged ? 'unlogged table' : kind.replace('_', ' ');
    return sql`create ${what} ${this.qualified(name)} as ${enclosed(select)}`;
  }

  override defineTable(name: RelationName, definitions: Sql, { isUnlogged }: TableOptions = {}): Sql {
    return sql`create ${isUnlogged ? 'unlogged ' : ''}table ${this.qualified(name)} (${definitions})`;
  }

  override createFunction(
    name: RelationName,
    { parameters, returns, volatility = 'volatile', body }: FunctionSpec,
  ): Sql {
    const head = sql`create or replace function ${this.qualified(name)}(${parameters}) returns ${returns} ${volatility}`;
    return sql`${head} language sql as $starloom$\n${body}\n$starloom$`;
  }

  /** Nothing else gathers a temporary table's statistics, without which the planner guesses badly. */
  override createTemporary(name: string, select: Sql): Sql {
    return sql`${super.createTemporary(name, select)}; analyze ${name}`;
  }

  override createIndex(table: RelationName, { columns, isUnique, method }: IndexSpec): string {
    const using = method ? ` using ${this.identifier(method.toLowerCase())}` : '';
    // The server chooses the name, since the table that this one replaces may still have its indexes.
    const create = `create ${isUnique ? 'unique ' : ''}index on ${this.qualified(table)}${using} (${columns.join(', ')})`;
    // Until the table has statistics, the planner passes the index over.
    return `${create}; analyze ${this.qualified(table)}`;
  }
}

export const dialect: Dialect = new PostgresDialect();
