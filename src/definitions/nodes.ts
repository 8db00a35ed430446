import { CONFIGS } from './configs.js';
import { type Keys, key, listOf, open, pick, required } from './shape.js';

export const CONSTRAINT_TYPES = ['check', 'not_null', 'unique', 'primary_key', 'foreign_key', 'custom'] as const;

/** What every entry of a section has. */
export const NAMED_KEYS: Keys = {
  name: required('text', 'Its name.'),
  description: key('text', 'What it is, in Markdown. It may call doc().'),
  config: key('config', 'Its configs.'),
};

const TESTS = { listOf: 'test', isWrittenOut: true } as const;

export const TEST_KEYS: Keys = {
  tests: key(TESTS, 'The older spelling of data_tests.'),
  data_tests: key(TESTS, 'Generic tests, such as unique and not_null.'),
};

const constraints = key(
  {
    listOf: open({
      type: required(CONSTRAINT_TYPES, 'The kind of constraint.'),
      name: key('text', 'Its name in the warehouse.'),
      expression: key('text', 'The SQL of a check or a custom constraint.'),
      columns: key('texts', 'The columns of a constraint on the whole model.'),
      to: key('text', 'The ref() or source() that a foreign key points at.'),
      to_columns: key('texts', 'The columns that it points at.'),
      warn_unenforced: key('boolean', 'Warns where the warehouse does not enforce it.'),
      warn_unsupported: key('boolean', 'Warns where the warehouse does not have it.'),
    }),
  },
  'What the warehouse is to enforce, under a contract.',
);

export const COLUMN_KEYS: Keys = {
  ...NAMED_KEYS,
  config: key(open(pick(CONFIGS, 'meta', 'tags')), 'Its meta and tags.'),
  data_type: key('text', 'Its type in the warehouse.'),
  quote: key('boolean', 'Whether tests quote its name.'),
  constraints,
  ...TEST_KEYS,
  ...pick(CONFIGS, 'meta', 'tags', 'docs'),
  granularity: key('any', 'The unit of time of a column in a time spine.'),
  policy_tags: key('any', 'A setting of other warehouses, which has no effect.'),
};

/** The configs that may also stand beside `config`. */
export const BESIDE_CONFIG: Keys = pick(CONFIGS, 'meta', 'docs', 'group', 'contract', 'access');

/** The keys of a seed, an analysis or a singular test. Other nodes have more. */
export const ENTRY_KEYS: Keys = {
  ...NAMED_KEYS,
  columns: key(listOf(COLUMN_KEYS), 'Its columns, with their descriptions and tests.'),
  ...TEST_KEYS,
  ...pick(CONFIGS, 'quote_columns'),
  ...BESIDE_CONFIG,
};

const deprecation = key('text', 'When it is to be removed. Models that refer to it are warned.');
const COLUMN_CHOICE = open({
  include: key('texts', "The model's columns that this version has, or all."),
  exclude: key('texts', 'Those that it lacks.'),
});

export const VERSION_KEYS: Keys = {
  v: required('text', 'The version.'),
  defined_in: key('text', "The name of its SQL file. Default: the model's, with _v and the version."),
  ...pick(ENTRY_KEYS, 'description', 'access', 'config', 'docs', 'tests', 'data_tests'),
  constraints,
  columns: key({ listOf: { either: [{ keys: COLUMN_KEYS }, COLUMN_CHOICE] } }, 'The columns in which it differs.'),
  deprecation_date: deprecation,
};

export const MODEL_KEYS: Keys = {
  ...ENTRY_KEYS,
  constraints,
  versions: key(listOf(VERSION_KEYS), 'The versions that exist side by side.'),
  latest_version: key('text', 'The version that ref() gives by default.'),
  deprecation_date: deprecation,
  time_spine: key('mapping', "Makes it the calendar of dbt's semantic layer."),
};

export const SNAPSHOT_KEYS: Keys = {
  ...ENTRY_KEYS,
  relation: key('text', 'The ref() or source() whose changes are recorded, in place of a SQL file.'),
};

const TYPED: Keys = { data_type: required('text', 'Its type.'), ...pick(NAMED_KEYS, 'description') };

export const FUNCTION_KEYS: Keys = {
  ...ENTRY_KEYS,
  arguments: key({ listOf: open({ ...pick(NAMED_KEYS, 'name'), ...TYPED }) }, 'Its parameters.'),
  returns: key(open(TYPED), 'Its result.'),
};

export const MACRO_KEYS: Keys = {
  ...NAMED_KEYS,
  arguments: key({ listOf: 'mapping' }, 'Its parameters, each with a name, a type and a description.'),
  ...pick(CONFIGS, 'meta', 'docs'),
};
