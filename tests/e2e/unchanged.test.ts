import { cpSync, statSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runOperation } from '../../src/index.js';
import { library } from './support/library.js';
import { nativeProject, REPOSITORY, TestProject } from './support/project.js';
import { describeEachWarehouse, postgres } from './support/warehouses.js';

/** Builds with the flag, and gives the reason of each node that was not passed over. */
function skipping(project, defaults = {}) {
  return async (options = {}) => {
    const { results } = await library(project).build({
      skipUnchanged: true,
      dataDate: '2025-03-01',
      ...defaults,
      ...options,
    });
    const ran = results.filter(({ status }) => status !== 'no-op');
    const words = ({ status, reason }) => (['success', 'pass'].includes(status) ? (reason ?? 'with its node') : status);
    return Object.fromEntries(ran.map((each) => [each.name, words(each)]));
  };
}

const table = (select, more = '') => `{{ config(materialized='table'${more}) }} ${select}`;
const incremental = (select, more = '') => `{{ config(materialized='incremental'${more}) }} ${select}`;

test('a node with a sql_header is never passed over, since the header may change what its select gives', async () => {
  const header = ', sql_header="set variable n = (select n from settings);"';
  const project = nativeProject({
    'models/headed.sql': table('select 1 as id', header),
    'models/plain.sql': table('select 1'),
  });
  await project.query('create table settings as select 1 as n');
  const build = skipping(project);
  await build();
  expect(await build()).toEqual({ headed: 'it has a sql_header' });
});

