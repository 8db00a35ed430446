import type { SqlLanguage } from 'sql-formatter';
import { StarloomError } from '../errors/index.js';
import {
  type Column,
  decimalSize,
  enclosed,
  isTimeType,
  parseType,
  QUOTE_ALL,
  type RelationKind,
  type RelationName,
  relationKey,
  type SchemaName,
  type Sql,
  type Syntax,
  sql,
} from '../sql/index.js';

/** A type that every warehouse has in some spelling. */
export type PortableType =
  | { readonly kind: 'text' | 'boolean' | 'integer' | 'bigint' | 'float' | 'date' | 'timestamp' }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number };

export interface IndexSpec {
  readonly name: string;
  /** Names or expressions. */
  readonly columns: readonly string[];
  readonly isUnique: boolean;
  /** Such as `hash`. */
  readonly method?: string | undefined;
}

/** How a relation is laid out, on a warehouse with `physicalDesign`. What is left out is the warehouse's choice. */
export interface Design {
  readonly distribution?: 'all' | 'even' | { readonly key: string } | undefined;
  readonly sortKeys?: readonly string[] | undefined;
  readonly isInterleaved?: boolean | undefined;
  readonly isBackedUp?: boolean | undefined;
  /** Whether a view looks up its tables whenever it is read. */
  readonly isLateBinding?: boolean | undefined;
  /** Whether a materialized view refreshes itself. */
  readonly refreshesItself?: boolean | undefined;
}

export interface TableOptions extends Design {
  readonly isUnlogged?: boolean | undefined;
}

export interface FunctionSpec {
  readonly parameters: Sql;
  readonly parameterNames: readonly string[];
  readonly returns: string;
  readonly volatility: string | undefined;
  readonly body: Sql;
}

/** A change to the rows of `table` that meet a row of `source`. */
export interface JoinedChange {
  readonly table: string;
  /** A table or a subquery, with its alias. */
  readonly source: Sql;
  /** It may name the table's columns without a prefix, or with `table`. */
  readonly on: Sql;
}

/** The SQL text of one warehouse. The defaults are standard SQL, and a warehouse overrides what differs. */
export abstract class Dialect implements Syntax {
  readonly nameQuote: '"' | '`' = '"';
  readonly nameCase: 'lower' | 'upper' = 'lower';
  readonly nestsComments: boolean = true;
  readonly escapesWithBackslash: boolean = false;
  readonly foldsQuotedNames: boolean = false;
  /** What `sql-formatter` calls it. */
  abstract readonly formatterLanguage: SqlLanguage;
  /** In bytes. A warehouse that has such a limit cuts longer names short in silence. */
  readonly longestName: number = Infinity;
  /** Whether dbt's adapter gives a column's type and its size apart, as `numeric` with a precision. */
  readonly splitsTypeSizes: boolean = false;
  /** Whether the table that a statement changes can have an alias, and `merge` any clauses. */
  readonly aliasesTargets: boolean = true;
  /** Whether it has `update … from` and `delete … using`. Without them, `merge` does their work. */
  readonly joinsInChanges: boolean = true;
  /** Whether a subquery can hold a recursive CTE. */
  readonly nestsRecursion: boolean = true;
  /** Whether two transactions can write other rows of a table that both have read. */
  readonly isolatesRows: boolean = true;
  /** Whether `*` gives the columns of a join's `using` before all others. */
  readonly putsSharedFirst: boolean = true;
  /** In each list, a type holds every value of those before it. */
  protected abstract readonly widenings: readonly (readonly string[])[];
  /** The most digits of each integer type. */
  protected abstract readonly integerDigits: ReadonlyMap<string, number>;

  identifier(name: string): string {
    const quote = this.nameQuote;
    return quote + (name.includes(quote) ? name.replaceAll(quote, quote + quote) : name) + quote;
  }

  checkLength(name: string, hint: string): void {
    if (Buffer.byteLength(name) <= this.longestName) return;
    const message = `the name '${name}' is longer than the ${this.longestName} bytes that this warehouse allows`;
    throw new StarloomError({ message, hint });
  }

  literal(text: string): string {
    return `'${text.replaceAll("'", "''")}'`;
  }

  /** The quoted name of a relation or a schema. A part that is null is left out. */
  qualified(name: SchemaName & { readonly identifier?: string | null }): string {
    const { database, schema, identifier, quoting = QUOTE_ALL } = name;
    const parts: string[] = [];
    if (typeof database === 'string') parts.push(quoting.database ? this.identifier(database) : database);
    if (typeof schema === 'string') parts.push(quoting.schema ? this.identifier(schema) : schema);
    if (typeof identifier === 'string') parts.push(quoting.identifier ? this.identifier(identifier) : identifier);
    return parts.join('.');
  }

