import type { Dict } from '../../template/index.js';

/** Reads one config by its key. A faulty value throws when it is read, so only a node that uses it fails. */
export interface ConfigReader {
  text(key: string): string | undefined;
  texts(key: string): string[];
  flag(key: string): boolean | undefined;
  integer(key: string): number | undefined;
  mapping(key: string): Dict;
}

type Read<T> = (config: ConfigReader) => T;

const text =
  (key: string): Read<string | undefined> =>
  (config) =>
    config.text(key);
const texts =
  (key: string): Read<readonly string[]> =>
  (config) =>
    config.texts(key);
const flag =
  (key: string): Read<boolean | undefined> =>
  (config) =>
    config.flag(key);
const integer =
  (key: string): Read<number | undefined> =>
  (config) =>
    config.integer(key);
const mapping =
  (key: string): Read<Dict> =>
  (config) =>
    config.mapping(key);

/** Each config that Starloom acts on, with its type. */
const READERS = {
  access: text('access'),
  adjustmentColumns: flag('adjustment_columns'),
  auditColumns: flag('audit_columns'),
  batchSize: text('batch_size'),
  checkCols: texts('check_cols'),
  checkpoint: flag('checkpoint'),
  columnTypes: mapping('column_types'),
  contract: mapping('contract'),
  dateFormat: text('date_format'),
  dbtValidToCurrent: text('dbt_valid_to_current'),
  decimalSeparator: text('decimal_separator'),
  delimiter: text('delimiter'),
  docs: mapping('docs'),
  enabled: flag('enabled'),
  encoding: text('encoding'),
  escapeFormulas: flag('escape_formulas'),
  eventTime: texts('event_time'),
  failCalc: text('fail_calc'),
  freshness: mapping('freshness'),
  fullRefresh: flag('full_refresh'),
  grants: mapping('grants'),
  group: text('group'),
  hardDeletes: text('hard_deletes'),
  incrementalStrategy: text('incremental_strategy'),
  invalidateHardDeletes: flag('invalidate_hard_deletes'),
  limit: integer('limit'),
  loadedAtField: text('loaded_at_field'),
  loadedAtQuery: text('loaded_at_query'),
  location: text('location'),
  lookback: integer('lookback'),
  materialized: text('materialized'),
  meta: mapping('meta'),
  nullValues: texts('null_values'),
  onSchemaChange: text('on_schema_change'),
  options: mapping('options'),
  overwritesSource: flag('overwrites_source'),
  partitionBy: mapping('partition_by'),
  persistDocs: mapping('persist_docs'),
  predicates: texts('predicates'),
  quoteColumns: flag('quote_columns'),
  quotedCells: flag('quoted_cells'),
  quoting: mapping('quoting'),
  rowKey: texts('row_key'),
  severity: text('severity'),
  sheet: text('sheet'),
  skipRows: integer('skip_rows'),
  snapshotMetaColumnNames: mapping('snapshot_meta_column_names'),
  sqlHeader: text('sql_header'),
  storeFailures: flag('store_failures'),
  storeFailuresAs: text('store_failures_as'),
  strategy: text('strategy'),
  tags: texts('tags'),
  type: text('type'),
  uniqueKey: texts('unique_key'),
  unlogged: flag('unlogged'),
  updatedAt: text('updated_at'),
  volatility: text('volatility'),
  where: text('where'),
};

/** A node's configs as typed values, under their keys in camel case. */
export type ConfigValues = { readonly [Name in keyof typeof READERS]: ReturnType<(typeof READERS)[Name]> };

class Values {
  constructor(readonly reader: ConfigReader) {}
}

for (const [name, read] of Object.entries(READERS)) {
  Object.defineProperty(Values.prototype, name, {
    get(this: Values) {
      return read(this.reader);
    },
  });
}

export function valuesOf(reader: ConfigReader): ConfigValues {
  return new Values(reader) as unknown as ConfigValues;
}
