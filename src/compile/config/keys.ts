import { CONFIGS, type ConfigDefinition } from '../../definitions/index.js';
import type { ResourceType } from '../resource-type.js';

export const CONFIG_KEYS: ReadonlyMap<string, ConfigDefinition> = new Map(Object.entries(CONFIGS));

export type Defaults = Readonly<Record<string, unknown>>;

const DECLARED: Defaults = { enabled: true, tags: [], meta: {} };
const COMMON: Defaults = { ...DECLARED, alias: null, schema: null, database: null, group: null, static_analysis: null };
const BUILT: Defaults = {
  ...COMMON,
  materialized: 'view',
  incremental_strategy: null,
  batch_size: null,
  lookback: 1,
  begin: null,
  persist_docs: {},
  'post-hook': [],
  'pre-hook': [],
  quoting: {},
  column_types: {},
  full_refresh: null,
  unique_key: null,
  on_schema_change: 'ignore',
  on_configuration_change: 'apply',
  grants: {},
  packages: [],
  docs: { show: true, node_color: null },
  contract: { enforced: false, alias_types: true },
  event_time: null,
  concurrent_batches: null,
};

/** As in dbt's manifest, key for key: packages read them through `graph`. */
export const CONFIG_DEFAULTS: Readonly<Record<ResourceType, Defaults>> = {
  model: { ...BUILT, access: 'protected', freshness: null },
  analysis: BUILT,
  operation: BUILT,
  function: {
    ...BUILT,
    materialized: 'function',
    type: 'scalar',
    volatility: null,
    runtime_version: null,
    entry_point: null,
  },
  seed: { ...BUILT, materialized: 'seed', delimiter: ',', quote_columns: null },
  snapshot: {
    ...BUILT,
    materialized: 'snapshot',
    strategy: null,
    target_schema: null,
    target_database: null,
    updated_at: null,
    check_cols: null,
    snapshot_meta_column_names: {
      dbt_valid_to: null,
      dbt_valid_from: null,
      dbt_scd_id: null,
      dbt_updated_at: null,
      dbt_is_deleted: null,
    },
    dbt_valid_to_current: null,
  },
  test: {
    ...COMMON,
    schema: 'dbt_test__audit',
    materialized: 'test',
    severity: 'ERROR',
    store_failures: null,
    store_failures_as: null,
    where: null,
    limit: null,
    fail_calc: 'count(*)',
    warn_if: '!= 0',
    error_if: '!= 0',
  },
  source: {
    ...DECLARED,
    event_time: null,
    freshness: null,
    loaded_at_field: null,
    loaded_at_query: null,
    static_analysis: null,
  },
  exposure: DECLARED,
  unit_test: { ...DECLARED, static_analysis: null },
  metric: { enabled: true, group: null, meta: {} },
  semantic_model: { enabled: true, group: null, meta: {} },
  saved_query: { enabled: true, group: null, meta: {}, export_as: null, schema: null, cache: { enabled: false } },
};