  /** `"a", "b"`, or with `owner` before each. */
  columnList(columns: readonly Column[], owner?: string): string {
    return columns.map(({ name }) => (owner ? `${owner}.` : '') + this.identifier(name)).join(', ');
  }

  abstract typeName(type: PortableType): string;

  /** The type of a column that a user has declared as `type`. */
  columnType(type: string): string {
    return type;
  }

  /** The narrowest type for texts of up to that many bytes, on a warehouse where a wide one costs. */
  sizedText?(bytes: number): string;

  /** The value that a text spells, to be stored in a column of `type`. */
  fromText(text: string, type: string): string {
    return `cast(${text} as ${type})`;
  }

  isText(type: string): boolean {
    return type === this.typeName({ kind: 'text' });
  }

  /** Whether `to` holds every value of `from`, and more. */
  widens(from: string, to: string): boolean {
    if (from === to) return false;
    if (to === this.typeName({ kind: 'text' })) return true;
    if (this.widenings.some((types) => types.includes(from) && types.indexOf(to) > types.indexOf(from))) return true;
    const [whole, fraction] = decimalDigits(from) ?? [this.integerDigits.get(from) ?? Infinity, 0];
    const room = decimalDigits(to);
    return room !== undefined && room[0] >= whole && room[1] >= fraction;
  }

  /** Null where the value does not fit the type. */
  abstract tryCast(expression: string, type: string): string;

  /** A value of that type as text, spelled as on the other warehouses. */
  asText(expression: string, _type?: string): string {
    return `cast(${expression} as ${this.typeName({ kind: 'text' })})`;
  }

  /** `asText`, to be read back as that type. A time is only cast, since a format has no spelling for infinity. */
  asReadableText(expression: string, type: string): string {
    return this.asText(expression, isTimeType(type) ? undefined : type);
  }

  /** A value of that type in a form that equals no other value's. JSON may have no equality, so its text stands for it. */
  comparable(expression: string, type: string): string {
    return parseType(type).name === 'json' ? this.asText(expression, type) : expression;
  }

  /** The MD5 of a text, in lower-case hexadecimal. Stored keys are made with it, so it must be the same everywhere. */
  hash(text: string): string {
    return `md5(${text})`;
  }

  /** A date some days later, or earlier where `days` is below 0. */
  addDays(date: string, days: number): string {
    return `${date} ${days < 0 ? '-' : '+'} ${Math.abs(days)}`;
  }

  /** A time some units later, or earlier where `count` is below 0. `unit` is such as `day`. */
  addTime(time: string, count: number, unit: string): string {
    return `${time} ${count < 0 ? '-' : '+'} interval '${Math.abs(count)} ${unit}s'`;
  }

  /** The start of the hour, day, month or year that holds a time. */
  truncateTime(time: string, unit: string): string {
    return `date_trunc('${unit}', ${time})`;
  }

  /** What a clock in UTC shows at a zoned time. */
  toUtc(zoned: string): string {
    return `(${zoned} at time zone 'UTC')`;
  }

  /** The zoned time at which a clock in UTC shows this one. */
  fromUtc(timestamp: string): string {
    return `(${timestamp} at time zone 'UTC')`;
  }

  /** `assignments` are what follows `set`. */
  updateMatching({ table, source, on }: JoinedChange, assignments: Sql): Sql {
    return this.joinsInChanges
      ? sql`update ${table} set ${assignments}\nfrom ${source}\nwhere ${on}`
      : sql`merge into ${table} using ${source}\non ${on}\nwhen matched then update set ${assignments}`;
  }

  deleteMatching({ table, source, on }: JoinedChange): Sql {
    return this.joinsInChanges
      ? sql`delete from ${table} using ${source} where ${on}`
      : sql`merge into ${table} using ${source}\non ${on}\nwhen matched then delete`;
  }

  /** An aggregate that keeps its fraction, whatever the type of the values. */
  average(expression: string): string {
    return `avg(${expression})`;
  }

  /**
   * Joins each row to the whole numbers from `low` to `high`, as `alias.number`.
   * `candidates` selects each of those once, as `number`, for a warehouse that cannot make them.
   */
  joinNumbers(low: string, high: string, alias: string, _candidates: string): string {
    return `cross join lateral generate_series(${low}, ${high}) as ${alias} (number)`;
  }

  /** The quotient of two whole numbers of up to 38 digits, rounded towards zero. */
  wholeQuotient(dividend: string, divisor: string): string {
    return `(${dividend} - mod(${dividend}, ${divisor})) / ${divisor}`;
  }

  /** The same as `tryCast`, for a value of a known type. */
  tryConvert(expression: string, _from: string, to: string): string {
    return this.tryCast(expression, to);
  }

  /** A random UUID as text, and new for each row. */
  randomUuid(): string {
    return `cast(gen_random_uuid() as ${this.typeName({ kind: 'text' })})`;
  }

