import type { Session } from '../session/index.js';
import type { Cell, Dialect } from '../warehouse/index.js';
import { comparable, type OperandColumn } from './operand.js';

/** A column that both sides have. */
export interface Pair {
  readonly before: OperandColumn;
  readonly after: OperandColumn;
}

export interface Sides {
  readonly before: string;
  readonly after: string;
  readonly pairs: readonly Pair[];
  readonly key: readonly Pair[];
}

/** Values by their columns' names. They are text, so that no digit is lost. */
export type SampleRow = Readonly<Record<string, string | null>>;

export interface ColumnChanges {
  readonly column: string;
  /** How many of the changed rows differ in it. */
  readonly rows: number;
  readonly samples: readonly {
    readonly key: SampleRow;
    readonly before: string | null;
    readonly after: string | null;
  }[];
}

export interface RowDifferences {
  readonly rows: {
    readonly before: number;
    readonly after: number;
    readonly added: number;
    readonly removed: number;
    readonly changed: number;
  };
  /** How many keys have several differing rows on a side. Those cannot be paired, and count as removed and added. */
  readonly repeatedKeys: number;
  readonly changes: readonly ColumnChanges[];
  readonly samples: { readonly added: readonly SampleRow[]; readonly removed: readonly SampleRow[] };
}

const IS_PAIRED = '(lost = 1 and gained = 1)';

/**
 * Equal rows cancel out, and what is left is paired by its key. That takes grouping and no join on users' values,
 * so nulls and NaN equal themselves and a repeated key multiplies nothing.
 */
export function compareRows(session: Session, sides: Sides, limit: number): Promise<RowDifferences> {
  const { dialect } = session;
  const { pairs, key } = sides;
  const numbers = async (select: string): Promise<number[]> =>
    ((await session.query(select)).rows[0] ?? []).map(Number);
  const valueIn = (owner: string, pair: Pair): string => `${owner}.v${pairs.indexOf(pair)}`;
  const total = (condition: string, amount = '1'): string =>
    `coalesce(sum(case when ${condition} then ${amount} end), 0)`;

  return session.withScratch(leftovers(dialect, sides), async (table) => {
    const [after = 0] = await numbers(`select count(*) from ${sides.after}`);
    const [added = 0, removed = 0, changed = 0, repeated = 0] = await numbers(`
      select ${total(`surplus > 0 and not ${IS_PAIRED}`, 'surplus')}, ${total(`surplus < 0 and not ${IS_PAIRED}`, '-surplus')},
        ${total(`surplus > 0 and ${IS_PAIRED}`)}, count(distinct case when lost > 1 or gained > 1 then key_number end)
      from ${table}`);
    const sampleRows = async (sign: string): Promise<SampleRow[]> => {
      if (!pairs.length) return [];
      const { rows } = await session.query(`
        select ${pairs.map((pair) => valueIn(table, pair)).join(', ')} from ${table} where surplus ${sign} 0 and not ${IS_PAIRED}
        order by key_number, ${pairs.map((_, index) => index + 1).join(', ')} limit ${limit}`);
      return rows.map((row) => sampleRow(pairs, row));
    };

    const paired = `${table} as was join ${table} as is_now on was.key_number = is_now.key_number
      where was.surplus < 0 and is_now.surplus > 0 and was.lost = 1 and was.gained = 1`;
    const differsIn = (pair: Pair): string => `not (${dialect.same(valueIn('was', pair), valueIn('is_now', pair))})`;
    const counts = changed
      ? await numbers(`select ${pairs.map((pair) => total(differsIn(pair))).join(', ')} from ${paired}`)
      : [];
    const changes: ColumnChanges[] = [];
    for (const [index, pair] of pairs.entries()) {
      if (!counts[index]) continue;
      const cells = [valueIn('was', pair), valueIn('is_now', pair), ...key.map((each) => valueIn('is_now', each))];
      const { rows } = await session.query(
        `select ${cells.join(', ')} from ${paired} and ${differsIn(pair)} order by was.key_number limit ${limit}`,
      );
      const samples = rows.map(([was, isNow, ...rest]) => ({
        key: sampleRow(key, rest),
        before: show(was),
        after: show(isNow),
      }));
      changes.push({ column: pair.after.name, rows: counts[index], samples });
    }
    return {
      rows: { before: after - added + removed, after, added, removed, changed },
      repeatedKeys: repeated,
      changes,
      samples: { added: await sampleRows('>'), removed: await sampleRows('<') },
    };
  });
}

/** Each distinct row that one side has more often than the other, with how many its key has lost and gained. */
function leftovers(dialect: Dialect, sides: Sides): string {
  const { pairs, key } = sides;
  const rowsOf = (side: 'before' | 'after', other: 'before' | 'after', weight: number): string => {
    const cells = pairs.map((pair, index) => `${comparable(dialect, pair[side], pair[other])} as v${index}`);
    return `select ${[...cells, `${weight} as weight`].join(', ')} from ${sides[side]}`;
  };
  const values = pairs.map((_, index) => `v${index}`);
  const keys = key.map((pair) => `v${pairs.indexOf(pair)}`).join(', ');
  const ofKey = (amount: string): string =>
    `sum(case when ${amount} > 0 then ${amount} else 0 end) over (partition by ${keys})`;
  const pairing = keys
    ? `dense_rank() over (order by ${keys}) as key_number, ${ofKey('-surplus')} as lost, ${ofKey('surplus')} as gained`
    : '0 as key_number, 0 as lost, 0 as gained';
  return `
    select unequal.*, ${pairing}
    from (
      select ${[...values, 'sum(weight) as surplus'].join(', ')}
      from (${rowsOf('before', 'after', -1)} union all ${rowsOf('after', 'before', 1)}) as stacked
      ${values.length ? `group by ${values.join(', ')}` : ''}
      having sum(weight) <> 0
    ) as unequal`;
}

function sampleRow(pairs: readonly Pair[], cells: readonly Cell[]): SampleRow {
  return Object.fromEntries(pairs.map(({ after }, index) => [after.name, show(cells[index])]));
}

function show(cell: Cell = null): string | null {
  return cell === null ? null : String(cell);
}
