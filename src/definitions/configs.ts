import { type KeyDefinition, type Keys, key, open, required, type Shape } from './shape.js';

export interface ConfigDefinition extends KeyDefinition {
  /** How a later setting meets an earlier one. By default it takes its place. */
  readonly merge?: 'append' | 'update' | 'grants';
}

function merged(merge: NonNullable<ConfigDefinition['merge']>, type: Shape, about: string): ConfigDefinition {
  return { type, about, merge };
}

export const QUOTING: Shape = open({
  database: key('boolean', "Whether the database's name is quoted."),
  schema: key('boolean', "Whether the schema's name is quoted."),
  identifier: key('boolean', "Whether the relation's name is quoted."),
});

const AGE = open({ count: key('integer', 'How many periods.'), period: key(['minute', 'hour', 'day'], 'The unit.') });

const FRESHNESS: Shape = open({
  warn_after: key(AGE, 'The age at which the source warns.'),
  error_after: key(AGE, 'The age at which the source fails.'),
  filter: key('text', 'A condition on the rows that are looked at.'),
});

export const SLA_KEYS: Keys = {
  duration: key('text', 'Warns when the node takes longer, such as 90s, 5m or 1h30m.'),
  row_change: key('number', 'Warns when its row count moves by more than this share of its recent median.'),
};

/** Seeds have these as configs, and file sources under `external`. */
export const CSV_KEYS: Keys = {
  delimiter: key('text', "What separates a CSV file's cells. Default: detected."),
  encoding: key('text', "The file's encoding. Default: detected."),
  date_format: key('text', 'How the file writes dates, such as %d/%m/%Y.'),
  decimal_separator: key('text', "What stands before a number's fraction."),
  null_values: key('texts', 'The cells that mean null.'),
  skip_rows: key('integer', 'How many lines stand before the header.'),
  quoted_cells: key('boolean', 'False takes every quote in the file for text. True trusts every pair of them.'),
  sheet: key('text', 'The name of the sheet to read in a workbook. Default: the first.'),
};

