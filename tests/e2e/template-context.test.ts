import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject, nativeProject } from './support/project.js';

test("a package's .dbtignore can list what to keep", async () => {
  const project = dbtProject({
    'packages.yml': 'packages: [{local: kit}]',
    'dbt_packages/kit/dbt_project.yml': 'name: kit',
    'dbt_packages/kit/.dbtignore': '*\n!macros/\n',
    'dbt_packages/kit/macros/sums/twice.sql': '{% macro twice(x) %}2 * {{ x }}{% endmacro %}',
    'dbt_packages/kit/models/dropped.sql': 'select 1 as id',
    'models/a.sql': 'select {{ kit.twice(21) }} as n',
  });
  expect((await library(project).built()).statuses).toEqual({ a: 'success' });
  expect(await project.rows('a')).toEqual([[42]]);
});

test("a source's relation_name in the graph is its external location", async () => {
  const project = dbtProject({
    'rows.csv': 'id\n7\n',
    'models/a.sql': `{{ config(materialized='table') }}
      select * from {{ graph.sources['source.shop.files.rows'].relation_name if execute }}`,
  });
  const tables = "[{name: rows}, {name: faulty, meta: {external_location: '{missing}'}}]";
  project.write({
    'models/s.yml': `sources: [{name: files, meta: {external_location: '${project.path('{name}.csv')}'}, tables: ${tables}}]`,
  });
  await library(project).built();
  expect(await project.rows('a')).toEqual([[7]]);
  expect(project.artifact('manifest').sources['source.shop.files.rows'].relation_name).toBe(
    `'${project.path('rows.csv')}'`,
  );
});

test('the context can be printed, which makes a node depend on no macro', async () => {
  const project = dbtProject({
    'macros/m.sql': `{% macro note() %}{% if execute %}{% set context = 'ok' %}{% endif %}'{{ context ~ '!' }}'{% endmacro %}
      {% macro unused() %}{% endmacro %}`,
    'models/a.sql': 'select {{ note() }} as note',
    'models/b.sql': `{% do log([context | pprint, builtins | string, shop | string]) %}
      select {{ "'context': {...}" in context | string }} as has_cycle`,
  });
  await library(project).built();
  expect([await project.rows('a'), await project.rows('b')]).toEqual([[['ok!']], [[true]]]);
  expect(project.artifact('manifest').nodes['model.shop.b'].depends_on.macros).toEqual([]);
});

test('a list or a dict that holds itself is printed as Python prints it', async () => {
  const printed = await library(dbtProject()).render(`{% set l, d = [1], {} %}{% do l.append(l) %}
    {% do d.update(me=d, twice=[l, l], pair=(d, 2)) %}{{ l }} {{ d }}`);
  expect(printed).toBe("[1, [...]] {'me': {...}, 'twice': [[1, [...]], [1, [...]]], 'pair': ({...}, 2)}");
});

test('validate_sql plans a statement without running it', async () => {
  const project = dbtProject();
  await project.query('create table kept as select 1 as id');
  const { render } = library(project);
  expect(await render("{{ validate_sql('delete from kept').response }}")).toBe('OK');
  expect(await project.rows('kept')).toEqual([[1]]);
  await expect(render("{{ validate_sql('select missing from kept') }}")).rejects.toThrow(/missing/);
});

test('rows become columns, and a select gets the order of the declared columns', async () => {
  const project = dbtProject({
    'models/a.yml': 'models: [{name: a, columns: [{name: y}, {name: X x, quote: true}]}]',
    'models/a.sql': `{{ get_select_subquery('select 1 as "X x", 2 as y, 3 as z -- a comment') }}`,
  });
  await library(project).built();
  expect(await project.columns('a')).toEqual(['y INTEGER', 'X x INTEGER']);
  const rows = "select 'a', 'character varying', 5, null, null union all select 'b', 'numeric', null, 9, 2 order by 1";
  const printed = await library(project).render(
    `{% for c in sql_convert_columns_in_relation(run_query("${rows}")) if execute %}{{ c.name }} {{ c.data_type }};{% endfor %}`,
  );
  expect(printed).toBe('a character varying(5);b numeric(9,2);');
});

test("a statement's result is loaded once in a dbt project", async () => {
  const stored = "{% call statement('one', fetch_result=true) %} select 1 {% endcall %}";
  const load = "{{ load_result('one').data if execute }}";
  const { render } = library(dbtProject());
  expect(await render(stored + load + stored + load)).toBe('[(1,)][(1,)]');
  await expect(render(stored + load + load)).rejects.toThrow(/'one' has already been loaded/);
  expect(await library(nativeProject()).render(stored + load + load)).toBe('[(1,)][(1,)]');
});
