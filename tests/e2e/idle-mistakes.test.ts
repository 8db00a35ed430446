import { describe, expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject, type Files, nativeProject } from './support/project.js';

// Which of these projects load is as dbt 1.11 has it.

const A = { 'models/a.sql': 'select 1 as id' };
const OFF = '{{ config(enabled=false) }} select 1 as id';
const GONE = `description: "{{ doc('gone') }}"`;
const yaml = (text: string): Files => ({ 'models/s.yml': text });

describe('a description that cannot be rendered', () => {
  const idle: Record<string, Files> = {
    'a disabled model': {
      'models/b.sql': OFF,
      ...yaml(`models: [{name: b, ${GONE}, columns: [{name: id, ${GONE}}]}]`),
    },
    'a disabled source': yaml(`sources: [{name: s, ${GONE}, config: {enabled: false}, tables: [{name: t, ${GONE}}]}]`),
    'a disabled test': yaml(
      `models: [{name: a, columns: [{name: id, data_tests: [{unique: {${GONE}, config: {enabled: false}}}]}]}]`,
    ),
    'a disabled exposure': yaml(
      `exposures: [{name: e, type: ml, owner: {name: x}, config: {enabled: false}, ${GONE}}]`,
    ),
    'a column that is described again': yaml(`models: [{name: a, columns: [{name: id, ${GONE}}, {name: id}]}]`),
    'a group': yaml(`groups: [{name: g, owner: {name: x}, ${GONE}}]`),
  };
  test.each(Object.entries(idle))('of %s refuses only a native project', async (_, files) => {
    expect(await library(dbtProject({ ...A, ...files })).ls()).toEqual(['a']);
    await expect(library(nativeProject({ ...A, ...files })).ls()).rejects.toThrow("no docs block named 'gone'");
  });

  test.each([
    `models: [{name: a, ${GONE}}]`,
    `models: [{name: a, columns: [{name: id, ${GONE}}]}]`,
    `models: [{name: a, columns: [{name: id, data_tests: [{unique: {${GONE}}}]}]}]`,
    `sources: [{name: s, ${GONE}, tables: [{name: t}]}]`,
    `sources: [{name: s, tables: [{name: t, columns: [{name: id, ${GONE}}]}]}]`,
    `exposures: [{name: e, type: ml, owner: {name: x}, ${GONE}}]`,
  ])('refuses a dbt project in %s', async (text) => {
    await expect(library(dbtProject({ ...A, ...yaml(text) })).ls()).rejects.toThrow("no docs block named 'gone'");
  });
});

test.each([
  [
    'unit_tests: [{name: u, model: gone, config: {enabled: false}, given: [], expect: {rows: []}}]',
    "no model named 'gone'",
  ],
  ['exposures: [{name: e, type: ml, owner: {name: x}, depends_on: [a]}]', 'expected ref()'],
])('%s refuses only a native project', async (text, message) => {
  expect(await library(dbtProject({ ...A, ...yaml(text) })).ls()).toContain('a');
  await expect(library(nativeProject({ ...A, ...yaml(text) })).ls()).rejects.toThrow(message);
});

test('a dbt project may describe a model twice only while it is disabled', async () => {
  const twice = (second: string) => ({ ...A, 'models/b.sql': OFF, ...yaml(`models: [{name: b}, ${second}]`) });
  expect(await library(dbtProject(twice('{name: b}'))).ls()).toEqual(['a']);
  const enabling = dbtProject(twice('{name: b, config: {enabled: true}}'));
  await expect(library(enabling).ls()).rejects.toThrow("'b' is already described");
});

test('only a node that is stored needs an alias', async () => {
  const project = dbtProject({
    'macros/alias.sql': `{% macro generate_alias_name(custom, node) %}{{ node.name.split('__')[1] }}{% endmacro %}`,
    'models/gold__sales.sql': "select * from {{ ref('helper') }}",
    'models/helper.sql': "{{ config(materialized='ephemeral') }} select 2 as id",
    'models/old.sql': OFF,
    'analyses/look.sql': 'select 1',
    ...yaml('models: [{name: gold__sales, columns: [{name: id, data_tests: [{unique: {name: once}}]}]}]'),
  });
  await library(project).built();
  expect(await project.rows('sales')).toEqual([[2]]);
});

