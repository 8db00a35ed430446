import { describe, expect, test } from 'vitest';
import { columnTests, library, rowsFromVar } from './support/library.js';
import { numbers, selectRows } from './support/portable.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const model = (config) => (rows) => ({
  'models/orders.sql': `{{ config(${config}) }} ${selectOf(rows)}`,
  'models/orders.yml': columnTests('orders', { id: '[not_null]' }),
});
const selectOf = (rows) =>
  selectRows(
    'id, state',
    rows.map(([id, state]) => `${id}::int, '${state}'`),
  );

const KINDS = {
  view: model("materialized='view'"),
  table: model("materialized='table'"),
  incremental: model("materialized='incremental', unique_key='id'"),
  seed: (rows) => ({
    'seeds/orders.csv': `id,state\n${rows.map((row) => `${row.join(',')}\n`).join('')}`,
    'seeds/orders.yml': columnTests('orders', { id: '[not_null]' }, 'seeds'),
  }),
  snapshot: (rows) => ({
    'snapshots/orders.sql': `{% snapshot orders %}
      {{ config(strategy='check', check_cols='all', unique_key='id') }}
      ${selectOf(rows)}
      {% endsnapshot %}`,
    'snapshots/orders.yml': columnTests('orders', { id: '[not_null]' }, 'snapshots'),
  }),
};

const GOOD = [[1, 'new']];
const BAD = [
  [1, 'paid'],
  [null, 'lost'],
];
const NEIGHBOURS = {
  'models/child.sql': "{{ config(materialized='table') }} select state from {{ ref('orders') }}",
  'models/grandchild.sql': "select * from {{ ref('child') }}",
  'models/other.sql': 'select 1 as id',
};
const HELD_BACK = {
  orders: 'error',
  not_null_orders_id: 'fail',
  child: 'skipped',
  grandchild: 'skipped',
  other: 'success',
};

