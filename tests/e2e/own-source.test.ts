import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { describeEachWarehouse, duckdb } from './support/warehouses.js';

const SOURCE = { 'models/s.yml': 'sources: [{name: raw, schema: main, tables: [{name: orders}]}]' };
const PAID = "select id from {{ source('raw', 'orders') }} where id = 1";
const RAW = 'create schema if not exists main; create table main.orders as select 1 as id union all select 2';

test.each([
  { 'models/orders.sql': PAID },
  { 'models/paid.sql': `{{ config(alias='ORDERS', materialized='incremental') }} ${PAID}` },
  { 'models/staged.sql': PAID, 'models/orders.sql': "select * from {{ ref('staged') }}" },
])('a native project in which a model would overwrite its source does not load: %j', async (models) => {
  const project = duckdb.native({ ...SOURCE, ...models });
  await expect(library(project).build()).rejects.toThrow(/models\/\w+\.sql:1.*would overwrite.*source raw\.orders/s);
});

describeEachWarehouse((warehouse) => {
  test('in a dbt project that node fails, unless it says that it means to', async () => {
    const project = warehouse.dbt({
      ...SOURCE,
      'models/staged.sql': `{{ config(materialized='table') }} ${PAID}`,
      'models/orders.sql':
        "{{ config(materialized='table', overwrites_source=var('meant', false)) }} select * from {{ ref('staged') }}",
    });
    await project.query(RAW);
    expect((await library(project).build()).statuses).toEqual({ staged: 'success', orders: 'error' });
    expect(await shown(project, 'select id from orders')).toBe('1 2');
    await library(project).built({ vars: { meant: true } });
    expect(await shown(project, 'select id from orders')).toBe('1');
  });
});

test("a dbt project may name a seed as a source, and read an incremental model's table through one", async () => {
  const project = duckdb.dbt({
    'models/s.yml': 'sources: [{name: raw, schema: main, tables: [{name: orders}, {name: codes}]}]',
    'seeds/codes.csv': 'id\n1\n',
    'models/next.sql': "{{ config(materialized='table') }} select max(id) + 1 as id from {{ source('raw', 'orders') }}",
    'models/orders.sql': incremental("unique_key='id'", "select * from {{ ref('next') }}"),
  });
  await project.query(RAW);
  const { warnings } = await library(project).built();
  expect(await shown(project, 'select id from orders')).toBe('1 2 3');
  expect(warnings).toEqual([expect.stringContaining('overwrites_source')]);
});