describe('a config that dbt does not check', () => {
  test('reaches templates as it is written', async () => {
    const project = dbtProject({
      'models/a.sql': `{{ config(severity='high', limit='10', publish=true, audit_columns=['x'], materialized='table') }}
        select '{{ config.get("severity") }} {{ config.get("publish") }}' as seen`,
      'models/b.sql': `{{ config(on_schema_change='append') }}${OFF}`,
    });
    const { warnings } = await library(project).built();
    expect(await project.rows('a')).toEqual([['high True']]);
    expect(warnings).toEqual([expect.stringContaining("'publish'"), expect.stringContaining("'audit_columns'")]);
  });

  test('is ignored with a warning as on_schema_change', async () => {
    const model = "{{ config(materialized='incremental', on_schema_change='append') }} select 1 as id";
    const project = dbtProject({ 'models/a.sql': model });
    await library(project).built();
    project.write({ 'models/a.sql': `${model}, 2 as more` });
    expect((await library(project).built()).warnings.join()).toContain("so it counts as 'ignore'");
    expect(await project.rows('a')).toEqual([[1], [1]]);
    await expect(library(nativeProject({ 'models/a.sql': model })).ls()).rejects.toThrow('must be one of');
  });

  test('fails only the node that needs it', async () => {
    const snapshot = (name: string, config: string) =>
      `{name: ${name}, relation: "ref('a')", config: {unique_key: id, check_cols: all, ${config}}}`;
    const project = dbtProject({
      ...A,
      'models/b.sql': "{{ config(sql_header=['x']) }} select 1 as id",
      'snapshots/s.yml': `snapshots: [${snapshot('s', 'strategy: chek')}, ${snapshot('t', 'strategy: check, hard_deletes: x')}]`,
      'models/c.sql': 'select 1 as id',
      'tests/k.sql': "{{ config(store_failures_as='x') }} select 1 where false",
      ...yaml('models: [{name: c, columns: [{name: id, data_tests: [{relationships: {name: r}}]}]}]'),
    });
    const { statuses, errors } = await library(project).build();
    expect(statuses).toEqual({
      a: 'success',
      c: 'success',
      b: 'error',
      s: 'error',
      t: 'error',
      r: 'error',
      k: 'error',
    });
    expect(errors.s).toContain("there is no snapshot strategy 'chek'");
  });

  test("is refused where it is a misspelt 'audited'", async () => {
    const project = dbtProject({ 'models/a.sql': "{{ config(publish='auditted') }} select 1" });
    await expect(library(project).ls()).rejects.toThrow("'publish' must be one of");
  });
});

test.each(["ref('a')", "source('s', 't')"])("a dbt project is refused for %s in a seed's hook", async (call) => {
  const files = { ...A, 'seeds/codes.csv': 'id\n1\n', ...yaml('sources: [{name: s, tables: [{name: t}]}]') };
  const settings = `seeds: {+post-hook: "select * from {{ ${call} }}"}\n`;
  await expect(library(dbtProject(files, settings)).ls()).rejects.toThrow("a hook of the seed 'codes'");
  const native = nativeProject({ ...files, 'project.yml': `name: shop\n${settings}` });
  expect(await library(native).ls()).toContain('codes');
});

test('a dbt project is refused for both spellings of a hook in one call of config()', async () => {
  const model = (calls: string) => library(dbtProject({ 'models/a.sql': `${calls} select 1` })).ls();
  await expect(model("{{ config({'pre_hook': 'a', 'pre-hook': 'b'}) }}")).rejects.toThrow(
    "both 'pre_hook' and 'pre-hook'",
  );
  expect(await model("{{ config(pre_hook='a') }}{{ config({'pre-hook': 'b'}) }}")).toEqual(['a']);
});

test('aliases of a long text count towards the size of a YAML file', async () => {
  const aliases = (count: number) =>
    nativeProject({
      ...A,
      ...yaml(`anchors: [&s ${'x'.repeat(50_000)}, &l [*s, *s], [${Array(count).fill('*l').join(', ')}]]`),
    });
  expect(await library(aliases(100)).ls()).toEqual(['a']);
  await expect(library(aliases(400)).ls()).rejects.toThrow('at most 16 MB of text');
});
