import { type Column, enclosed, type MappedSql, type Sql, sql } from '../../sql/index.js';
import { type Build, warn } from '../build.js';
import type { Keys } from '../keys.js';
import { hasRow } from '../rows.js';

/** The columns that a history table has beyond those of its source. */
export interface MetaColumns {
  readonly id: string;
  readonly updatedAt: string;
  readonly validFrom: string;
  readonly validTo: string;
  /** Present where a deletion is kept as a version. */
  readonly isDeleted: string | undefined;
}

/** A table of versions. A key has at most one that is open, they never overlap, and none ends before it starts. */
export interface History {
  readonly build: Build;
  readonly table: string;
  readonly keys: Keys;
  readonly meta: MetaColumns;
  /** `valid_to` of an open version. */
  readonly openEnd: Sql;
  /** The time of this run. */
  readonly now: string;
}

/** The source's rows, one per key, each with these two columns added. */
export const CHANGED_AT = 'starloom_changed_at';
export const VERSION_ID = 'starloom_version_id';

// A project's own strategy refers to the two sides by dbt's names.
export const OPEN = 'snapshotted_data';
export const INCOMING = 'source_data';

const STARTS_AT = 'starloom_starts_at';

function isOpen({ meta, openEnd }: History): MappedSql {
  return sql`(${meta.validTo} is null or ${meta.validTo} = ${openEnd})`;
}

/** In a `case`, so that it has the type of `start`. */
function openEndLike({ openEnd }: History, start: string): MappedSql {
  return sql`case when false then ${start} else ${openEnd} end`;
}

function metaList({ meta }: History): string[] {
  return [meta.id, meta.updatedAt, meta.validFrom, meta.validTo, ...(meta.isDeleted ? [meta.isDeleted] : [])];
}

function versionValues(history: History, start: string, isDeleted: boolean): Sql[] {
  const mark = history.meta.isDeleted ? [isDeleted ? "'True'" : "'False'"] : [];
  return [VERSION_ID, CHANGED_AT, start, openEndLike(history, start), ...mark];
}

function versionsFrom(
  history: History,
  rows: string,
  columns: readonly Column[],
  start: string,
  isDeleted = false,
): Sql {
  const names = metaList(history);
  const values = versionValues(history, start, isDeleted).reduce<Sql>(
    (list, value, index) => sql`${list}, ${value} as ${names[index] ?? ''}`,
    history.build.dialect.columnList(columns),
  );
  return sql`select ${values} from ${rows}`;
}

/** The select that gives a new history its first versions. */
export function firstVersions(history: History, batch: string, columns: readonly Column[]): Sql {
  return versionsFrom(history, batch, columns, CHANGED_AT);
}

/** Closes the open versions of the keys in `changes`, each at its `STARTS_AT`. */
async function close(history: History, changes: string): Promise<number> {
  const { build, table, meta, keys } = history;
  const join = await keys.joinWith(changes);
  const source = sql`(select ${keys.aliases()}, ${STARTS_AT} from ${changes}) as closing`;
  const on = sql`${isOpen(history)} and ${join.matchRow('closing')}`;
  const { rowsAffected = 0 } = await build.session.query(
    build.dialect.updateMatching({ table, source, on }, `${meta.validTo} = closing.${STARTS_AT}`),
  );
  return rowsAffected;
}

async function open(
  history: History,
  changes: string,
  columns: readonly Column[],
  isDeleted: boolean,
): Promise<number> {
  const { session, dialect } = history.build;
  const names = [dialect.columnList(columns), ...metaList(history)].join(', ');
  const versions = versionsFrom(history, changes, columns, STARTS_AT, isDeleted);
  return (await session.query(sql`insert into ${history.table} (${names}) ${versions}`)).rowsAffected ?? 0;
}

function openVersions(history: History): MappedSql {
  return enclosed(
    sql`select *, true as starloom_found, ${history.keys.selected} from ${history.table} where ${isOpen(history)}`,
  );
}

/** One row for each key, where a table that another tool wrote has given it several. */
function latestPerKey({ keys }: History, changes: Sql): MappedSql {
  const order = `${STARTS_AT} desc, ${VERSION_ID}`;
  return sql`select * from (
    select *, row_number() over (partition by ${keys.aliases()} order by ${order}) as starloom_nth from ${enclosed(changes)} as changes
  ) as numbered where starloom_nth = 1`;
}

function derivedId({ dialect }: Build, from: string, time: string): string {
  return dialect.hash(`${from} || '|' || ${dialect.asText(time)}`);
}

/**
 * Opens a version for each key that is new, back, or changed by `hasChanged`. Gives the count of versions.
 *
 *     history of the key        the source's row   result
 *     none                      A at 10:00         A opens at 10:00
 *     A from 10:00, open        B at 11:00         A closes and B opens at 11:00
 *     A from 10:00 to 12:00     A at 10:00         A opens again at 12:00, so that no two versions overlap
 */