  /** Equality under which null equals null. */
  same(left: string, right: string): string {
    return `${left} is not distinct from ${right}`;
  }

  /** `same`, in a form by which the warehouse can join rows quickly. Both values are of that type. */
  sameKey(left: string, right: string, _type: string): string {
    return this.same(left, right);
  }

  /** `sameKey` where only the left value is known to be of that type. */
  sameMixedKey(left: string, right: string, _type: string): string {
    return this.same(left, right);
  }

  /** Whether `name` means the relation that the catalog lists as `found`. By default, whatever their case. */
  denotes(name: RelationName, found: RelationName): boolean {
    return relationKey({ ...name, database: name.database ?? found.database }) === relationKey(found);
  }

  /** Some of a relation's rows, to stand where its name would. */
  filtered(relation: string, condition: string, identifier: string): string {
    return `(select * from ${relation} where ${condition})${this.subqueryAlias(identifier)}`;
  }

  /** What follows a subquery that stands for the relation of that name. Nothing, so that the user's alias can. */
  subqueryAlias(_identifier: string): string {
    return '';
  }

  /** Blanks each `subqueryAlias` that the user's own alias follows. Every offset stays as it is. */
  withoutSpareAliases(text: string): string {
    return text;
  }

  /** Selects the name of the connection's time zone. */
  currentTimeZone(): string {
    return "select current_setting('TimeZone')";
  }

  /** Sets the time zone of this connection alone. */
  setTimeZone(zone: string): string {
    return `set session timezone to ${this.literal(zone)}`;
  }

  createSchema(name: SchemaName): string {
    return `create schema if not exists ${this.qualified({ ...name, identifier: null })}`;
  }

  dropSchema(name: SchemaName): string {
    return `drop schema if exists ${this.qualified({ ...name, identifier: null })} cascade`;
  }

  rename(kind: RelationKind, from: RelationName, to: string): string {
    const name = this.qualified({ database: null, schema: null, identifier: to, quoting: from.quoting });
    return `alter ${kind.replace('_', ' ')} ${this.qualified(from)} rename to ${name}`;
  }

  drop(kind: RelationKind, name: RelationName): string {
    return `drop ${kind.replace('_', ' ')} if exists ${this.qualified(name)} cascade`;
  }

  /**
   * Creates a relation from a select, for `Session.replace`. On a warehouse with no swapper, it must take the place of
   * a relation of the same kind.
   */
  abstract create(kind: RelationKind, name: RelationName, select: Sql, options?: TableOptions): Sql;

  /** `create` for an empty table. */
  abstract defineTable(name: RelationName, definitions: Sql, options?: TableOptions): Sql;

  /** In place of any function of that name. */
  abstract createFunction(name: RelationName, spec: FunctionSpec): Sql;

  /** One parameter of a function. */
  parameter(name: string, type: string, fallback: string | undefined): string {
    return `${name} ${type}${fallback === undefined ? '' : ` default ${fallback}`}`;
  }

  createTemporary(name: string, select: Sql): Sql {
    return sql`create temporary table ${name} as ${enclosed(select)}`;
  }

  /** `definitions` are what stands between the brackets. */
  defineTemporary(name: string, definitions: string): string {
    return `create temporary table ${name} (${definitions})`;
  }

  /** Has the planner look at a table's rows. */
  analyze(table: string): string {
    return `analyze ${table}`;
  }

  createIndex(table: RelationName, { name, columns, isUnique }: IndexSpec): string {
    return `create ${isUnique ? 'unique ' : ''}index ${this.identifier(name)} on ${this.qualified(table)} (${columns.join(', ')})`;
  }

  comment(kind: RelationKind | 'column', name: string, text: string): string {
    return `comment on ${kind.replace('_', ' ')} ${name} is ${this.literal(text)}`;
  }

  /**
   * For a warehouse that cannot drop a foreign key: selects the names of the tables in the same schema whose keys
   * lead to this one, the furthest first.
   */
  referringTables?(name: RelationName): string;

  addColumn(table: string, column: Column): string {
    return `alter table ${table} add column ${this.identifier(column.name)} ${column.type}`;
  }

  dropColumn(table: string, column: Column): string {
    return `alter table ${table} drop column ${this.identifier(column.name)}`;
  }

  changeType(table: string, column: Column): string {
    const name = this.identifier(column.name);
    return `alter table ${table} alter column ${name} type ${column.type} using ${this.conversion(name, column.type)}`;
  }

  /** For values that are known to fit. */
  protected conversion(expression: string, type: string): string {
    return `cast(${expression} as ${type})`;
  }
}

/** The digits that a decimal type has before and after its point. */
function decimalDigits(type: string): [whole: number, fraction: number] | undefined {
  const size = decimalSize(type);
  return size && [size.precision - size.scale, size.scale];
}
