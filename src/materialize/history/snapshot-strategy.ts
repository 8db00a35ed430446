import { modelValue } from '../../compile/index.js';
import { didYouMean } from '../../errors/index.js';
import { type Column, findColumn, type Sql, writtenAt } from '../../sql/index.js';
import { callValue, Dict, getItem, toStr, type Value } from '../../template/index.js';
import type { Build } from '../build.js';
import { Keys } from '../keys.js';
import { CHANGED_AT, INCOMING, type MetaColumns, OPEN } from './history.js';

/** How a snapshot tells its rows apart, and knows that one has changed. */
export interface SnapshotStrategy {
  readonly keys: Keys;
  /** Expressions on a row of the source. */
  readonly changedAt: Sql;
  readonly versionId: Sql;
  /** Throws when the strategy names a column that the source lacks. */
  check(columns: readonly Column[]): void;
  /** A condition on the open version and the source's row. */
  hasChanged(columns: readonly Column[], added: readonly Column[], meta: MetaColumns): Sql;
}

export async function snapshotStrategy(build: Build, now: string, exists: boolean): Promise<SnapshotStrategy> {
  const { node, scope, dialect } = build;
  const { config } = node;
  const name = config.values.strategy ?? '';
  const [macroName = '', owner] = name.split('.').toReversed();
  const fullName = `snapshot_${macroName}_strategy`;
  if (owner || scope.projectContext.macros.findOwn(fullName, node.packageName)) {
    const macro = owner ? getItem(scope.lookup(owner) ?? null, fullName) : scope.lookup(fullName);
    return ownStrategy(build, macro ?? null, exists);
  }

  const keys = new Keys(build);
  const changedAt = writtenAt(config.values.updatedAt || now, config.placeOf('updated_at'));
  const hashed = await scope.callMacro('snapshot_hash_arguments', [...keys.texts, changedAt.text]);
  const base = { keys, changedAt, versionId: toStr(hashed) };
  if (name === 'timestamp') {
    return {
      ...base,
      check: (columns) => keys.check(columns),
      hasChanged: (_, __, { updatedAt }) =>
        `${OPEN}.${updatedAt} < ${INCOMING}.${CHANGED_AT} or (${OPEN}.${updatedAt} is null and ${INCOMING}.${CHANGED_AT} is not null)`,
    };
  }
  const checked = (columns: readonly Column[]): readonly Column[] =>
    config.get('check_cols') === 'all'
      ? columns
      : config.values.checkCols.map((each) => checkedColumn(build, columns, each));
  return {
    ...base,
    check(columns) {
      keys.check(columns);
      checked(columns);
    },
    hasChanged(columns, added) {
      // As in dbt: what a new column held before is not known, so every key gets a version that has it.
      if (checked(columns).some((column) => added.includes(column))) return 'true';
      const side = (column: Column, owner: string): string =>
        dialect.comparable(dialect.columnList([column], owner), column.type);
      const same = (column: Column): string => dialect.same(side(column, OPEN), side(column, INCOMING));
      return `not (${checked(columns).map(same).join(' and ')})`;
    },
  };
}

function checkedColumn({ node }: Build, columns: readonly Column[], name: string): Column {
  const column = findColumn(columns, name.trim());
  if (column) return column;
  const names = columns.map((each) => each.name);
  const message = `check_cols names '${name}', which is not a column of '${node.name}'`;
  throw node.config.error('check_cols', message, didYouMean(name, names));
}

/** From a project's `snapshot_NAME_strategy` macro. */
async function ownStrategy(build: Build, macro: Value, exists: boolean): Promise<SnapshotStrategy> {
  const { node, scope } = build;
  const model = modelValue(node, scope.projectContext);
  const parts = await callValue(macro, [model, OPEN, INCOMING, model.get('config') ?? null, exists]);
  const part = (key: string): Value => {
    const value = parts instanceof Dict ? parts.get(key) : undefined;
    if (value === undefined) throw node.config.error('strategy', `the strategy's macro returns no '${key}'`);
    return value;
  };
  const text = (key: string): Sql => writtenAt(toStr(part(key)), node.config.placeOf('strategy'));
  const keys = new Keys(
    build,
    [part('unique_key')].flat().map((each) => toStr(each)),
  );
  return {
    keys,
    changedAt: text('updated_at'),
    versionId: text('scd_id'),
    check: (columns) => keys.check(columns),
    hasChanged: () => text('row_changed'),
  };
}
