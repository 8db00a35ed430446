import { Names } from './names.js';
import type { Role } from './roles.js';
import type { DraftTable, Field, Key, Link } from './tables.js';

/** One entry of `dimensions`. */
export interface DraftedLookup {
  readonly to: string;
  readonly key?: string;
  readonly match?: Readonly<Record<string, string>> | undefined;
  readonly as?: string | undefined;
  readonly missing?: 'keep' | 'unknown' | undefined;
}

/** A model while it is being drafted. Its neighbours may add to it, as a fact asks a dimension for an unknown member. */
export class Model {
  readonly reasons: string[];
  /** The names of its columns. */
  readonly names: Names;
  /** SQL by alias: the table's columns, and then those that lookups need. */
  readonly columns: Map<string, string>;
  readonly lookups: DraftedLookup[] = [];
  /** A dimension's natural key, or a fact's grain. */
  identity: string[];
  surrogateKey = '';
  hasUnknownMember = false;
  measures: Readonly<Record<string, string>> = {};
  isDistinct = false;
  /** SQL for the rows to keep. */
  readonly conditions: string[] = [];
  /** Numbers the rows within `partition`, to keep the first or else to tell them apart. */
  numbering: { alias: string; partition: string[]; order: string[]; keepsFirst: boolean } | undefined;

  constructor(
    readonly name: string,
    readonly role: Role,
    readonly table: DraftTable,
    readonly key: Key | undefined,
    fields: readonly Field[],
  ) {
    this.reasons = [role.why];
    this.names = new Names(fields.map(({ alias }) => alias));
    this.columns = new Map(fields.map(({ alias, sql }) => [alias, sql]));
    this.identity = key?.fields.map(({ alias }) => alias) ?? [];
  }

  /** The alias of a column with this SQL, which is added if need be. */
  derive(sql: string, ...choices: string[]): string {
    const alias = [...this.columns].find(([, each]) => each === sql)?.[0] ?? this.names.claim(...choices);
    this.columns.set(alias, sql);
    return alias;
  }
}

export function missingOf({ nulls, orphans }: Pick<Link, 'nulls' | 'orphans'>): DraftedLookup['missing'] {
  return orphans ? 'unknown' : nulls ? 'keep' : undefined;
}

export function rowCount(count: number): string {
  return `${count.toLocaleString('en')} row${count === 1 ? '' : 's'}`;
}