/** The configs that Starloom or dbt gives a meaning. A project may add its own. */
export const CONFIGS: Readonly<Record<string, ConfigDefinition>> = {
  enabled: key('boolean', 'False leaves the node out of the project.'),
  full_refresh: key('boolean', 'Whether it is rebuilt from nothing, whatever --full-refresh says.'),
  store_failures: key('boolean', "Keeps a test's failing rows in a table."),
  quote_columns: key('boolean', "Whether a seed's column names are quoted."),
  invalidate_hard_deletes: key('boolean', 'The older spelling of hard_deletes: invalidate.'),
  escape_formulas: key('boolean', 'In an external CSV file, keeps a spreadsheet from running a text as a formula.'),
  overwrites_source: key('boolean', 'Lets a node have the relation of a source that it reads.'),
  audit_columns: key('boolean', 'Adds columns that say when, and by which run, each row was written.'),
  unlogged: key('boolean', 'On PostgreSQL, makes a table that is quicker to write and is lost in a crash.'),
  materialized: {
    ...key('text', 'What the model becomes in the warehouse.'),
    suggestions: [
      ...['view', 'table', 'incremental', 'ephemeral', 'materialized_view', 'external'],
      ...['dimension', 'fact', 'bridge', 'auto'],
    ],
  },
  row_key: key('texts', "The columns that tell a stage's rows apart, for rules."),
  adjustment_columns: key('boolean', 'Adds adjustment_flag and adjustment_ids to a stage.'),
  checkpoint: key('any', 'True makes a table of a model that is materialized as auto.'),
  lineage: key('any', "For trace, the columns by which rows find a parent's: {parent: {column: parent column}}."),
  alias: key('text', "The relation's name. Default: the node's."),
  schema: key('text', "What is added to the target's schema for this node."),
  database: key('text', "The relation's database. Default: the target's."),
  group: key('text', 'The group that the node belongs to.'),
  sql_header: key('text', 'SQL to run before the statement that makes the relation.'),
  incremental_strategy: {
    ...key('text', 'How a load meets the stored rows.'),
    suggestions: ['append', 'merge', 'delete+insert', 'insert_overwrite', 'microbatch'],
  },
  event_time: key('text', 'The column that says when a row happened, for microbatch models and --sample.'),
  where: key('text', 'A condition on the rows that a test reads.'),
  fail_calc: key('text', "What is computed from a test's failing rows. Default: count(*)."),
  warn_if: key('text', 'When that figure warns, such as "> 10".'),
  error_if: key('text', 'When that figure fails, such as "> 100".'),
  loaded_at_field: key('text', "The column that says when a source's row was loaded."),
  loaded_at_query: key('text', 'A select that gives when a source was last loaded.'),
  strategy: { ...key('text', 'How a snapshot finds changes.'), suggestions: ['timestamp', 'check'] },
  updated_at: key('text', "The column that says when a snapshot's row last changed."),
  target_schema: key('text', "A snapshot's schema, whatever the target."),
  target_database: key('text', "A snapshot's database, whatever the target."),
  dbt_valid_to_current: key('text', "SQL for the end of a snapshot's current versions, in place of null."),
  ...CSV_KEYS,
  unique_key: key('texts', 'The columns by which a load replaces stored rows.'),
  check_cols: key('texts', 'The columns whose change starts a version of a snapshot, or all.'),
  incremental_predicates: key('texts', 'Conditions on the stored rows that a load may change.'),
  predicates: key('texts', 'The older spelling of incremental_predicates.'),
  merge_update_columns: key('texts', 'The only columns that a merge updates.'),
  merge_exclude_columns: key('texts', 'The columns that a merge leaves as they are.'),
  limit: key('integer', 'The most failing rows that a test selects.'),
  persist_docs: key(
    open({
      relation: key('boolean', "Writes the node's description."),
      columns: key('boolean', "Writes the columns' descriptions."),
    }),
    'Which descriptions become comments in the warehouse.',
  ),
  begin: key('any', 'The first time that a microbatch model loads.'),
  batch_size: { ...key('any', 'How much time one microbatch covers.'), suggestions: ['hour', 'day', 'month', 'year'] },
  lookback: key('any', 'How far a load reaches back before the newest stored row.'),
  concurrent_batches: key('any', "dbt's setting for running microbatches side by side."),
  freshness: key({ either: [FRESHNESS, 'boolean'] }, 'How old a source may be.'),
  static_analysis: key('any', "A setting of dbt's, which has no effect."),
  indexes: key('any', 'A list of {columns, unique, type}, made when the table is created.'),
  partition_by: key('any', 'The columns of the partitions that a load replaces, or by which files are split.'),
  location: key('any', 'Where an external model writes its files.'),
  format: { ...key('any', "The format of an external model's files."), suggestions: ['parquet', 'csv', 'json'] },
  options: key('any', "How an external model's files are written."),
  sla: key({ keys: SLA_KEYS }, 'Limits at which a build warns.'),
  volatility: key(['deterministic', 'stable', 'non-deterministic'], "Whether a function's result can vary."),
  publish: key(['audited', 'immediate'], 'audited tests new rows before anyone sees them, and immediate does not.'),
  severity: key({ inAnyCase: ['error', 'warn'] }, 'Whether a test that finds rows fails or warns.'),
  store_failures_as: key(['table', 'view', 'ephemeral'], "How a test's failing rows are kept."),
  access: key(['private', 'protected', 'public'], 'Which models may refer to this one.'),
  on_schema_change: key(
    ['ignore', 'fail', 'append_new_columns', 'sync_all_columns'],
    'What an incremental load does when its columns differ from those that are stored.',
  ),
  on_configuration_change: key(
    ['apply', 'continue', 'fail'],
    "What happens when a materialized view's config changes.",
  ),
  hard_deletes: key(['ignore', 'invalidate', 'new_record'], 'What a snapshot does with a row that is gone.'),
  tags: merged('append', 'texts', 'Labels to select by.'),
  packages: merged('append', 'texts', 'What a Python model needs in dbt.'),
  'pre-hook': merged('append', 'hooks', 'SQL to run before the node is built.'),
  'post-hook': merged('append', 'hooks', 'SQL to run after the node is built.'),
  grants: merged('grants', 'mapping', 'The grantees of each privilege. +select adds to those that are inherited.'),
  meta: merged('update', 'mapping', 'Your own keys.'),
  quoting: merged('update', QUOTING, "Which parts of the relation's name are quoted."),
  column_types: merged('update', 'mapping', "The types of a seed's columns, by name."),
  docs: merged('update', 'mapping', 'How the documentation shows the node: {show, node_color}.'),
  contract: merged(
    'update',
    open({
      enforced: key('boolean', 'Refuses a model whose columns are not those that YAML declares.'),
      alias_types: key('boolean', "Whether a type such as string is translated to the warehouse's."),
    }),
    "A promise about the model's columns and constraints.",
  ),
  snapshot_meta_column_names: merged('update', 'mapping', "Other names for a snapshot's dbt_ columns."),
};

export const HOOK: Shape = open({
  sql: required('text', 'The SQL.'),
  transaction: key('boolean', "False runs it outside the node's transaction."),
});
