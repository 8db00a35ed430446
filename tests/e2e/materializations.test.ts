import { describe, expect, test } from 'vitest';
import { columnTests, library } from './support/library.js';
import { TestProject } from './support/project.js';
import { describeEachWarehouse } from './support/warehouses.js';

describeEachWarehouse((warehouse) => {
  test('a model changes between view, table and incremental, as in dbt', async () => {
    const project = warehouse.dbt({
      'models/a.sql': "{{ config(materialized=var('kind')) }} select {{ var('id') }} as id -- the end",
      'models/b.sql': "select * from {{ ref('a') }}",
    });
    const steps = [
      ['view', 'view', [1]],
      ['table', 'table', [2]],
      ['incremental', 'table', [2, 3]],
      ['view', 'view', [4]],
      ['incremental', 'table', [5]],
      ['table', 'table', [6]],
    ];
    for (const [index, [kind, made, ids]] of steps.entries()) {
      await library(project).built({ select: index ? 'a' : undefined, vars: { kind, id: index + 1 } });
      expect(await project.relations()).toEqual({ 'main.a': made, 'main.b': 'view' });
      expect((await project.rows('b')).flat()).toEqual(ids);
    }
  });

  test('a table may read its own last state', async () => {
    const project = warehouse.native({
      'models/counter.sql': `{{ config(materialized='table') }}
      {% if execute and load_relation(this) %} select n + 1 as n from {{ this }} {% else %} select 1 as n {% endif %}`,
    });
    await library(project).built();
    await library(project).built();
    expect(await project.rows('counter')).toEqual([[2]]);
  });

  test('a template sees the rows that its parent has just published', async () => {
    const project = warehouse.native({
      'models/kinds.sql': "{{ config(materialized='table') }} select 'a' as kind union all select 'b'",
      'models/wide.sql': `{% set found = run_query('select kind from ' ~ ref('kinds') ~ ' order by 1') %}
      select {% for row in found or [] %} {{ loop.index }} as {{ row[0] }}{{ ',' if not loop.last }} {% endfor %}`,
    });
    await library(project).built();
    expect(await project.columns('wide')).toEqual(['a INTEGER', 'b INTEGER']);
  });

  describe('ephemeral models', () => {
    const ephemeral = (sql) => `{{ config(materialized='ephemeral') }}\n${sql}`;
    const DIAMOND = {
      'models/base.sql': ephemeral('with one as (select 1 as n) select n from one -- a closing comment'),
      'models/east.sql': ephemeral("select n + 1 as n from {{ ref('base') }}"),
      'models/west.sql': ephemeral("/* with */ select n + 2 as n from {{ ref('base') }}"),
    };
    const BOTH = "select e.n * w.n as n from {{ ref('east') }} as e, {{ ref('west') }} as w";

    test('are inlined before any opening, as in dbt', async () => {
      const readers = {
        plain: BOTH,
        own_cte: `WITH own AS (${BOTH}) select n from own`,
        commented: `-- with\n/* with recursive */\nwith own as (${BOTH}) select n from own`,
        bracketed: `(${BOTH})`,
        recursing: `with recursive up(n) as (${BOTH} union all select n + 1 from up where n < 6) select n from up`,
        name_like_keyword: `with recursive_rows as (${BOTH}) select n from recursive_rows`,
      };
      const files = Object.entries(readers).map(([name, sql]) => [`models/${name}.sql`, sql]);
      const project = warehouse.dbt({ ...DIAMOND, ...Object.fromEntries(files) });
      await library(project).built();
      expect(Object.keys(await project.relations())).toHaveLength(files.length);
      for (const name of Object.keys(readers)) expect(await project.rows(name)).toEqual([[6]]);
    });

    test('serve tests, incrementals and snapshots, and stand before a commented "recursive"', async () => {
      const project = warehouse.native({
        ...DIAMOND,
        'models/east.yml': columnTests('east', { n: '[unique, {not_null: {config: {where: n > 0}}}]' }),
        'models/climb.sql': `with /* ! */ recursive up(n) as (${BOTH} union all select n + 1 from up where n < 7) select n from up`,
        'models/loaded.sql': `{{ config(materialized='incremental', unique_key='n') }} ${BOTH}`,
        'snapshots/kept.yml': `snapshots:
  - {name: kept, relation: "ref('west')", config: {strategy: check, check_cols: all, unique_key: n}}`,
      });
      await library(project).built();
      const { statuses } = await library(project).built();
      expect(statuses).toMatchObject({ unique_east_n: 'pass', not_null_east_n: 'pass' });
      expect(statuses).not.toHaveProperty('east');
      expect(await project.rows('climb')).toEqual([[6], [7]]);
      expect(await project.query('select loaded.n, kept.n from loaded, kept')).toEqual([[6, 3]]);
    });
  });

  describe('awkward names', () => {
    const NAMES = ['order', 'My Orders', 'a-b', "it's", 'say "hi"', 'größe_日本', '1st', 'a;b --c'];
    const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

    test.each(NAMES)('%s serves as a model, a schema and a column', async (name) => {
      const [text, column] = [JSON.stringify(name), quoted(name)];
      const key = JSON.stringify(column);
      // As in dbt, only an alias may hold a space.
      const model = name.replaceAll(' ', '_');
      const incremental = (strategy) =>
        `{{ config(materialized='incremental', incremental_strategy='${strategy}', unique_key=${key}, schema=${text},
        on_schema_change='sync_all_columns') }} select * from {{ ref(${JSON.stringify(model)}) }}`;
      const project = warehouse.native({
        'seeds/raw.csv': `${column},v\n1,a\n`,
        [`models/a folder/${model}.sql`]: `{{ config(materialized='table', alias=${text}) }} select * from {{ ref('raw') }}`,
        'models/tests.yml': `models:
  - name: ${JSON.stringify(model)}
    columns: [{name: ${text}, quote: true, data_tests: [unique, not_null]}]`,
        'models/merged.sql': incremental('merge'),
        'models/replaced.sql': incremental('delete+insert'),
        'snapshots/kept.sql': `{% snapshot kept %}
        {{ config(strategy='check', check_cols='all', unique_key=${key}, alias=${text}, schema='past') }}
        select * from {{ ref(${JSON.stringify(model)}) }} {% endsnapshot %}`,
      });
      await library(project).built({ storeFailures: true });
      project.write({ 'seeds/raw.csv': `${column},v\n1,b\n` });
      await library(project).built();
      for (const table of ['merged', 'replaced']) {
        expect(await project.query(`select ${column}, v from ${quoted(`main_${name}`)}.${table}`)).toEqual([[1, 'b']]);
      }
      expect(await project.query(`select v from main_past.${column} order by 1`)).toEqual([['a'], ['b']]);
    });

    test('a relation is found whatever its case, unless quotes keep that', async () => {
      const project = warehouse.native({
        'project.yml': `name: shop\nquoting: {identifier: ${warehouse.name === 'duckdb'}}`,
        'models/Orders.sql': "{{ config(materialized='incremental', unique_key='ID') }} select 1 as Id, 'new' as v",
      });
      await project.query("create table ORDERS as select * from (values (1, 'old'), (2, 'old')) as t(id, V)");
      await library(project).built();
      expect(await project.rows('orders')).toEqual([
        [1, 'new'],
        [2, 'old'],
      ]);
    });
  });
});

test('a project and its warehouse may lie at any path', async () => {
  const folder = "it's a [größe] *";
  const project = new TestProject({
    [`${folder}/project.yml`]: 'name: shop\ntargets: {dev: {type: duckdb, path: "my data/ware-house.v2.duckdb"}}',
    [`${folder}/seeds/raw.csv`]: 'id\n1\n',
    [`${folder}/models/a.sql`]: "select * from {{ ref('raw') }}",
  });
  await project.ok(['build', '--project-dir', folder]);
  expect(await project.query('from a', `${folder}/my data/ware-house.v2.duckdb`)).toEqual([[1]]);
});