export async function recordChanges(
  history: History,
  batch: string,
  columns: readonly Column[],
  hasChanged: Sql,
): Promise<number> {
  const { build, table, meta, keys } = history;
  const join = await keys.joinWith(batch);
  const changedAt = `${INCOMING}.${CHANGED_AT}`;
  const wasDeleted = meta.isDeleted ? ` or ${OPEN}.${meta.isDeleted} = 'True'` : '';
  // A source's time can lie before what history holds, as when a deleted row comes back with its old time.
  const isLate = `known.starloom_until >= ${changedAt} or (${changedAt} is null and known.starloom_until is not null)`;
  const lateId = derivedId(build, `coalesce(${OPEN}.${meta.id}, ${INCOMING}.${VERSION_ID})`, 'known.starloom_until');
  const changes = sql`
    select ${build.dialect.columnList(columns, INCOMING)}, ${keys.aliases(INCOMING)}, ${changedAt}, starloom_open,
      case when ${isLate} then known.starloom_until else ${changedAt} end as ${STARTS_AT},
      case when ${isLate} then ${lateId} else ${INCOMING}.${VERSION_ID} end as ${VERSION_ID}
    from (select *, ${keys.selected} from ${batch}) as ${INCOMING}
    left join ${openVersions(history)} as ${OPEN} on ${join.match(INCOMING, OPEN)}
    left join (
      select ${keys.aliases()}, max(starloom_until) as starloom_until, count(starloom_open) as starloom_open
      from (
        select ${keys.selected}, case when ${isOpen(history)} then 1 end as starloom_open,
          case when ${isOpen(history)} then ${meta.validFrom} else ${meta.validTo} end as starloom_until
        from ${table}
      ) as versions
      group by ${keys.aliases()}
    ) as known on ${join.match(INCOMING, 'known')}
    where ${OPEN}.starloom_found is null or starloom_open > 1 or (${hasChanged})${wasDeleted}`;
  return build.session.withScratch(latestPerKey(history, changes), async (changed) => {
    if (await hasRow(build, `${changed} where starloom_open > 1`)) {
      const message = `'${build.node.name}' had keys with several open versions: those are closed, and one is opened from the source`;
      warn(build, 'SeveralOpenVersions', { message });
    }
    await close(history, changed);
    return open(history, changed, columns, false);
  });
}

/** Closes the versions of the keys that the batch lacks. With `marks`, each is followed by a version that says so. */
export async function recordDeletions(
  history: History,
  batch: string,
  columns: readonly Column[],
  timeType: string,
  marks: boolean,
): Promise<number> {
  const { build, meta, now, keys } = history;
  const join = await keys.joinWith(batch);
  // A source's times may be text, and then so are those of its history.
  const time = `cast(${now} as ${timeType})`;
  const deletions = sql`
    select ${build.dialect.columnList(columns)}, ${keys.aliases(OPEN)}, ${time} as ${CHANGED_AT},
      greatest(${time}, ${meta.validFrom}) as ${STARTS_AT}, ${derivedId(build, meta.id, now)} as ${VERSION_ID}
    from ${openVersions(history)} as ${OPEN}
    left join (select ${keys.selected}, true as starloom_given from ${batch}) as ${INCOMING} on ${join.match(INCOMING, OPEN)}
    where starloom_given is null${meta.isDeleted ? ` and coalesce(${meta.isDeleted} <> 'True', true)` : ''}`;
  return build.session.withScratch(latestPerKey(history, deletions), async (deleted) => {
    const closed = await close(history, deleted);
    return marks ? open(history, deleted, columns, true) : closed;
  });
}

/**
 * When `dbt_valid_to_current` is changed or removed, the open versions still hold the old value and would pass for closed.
 * They are those that end in the future with nothing after them. The two days allow for runs in other time zones.
 */
export async function followOpenEnd(history: History): Promise<void> {
  const { build, table, keys, meta, now, openEnd } = history;
  const endsAhead = sql`${meta.validTo} > ${build.dialect.addTime(now, 2, 'day')} and coalesce(${meta.validTo} <> ${meta.validFrom}, true) and ${isOpen(history)} is not true`;
  if (!(await hasRow(build, sql`${table} where ${endsAhead}`))) return;
  const join = await keys.joinWith(table);
  const source = sql`(
    select ${keys.aliases()}, max(starloom_from) as starloom_from
    from (select ${keys.selected}, ${meta.validFrom} as starloom_from from ${table}) as versions group by ${keys.aliases()}
  ) as latest`;
  const on = sql`${endsAhead} and ${build.dialect.same(meta.validFrom, 'latest.starloom_from')} and ${join.matchRow('latest')}`;
  await build.session.query(build.dialect.updateMatching({ table, source, on }, sql`${meta.validTo} = ${openEnd}`));
}
