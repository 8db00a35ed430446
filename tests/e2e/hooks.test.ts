import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { numbers } from './support/portable.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const note = (text) => `insert into log values ('${text}')`;
const notes = async (project) => (await project.query('select note from log')).flat();
const START = 'on-run-start: ["create table if not exists log (note varchar(200))"]';

describeEachWayToPublish((warehouse) => {
  test('hooks run in the same order as in dbt', async () => {
    const project = warehouse.dbt(
      {
        'models/a.sql': `{{ config(materialized='table', pre_hook="${note('pre of the model')}",
        post_hook=["${note('post of {{ this.name }}')}", "{{ '' }}", "{{ count_rows() }}"]) }} select 1 as id`,
        'macros/count_rows.sql': `{% macro count_rows() %} insert into log select count(*) || ' row' from {{ this }} {% endmacro %}`,
      },
      `on-run-start: ["create table log (note varchar(200))", "${note('start')}"]
on-run-end: "${note('end {% for r in results %}{{ r.node.name }}={{ r.status }}{% endfor %} in {{ schemas | join }}')}"
models:
  +pre-hook: "${note('pre of the project')}"
  shop:
    +post-hook: "${note('post of the project')}"`,
    );
    await library(project).built();
    expect(await notes(project)).toEqual([
      ...['start', 'pre of the project', 'pre of the model'],
      ...['post of the project', 'post of a', '1 row', 'end a=success in main'],
    ]);
  });

  test('seeds and snapshots have hooks, and a ref in a hook orders the build, as in dbt', async () => {
    const project = warehouse.dbt(
      {
        'seeds/z.csv': 'id\n1\n',
        'snapshots/s.sql': `{% snapshot s %}
        {{ config(strategy='check', check_cols='all', unique_key='id',
          post_hook="insert into log select 'snapshot after ' || count(*) from {{ ref('z') }}") }}
        select 1 as id {% endsnapshot %}`,
      },
      `${START}\nseeds: {+post-hook: "${note('seed')}"}`,
    );
    await library(project).built();
    expect(await notes(project)).toEqual(['seed', 'snapshot after 1']);
  });

  test('a node that is held back takes its hooks with it, but for those outside the transaction', async () => {
    const project = warehouse.native({
      'project.yml': `name: shop\n${START}`,
      'models/a.sql': `{{ config(pre_hook=[before_begin("${note('before')}"), "${note('pre')}"],
      post_hook=[after_commit("${note('after')}"), "${note('post')}"]) }} select {{ var('id') }} as id`,
      'tests/positive.sql': "select * from {{ ref('a') }} where id < 0",
    });
    await library(project).build({ vars: { id: -1 } });
    expect(await notes(project)).toEqual(['before']);
    await library(project).built({ vars: { id: 1 } });
    expect(await notes(project)).toEqual(['before', 'before', 'pre', 'post', 'after']);
  });

  test("a pre-hook's commit does not keep a table from being replaced", async () => {
    const project = warehouse.dbt({
      'models/a.sql': "{{ config(materialized='table', pre_hook='commit') }} select {{ var('v') }} as v",
    });
    for (const v of [1, 2]) await library(project).built({ vars: { v } });
    expect(await project.rows('a')).toEqual([[2]]);
    expect(await project.relations()).toEqual({ 'main.a': 'table' });
  });

  test("a load is still all or nothing after a pre-hook's commit", async () => {
    const project = warehouse.dbt({
      'models/a.sql': `{{ config(materialized='incremental', unique_key='id', pre_hook='commit', post_hook=var('after')) }}
        select 1 as id, {{ var('v') }} as v`,
    });
    await library(project).built({ vars: { v: 1, after: 'select 1' } });
    expect((await library(project).build({ vars: { v: 2, after: 'select nothing' } })).statuses.a).toBe('error');
    expect(await project.rows('a')).toEqual([[1, 1]]);
  });

  test('a hook may drop the table that its node made, as in dbt', async () => {
    const project = warehouse.dbt({
      'models/a.sql': "{{ config(materialized='table', post_hook='drop table {{ this }}') }} select 1 as id",
    });
    await library(project).built();
    expect(await project.relations()).toEqual({});
  });

  test('a failing on-run-start hook stops a native project, and only fails a dbt project', async () => {
    const [hook, model] = ["on-run-start: ['select nope', 'select 1']", { 'models/a.sql': 'select 1 as id' }];
    const native = await library(warehouse.native({ ...model, 'project.yml': `name: shop\n${hook}` })).build();
    expect(native.results.map(({ status }) => status)).toEqual(['error', 'skipped', 'skipped']);
    expect(native.results[0].problems[0].place).toMatchObject({ path: 'project.yml', line: 2 });
    expect(await library(warehouse.dbt(model, hook)).build()).toMatchObject({
      success: false,
      statuses: { a: 'success' },
    });
  });

  test('on-run-end sees a failure, and run hooks stay out of commands that only read', async () => {
    const project = warehouse.native({
      'project.yml': `name: shop\n${START}\non-run-end: "${note('{% for r in results %}{{ r.status }}{% endfor %}')}"`,
      'models/a.sql': 'select nope',
    });
    const { ls, render, run } = library(project);
    await ls();
    await render('select 1');
    expect(project.has('warehouse.duckdb')).toBe(false);
    await run();
    expect(await notes(project)).toEqual(['error']);
  });

  test('hooks on several threads may create and change one table', async () => {
    const hooks = `pre_hook=["create table if not exists tally (n integer)", "insert into tally select 0 where not exists (select 1 from tally)"], post_hook='update tally set n = n + 1'`;
    const model = `{{ config(materialized='table', ${hooks}) }} select sum(n) as n from ${numbers(6)}`;
    const project = warehouse.native(Object.fromEntries([1, 2, 3, 4].map((index) => [`models/m${index}.sql`, model])));
    await library(project).built();
    expect(await project.rows('tally')).toEqual([[4]]);
  });

  test.skipIf(warehouse.usesSideTables)(
    "a hook's settings and temporary tables end with its node, as in dbt",
    async () => {
      const hooks = `pre_hook=["set timezone = 'Asia/Tokyo'", 'create temporary table scratch as select 1 as n']`;
      const isSet = "current_setting('timezone') = 'Asia/Tokyo' as is_set";
      const setter = `{{ config(materialized='table', ${hooks}) }} select ${isSet} from scratch`;
      const project = warehouse.dbt({
        'models/a.sql': setter,
        'models/b.sql': setter,
        'models/c.sql': `{{ config(materialized='table') }} select ${isSet}`,
      });
      await library(project).built();
      expect(await project.query('select * from a, b, c')).toEqual([[true, true, false]]);
    },
  );

  test("on-run-end's results have `to_dict()` and their nodes' compiled SQL, as in dbt", async () => {
    const project = warehouse.dbt(
      {
        'models/a.sql': 'select 1 + {{ 1 }} as id',
        'macros/report.sql': `{% macro report(result) %}{% set plain = result.to_dict() %}{% set time = plain.timing[0].started_at %}
        {{ print([plain.status, plain.node.compiled_code, result.node.to_dict().name, result.timing[1].to_dict().name]) }}
        {{ print(plain.adapter_response) }}
        {{ print([time is string, time[-1], result.timing[0].started_at is string]) }}{% endmacro %}`,
      },
      'on-run-end: "{% for each in results %}{{ report(each) }}{% endfor %}"',
    );
    const response = warehouse.name === 'duckdb' ? "'OK'" : "'CREATE VIEW', 'code': 'CREATE VIEW', 'rows_affected': -1";
    expect((await project.ok('run --quiet')).stdout).toBe(
      `['success', 'select 1 + 1 as id', 'a', 'execute']\n{'_message': ${response}}\n[True, 'Z', False]\n`,
    );
  });
});
