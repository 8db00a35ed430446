import { CONFIGS, CSV_KEYS } from './configs.js';
import { COLUMN_KEYS, NAMED_KEYS, TEST_KEYS } from './nodes.js';
import { type Keys, key, listOf, pick, required } from './shape.js';

export const FILE_FORMATS = ['csv', 'json', 'jsonl', 'parquet', 'xlsx'] as const;
export const DRIFT_POLICIES = ['fail', 'warn', 'ignore'] as const;

export const EXTERNAL_KEYS: Keys = {
  location: required('text', 'The path or the pattern of the files. It may use data_date.'),
  format: key(FILE_FORMATS, "Default: as the files' names say."),
  ready_marker: key('text', 'A file without which the source and its descendants are skipped.'),
  on_drift: key(DRIFT_POLICIES, 'What happens when a file has other columns than expected.'),
  ...CSV_KEYS,
  // A bare number or NULL is a text here, as it is not in a config.
  null_values: key('any', 'The cells that mean null.'),
};

export const FILE_COLUMN_KEYS: Keys = {
  ...COLUMN_KEYS,
  default: key('any', 'Its value where a file lacks the column.'),
  required: key('boolean', 'Refuses a file that lacks the column.'),
};

/** The configs that may also stand beside `config`. */
export const BESIDE_SOURCE_CONFIG: Keys = pick(
  CONFIGS,
  'meta',
  'tags',
  'loaded_at_field',
  'loaded_at_query',
  'freshness',
);

const SHARED: Keys = { ...NAMED_KEYS, ...pick(CONFIGS, 'quoting'), ...BESIDE_SOURCE_CONFIG };

export const TABLE_KEYS: Keys = {
  ...SHARED,
  identifier: key('text', 'Its name in the warehouse. Default: its name here.'),
  columns: key(listOf(FILE_COLUMN_KEYS), 'Its columns. With a data_type, they are the schema of its files.'),
  ...TEST_KEYS,
  external: key({ keys: EXTERNAL_KEYS }, 'The files that its rows come from.'),
  ...pick(CONFIGS, 'docs'),
};

export const SOURCE_KEYS: Keys = {
  ...SHARED,
  database: key('text', "Its database. Default: the target's."),
  schema: key('text', 'Its schema. Default: its name.'),
  loader: key('text', 'What loads it, for the documentation.'),
  tables: key(listOf(TABLE_KEYS), 'Its tables.'),
  overrides: key('text', 'The package whose source of this name it changes.'),
};
