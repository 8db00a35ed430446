import { didYouMean, StarloomError } from '../errors/index.js';
import type { Session } from '../session/index.js';
import { type Column, findColumn } from '../sql/index.js';
import { areCounterparts } from './kinds.js';
import type { Operand, OperandColumn } from './operand.js';
import { compareRows, type Pair, type RowDifferences } from './rows.js';

export interface ColumnDifferences {
  readonly added: readonly Column[];
  readonly dropped: readonly Column[];
  readonly retyped: readonly { readonly name: string; readonly before: string; readonly after: string }[];
}

export interface Comparison extends RowDifferences {
  readonly differs: boolean;
  /** The columns by which rows were paired. With none, a row that differs is one removed and one added. */
  readonly key: readonly string[];
  readonly columns: ColumnDifferences;
}

export interface CompareOptions {
  /** Columns that both sides must have. */
  readonly key?: readonly string[] | undefined;
  /** Without `key`, the first of these that both sides have. */
  readonly defaultKeys?: readonly (readonly string[])[] | undefined;
  /** How many rows of each kind of difference to give. */
  readonly samples: number;
}

/** Compares the columns of two tables, and their rows in the columns that they share. It makes a scratch table. */
export async function compare(
  session: Session,
  before: Operand,
  after: Operand,
  options: CompareOptions,
): Promise<Comparison> {
  const pairs = pairColumns(before.columns, after.columns);
  const shared = pairs.map((pair) => pair.after);
  const pairOf = (name: string): Pair | undefined => pairs.find((pair) => pair.after === findColumn(shared, name));
  const requirePair = (name: string): Pair => {
    const pair = pairOf(name);
    if (pair) return pair;
    const hint = didYouMean(
      name,
      shared.map((each) => each.name),
    );
    throw new StarloomError({ message: `the key '${name}' is not a column of both builds`, hint });
  };
  const names = options.key?.length ? options.key : options.defaultKeys?.find((key) => key.length && key.every(pairOf));
  const key = [...new Set(names?.map(requirePair))];

  const isSameType = ({ before: { type }, after: other }: Pair): boolean =>
    before.dialect === after.dialect ? type === other.type : areCounterparts(type, other.type);
  const alone = (side: 'before' | 'after', { columns }: Operand): Column[] =>
    columns.filter((column) => !pairs.some((pair) => pair[side] === column)).map(({ name, type }) => ({ name, type }));
  const columns = {
    added: alone('after', after),
    dropped: alone('before', before),
    retyped: pairs
      .filter((pair) => !isSameType(pair))
      .map((pair) => ({ name: pair.after.name, before: pair.before.type, after: pair.after.type })),
  };
  const found = await compareRows(session, { before: before.table, after: after.table, pairs, key }, options.samples);
  const { added, removed, changed } = found.rows;
  const differs = added + removed + changed > 0 || Object.values(columns).some((list) => list.length > 0);
  return { differs, key: key.map((pair) => pair.after.name), columns, ...found };
}

/** By name, and whatever its case where that leaves no doubt. */
function pairColumns(before: readonly OperandColumn[], after: readonly OperandColumn[]): Pair[] {
  const free = new Set(before.filter(({ name }) => !after.some((column) => column.name === name)));
  return after.flatMap((column) => {
    const match =
      before.find(({ name }) => name === column.name) ??
      [...free].find(({ name }) => name.toLowerCase() === column.name.toLowerCase());
    if (match) free.delete(match);
    return match ? { before: match, after: column } : [];
  });
}