describeEachWarehouse((warehouse) => {
  test('only what has changed is built, and each node says why it ran', async () => {
    const project = warehouse.native({
      'seeds/rates.csv': 'id,rate\n1,2\n',
      'drop/a.csv': 'id\n1\n',
      'models/sources.yml': `sources:
        - {name: raw, schema: main, tables: [{name: orders, config: {loaded_at_field: loaded}}]}
        - {name: drop, tables: [{name: ids, external: {location: 'drop/*.csv'}}]}`,
      'models/inlined.sql': "{{ config(materialized='ephemeral') }} select * from {{ source('raw', 'orders') }}",
      'models/seen.sql': "select * from {{ ref('inlined') }}",
      'models/priced.sql': table(
        "select id, rate * {{ var('by', 1) }} as n from {{ ref('seen') }} join {{ ref('rates') }} using (id)",
      ),
      'models/ids.sql':
        "{{ config(materialized='external', location='out/ids.csv') }} select * from {{ source('drop', 'ids') }}",
      'models/tests.yml': `models: [{name: priced, columns: [{name: id, data_tests: [{relationships: {name: known, to: "ref('ids')", field: id}}]}]}]`,
    });
    await project.query("create table orders as select 1 as id, timestamp '2025-01-01' as loaded");
    const build = skipping(project);
    expect(await build()).toMatchObject({ rates: 'no earlier build is on record', known: 'with its node' });
    expect(await build()).toEqual({});
    expect(await build({ vars: { by: 2 } })).toEqual({ priced: 'its SQL changed', known: 'with its node' });

    await project.query("insert into orders values (2, timestamp '2024-01-01')");
    expect(await build({ vars: { by: 2 }, select: 'priced' })).toMatchObject({ priced: 'seen changed' });
    expect(await build()).toMatchObject({ seen: 'raw.orders changed' });

    const { mtime } = statSync(project.path('drop/a.csv'));
    project.write({ 'drop/a.csv': 'id\n7\n' });
    utimesSync(project.path('drop/a.csv'), mtime, mtime);
    expect(await build()).toEqual({ 'drop.ids': 'its files changed', ids: 'drop.ids changed', known: 'fail' });
    project.write({ 'drop/a.csv': 'id\n1\n' });
    await build();
    project.remove('out');
    expect(await build()).toEqual({ ids: 'the files that it wrote are gone or changed', known: 'ids changed' });

    await library(project).seed();
    expect(await build()).toMatchObject({ rates: 'another run or a hook has written it', priced: 'rates changed' });
    await project.query(
      'create table copied as select id, n + 1 as n from priced; drop table priced; alter table copied rename to priced',
    );
    expect(await build()).toMatchObject({ priced: 'its relation was changed outside Starloom' });
    await project.query('drop table priced');
    expect(await build()).toEqual({ priced: 'its relation does not exist', known: 'with its node' });
    expect(await project.rows('priced')).toEqual([[1, 2]]);
    expect(await project.query('select count(*), max(unchanged) from main_starloom.runs where unchanged > 5')).toEqual([
      [1, 6],
    ]);
    expect(await project.query('select count(*) from main_starloom.node_writes')).toEqual([[5]]);
  });

  test('when in doubt it builds', async () => {
    const project = warehouse.dbt({
      'models/sources.yml': 'sources: [{name: raw, schema: main, tables: [{name: orders}]}]',
      'models/base.sql': table('select 1 as id'),
      'models/blind.sql': table("select * from {{ source('raw', 'orders') }}"),
      'models/named.sql': table('select * from main.orders'),
      'models/clock.sql': 'select current_date as day',
      'models/of_clock.sql': table("select * from {{ ref('clock') }}"),
      'models/dice.sql': table('select random() as n'),
      'models/hooked.sql': table('select 1 as n', ", post_hook='select 1'"),
      'models/writer.sql': "{% do run_query('insert into main.orders values (2)') %} select 1 as n",
      'models/asks.sql':
        "select {{ run_query('select count(*) from main.orders')[0][0] if execute }} as n -- {{ ref('writer') }}",
      'models/grows.sql': incremental("select * from {{ ref('base') }} {{ load_window('id') if false }}"),
      'snapshots/kept.yml': `snapshots: [{name: kept, relation: "ref('base')", config: {strategy: timestamp, unique_key: id, updated_at: 'cast(current_date as timestamp)'}}]`,
      'tests/warns.sql': "{{ config(severity='warn') }} select * from {{ ref('base') }}",
      'tests/timely.sql': "select * from {{ ref('base') }} where current_date < '2000-01-01'",
    });
    await project.query('create table orders as select 1 as id');
    const build = skipping(project);
    await build();
    expect(await build()).toEqual({
      blind: 'the source raw.orders has no loaded_at_field',
      named: 'it reads orders without ref() or source()',
      clock: 'it uses current_date, which may differ each time',
      of_clock: 'the rows of clock may have changed',
      dice: 'it uses random, which may differ each time',
      hooked: 'it has a hook',
      writer: 'its template changes the warehouse',
      asks: 'the rows of writer may have changed',
      grows: 'another load may change its rows',
      kept: 'it uses current_date, which may differ each time',
      warns: 'warn',
      timely: 'it uses current_date, which may differ each time',
    });
    expect(await project.query('select n, (select count(*) from grows) from asks')).toEqual([[3, 2]]);
  });

  test('an incremental model is passed over once another load would change nothing', async () => {
    const from = "from {{ ref('events') }}";
    const newer = (operator) =>
      `{% if is_incremental() %} where t ${operator} (select max(t) from {{ this }}) {% endif %}`;
    const project = warehouse.native({
      'seeds/events.csv': 'id,t\n1,1\n2,2\n',
      'models/keyed.sql': incremental(`select * ${from}`, ", unique_key='id'"),
      'models/windowed.sql': incremental(`select * ${from} where {{ load_window('t') }}`),
      'models/running.sql': incremental(
        `select *, sum(t) over (order by t rows unbounded preceding) as total ${from} where {{ load_window('t') }}`,
      ),
      'models/after.sql': incremental(`select * ${from} ${newer('>')}`),
      'models/since.sql': incremental(`select * ${from} ${newer('>=')}`, ", unique_key='id'"),
      'models/dim.sql': `{{ config(materialized='dimension', natural_key='id') }} select * ${from}`,
    });
    const build = skipping(project);
    await build();
    expect(await build()).toEqual({
      running: 'its load window moved',
      after: 'its SQL changed',
      since: 'its SQL changed',
    });
    const again = 'another load may change its rows';
    // Only a digest of its rows shows that rewriting them changed nothing.
    const unsettled = warehouse.name === 'redshift' ? { since: again } : {};
    expect(await build()).toEqual(unsettled);
    project.write({ 'seeds/events.csv': 'id,t\n1,1\n2,2\n3,3\n' });
    await build();
    expect(await build()).toEqual({ running: 'its load window moved', after: again, since: again });
    expect(await build({ dataDate: '2025-03-02', excludeResourceTypes: ['test'] })).toEqual({
      ...unsettled,
      dim: 'the data date changed',
    });
  });
});

