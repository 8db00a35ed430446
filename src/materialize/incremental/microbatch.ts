import { type EventSpan, spanCondition } from '../../compile/index.js';
import { enclosed, joinSql, type MappedSql, type Sql, sql, writtenAt } from '../../sql/index.js';
import { defineFunction } from '../../template/index.js';
import { type Build, type IncrementalLoad, warn } from '../build.js';
import { scopeForPart } from '../columns/audit-columns.js';
import { columnsOf } from '../columns/columns.js';
import { Keys } from '../keys.js';
import { hasRow } from '../rows.js';
import { microbatchSettings, spansOf } from './batch-spans.js';

/** Each load scans the table, and on PostgreSQL holds its temporary tables' locks, of which there are few thousand. */
const BATCHES_AT_ONCE = 32;
/** With these, a merge's result depends on the steps that led to it. */
const STEPWISE_KEYS = ['merge_update_columns', 'merge_exclude_columns', 'incremental_predicates'];

function inSpan({ node }: Build, span: EventSpan): MappedSql {
  return writtenAt(spanCondition(microbatchSettings(node).eventTime, span), node.config.placeOf('event_time'));
}

/** The stored rows that some batches replace. */
export function sameBatches({ build, batch }: IncrementalLoad): Sql {
  const span = build.scope.batch;
  if (!span) return 'false';
  if (!span.isCatchUp) return inSpan(build, span);
  // Nobody asked for these batches, and their source may have dropped its older rows since.
  const { eventTime } = microbatchSettings(build.node);
  return sql`${inSpan(build, span)} and ${eventTime} >= (select min(${eventTime}) from ${batch})`;
}

/** Renders the model for each of its batches. All are published together, so none is ever seen half done. */
export async function loadBatches(build: Build, isFirst: boolean, load: (part: Build) => Promise<void>): Promise<void> {
  const { node, scope } = build;
  const all = await spansOf(build, isFirst);
  const spans = scope.basis.invocation.flags.empty ? all.slice(-1) : all;
  const isStepwise = scope.compiler.readsItself(node) || STEPWISE_KEYS.some((key) => node.config.texts(key).length);
  const most = isStepwise || scope.overrides('get_incremental_microbatch_sql') ? 1 : BATCHES_AT_ONCE;
  const groups: EventSpan[][] = [];
  for (const span of spans) {
    const last = groups.at(-1);
    if (last && last.length < most && last[0]?.isCatchUp === span.isCatchUp) last.push(span);
    else groups.push([span]);
  }
  let hasStrays = false;
  for (const [index, group] of groups.entries()) {
    hasStrays = (await loadGroup(build, group, isFirst && index > 0, load)) || hasStrays;
  }
  if (!hasStrays) return;
  warn(build, 'RowOutsideBatch', {
    message: `'${node.name}' gives rows whose event_time lies outside the batch that they come from, and they are left out`,
    hint: "keep the event time of its input as it is, in UTC, or give it a 'unique_key'",
  });
}

/** Gives whether rows were left out that no other batch will bring. */
async function loadGroup(
  build: Build,
  spans: readonly EventSpan[],
  followsCreation: boolean,
  load: (part: Build) => Promise<void>,
): Promise<boolean> {
  const { node, session, dialect } = build;
  const { compiler } = build.scope;
  const keys = new Keys(build);
  let { scope } = build;
  const selects: Sql[] = [];
  for (const [index, span] of spans.entries()) {
    scope = scopeForPart(build);
    scope.batch = span;
    // As in dbt, also under --full-refresh.
    if (followsCreation)
      scope.define(
        'is_incremental',
        defineFunction('is_incremental', [], () => true),
      );
    const { sql: select } = await compiler.compile(node, scope);
    // Where no input is filtered, each batch is given the rows of all.
    const isFiltered = select.text.includes(span.start.toISOString().slice(0, 10));
    const number = keys.isEmpty ? sql`case when ${inSpan(build, span)} then 0 end` : String(index);
    const filter = keys.isEmpty && !isFiltered ? sql` where ${inSpan(build, span)}` : '';
    selects.push(sql`select *, ${number} as starloom_batch from ${enclosed(select)} as batch_rows${filter}`);
  }
  scope.batch = scope.batch && { ...scope.batch, start: spans[0]?.start ?? scope.batch.start };

  return session.withScratch(joinSql(selects, '\nunion all '), async (rows) => {
    const columns = (await columnsOf(build, rows)).slice(0, -1);
    keys.check(columns);
    // Of the batches that have one key, the latest counts.
    const kept = keys.isEmpty
      ? `${rows} where starloom_batch = 0`
      : sql`(
          select *, max(starloom_batch) over (partition by ${keys.aliases()}) as starloom_latest
          from (select *, ${keys.selected} from ${rows}) as keyed
        ) as ranked where starloom_batch = starloom_latest`;
    await load({ ...build, scope, select: sql`select ${dialect.columnList(columns)} from ${kept}` });
    return hasRow(build, `${rows} where starloom_batch is null`);
  });
}
