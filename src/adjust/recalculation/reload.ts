import { type BuildNode, isIncremental } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import {
  type Build,
  hasRow,
  type IncrementalLoad,
  incremental,
  Keys,
  type Materialization,
  rowHash,
} from '../../materialize/index.js';
import type { MakeScratch } from '../../session/index.js';
import { enclosed, findColumn, type Sql, sql } from '../../sql/index.js';
import { RuleError } from '../rules/values.js';
import type { Ledger, Upstream } from '../trail/ledger.js';
import { formerRows } from './former-rows.js';

/** Nothing tells which of a table's rows a reload would stand for. It is thrown before any is changed. */
export class Unmatched extends StarloomError {}

export interface Reload {
  /** The rows to work out again. */
  readonly condition: string;
  readonly ledger: Ledger;
  /** The other rules under which the stored rows may have been made. */
  readonly earlier: readonly Upstream[];
  /** Hears how many rows the select gives, and how many stay as they were because it no longer gives them. */
  onCounted(rows: { given: number; history: number }): void;
}

/** Replaces some of a table's rows with what the build's select, which gives all rows, has for them now. */
export function reloading(materialization: Materialization, reload: Reload): Materialization {
  const { condition } = reload;
  return (build) => {
    const select = condition === 'true' ? build.select : sql`select * from ${rowsWhere(build, condition)}`;
    if (!isIncremental(build.node)) return incremental({ ...build, select, replacing: async () => condition });
    return build.session.withScratchTables((scratch) =>
      materialization({
        ...build,
        select,
        replacing: (load, groups) => sparingHistory(load, groups, reload, scratch),
      }),
    );
  };
}

function rowsWhere({ select }: Build, condition: string): Sql {
  return sql`${enclosed(select)} as all_rows where ${condition}`;
}

function keyTexts({ config }: BuildNode): string[] {
  return config.texts(config.values.rowKey.length ? 'row_key' : 'unique_key');
}

/**
 * A table that is loaded bit by bit may hold rows that its inputs have dropped, and those must not be lost. A key
 * is history if it has more stored rows than the select gives it, under today's rules and under the earlier ones.
 * Gives a condition on the rows that are not, and takes the history's keys out of the batch.
 *
 * Say that keys 1, 2 and 3 are stored, and the select gives only 3. Under the earlier rules it gives 2 and 3. So a rule
 * has dropped 2, which is deleted, while 1 has left the source, and stays.
 */
async function sparingHistory(
  load: IncrementalLoad,
  groups: Keys | undefined,
  reload: Reload,
  scratch: MakeScratch,
): Promise<Sql> {
  const { build, table, batch, columns } = load;
  const { condition, ledger } = reload;
  const declared = keyTexts(build.node).length ? new Keys(build, keyTexts(build.node)) : groups;
  const keys = declared ?? new Keys(build, [rowHash(build.dialect, columns)]);
  const fewerIn = (counted: Sql, rows: string): Promise<string> =>
    scratch(sql`
      select ${keys.aliases()}, sum(starloom_rows) as starloom_rows from (
        select ${keys.aliases()}, starloom_rows, 0 as starloom_others from ${counted}
        union all select ${keys.selected}, 0, 1 from ${rows} where ${condition}
      ) as sides group by ${keys.aliases()}
      having sum(starloom_rows) > sum(starloom_others)${declared ? '' : ' and sum(starloom_others) = 0'}`);
  const counted = (rows: string): Sql =>
    sql`(select ${keys.selected}, 1 as starloom_rows from ${rows} where ${condition}) as counted`;

  let history = await fewerIn(counted(table), batch);
  let isMatched = declared !== undefined;
  for (const earlier of reload.earlier) {
    if (!(await hasRow(build, history))) break;
    const former = await formerRows(build, ledger, earlier, scratch).catch(unlessUnbound);
    if (!former) continue;
    history = await fewerIn(history, former);
    // Without a key, such a row may also be the old form of one that the select gives. Not if all of those are stored.
    isMatched ||= !(await hasRow(build, await fewerIn(counted(former), table)));
  }
  const { rows } = await build.session.query(
    sql`select (select count(*) from ${batch}), coalesce(sum(starloom_rows), 0) from ${history}`,
  );
  const [given = 0, kept = 0] = rows[0]?.map(Number) ?? [];
  if (kept && !isMatched) throw unmatched(build.node);
  reload.onCounted({ given, history: kept });
  if (!kept) return condition;
  const join = await keys.joinWithNulls(batch);
  const isHistory = sql`exists (select 1 from ${history} as history where ${join.matchRow('history')})`;
  await build.session.query(sql`delete from ${batch} where ${isHistory}`);
  return sql`(${condition}) and not ${isHistory}`;
}

/** An earlier rule may name a column that has gone since. */
function unlessUnbound(error: unknown): undefined {
  if (!(error instanceof RuleError)) throw error;
}

function unmatched({ name, place }: BuildNode): Unmatched {
  return new Unmatched({
    message: `'${name}' holds rows from before a rule upstream changed, and has no key to find them by`,
    place,
    hint: "give it a 'row_key' and run 'starloom adjust apply', or rebuild it with --full-refresh",
  });
}

/** Why a reload of these rows alone could store one twice, if it could: a load may have missed a row's move. */
export async function whyNotReloadedAlone(build: Build, condition: string): Promise<string | undefined> {
  const { node, dialect } = build;
  // The select has no looked-up keys, but what they are looked up by.
  const texts = keyTexts(node).flatMap((text) => {
    const lookup = node.star?.lookups.find(({ as }) => findColumn([{ name: as.name, type: '' }], text));
    return lookup?.match.map(({ own }) => dialect.identifier(own.name)) ?? text;
  });
  if (!texts.length) return 'it keeps the rows of earlier loads, and has no key to find them by';
  const keys = new Keys(build, texts);
  const elsewhere = `${dialect.qualified(node.relation)} where case when ${condition} then false else true end`;
  const join = await keys.joinWithNulls(dialect.qualified(node.relation));
  // A join: for `exists`, DuckDB would first gather every distinct key of the table.
  const shared = sql`(select ${keys.selected} from ${elsewhere}) as kept
    join (select ${keys.selected} from ${rowsWhere(build, condition)}) as given on ${join.match('kept', 'given')}`;
  return (await hasRow(build, shared))
    ? 'rows that share a key with the changed ones are stored with other values'
    : undefined;
}
