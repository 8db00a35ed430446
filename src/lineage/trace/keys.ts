import type { Session } from '../../session/index.js';
import { type Column, isOfFamily } from '../../sql/index.js';
import type { Cell } from '../../warehouse/index.js';

/** Tuples of values, in a scratch table. It is never empty. */
export interface Keys {
  readonly table: string;
  readonly columns: readonly KeyColumn[];
}

export interface KeyColumn extends Column {
  readonly hasNulls: boolean;
  /** SQL for its value in the type that it came in, which may have no equality. */
  readonly original: string;
  /** Whether it is compared with a column that it did not come from, which a cast could round. */
  readonly isForeign?: boolean;
  /** All its values as SQL, where they are few. A warehouse takes these further down a query than a subquery. */
  readonly literals: readonly string[] | undefined;
}

/** No columns, so that every row matches. */
export const EVERY_ROW: Keys = { table: '', columns: [] };

const FEW = 100;
const HAS_NO_EQUALITY = /^(?:json|xml|point|polygon|super|"null")(?:\[\])?$/i;
/** A cast to one cuts a longer text short. */
const SIZED_TEXT = /^(?:var)?char(?:acter)?(?: varying)?\(\d+\)$/i;
const HAS_EXACT_TEXT = /^(?:text|(?:var)?char(?:acter varying)?(?:\(\d+\))?|u?(?:tiny|small|big)?int(?:eger)?|date)$/i;

export function hasEquality(type: string): boolean {
  return !HAS_NO_EQUALITY.test(type);
}

/** Keeps the keys that a trace finds on its way. */
export class KeyStore {
  readonly #tables: string[] = [];

  constructor(readonly session: Session) {}

  /** The different values of some expressions in `rows`, which is what follows `from`. Undefined where there is no row. */
  async keep(expressions: readonly string[], rows: string): Promise<Keys | undefined> {
    const { session } = this;
    if (!expressions.length) return (await this.exists(rows)) ? EVERY_ROW : undefined;
    const text = session.dialect.typeName({ kind: 'text' });
    const names = expressions.map((_, index) => `starloom_key_${index + 1}`);
    const list = (cells: readonly string[]): string =>
      cells.map((cell, index) => `${cell} as ${names[index]}`).join(', ');
    const described = await session.describe(`select ${list(expressions)} from ${rows}`);
    const types = described.map(({ type }) => (hasEquality(type) && !SIZED_TEXT.test(type) ? type : text));
    const cells = expressions.map((each, index) =>
      types[index] === described[index]?.type ? each : session.dialect.asText(each, described[index]?.type),
    );
    const table = await session.createScratch(`select distinct ${list(cells)} from ${rows}`);
    this.#tables.push(table);

    const { rows: first } = await session.query(`select * from ${table} limit ${FEW + 1}`);
    if (!first.length) return undefined;
    const nulls = first.length > FEW ? await this.#nullsIn(table, names) : undefined;
    const columns = types.map((type, index) => {
      const values = [...new Set(first.map((row) => row[index] ?? null))];
      const literals = nulls ? undefined : this.#literals(values, type);
      const [name = '', given = type] = [names[index], described[index]?.type];
      const original = hasEquality(given) ? name : session.dialect.fromText(name, given);
      return { name, original, type, hasNulls: nulls?.[index] ?? values.includes(null), literals };
    });
    return { table, columns };
  }

  /** The different tuples among those of its table that meet the conditions. */
  where({ table, columns }: Keys, conditions: readonly string[]): Promise<Keys | undefined> {
    return this.keep(
      columns.map(({ name }) => name),
      `${table} where ${['true', ...conditions].join(' and ')}`,
    );
  }

  /** True for a row in which the expressions have one of the tuples. Null matches null. */
  match({ table, columns }: Keys, expressions: readonly string[]): string {
    if (!columns.length) return 'true';
    const cells = columns.map(({ type, isForeign }, index) =>
      isForeign ? `${expressions[index]}` : castTo(`${expressions[index]}`, type),
    );
    const hints = columns.flatMap(({ literals }, index) =>
      literals ? `${cells[index]} in (${literals.join(', ')})` : [],
    );
    if (columns.length === 1 && hints[0]) return hints[0];
    if (!columns.some(({ hasNulls }) => hasNulls)) {
      const names = columns.map(({ name }) => name);
      return [...hints, `(${cells.join(', ')}) in (select ${names.join(', ')} from ${table})`].join(' and ');
    }
    const pairs = columns.map(({ name, type, hasNulls, isForeign }, index) =>
      hasNulls
        ? this.session.dialect[isForeign ? 'sameMixedKey' : 'sameKey'](name, cells[index] ?? '', type)
        : `${name} = ${cells[index]}`,
    );
    return [...hints, `exists (select 1 from ${table} where ${pairs.join(' and ')})`].join(' and ');
  }

  /** True also where the condition is null. */
  not(condition: string): string {
    return `case when ${condition} then 0 else 1 end = 1`;
  }

  async exists(rows: string): Promise<boolean> {
    return (await this.session.query(`select 1 from ${rows} limit 1`)).rows.length > 0;
  }

  async count(rows: string): Promise<number> {
    return Number((await this.session.query(`select count(*) from ${rows}`)).rows[0]?.[0]);
  }

  async drop(): Promise<void> {
    for (const table of this.#tables.splice(0)) await this.session.dropScratch(table);
  }

  async #nullsIn(table: string, names: readonly string[]): Promise<boolean[]> {
    // A server plans badly for a large table that it has not looked at.
    await this.session.query(this.session.dialect.analyze(table));
    const { rows } = await this.session.query(
      `select ${names.map((name) => `count(*) - count(${name})`).join(', ')} from ${table}`,
    );
    return (rows[0] ?? []).map((count) => Number(count) > 0);
  }

  #literals(values: readonly Cell[], type: string): string[] | undefined {
    const isPlain = (value: Cell): boolean =>
      value !== null && (isOfFamily(type, 'date') ? /^\d{4}-\d\d-\d\d$/ : /^\P{Cc}{0,200}$/u).test(String(value));
    if (!HAS_EXACT_TEXT.test(type) || !values.every(isPlain)) return undefined;
    return values.map((value) => `cast(${this.session.dialect.literal(String(value))} as ${type})`);
  }
}

/** Some of the columns. The tuples may then repeat, which no match minds. */
export function narrowed({ table, columns }: Keys, isKept: (column: KeyColumn, index: number) => boolean): Keys {
  return { table, columns: columns.filter(isKept) };
}

export function foreign({ table, columns }: Keys): Keys {
  return { table, columns: columns.map((column) => ({ ...column, isForeign: true })) };
}

/** A union or a stored table may have given values another type than their expression has. */
export function castTo(expression: string, type: string): string {
  // On Redshift, a cast to a numeric with no size would drop the fraction.
  return type === 'numeric' ? expression : `cast(${expression} as ${type})`;
}
