import {
  type Column,
  joinSql,
  type MappedSql,
  type Sql,
  sliceSql,
  textOf,
  withoutTexts,
  writtenAt,
} from '../../sql/index.js';
import type { Build, IncrementalLoad } from '../build.js';
import type { Keys } from '../keys.js';

export interface Groups {
  readonly keys: Keys;
  /** Whether one has several rows. `unknown` for a `unique_key` that may or may not be unique. */
  readonly size: 'one' | 'many' | 'unknown';
}

export interface Strategy {
  /** Whether the table holds one row per key, so that a key given twice has no right result. */
  readonly needsUniqueKeys?: boolean;
  /** Whether a macro of the project's writes its statements. */
  readonly isCustom?: boolean;
  /** A condition on the stored rows that the batch takes the place of. Undefined when it only adds. */
  replaces(load: IncrementalLoad): Promise<Sql | undefined> | Sql | undefined;
  /** What it replaces whole, and so needs whole. */
  groups?(load: IncrementalLoad): Groups;
  /** Gives the count of rows. By default the replaced rows are deleted, and the batch is inserted. */
  write?(load: IncrementalLoad): Promise<number | undefined>;
  /** Throws for rows that must not be inserted beside those that are left. */
  checkRest?(load: IncrementalLoad): Promise<void>;
  /** The columns that it sets in a stored row, where that is not all. */
  updates?(load: IncrementalLoad): readonly Column[];
}

/** For a statement that may hold a user's SQL. Gives its count of rows. */
export async function send({ build }: IncrementalLoad, statement: Sql): Promise<number | undefined> {
  return (await build.session.runUnguarded(statement)).rowsAffected;
}

export function insertAll(load: IncrementalLoad): Promise<number | undefined> {
  const list = load.build.dialect.columnList(load.columns);
  return send(load, `insert into ${load.table} (${list}) select ${list} from ${load.batch}`);
}

/** Users' predicates and expressions call the stored table by one of dbt's names. */
export const STORED_ALIAS = /\bDBT_(?:INCREMENTAL_TARGET|INTERNAL_DEST)\b/gi;

/** With the table's own name in place of those, for a warehouse on which it can have no alias. */
export function unaliased({ build, table }: IncrementalLoad, statement: Sql): Sql {
  const pieces: Sql[] = [];
  let copied = 0;
  for (const { 0: alias, index } of withoutTexts(textOf(statement), build.dialect).matchAll(STORED_ALIAS)) {
    const quotes = textOf(statement)[index - 1] === '"' ? 1 : 0;
    pieces.push(sliceSql(statement, copied, index - quotes), table);
    copied = index + alias.length + quotes;
  }
  return joinSql([...pieces, sliceSql(statement, copied)]);
}

export function predicateKey({ node: { config } }: Build): string {
  return config.values.predicates.length ? 'predicates' : 'incremental_predicates';
}

/** ` and (…)` for each of the node's `incremental_predicates`. */
export function predicatesOf(build: Build): MappedSql {
  const { config } = build.node;
  const key = predicateKey(build);
  return joinSql(config.texts(key).map((text) => writtenAt(` and (${text}\n)`, config.placeOf(key))));
}