test('what a trial, an operation or an override writes is not taken for a good build', async () => {
  // Too many rows for a change among them to be seen.
  const project = postgres.native({
    'project.yml': 'name: shop\nskip-unchanged: true',
    'models/big.sql': table(
      "select n from generate_series(1, 30000) as n where exists (select 1 from {{ ref('one') }})",
    ),
    'models/one.sql': 'select 1 as n',
    'macros/tidy.sql':
      "{% macro tidy() %}{% do run_query('update ' ~ ref('big') ~ ' set n = 0 where n = 5') %}{% endmacro %}",
  });
  const build = skipping(project, { skipUnchanged: undefined });
  await build();
  await runOperation({ projectDir: project.directory, macro: 'tidy' });
  expect(await build()).toEqual({ big: 'another run or a hook has written it' });
  await build({ empty: true });
  expect(Object.keys(await build())).toEqual(['one', 'big']);
  expect(await build({ fullRefresh: true })).toEqual({ one: '--full-refresh', big: '--full-refresh' });
  expect(await build()).toEqual({});
  project.write({ 'macros/own.sql': '{% macro apply_grants(relation, grants, revoke) %}{% endmacro %}' });
  expect((await build()).one).toBe("a macro that replaces one of Starloom's changed");
  expect((await build()).one).toBe('the macro apply_grants takes part in writing it');
});

test('a stage is built when its rules in force change, and passed over when only a draft does', async () => {
  const rule = (id, more) =>
    `  - {rule_id: ${id}, stage: a, adjustments: [{field: n, operation: add, value: 1}]${more}}\n`;
  const approved = rule('A', ', approval: {user: audit}, effective_date: 2025-03-02');
  const project = nativeProject({
    'models/a.sql': table('select 1 as id, 1 as n', ", row_key='id'"),
    'models/b.sql': incremental("select * from {{ ref('a') }}", ", unique_key='id'"),
    'adjustments/rules.yml': `rules:\n${approved}`,
  });
  const build = skipping(project, { dataDate: '2025-03-02' });
  await build({ dataDate: '2025-03-01' });
  expect(await build()).toEqual({ a: 'its rules changed', b: 'a changed' });
  project.write({ 'adjustments/rules.yml': `rules:\n${approved}${rule('B', '')}` });
  expect(await build()).toEqual({});
  expect(await project.rows('b')).toEqual([[1, 2]]);
});

test('a second build of solar passes over every node and test', async () => {
  const project = new TestProject();
  cpSync(`${REPOSITORY}/examples/solar`, project.directory, {
    recursive: true,
    filter: (path) => !/target$|\.duckdb/.test(path),
  });
  const build = skipping(project);
  expect(Object.keys(await build()).length).toBeGreaterThan(30);
  expect(await build()).toEqual({});
});

test('the command line prints the reasons', async () => {
  const project = nativeProject({ 'models/a.sql': 'select 1 as n', 'models/b.sql': 'select random() as n' });
  await library(project).built({ skipUnchanged: true });
  const { stdout } = await project.ok('build --skip-unchanged', {
    TZ: Intl.DateTimeFormat().resolvedOptions().timeZone,
  });
  expect(stdout).toMatch(/NO-OP view +main\.a \(unchanged/);
  expect(stdout).toMatch(/OK +view +main\.b \(.*\) ran: it uses random/);
  expect(project.statuses()).toEqual({ a: 'no-op', b: 'success' });
});

test('a view with casts is passed over, though DuckDB spells their types anew when it opens the file', async () => {
  const types = 'date|numeric|numeric(9)|decimal(4, 1)|float8|timestamptz|timestamp(3)|varchar(9)|date[]'.split('|');
  const casts = types.map((type, index) => `null::${type} as c${index}`);
  const build = skipping(nativeProject({ 'models/typed.sql': `select ${casts.join(', ')}` }));
  expect(await build()).toEqual({ typed: 'no earlier build is on record' });
  expect(await build()).toEqual({});
});
