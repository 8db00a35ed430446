import type { BuildNode, SourceNode } from '../compile/index.js';

export type Family = 'integer' | 'fraction' | 'text' | 'uuid' | 'date' | 'timestamp' | 'zoned' | 'other';

/** A column, and what its values are like. */
export interface Field {
  readonly name: string;
  /** Its name in the drafted models, which needs no quotes. */
  readonly alias: string;
  /** The words of its name, in lower case. */
  readonly words: readonly string[];
  readonly family: Family;
  /** SQL for its value, in a form that can be compared. */
  readonly sql: string;
  /** How many rows have a value, and how many different values they have. */
  readonly filled: number;
  readonly values: number;
  /** Whether it has a date, such as 9999-12-31, that no calendar should reach. */
  readonly hasFarDates: boolean;
}

export interface DraftTable {
  readonly node: BuildNode | SourceNode;
  /** As messages name it. */
  readonly label: string;
  /** What one row is, in words: `['order', 'item']` for `stg_order_items`. */
  readonly entity: readonly string[];
  /** The relation, and the condition on its rows that count. Both are SQL. */
  readonly relation: string;
  readonly filter: string | undefined;
  readonly fields: readonly Field[];
  readonly rows: number;
  readonly distinctRows: number;
}

/** The columns that tell a table's rows apart. */
export interface Key {
  readonly fields: readonly Field[];
  readonly why: string;
  /** Whether they were meant as a key, and do not just happen to be unique. */
  readonly isMeant: boolean;
  readonly hasNulls: boolean;
  /** Whether rows that differ share a value. */
  readonly hasRivals: boolean;
}

/** A foreign key. */
export interface Link {
  readonly from: DraftTable;
  readonly to: DraftTable;
  readonly pairs: readonly { readonly own: Field; readonly theirs: Field }[];
  readonly why: string;
  /** Counts of rows. */
  readonly nulls: number;
  readonly orphans: number;
}

/** What is known of the selected tables. */
export interface Survey {
  readonly tables: readonly DraftTable[];
  readonly keys: ReadonlyMap<DraftTable, Key | undefined>;
  readonly links: readonly Link[];
  /** The tables in which different rows have the same links. */
  readonly repeating: ReadonlySet<DraftTable>;
  /** What looked like a link and was not taken as one. */
  readonly doubts: readonly { readonly table: DraftTable; readonly text: string }[];
}

export function isTime({ family }: Field): boolean {
  return family === 'date' || family === 'timestamp' || family === 'zoned';
}

export function isNumber({ family }: Field): boolean {
  return family === 'integer' || family === 'fraction';
}

/** Whether a warehouse compares the two without a cast. */
export function areComparable(a: Field, b: Field): boolean {
  return a.family === b.family || (isNumber(a) && isNumber(b)) || (isTime(a) && isTime(b));
}

export function ownFields({ pairs }: Pick<Link, 'pairs'>): Field[] {
  return pairs.map(({ own }) => own);
}

export function listed(fields: readonly Field[]): string {
  const names = fields.map(({ name }) => name).join(', ');
  return fields.length === 1 ? names : `(${names})`;
}

/** What follows `from` to give the table's rows that meet the conditions. */
export function rowsOf({ relation, filter }: Pick<DraftTable, 'relation' | 'filter'>, ...conditions: string[]): string {
  const all = [...(filter ? [filter] : []), ...conditions];
  return all.length ? `${relation} where ${all.join(' and ')}` : relation;
}
