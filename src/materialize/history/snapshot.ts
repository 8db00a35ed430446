import { StarloomError } from '../../errors/index.js';
import { type Column, enclosed, findColumn, isTimeType, isZonedType, sql, writtenAt } from '../../sql/index.js';
import { toStr } from '../../template/index.js';
import type { Build, Materialization, Written } from '../build.js';
import { columnsOf } from '../columns/columns.js';
import { replaceTable } from '../relation/replace.js';
import { distinctRows, withNestable } from '../rows.js';
import { warnOfZone } from '../time-zone/undeclared.js';
import { bindKeysToZone } from '../time-zone/zone-bound.js';
import { isTrial, loadsNothing } from '../trial.js';
import { followSource, followTime } from './follow-source.js';
import {
  CHANGED_AT,
  firstVersions,
  followOpenEnd,
  type History,
  type MetaColumns,
  recordChanges,
  recordDeletions,
  VERSION_ID,
} from './history.js';
import { type SnapshotStrategy, snapshotStrategy } from './snapshot-strategy.js';

/** A snapshot is only ever added to: `--full-refresh` does not touch it. */
export const snapshot: Materialization = (build) => withNestable(build, takeSnapshot);

async function takeSnapshot(build: Build): Promise<Written> {
  const { node, session, dialect, scope, select } = build;
  const { config } = node;
  const table = dialect.qualified(node.relation);
  const existing = await session.find(node.relation);
  if (existing && existing.kind !== 'table') {
    throw new StarloomError({ message: `${table} exists, and is not a table`, hint: 'drop it, or set an alias' });
  }
  const now = toStr(await scope.callMacro('snapshot_get_time')).trim();
  const strategy = await snapshotStrategy(build, now, existing !== undefined);
  const columns = await session.describe(select);
  strategy.check(columns);
  if (existing && loadsNothing(build)) return { rows: 0 };

  await bindKeysToZone(build, strategy.keys, columns, { what: 'its keys', isNew: !existing });
  await warnOfLocalVersions(build, columns);
  const stored = existing ? await columnsOf(build, table) : [];
  const history: History = {
    build,
    table,
    keys: strategy.keys,
    meta: metaColumns(build, stored, columns),
    openEnd: writtenAt(config.values.dbtValidToCurrent || 'null', config.placeOf('dbt_valid_to_current')),
    now,
  };
  const source = sql`select *, ${strategy.changedAt} as ${CHANGED_AT}, ${strategy.versionId} as ${VERSION_ID}
    from ${enclosed(select)} as snapshot_source`;
  return session.withScratch(source, (rows) =>
    withOneRowPerKey(history, rows, (batch) =>
      existing
        ? extend(history, strategy, stored, batch, columns)
        : replaceTable(build, firstVersions(history, batch, columns)),
    ),
  );
}

/** As in dbt, the time of a run is stored as local time, and a version's id is hashed from the text of its time. */
async function warnOfLocalVersions(build: Build, columns: readonly Column[]): Promise<void> {
  const updatedAt = build.node.config.values.updatedAt;
  if (!updatedAt || hardDeletes(build) !== 'ignore') await warnOfZone(build, 'the times of its versions');
  else if (isZonedType(findColumn(columns, updatedAt)?.type ?? '')) await warnOfZone(build, 'the ids of its versions');
}

function hardDeletes({ node: { config } }: Build): string {
  const isLegacy = config.values.invalidateHardDeletes;
  if (isLegacy !== undefined && config.values.hardDeletes) {
    throw config.error('invalidate_hard_deletes', "give 'hard_deletes' or 'invalidate_hard_deletes', not both");
  }
  return config.values.hardDeletes ?? (isLegacy ? 'invalidate' : 'ignore');
}

function metaColumns(build: Build, stored: readonly Column[], source: readonly Column[]): MetaColumns {
  const { config, name: snapshotName } = build.node;
  const renamed = config.values.snapshotMetaColumnNames;
  const nameOf = (key: string): string => toStr(renamed.get(key) ?? key);
  const hint = "check 'snapshot_meta_column_names', and that no other node has this name";
  const required = (key: string): string => {
    const name = nameOf(key);
    if (findColumn(source, name)) {
      throw new StarloomError({
        message: `the select gives '${name}', which the snapshot adds itself`,
        hint: 'rename it',
      });
    }
    if (stored.length && !findColumn(stored, name)) {
      throw new StarloomError({
        message: `the table of '${snapshotName}' has no '${name}', so it is no snapshot`,
        hint,
      });
    }
    return name;
  };
  const deleted = nameOf('dbt_is_deleted');
  const hasMarks = hardDeletes(build) === 'new_record' || (findColumn(stored, deleted) && !findColumn(source, deleted));
  return {
    id: required('dbt_scd_id'),
    updatedAt: required('dbt_updated_at'),
    validFrom: required('dbt_valid_from'),
    validTo: required('dbt_valid_to'),
    isDeleted: hasMarks ? deleted : undefined,
  };
}

/** Rows that are alike in every column count as one. Rows that differ under one key have no right history. */
async function withOneRowPerKey<T>(
  { build, keys }: History,
  rows: string,
  use: (batch: string) => Promise<T>,
): Promise<T> {
  const cause = `the source of '${build.node.name}' has different rows with the same unique_key`;
  const hint = 'keep one row per key in the select, or add columns to the unique_key';
  if (!(await keys.findRepeated(rows, cause, hint))) return use(rows);
  return build.session.withScratch(
    distinctRows(build.dialect, await columnsOf(build, rows), rows),
    async (distinct) => {
      const repeated = await keys.findRepeated(distinct, cause, hint);
      if (repeated) throw repeated;
      return use(distinct);
    },
  );
}

async function extend(
  given: History,
  strategy: SnapshotStrategy,
  stored: readonly Column[],
  batch: string,
  columns: readonly Column[],
): Promise<Written> {
  const { build, table, meta } = given;
  const { session, dialect } = build;
  const added = await followSource(build, table, stored, batch, columns);
  const types = await followTime(given, batch);
  // As it would be stored, or an open version could pass for closed.
  const history = { ...given, openEnd: sql`cast(${given.openEnd} as ${types.end})` };
  if (meta.isDeleted && !findColumn(stored, meta.isDeleted)) {
    await session.publisher.prepareToAlter(build.node.relation, true);
    await session.query(dialect.addColumn(table, { name: meta.isDeleted, type: dialect.typeName({ kind: 'text' }) }));
    await session.query(`update ${table} set ${meta.isDeleted} = 'False'`);
  }
  if (isTimeType(types.end)) await followOpenEnd(history);
  const policy = isTrial(build) ? 'ignore' : hardDeletes(build);
  const deleted =
    policy === 'ignore' ? 0 : await recordDeletions(history, batch, columns, types.start, policy === 'new_record');
  return { rows: deleted + (await recordChanges(history, batch, columns, strategy.hasChanged(columns, added, meta))) };
}
