import { didYouMean, StarloomError } from '../errors/index.js';
import {
  type Column,
  codeTokens,
  findColumn,
  joinSql,
  type MappedSql,
  type Sql,
  sql,
  writtenAt,
} from '../sql/index.js';
import type { Cell } from '../warehouse/index.js';
import type { Build } from './build.js';
import { hasRow } from './rows.js';

const MOST_KEYS_SHOWN = 5;
const PLAIN_NAME = /^(?:[\p{L}_][\p{L}\p{N}_$]*|"(?:[^"]|"")+")$/u;

/** The conditions under which two rows have the same keys. */
export interface KeyJoin {
  readonly hasNulls: boolean;
  /** `sides` gives the two values of a key, from its expression and from its name in `Keys.selected`. */
  on(sides: (expression: string, alias: string) => readonly [string, string]): MappedSql;
  /** Between two rows that both have `Keys.selected`. */
  match(left: string, right: string): MappedSql;
  /** Between a row of the table that a statement changes, and a row of `other`, which has `Keys.selected`. */
  matchRow(other: string): MappedSql;
}

/** The expressions of `unique_key`, which may be columns or SQL. Under these keys, null equals null. */
export class Keys {
  readonly texts: readonly string[];
  readonly #expressions: readonly MappedSql[];

  constructor(
    private readonly build: Build,
    texts: readonly string[] = build.node.config.values.uniqueKey,
    private readonly configKey = 'unique_key',
  ) {
    const place = build.node.config.placeOf(configKey);
    this.texts = texts.flatMap(splitNames).filter(Boolean);
    this.#expressions = this.texts.map((text) => writtenAt(text, place));
  }

  get isEmpty(): boolean {
    return this.texts.length === 0;
  }

  with(expression: string): Keys {
    return new Keys(this.build, [...this.texts, expression], this.configKey);
  }

  only(test: (text: string) => boolean): Keys {
    return new Keys(this.build, this.texts.filter(test), this.configKey);
  }

  /** Whether one of them has the column's name among its words. */
  reads(column: Column): boolean {
    const tokens = this.texts.flatMap((text) => codeTokens(text, this.build.dialect));
    return tokens.some(({ text }) => findColumn([column], text));
  }

  /** The keys that name a column. */
  get names(): string[] {
    return this.texts.filter((text) => PLAIN_NAME.test(text));
  }

  /** For a select list: each under a name that no column of the user's has. */
  get selected(): MappedSql {
    return this.#each((key, alias) => sql`${key} as ${alias}`, ', ');
  }

  /** The names that `selected` gives them. */
  aliases(owner?: string): MappedSql {
    return this.#each((_, alias) => (owner ? `${owner}.${alias}` : alias), ', ');
  }

  /** For joins with the rows of `relation`. A key that is never null there is joined by plain equality. */
  async joinWith(relation: string): Promise<KeyJoin> {
    const isNull = this.#expressions.map((key) => sql`(${key}) is null`);
    const withNull = sql`${relation} where ${joinSql(isNull, ' or ')}`;
    if (this.isEmpty || !(await hasRow(this.build, withNull))) return this.#join([]);
    const counts = isNull.map((test) => sql`count(case when ${test} then 1 end)`);
    const [nulls = []] = (await this.build.session.query(sql`select ${joinSql(counts, ', ')} from ${withNull}`)).rows;
    const types = await this.typesIn(relation);
    return this.#join(types.map((type, index) => (Number(nulls[index]) ? type : undefined)));
  }

  /** `joinWith` without reading a row, so that every key may be null. `relation` gives only the types. */
  async joinWithNulls(relation: string): Promise<KeyJoin> {
    return this.#join(await this.typesIn(relation));
  }

  /** The join for keys that are never null. */
  get plainJoin(): KeyJoin {
    return this.#join([]);
  }

  async typesIn(relation: Sql): Promise<string[]> {
    const columns = await this.build.session.describe(sql`select ${this.selected} from ${relation}`);
    return this.texts.map((_, index) => columns[index]?.type ?? '');
  }

  /** A condition on the rows of a stored table: that `batch` has their key. */
  async within(batch: string): Promise<MappedSql> {
    const join = await this.joinWith(batch);
    if (join.hasNulls) {
      return sql`exists (select 1 from (select distinct ${this.selected} from ${batch}) as incoming where ${join.matchRow('incoming')})`;
    }
    const list = this.#each((key) => key, ', ');
    return sql`(${list}) in (select ${list} from ${batch})`;
  }

  /** Throws when a key names a column that is not there. */
  check(columns: readonly Column[]): void {
    const missing = this.names.find((name) => !findColumn(columns, name));
    if (missing === undefined) return;
    const { node } = this.build;
    const names = columns.map(({ name }) => name);
    const message = `the ${this.configKey} '${missing}' is not a column of '${node.name}'`;
    throw node.config.error(this.configKey, message, didYouMean(missing, names));
  }

  /** The keys that more than one row of `relation` has, as an error that shows some of them. */
  async findRepeated(relation: string, cause: string, hint: string): Promise<StarloomError | undefined> {
    const { session, node } = this.build;
    const { rows } = await session.query(sql`
      select count(*) over (), count(*), ${this.aliases()} from (select ${this.selected} from ${relation}) as keyed
      group by ${this.aliases()} having count(*) > 1 order by ${this.aliases()} limit ${String(MOST_KEYS_SHOWN)}`);
    if (!rows.length) return undefined;
    const shown = rows.map(([, count, ...cells]) => {
      const key = cells.map((cell, index) => `${this.texts[index]} = ${showCell(cell)}`).join(', ');
      return `${key} (${count} rows)`;
    });
    const more = Number(rows[0]?.[0]) - rows.length;
    const message = `${cause}: ${shown.join('; ')}${more ? `; and ${more} more` : ''}`;
    return new StarloomError({ message, place: node.config.placeOf('unique_key'), hint });
  }

  /** `nullable` has the type of each key that may be null. */
  #join(nullable: readonly (string | undefined)[]): KeyJoin {
    const on: KeyJoin['on'] = (sides) =>
      this.#each((key, alias, index) => {
        const [left, right] = sides(key.text, alias);
        const type = nullable[index];
        return type === undefined ? `${left} = ${right}` : this.build.dialect.sameKey(left, right, type);
      }, ' and ');
    return {
      hasNulls: nullable.some((type) => type !== undefined),
      on,
      match: (left, right) => on((_, alias) => [`${left}.${alias}`, `${right}.${alias}`]),
      matchRow: (other) => on((key, alias) => [`(${key})`, `${other}.${alias}`]),
    };
  }

  #each(make: (key: MappedSql, alias: string, index: number) => Sql, separator: string): MappedSql {
    return joinSql(
      this.#expressions.map((key, index) => make(key, `starloom_key_${index + 1}`, index)),
      separator,
    );
  }
}

/** `'a, b'` is an old way to write a list. */
function splitNames(text: string): string[] {
  const parts = text.split(',').map((part) => part.trim());
  return parts.every((part) => PLAIN_NAME.test(part)) ? parts : [text.trim()];
}

export function showCell(cell: Cell): string {
  return typeof cell === 'string' ? `'${cell.slice(0, 80)}'` : String(cell);
}
