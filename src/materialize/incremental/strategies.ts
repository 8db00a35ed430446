import { type BuildNode, ColumnValue, isIncremental, type Manifest, Relation } from '../../compile/index.js';
import { didYouMean } from '../../errors/index.js';
import { findColumn, isTimeType, type Sql, sql } from '../../sql/index.js';
import { Dict, toStr } from '../../template/index.js';
import type { Build, IncrementalLoad } from '../build.js';
import { Keys } from '../keys.js';
import { refuseRows } from '../star/checks.js';
import { microbatchSettings } from './batch-spans.js';
import { insertAll, predicateKey, type Strategy, send } from './load.js';
import { merge } from './merge.js';
import { sameBatches } from './microbatch.js';
import { sameWindow } from './replaced-window.js';

const DEFAULT_STRATEGY = 'delete+insert';

async function sameKeys({ keys, batch, columns }: IncrementalLoad): Promise<Sql | undefined> {
  keys.check(columns);
  return keys.isEmpty ? undefined : keys.within(batch);
}

const TRUNCATED_TO = ['hour', 'day', 'month', 'year'];

/** Columns, expressions, or BigQuery's `{field, data_type, granularity}`. */
function partitionsOf({ build, columns }: IncrementalLoad): Keys {
  const { config } = build.node;
  const spec = config.values.partitionBy;
  const [field = ''] = config.partitions();
  const isTime = spec.size > 0 && isTimeType(findColumn(columns, field)?.type ?? '');
  const unit = toStr(spec.get('granularity') ?? 'day').toLowerCase();
  if (isTime && !TRUNCATED_TO.includes(unit)) {
    throw config.error('partition_by', `'granularity' must be one of ${TRUNCATED_TO.join(', ')}`);
  }
  return new Keys(build, isTime ? [build.dialect.truncateTime(field, unit)] : config.partitions(), 'partition_by');
}

const insertOverwrite: Strategy = {
  groups: (load) => ({ keys: partitionsOf(load), size: 'many' }),
  replaces: (load) => sameKeys({ ...load, keys: partitionsOf(load) }),
  checkRest: refuseMovedRows,
};

/** Either a fact's row has moved or its grain lacks a column, so neither of the two rows can be dropped. */
async function refuseMovedRows({ build, table, batch, columns, keys }: IncrementalLoad): Promise<void> {
  const { node } = build;
  if (!node.star) return;
  const grain = columns.filter((column) => keys.reads(column));
  if (node.config.partitions().every((name) => findColumn(grain, name))) return;
  await refuseRows(build, sql`select * from ${table} where ${await keys.within(batch)}`, grain, {
    message: `this load has rows of '${node.name}' whose grain is stored in a partition that it does not replace`,
    place: node.config.placeOf('partition_by'),
    hint: "load both partitions together, add the partition to 'grain', or drop 'partition_by' to merge on the grain",
  });
}

const deleteInsert: Strategy = {
  groups: ({ keys }) => ({ keys, size: 'unknown' }),
  replaces: async (load) => (await sameKeys(load)) ?? sameWindow(load),
};

const mergeOnKeys: Strategy = { ...merge, groups: ({ keys }) => ({ keys, size: 'one' }), replaces: sameKeys };

const STRATEGIES: ReadonlyMap<string, Strategy> = new Map<string, Strategy>([
  ['append', { replaces: () => undefined }],
  ['delete+insert', deleteInsert],
  ['merge', mergeOnKeys],
  ['insert_overwrite', insertOverwrite],
  ['microbatch', { replaces: sameBatches }],
]);

/** The further built-in macros through which a project can change a strategy. */
const INNER_MACROS: Readonly<Record<string, string>> = {
  merge: 'get_merge_sql',
  delete_insert: 'get_delete_insert_merge_sql',
  append: 'get_insert_into_sql',
};

/** Throws for a strategy that does not exist. */
export function strategyOf(node: BuildNode, { macros }: Pick<Manifest, 'macros'>): Strategy {
  const { config, packageName } = node;
  const given = config.values.incrementalStrategy ?? 'default';
  const name = given === 'default' ? DEFAULT_STRATEGY : given;
  if (name === 'microbatch') microbatchSettings(node);
  if (name === 'insert_overwrite' && !config.partitions().length) {
    throw config.error(
      'incremental_strategy',
      "the strategy 'insert_overwrite' needs 'partition_by'",
      'name the columns whose values a load replaces',
    );
  }
  for (const word of new Set([given, name].map((each) => each.replace('+', '_')))) {
    const macro = `get_incremental_${word}_sql`;
    const inner = Object.hasOwn(INNER_MACROS, word) ? [INNER_MACROS[word] ?? ''] : [];
    if ([macro, ...inner].some((each) => macros.isOverridden(each, packageName))) return ownStrategy(macro);
  }
  // As in dbt-postgres.
  if (name === 'microbatch' && config.values.uniqueKey.length) return mergeOnKeys;
  const strategy = STRATEGIES.get(name);
  if (strategy) return strategy;
  const names = [...STRATEGIES.keys()];
  const hint = didYouMean(name, names) ?? `the strategies are: ${names.join(', ')}`;
  throw config.error('incremental_strategy', `the incremental strategy '${name}' is not supported`, hint);
}

/** Deletes the rows that `replacing` names, whatever the node's predicates, and inserts the batch. */
export function replacingStrategy({ node, scope }: Build, replacing: NonNullable<Build['replacing']>): Strategy {
  const usual = isIncremental(node) ? strategyOf(node, scope.projectContext) : undefined;
  let replaced: Sql = 'false';
  return {
    needsUniqueKeys: usual?.needsUniqueKeys ?? false,
    async replaces(load) {
      const keys = usual?.groups?.(load).keys;
      replaced = await replacing(load, keys?.isEmpty ? undefined : keys);
      return replaced;
    },
    async write(load) {
      await load.build.session.query(sql`delete from ${load.table} where ${replaced}`);
      return insertAll(load);
    },
  };
}

function ownStrategy(macro: string): Strategy {
  return {
    isCustom: true,
    replaces: sameKeys,
    async write(load) {
      const { build, batch, columns } = load;
      const { node, dialect, scope } = build;
      const parts = Dict.of({
        target_relation: new Relation(dialect, { ...node.relation, type: 'table' }),
        temp_relation: new Relation(dialect, { ...build.session.scratchName(batch), type: 'table' }),
        unique_key: node.config.get('unique_key') ?? null,
        dest_columns: columns.map((column) => ColumnValue.of(dialect, column)),
        incremental_predicates: node.config.get(predicateKey(build)) ?? null,
      });
      return send(load, toStr(await scope.callMacro(macro, parts)));
    },
  };
}