describeEachWayToPublish((warehouse) => {
  test.each([
    ['a', 'z'],
    ['z', 'a'],
  ])('a test of %s against %s, which do not depend on each other, holds back its own node', async (child, parent) => {
    const related = (args) => `[{relationships: {${args}}}]`;
    const project = warehouse.native({
      [`models/${child}.sql`]: 'select 2 as id',
      [`models/${parent}.sql`]: 'select 1 as id',
      'models/tests.yml': columnTests(child, { id: related(`to: "ref('${parent}')", field: id`) }),
    });
    expect((await library(project).build()).statuses).toMatchObject({ [child]: 'error', [parent]: 'success' });
    // This one reads its own node first, so the order of its inputs does not choose.
    project.write({
      'tests/generic/within.sql': `{% test within(model, column_name) %}
        select id from {{ model }} except select id from {{ ref('${parent}') }}{% endtest %}`,
      'models/tests.yml': columnTests(child, { id: '[within]' }),
    });
    expect((await library(project).build()).statuses).toMatchObject({ [child]: 'error', [parent]: 'success' });
  });

  describe.each(Object.entries(KINDS))('a failing test on a %s', (_, filesFor) => {
    test('leaves it absent on a first build, and as it was on a later one', async () => {
      const project = warehouse.native({ ...NEIGHBOURS, ...filesFor(BAD) });
      const { build, built } = library(project);
      expect((await build()).statuses).toEqual(HELD_BACK);
      expect(await project.relations()).toEqual({ 'main.other': 'view' });

      project.write(filesFor(GOOD));
      await built();
      const [rows, relations] = [await project.rows('orders'), await project.relations()];
      project.write(filesFor(BAD));
      const { code, output } = await project.cli('build');
      expect(code).toBe(1);
      expect(output).toMatch(/\| NULL \| lost/);
      expect(project.statuses()).toEqual(HELD_BACK);
      expect(await project.rows('orders')).toEqual(rows);
      expect(await project.rows('child')).toEqual([['new']]);
      expect(await project.relations()).toEqual(relations);
    });

    test('keeps its failing rows under storeFailures', async () => {
      const project = warehouse.native(filesFor(BAD));
      await library(project).build({ storeFailures: true });
      expect(await project.relations()).toEqual({ 'main_dbt_test__audit.not_null_orders_id': 'table' });
      expect(await project.query('select id, state from main_dbt_test__audit.not_null_orders_id')).toEqual([
        [null, 'lost'],
      ]);
    });
  });

  describe('what was held back', () => {
    test('is sampled, and stored in full with its types', async () => {
      const ownTypes = {
        duckdb: `{'A': 'it''s'} as pair, '\\x00\\xFF'::blob as bytes, 'b'::enum('a', 'b') as grade`,
        postgres: `'{"a": "it''s"}'::jsonb as pair, '\\x00FF'::bytea as bytes, E'a\\tb\\n\\\\N' as escapes`,
        redshift: `n > 9 as flag, json_parse('{"a": "it''s"}') as pair, 'a\\\\b😀' as escapes`,
      };
      const nested = "array['NULL', null, 'a,b', ''] as labels, interval '1 month 3 us' as span,";
      const select = `select null::int as id, n, (n / 7.0)::decimal(20, 4) as price, n / 3::float8 as share,
      timestamptz '2024-01-01 00:00:00.000001+02' as seen, ${warehouse.name === 'redshift' ? '' : nested}
      ${ownTypes[warehouse.name]}, '' as "no ""text"""
      from ${numbers(4)} where n <= 5000`;
      const project = warehouse.native({
        'models/orders.sql': `{{ config(materialized='table') }} ${select}`,
        'models/orders.yml': columnTests('orders', { id: '[not_null]' }),
      });
      const { nodes } = await library(project).build({ storeFailures: true });
      const stored = 'main_dbt_test__audit.not_null_orders_id';
      expect(nodes.not_null_orders_id).toMatchObject({ failures: 5000, storedFailures: stored });
      expect(nodes.not_null_orders_id.sample.rows).toHaveLength(5);
      await project.query(`create table expected as ${select}`);
      expect(await project.columns(stored)).toEqual(await project.columns('expected'));
      expect(await project.query(`(${select}) except all select * from ${stored}`)).toEqual([]);
    });

    test('leaves no stale failures once it is mended', async () => {
      const project = warehouse.native(KINDS.table(BAD));
      await library(project).build({ storeFailures: true });
      project.write(KINDS.table(GOOD));
      await library(project).built({ storeFailures: true });
      expect(await project.rows('main_dbt_test__audit.not_null_orders_id')).toEqual([]);
    });

    test.each([
      ['view', 'table'],
      ['table', 'view'],
    ])('does not turn a %s into a %s', async (before, after) => {
      const project = warehouse.native(KINDS[before](GOOD));
      await library(project).built();
      project.write(KINDS[after](BAD));
      expect((await library(project).build()).success).toBe(false);
      expect(await project.relations()).toEqual({ 'main.orders': before });
      expect(await project.rows('orders')).toEqual(GOOD);
    });

    test('takes back a full refresh and a change of columns', async () => {
      const project = warehouse.native({
        'models/orders.sql': `{{ config(materialized='incremental', on_schema_change='sync_all_columns') }}
        select {{ var('columns', '1 as id, 2 as old') }}`,
        'models/orders.yml': columnTests('orders', { id: '[not_null]' }),
      });
      const { build, built } = library(project);
      await built();
      for (const fullRefresh of [false, true]) {
        const { statuses } = await build({ fullRefresh, vars: { columns: 'null::bigint as id, 3 as new' } });
        expect(statuses.not_null_orders_id).toBe('fail');
        expect(await project.columns('orders')).toEqual(['id INTEGER', 'old INTEGER']);
        expect(await project.rows('orders')).toEqual([[1, 2]]);
      }
    });
  });

  describe('a verdict', () => {
    const withTests = (tests) => ({ ...KINDS.table(BAD), 'models/orders.yml': columnTests('orders', { id: tests }) });

    test('of warn publishes, unless warnings are errors', async () => {
      const project = warehouse.native({ ...NEIGHBOURS, ...withTests('[{not_null: {config: {severity: warn}}}]') });
      expect((await library(project).build({ warnError: true })).statuses).toEqual(HELD_BACK);
      const { statuses } = await library(project).built();
      expect(statuses).toMatchObject({ orders: 'success', not_null_orders_id: 'warn', grandchild: 'success' });
      expect(await project.rows('orders')).toEqual(BAD);
    });

    test.each([
      ['does not bind', "select nope from {{ ref('orders') }}"],
      ['fails as it runs', "select * from {{ ref('orders') }} where state::int > 0"],
      ['does not render', "{{ ref('orders') }} {{ exceptions.raise_compiler_error('no') if execute }}"],
    ])('is missing when the test %s, so nothing is published', async (_, sql) => {
      const project = warehouse.native({ ...KINDS.table(GOOD), 'tests/broken.sql': sql });
      const { statuses, errors } = await library(project).build();
      expect(statuses).toMatchObject({ orders: 'error', broken: 'error' });
      expect(errors.broken).toContain('tests/broken.sql:1');
      expect(await project.relations()).toEqual({});
    });

    test('is given by the other tests when one cannot be bound', async () => {
      const project = warehouse.native({
        ...KINDS.table(BAD),
        'tests/a_broken.sql': "select nope from {{ ref('orders') }}",
        'tests/z_broken.sql': "select nope from {{ ref('orders') }}",
      });
      // With no savepoints, an error ends the transaction that holds the rows.
      const isEnded = warehouse.name === 'redshift';
      expect((await library(project).build()).statuses).toEqual({
        orders: 'error',
        a_broken: 'error',
        not_null_orders_id: isEnded ? 'skipped' : 'fail',
        z_broken: isEnded ? 'skipped' : 'error',
      });
    });

    test('is given on the stored rows and the new ones together', async () => {
      const project = warehouse.native({
        'models/orders.sql': "{{ config(materialized='incremental') }} select 1 as id",
        'models/orders.yml': columnTests('orders', { id: '[unique]' }),
      });
      await library(project).built();
      expect((await library(project).build()).statuses.unique_orders_id).toBe('fail');
      expect(await project.rows('orders')).toEqual([[1]]);
    });

    test('on a source or an ephemeral model stops what reads it', async () => {
      const project = warehouse.native({
        'models/inlined.sql': "{{ config(materialized='ephemeral') }} select null as id",
        'models/inlined.yml': columnTests('inlined', { id: '[not_null]' }),
        'models/sources.yml':
          'sources: [{name: raw, schema: main, tables: [{name: feed, columns: [{name: id, data_tests: [not_null]}]}]}]',
        'models/a.sql': "select * from {{ ref('inlined') }}",
        'models/b.sql': "select * from {{ source('raw', 'feed') }}",
      });
      await project.query('create table feed as select null::int as id');
      expect((await library(project).build()).statuses).toMatchObject({ a: 'skipped', b: 'skipped' });
    });
  });

  describe('a test that reads several nodes', () => {
    const star = () =>
      warehouse.native({
        'models/customers.sql': `{{ config(materialized='table') }} select {{ var('customer', 1) }} as id from ${numbers(1)} where n = (select count(*) from ${numbers(5)}) / 100000`,
        'models/buys.sql': `{{ config(materialized='table') }} select {{ var('buyer', 1) }} as customer_id`,
        'models/buys.yml': columnTests('buys', {
          customer_id: `[{relationships: {name: known, arguments: {to: "ref('customers')", field: id}}}]`,
        }),
        'models/mailing.sql': "select * from {{ ref('customers') }}",
      });

    test.each([1, 4])(
      'gates the one built last, and sees the new rows of the other, on %i threads',
      async (threads) => {
        const project = star();
        const { build, built } = library(project);
        await built({ threads });
        await built({ threads, vars: { customer: 2, buyer: 2 } });
        const { statuses } = await build({ threads, vars: { customer: 3, buyer: 4 } });
        expect(statuses).toEqual({ customers: 'success', mailing: 'success', buys: 'error', known: 'fail' });
        expect(await project.query('select * from customers, buys')).toEqual([[3, 2]]);
      },
    );

    test('gates the only one that is selected', async () => {
      const project = star();
      await library(project).built();
      const { statuses } = await library(project).build({ select: 'customers', vars: { customer: 2 } });
      expect(statuses).toEqual({ customers: 'error', known: 'fail' });
      expect(await project.rows('customers')).toEqual([[1]]);
    });

    test('is judged against the published rows of a node that failed, and cannot pass without any', async () => {
      const project = star();
      const { build, built } = library(project);
      expect((await build({ vars: { customer: 'nope' } })).statuses).toMatchObject({
        buys: 'skipped',
        known: 'skipped',
      });
      await built();
      expect((await build({ vars: { customer: 'nope' } })).statuses).toMatchObject({ buys: 'success', known: 'pass' });
    });

    test('waits for a node that it reads through a view that is not selected', async () => {
      const project = star();
      project.write({
        'models/people.sql': "{{ config(materialized='table') }} select {{ var('customer', 1) }} as id",
        'models/customers.sql': "select * from {{ ref('people') }}",
      });
      const { build, built } = library(project);
      await built();
      const { statuses } = await build({ select: 'buys people', threads: 1, vars: { customer: 2 } });
      expect(statuses.known).toBe('fail');
    });

    test('does not deadlock two nodes that test each other', async () => {
      const refersTo = (name) => ({ id: `[{relationships: {arguments: {to: "ref('${name}')", field: id}}}]` });
      const project = warehouse.native({
        'models/a.sql': 'select 1 as id',
        'models/b.sql': 'select 1 as id',
        'models/a.yml': columnTests('a', refersTo('b')),
        'models/b.yml': columnTests('b', refersTo('a')),
      });
      const { results } = await library(project).built();
      expect(results.map(({ status }) => status).sort()).toEqual(['pass', 'pass', 'success', 'success']);
    });
  });

  describe('hooks and templates', () => {
    test.each([
      ['a commit', "post_hook='commit'"],
      ['a commit among other statements', "post_hook='select 1; /* ; */ COMMIT; begin'"],
      ["a macro's commit", 'post_hook=\'{{ adapter.commit() or "" }}\''],
      ['a rollback', "post_hook='rollback'"],
      ['a pre-hook that empties the table', "pre_hook=['delete from {{ this }}', 'commit']"],
      ['a drop', "post_hook='drop table {{ this }}'"],
    ])('cannot get past the audit with %s', async (_, hook) => {
      const project = warehouse.native(KINDS.table(GOOD));
      await library(project).built();
      project.write(model(`materialized='table', ${hook}`)(BAD));
      expect((await library(project).build()).statuses.orders).toBe('error');
      expect(await project.rows('orders')).toEqual(GOOD);
    });

    test('are audited for the rows that they change', async () => {
      const project = warehouse.native(
        model("materialized='table', post_hook='delete from {{ this }} where id is null'")(BAD),
      );
      await library(project).built();
      project.write(model("materialized='table', post_hook='update {{ this }} set id = null'")(GOOD));
      expect((await library(project).build()).statuses.not_null_orders_id).toBe('fail');
      expect(await project.rows('orders')).toEqual([[1, 'paid']]);
    });

    test('are rolled back with the select that ran them as it rendered', async () => {
      const project = warehouse.native({
        'models/orders.sql': `{{ config(materialized='incremental') }}
        {% if is_incremental() %}{% do run_query('delete from ' ~ this) %}{% endif %} ${rowsFromVar('id')}`,
        'models/orders.yml': columnTests('orders', { id: '[not_null]' }),
      });
      await library(project).built({ vars: { rows: '(1)' } });
      expect((await library(project).build({ vars: { rows: '(null::int)' } })).success).toBe(false);
      expect(await project.rows('orders')).toEqual([[1]]);
    });
  });

  describe('publish', () => {
    const PUBLISHED = { ...HELD_BACK, orders: 'success' };
    const immediate = model("materialized='table', publish='immediate'");
    const audited = model("materialized='table', publish='audited'");

    test.each([
      ["a dbt project's default", warehouse.dbt, KINDS.table, undefined, PUBLISHED],
      ['audited on a node of a dbt project', warehouse.dbt, audited, undefined, HELD_BACK],
      ['immediate on a node', warehouse.native, immediate, undefined, PUBLISHED],
      ['the flag over the default', warehouse.native, KINDS.table, 'immediate', PUBLISHED],
      ["the flag over a node's config", warehouse.dbt, immediate, 'audited', HELD_BACK],
    ])('follows %s', async (_, create, filesFor, publish, expected) => {
      const project = create({ ...NEIGHBOURS, ...filesFor(BAD) });
      expect((await library(project).build({ publish })).statuses).toEqual(expected);
      expect('main.orders' in (await project.relations())).toBe(expected === PUBLISHED);
    });

    test('is read from the command line and from a folder of the project file', async () => {
      const project = warehouse.dbt(KINDS.table(BAD), 'models: {shop: {+publish: audited}}');
      expect((await project.cli('build')).code).toBe(1);
      expect(await project.relations()).toEqual({});
      expect((await project.cli('build --publish immediate')).code).toBe(1);
      expect(await project.rows('orders')).toEqual(BAD);
    });

    test.each([warehouse.native, warehouse.dbt])('is atomic under run, which has no tests (%#)', async (create) => {
      const project = create(KINDS.incremental(BAD));
      expect((await library(project).run()).statuses).toEqual({ orders: 'success' });
      project.write(model("materialized='incremental', unique_key='id', post_hook='select nope'")(GOOD));
      expect((await library(project).run()).statuses).toEqual({ orders: 'error' });
      expect(await project.rows('orders')).toEqual(BAD);
    });
  });
});
