import { enclosed, type Sql, sql } from '../../sql/index.js';
import { isTruthy } from '../../template/index.js';
import { type Build, type IncrementalLoad, type Materialization, type Written, warn } from '../build.js';
import { AUDIT_COLUMNS, addAuditColumns, hasAuditColumns, stamped } from '../columns/audit-columns.js';
import { columnsOf } from '../columns/columns.js';
import { Keys } from '../keys.js';
import { checkContract, hasContract } from '../relation/contract.js';
import { table as replaceAll } from '../relation/replace.js';
import { hasRow, withNestable } from '../rows.js';
import { bindKeysToZone } from '../time-zone/zone-bound.js';
import { isTrial, loadsNothing, warnOfSkippedLoad } from '../trial.js';
import { insertAll, predicatesOf, STORED_ALIAS, type Strategy, send, unaliased } from './load.js';
import { loadBatches } from './microbatch.js';
import { withoutRemovals } from './sampling.js';
import { followSchema } from './schema-change.js';
import { replacingStrategy, strategyOf } from './strategies.js';
import { widened, withoutStoredRows } from './window.js';

/** dbt-duckdb's second way to name a merge's key. */
const OTHER_KEY = 'merge_on_using_columns';

export const incremental: Materialization = async (build) => {
  const { node, session, scope } = build;
  if (build.replacing) return extend(build, replacingStrategy(build, build.replacing));
  const strategy = strategyOf(node, scope.projectContext);
  const existing = await session.find(node.relation);
  const isNew = existing?.kind !== 'table' || isTruthy(await scope.callMacro('should_full_refresh'));
  let isFirst = isNew;
  let rows = 0;
  const load = async (part: Build): Promise<void> => {
    rows += (await (isFirst ? create(part, strategy) : extend(part, strategy))).rows ?? 0;
    isFirst = false;
  };
  await (node.config.values.incrementalStrategy === 'microbatch' ? loadBatches(build, isNew, load) : load(build));
  return { rows, isNew };
};

function keysOf(build: Build): Keys {
  const { config } = build.node;
  return new Keys(build, config.texts(config.isGiven(OTHER_KEY) ? OTHER_KEY : 'unique_key'));
}

async function create(build: Build, strategy: Strategy): Promise<Written> {
  const written = await replaceAll(build);
  if (strategy.needsUniqueKeys) await checkKeys(build, keysOf(build), build.dialect.qualified(build.node.relation));
  const { node, dialect } = build;
  if (build.zone && (!keysOf(build).isEmpty || node.config.partitions().length)) {
    const table = dialect.qualified(node.relation);
    await bindGroupsToZone(
      { build, table, batch: table, columns: await columnsOf(build, table), keys: keysOf(build) },
      strategy,
      true,
    );
  }
  return written;
}

function bindGroupsToZone(load: IncrementalLoad, strategy: Strategy, isNew: boolean): Promise<void> {
  const { keys, size } = strategy.groups?.(load) ?? { keys: load.keys, size: 'unknown' };
  return bindKeysToZone(load.build, keys, load.columns, {
    what: size === 'many' ? 'its partitions' : 'its keys',
    isNew,
  });
}

async function extend(build: Build, usual: Strategy): Promise<Written> {
  const { node, dialect } = build;
  const strategy = isTrial(build) ? withoutRemovals(usual) : usual;
  const table = dialect.qualified(node.relation);
  if (hasContract(build)) await checkContract(build, ownColumns(build));
  if (hasAuditColumns(node)) await addAuditColumns(build, table);

  const rows = await withBatch(build, table, async (given) => {
    if (loadsNothing(build)) return 0;
    if (isTrial(build) && strategy.isCustom) {
      warnOfSkippedLoad(build, 'its strategy may remove rows');
      return 0;
    }
    await bindGroupsToZone(given, strategy, false);
    const count = await withWholeGroups(given, strategy, async (load) => {
      if (strategy.needsUniqueKeys) await checkKeys(build, load.keys, load.batch);
      const replaced = await strategy.replaces(load);
      const store = (fresh: IncrementalLoad): Promise<number | undefined> =>
        withStamps(fresh, strategy, replaced, (ready) => apply(ready, strategy, replaced));
      return replaced ? store(load) : withoutStoredRows(load, store);
    });
    if (count === 0) await warnIfStillEmpty(build, table);
    return count;
  });
  return { rows };
}

