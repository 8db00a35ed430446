import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { describeEachWarehouse } from './support/warehouses.js';

// The statuses are those that dbt gives for the same files.

const MODELS = {
  'seeds/orders.csv': 'id,customer,amount,day\n1,a,10.5,2024-01-01\n2,b,20.5,2024-01-02\n',
  'macros/rate.sql': '{% macro rate() %}2{% endmacro %}',
  'models/totals.sql': `
    select customer, sum(amount) * {{ rate() }} as total, '{{ var("unit", "eur") }}{{ env_var("SUFFIX", "") }}' as unit
    from {{ ref('orders') }} group by 1`,
  'models/after.sql': "select * from {{ ref('totals') }}",
};

const unitTests = (...tests: string[]) => ({ 'models/unit.yml': `unit_tests:\n${tests.join('\n')}\n` });

describeEachWarehouse((warehouse) => {
  test('rows come as dicts, CSV, SQL or fixture files, and overrides reach the SQL', async () => {
    const project = warehouse.dbt({
      ...MODELS,
      'tests/fixtures/two.csv': "customer,amount\no'neil,1\no'neil,2\n",
      ...unitTests(
        `- {name: dicts, model: totals, given: [{input: "ref('orders')", rows: [{customer: x, amount: 1}, {customer: x, AMOUNT: 2}, {amount: 4}]}],
          expect: {rows: [{customer: null, total: 8}, {customer: x, total: 6}]}}`,
        `- {name: file, model: totals, given: [{input: "ref('orders')", format: csv, fixture: two}],
          expect: {format: csv, rows: "customer,total\\no'neil,6"}}`,
        `- {name: sql, model: totals, given: [{input: "ref('orders')", format: sql, rows: "select 'z' as customer, 5 as amount"}],
          expect: {format: sql, rows: "select 'z' as customer, 10 as total, 'eur' as unit"}}`,
        `- {name: none, model: totals, given: [{input: "ref('orders')", rows: []}], expect: {rows: []}}`,
        `- {name: own_rows, model: totals, given: [{input: "ref('orders')"}], expect: {rows: [{total: 21}, {total: 41}]}}`,
        `- {name: overridden, model: totals, overrides: {macros: {rate: 10}, vars: {unit: usd}, env_vars: {SUFFIX: "!"}},
          given: [{input: "ref('orders')", rows: [{amount: 1}]}], expect: {rows: [{total: 10, unit: "usd!"}]}}`,
      ),
    });
    await project.ok('build');
    const passes = ['dicts', 'file', 'sql', 'none', 'own_rows', 'overridden'].map((name) => [`totals.${name}`, 'pass']);
    expect(project.statuses()).toEqual({
      orders: 'success',
      totals: 'success',
      after: 'success',
      ...Object.fromEntries(passes),
    });
  });

  test('a repeated row must be expected as often as it is given', async () => {
    const rows = (...ids) => `[${ids.map((id) => `{id: ${id}}`)}]`;
    const expecting = (name, given, expected) =>
      `- {name: ${name}, model: copy, given: [{input: "ref('orders')", rows: ${given}}], expect: {rows: ${expected}}}`;
    const project = warehouse.dbt({
      'seeds/orders.csv': 'id\n1\n',
      'models/copy.sql': "select id from {{ ref('orders') }}",
      ...unitTests(
        expecting('as_often', rows(1, 2, 1, 1), rows(1, 1, 1, 2)),
        expecting('two_unexpected', rows(1, 2, 2), rows(1)),
        expecting('two_missing', rows(1), rows(1, 1, 1)),
        expecting('swapped', rows(1, 1, 2), rows(1, 2, 2)),
      ),
    });
    await library(project).seed();
    const { results } = await library(project).test();
    expect(
      results.map(({ status, message }) => /\d missing, \d unexpected/.exec(message)?.[0] ?? status).sort(),
    ).toEqual(['0 missing, 2 unexpected', '1 missing, 1 unexpected', '2 missing, 0 unexpected', 'pass']);
  });

  test('a failing unit test shows the difference and keeps the model from being built', async () => {
    const project = warehouse.dbt({
      ...MODELS,
      ...unitTests(
        `- {name: twice, model: totals, given: [{input: "ref('orders')", rows: [{customer: x, amount: 1}]}],
          expect: {rows: [{customer: x, total: 2}, {customer: x, total: 2}]}}`,
        `- {name: column, model: totals, given: [{input: "ref('orders')", rows: [{amuont: 1}]}], expect: {rows: []}}`,
        '- {name: no_input, model: totals, given: [], expect: {rows: []}}',
      ),
    });
    // dbt also stops at a model's first failure, though in no fixed order.
    for (const threads of [1, 4]) {
      expect((await project.cli(`build --threads ${threads}`)).code).toBe(1);
      expect(project.statuses()).toMatchObject({
        ...{ 'totals.column': 'error', 'totals.no_input': 'skipped', 'totals.twice': 'skipped' },
        ...{ totals: 'skipped', after: 'skipped' },
      });
    }
    expect(await project.relations()).toEqual({ 'main.orders': 'table' });

    const { output } = await project.cli('test');
    expect(project.statuses()).toEqual({
      'totals.column': 'error',
      'totals.no_input': 'error',
      'totals.twice': 'fail',
    });
    expect(output).toContain('1 missing, 0 unexpected');
    expect(output).toMatch(/\| missing +\| x +\| +2 \|/);
    expect(output).toContain("'orders' has no column 'amuont'");
    expect(output).toContain("did you mean 'amount'?");
    expect(output).toContain("the unit test gives no rows for ref('orders')");
  });

  // Redshift has neither type.
  test.skipIf(warehouse.name === 'redshift')(
    'decimals are equal whatever their zeros, and rows may hold lists and JSON',
    async () => {
      const project = warehouse.dbt({
        'models/raw.sql': "select 1.5::numeric as price, array[1] as sizes, '{}'::json as extra",
        'models/doubled.sql': "select price * 2.0 as price, sizes[2] as size, extra ->> 'k' as k from {{ ref('raw') }}",
        ...unitTests(
          `- {name: equal, model: doubled, given: [{input: "ref('raw')", rows: [{price: 5, sizes: [3, 4], extra: {k: "it's"}}]}],
          expect: {rows: [{price: 10, size: 4, k: "it's"}]}}`,
          `- {name: other, model: doubled, given: [{input: "ref('raw')", rows: [{price: 5}]}], expect: {rows: [{price: 1}]}}`,
        ),
      });
      await project.cli('build');
      expect(project.statuses()).toMatchObject({ 'doubled.equal': 'pass', 'doubled.other': 'fail' });
    },
  );

  test('an incremental model is tested in both of its modes', async () => {
    const project = warehouse.dbt({
      'seeds/orders.csv': MODELS['seeds/orders.csv'],
      'models/log.sql': `{{ config(materialized='incremental') }}
      select id from {{ ref('orders') }} {% if is_incremental() %}where id > (select max(id) from {{ this }}){% endif %}`,
      ...unitTests(
        `- {name: full, model: log, overrides: {macros: {is_incremental: false}},
          given: [{input: "ref('orders')", rows: [{id: 1}, {id: 7}]}], expect: {rows: [{id: 1}, {id: 7}]}}`,
        `- {name: delta, model: log, overrides: {macros: {is_incremental: true}},
          given: [{input: "ref('orders')", rows: [{id: 1}, {id: 7}]}, {input: this, rows: [{id: 5}]}], expect: {rows: [{id: 7}]}}`,
      ),
    });
    await project.ok('build --exclude-resource-type unit_test');
    await project.ok('test');
    expect(project.statuses()).toEqual({ 'log.full': 'pass', 'log.delta': 'pass' });
    expect(await project.rows('log')).toEqual([[1], [2]]);
  });
});
