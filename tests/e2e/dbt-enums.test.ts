import { expect, test } from 'vitest';
import type { RunOptions } from '../../src/index.js';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

// Expected texts are what dbt 1.11 prints.

const PROPERTIES = `
models:
  - name: a
    constraints: [{type: primary_key, columns: [id]}]
    columns: [{name: id, data_tests: [not_null]}]
`;

/** What `template` gives for each of a build's results, which it reads as `r`. */
async function loggedByHook(template: string, options: RunOptions = {}) {
  const macro = `{% macro keep(results) %}{% if execute %}create table kept as select '' as note where false
    {% for r in results %}{% set note %}${template}{% endset %} union all select $$\{{ note }}$$ {% endfor %}
    {% endif %}{% endmacro %}`;
  const project = dbtProject(
    { 'models/a.sql': 'select 1 as id', 'models/a.yml': PROPERTIES, 'macros/keep.sql': macro },
    'on-run-end: "{{ keep(results) }}"',
  );
  await library(project).built(options);
  return (await project.rows('kept')).flat();
}

test("a result's status and its node's type have a value and a name", async () => {
  const type = 'r.node.resource_type';
  expect(await loggedByHook(`{{ [${type}.value, ${type}.name, r.status.value, r.status.name, r.status] }}`)).toEqual([
    "['model', 'Model', 'success', 'Success', <RunStatus.Success: 'success'>]",
    "['test', 'Test', 'pass', 'Pass', <TestStatus.Pass: 'pass'>]",
  ]);
});

test('an enum stands wherever its text can', async () => {
  const uses = [
    "s == 'pass' and 'pass' == s and s in ['pass'] and s in 'passed' and 'as' in s and s is string and s < 'q'",
    "{'pass': 1}[s] ~ {s: 2}['pass'] ~ {'pass': 3}.get(s) ~ s | length",
    "s + '!' ~ ('!' + s) ~ s[0] ~ s[1:] ~ s.upper() ~ s | reverse ~ '-'.join([s, s]) ~ 'passed'.replace(s, '')",
    "'%s' % s ~ '{:>5}'.format(s) ~ tojson({s: s}) ~ modules.re.sub('s', 'z', s)",
    "results | selectattr('status', 'equalto', 'pass') | map(attribute='status.name') | join",
    "results | map(attribute='status') | sort | join(',') ~ [r.to_dict().status, r.to_dict().node.resource_type]",
  ];
  const printed = uses.map((use) => `{{ ${use} }}`).join('|');
  const [, ofTest] = await loggedByHook(`{% set s = r.status %}{% if s == 'pass' %}${printed}{% endif %}`);
  expect(String(ofTest).split('|')).toEqual([
    'True',
    '1234',
    'pass!!passpassPASSssappass-passed',
    'pass pass{"pass": "pass"}pazz',
    'Pass',
    "pass,success['pass', 'test']",
  ]);
});

test("a result's node has dbt's other enums and attributes", async () => {
  const fields = 'n.access, n.language, n.config.on_configuration_change, n.identifier, n.is_ephemeral';
  const [, ofModel] = await loggedByHook(
    `{% set n = r.node %}{% if n.name == 'a' %}{{ [${fields}] }} {{ n.constraints[0].type }}{% endif %}`,
  );
  expect(ofModel).toBe(
    "[<AccessType.Protected: 'protected'>, <ModelLanguage.sql: 'sql'>, <OnConfigurationChangeOption.Apply: 'apply'>, " +
      "'a', False] ConstraintType.primary_key",
  );
});

test("under --store-failures a test's result names its table", async () => {
  const template = "{{ r.node.relation_name if r.node.resource_type == 'test' }}";
  expect(await loggedByHook(template)).toContain('None');
  expect(await loggedByHook(template, { storeFailures: true })).toContain(
    '"warehouse"."main_dbt_test__audit"."not_null_a_id"',
  );
});

test("a relation's type and some configs are enums, and `model` has text", async () => {
  const values = [
    "api.Relation.create(type='table').type",
    "this.incorporate(type='view').type.name",
    "config.get('on_configuration_change').value",
    'config.model.resource_type',
    'model.resource_type',
  ];
  const project = dbtProject({ 'models/a.sql': `select $$\{{ [${values.join(', ')}] if execute }}$$ as note` });
  await library(project).built();
  expect(await project.rows('a')).toEqual([
    ["[<RelationType.Table: 'table'>, 'View', 'apply', <NodeType.Model: 'model'>, 'model']"],
  ]);
});

test('a naming macro gets the node with its enums, and none for a config that is not set', async () => {
  const project = dbtProject({
    'models/a.sql': 'select 1 as id',
    'macros/names.sql': `{% macro generate_alias_name(custom, node) %}
      {{ node.resource_type.value }}_{{ node.name }}_{{ node.config.schema is none }}{% endmacro %}`,
  });
  await library(project).built();
  expect(await project.relations()).toEqual({ 'main.model_a_True': 'view' });
});