function ownColumns({ node }: Build): readonly string[] {
  return hasAuditColumns(node) ? AUDIT_COLUMNS : [];
}

function withBatch<T>(build: Build, table: string, use: (load: IncrementalLoad) => Promise<T>): Promise<T> {
  const { session, select } = build;
  const lend = (rows: Sql): Promise<T> =>
    session.withScratch(rows, async (batch) => {
      const columns = await followSchema(build, table, batch, ownColumns(build));
      return use({ build, table, batch, columns, keys: keysOf(build) });
    });
  if (!loadsNothing(build)) return lend(select);
  return withNestable(build, (tried) => lend(sql`select * from ${enclosed(tried.select)} as trial where false`));
}

async function withWholeGroups<T>(
  load: IncrementalLoad,
  strategy: Strategy,
  use: (load: IncrementalLoad) => Promise<T>,
): Promise<T> {
  const groups = strategy.groups?.(load);
  groups?.keys.check(load.columns);
  const wider = groups && (await widened(load, groups));
  if (!wider) return use(load);
  return withBatch(wider, load.table, async (all) => {
    // The wider window cuts through other groups, which have no new rows.
    const touched = sql`select * from ${all.batch} where ${await groups.keys.within(load.batch)}`;
    return wider.session.withScratch(touched, (batch) => use({ ...all, batch }));
  });
}

async function withStamps<T>(
  load: IncrementalLoad,
  strategy: Strategy,
  replaced: Sql | undefined,
  use: (load: IncrementalLoad) => Promise<T>,
): Promise<T> {
  const { build, table, batch, columns } = load;
  if (!hasAuditColumns(build.node)) return use(load);
  const earlier = { table, condition: replaced ?? 'false', compared: strategy.updates?.(load) ?? columns };
  const stamps = AUDIT_COLUMNS.map((name) => ({ name, type: '' }));
  return build.session.withScratch(await stamped(build, batch, earlier), (ready) =>
    use({ ...load, batch: ready, columns: [...columns, ...stamps] }),
  );
}

async function apply(
  load: IncrementalLoad,
  strategy: Strategy,
  replaced: Sql | undefined,
): Promise<number | undefined> {
  if (strategy.write) return strategy.write(load);
  const { build, table } = load;
  const predicates = predicatesOf(build);
  const alias = build.dialect.aliasesTargets && predicates.text.match(STORED_ALIAS)?.[0];
  const removal = sql`delete from ${table}${alias ? ` as ${alias}` : ''} where ${replaced ?? ''}`;
  if (replaced) await send(load, sql`${removal}${alias ? predicates : unaliased(load, predicates)}`);
  await strategy.checkRest?.(load);
  return insertAll(load);
}

async function checkKeys(build: Build, keys: Keys, relation: string): Promise<void> {
  if (keys.isEmpty) return;
  keys.check(await columnsOf(build, relation));
  const cause = `'${build.node.name}' is merged on its unique_key, and its select gives a key more than once`;
  const hint = "keep one row per key, or use the strategy 'delete+insert' to replace whole groups";
  const repeated = await keys.findRepeated(relation, cause, hint);
  if (repeated) throw repeated;
}

/** `> (select max(…) from this)` is never true of an empty table, which then stays empty for ever. */
async function warnIfStillEmpty(build: Build, table: string): Promise<void> {
  if (!build.select.text.includes(table) || (await hasRow(build, table))) return;
  warn(build, 'IncrementalStillEmpty', {
    message: `'${build.node.name}' is still empty, and a filter on the maximum of an empty table lets no row in`,
    hint: "filter with load_window('column'), or rebuild with --full-refresh",
  });
}
