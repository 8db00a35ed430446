import { CONFIGS, QUOTING } from './configs.js';
import { type KeyDefinition, type Keys, key, listOf, oneOrMany, open, pick, required } from './shape.js';

const folders = (what: string): KeyDefinition => key('texts', `The folders that hold ${what}.`);
const configs = (what: string): KeyDefinition =>
  key('configTree', `Configs of ${what}, by project and folder. Write each with a +.`);

const DATE_RANGE = open({ start: required('text', 'The first date.'), end: required('text', 'The last date.') });

const QUERY_COMMENT = open({
  comment: key('text', 'The template.'),
  append: key('boolean', 'Puts it after the statement.'),
});

const DISPATCH = open({
  macro_namespace: required('text', 'The package whose macros are dispatched.'),
  search_order: required('texts', 'The packages to look in, in order.'),
});

export const ALERT_FORMATS = ['json', 'slack'] as const;
export const ALERT_KINDS = ['failure', 'warning', 'sla'] as const;

export const ALERT_KEYS: Keys = {
  webhook: required('text', 'The URL to post to. Read it with env_var().'),
  format: key(ALERT_FORMATS, 'The form of the message. Default: json.'),
  on: key(oneOrMany(ALERT_KINDS), 'What is worth a message. Default: all of these.'),
};

export const PROJECT_KEYS: Keys = {
  name: required('text', "The project's name: letters, digits and underscores."),
  version: key('text', "The project's own version."),
  'config-version': key('any', "dbt's version of this format, which is 2. It may be left out."),
  'require-dbt-version': key('texts', 'The versions of dbt whose behaviour the project needs.'),
  profile: key('text', 'The entry of profiles.yml to use, in place of targets.'),
  target: key('text', 'The target to use without --target.'),
  targets: key({ mappingOf: 'target' }, 'The warehouses, by name.'),
  'dbt-cloud': key('any', "A setting of dbt's, which has no effect."),
  'model-paths': folders('models'),
  'source-paths': key('texts', 'The older spelling of model-paths.'),
  'seed-paths': folders('seeds'),
  'data-paths': key('texts', 'The older spelling of seed-paths.'),
  'snapshot-paths': folders('snapshots'),
  'test-paths': folders('tests'),
  'macro-paths': folders('macros'),
  'analysis-paths': folders('analyses'),
  'docs-paths': folders('docs blocks'),
  'asset-paths': folders("the documentation's images"),
  'function-paths': folders('SQL functions'),
  'target-path': key('text', 'The folder for artifacts.'),
  'log-path': key('text', "A setting of dbt's, which has no effect."),
  'clean-targets': key('texts', 'The folders that clean removes.'),
  'packages-install-path': key('text', 'The folder that deps installs to.'),
  quoting: key(QUOTING, "Which parts of relations' names are quoted."),
  'query-comment': key({ either: ['text', QUERY_COMMENT] }, 'A comment to send with every statement.'),
  dispatch: key({ listOf: DISPATCH }, 'Where adapter.dispatch looks for macros.'),
  'restrict-access': key('boolean', "Keeps other projects from referring to this package's protected models."),
  flags: key('mapping', 'Defaults for flags such as warn_error and fail_fast.'),
  vars: key('mapping', 'Values for var().'),
  anchors: key('any', 'A place for YAML anchors.'),
  'on-run-start': key('hooks', 'SQL to run before the first node.'),
  'on-run-end': key('hooks', 'SQL to run after the last node.'),
  'data-date': key({ either: ['text', DATE_RANGE] }, 'The business date, or the dates, of a run without --data-date.'),
  'time-zone': key('text', 'The time zone of every session, such as UTC or Europe/Oslo.'),
  'build-missing-parents': key('boolean', 'Also builds the unselected ancestors that the warehouse lacks.'),
  ...pick(CONFIGS, 'publish'),
  'skip-unchanged': key(
    'boolean',
    'Has build pass over the nodes whose SQL, config and inputs are as at their last build.',
  ),
  history: key('boolean', "Records each run in Starloom's schema."),
  alerts: key(listOf(ALERT_KEYS), 'The webhooks that are told of a run that needs attention.'),
  models: configs('models'),
  seeds: configs('seeds'),
  snapshots: configs('snapshots'),
  sources: configs('sources'),
  tests: configs('data tests'),
  data_tests: configs('data tests'),
  unit_tests: configs('unit tests'),
  analyses: configs('analyses'),
  exposures: configs('exposures'),
  metrics: configs('metrics'),
  'semantic-models': configs('semantic models'),
  'saved-queries': configs('saved queries'),
  functions: configs('SQL functions'),
};
