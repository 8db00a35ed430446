import { expect, test } from 'vitest';
import { dbtProject } from './support/project.js';

const FILES = {
  'seeds/raw.csv': `id,Day
1,2024-01-01
`,
  'models/orders.sql': `{{ config(materialized='table', alias='Orders', post_hook=[
      "comment on table {{ this }} is 'All orders'", "comment on column {{ this }}.amount is 'In cents'"]) }}
      select id, 1.5::decimal(9, 2) as amount from {{ ref('raw') }}`,
  'models/recent.sql': "{{ config(schema='marts') }} select id from {{ ref('orders') }}",
  'models/inlined.sql': "{{ config(materialized='ephemeral') }} select 1 as id",
  'models/sources.yml': 'sources: [{name: main, tables: [{name: RAW}, {name: absent}]}]',
};

/** As dbt 1.11 wrote it. */
const ORDERS = {
  metadata: {
    type: 'BASE TABLE',
    schema: 'main',
    name: 'Orders',
    database: 'warehouse',
    comment: 'All orders',
    owner: null,
  },
  columns: {
    id: { type: 'INTEGER', index: 1, name: 'id', comment: null },
    amount: { type: 'DECIMAL(9,2)', index: 2, name: 'amount', comment: 'In cents' },
  },
  stats: {
    has_stats: {
      id: 'has_stats',
      label: 'Has Stats?',
      value: false,
      include: false,
      description: 'Indicates whether there are statistics for this table',
    },
  },
  unique_id: 'model.shop.orders',
};

test('docs generate lists what the warehouse holds of the selection', async () => {
  const project = dbtProject(FILES);
  const listed = () => {
    const { nodes, sources } = project.artifact('catalog');
    return Object.keys({ ...nodes, ...sources }).sort();
  };
  const compiled = () => project.artifact('manifest').nodes['model.shop.recent'].compiled_code;
  await project.ok('build');

  await project.ok('docs generate');
  const catalog = project.artifact('catalog');
  expect(listed()).toEqual(['model.shop.orders', 'model.shop.recent', 'seed.shop.raw', 'source.shop.main.RAW']);
  expect(catalog.nodes['model.shop.orders']).toEqual(ORDERS);
  expect(catalog.nodes['model.shop.recent'].metadata).toEqual({
    type: 'VIEW',
    schema: 'main_marts',
    name: 'recent',
    database: 'warehouse',
    comment: null,
    owner: null,
  });
  expect(catalog.errors).toBeNull();
  expect(compiled()).toContain('"warehouse"."main"."Orders"');

  await project.ok('docs generate --no-compile --select raw+ --exclude orders');
  expect(listed()).toEqual(['model.shop.recent', 'seed.shop.raw']);
  // As in dbt, the compiled manifest of the command before is left alone.
  expect(compiled()).toContain('select id from');
});

test('an empty catalog needs no warehouse, and a model that does not compile leaves the last catalog', async () => {
  const project = dbtProject(FILES);
  await project.ok('docs generate --empty-catalog');
  expect(project.artifact('catalog')).toMatchObject({ errors: null });
  expect(project.artifact('catalog').nodes).toEqual({});
  expect(project.has('warehouse.duckdb')).toBe(false);

  const before = project.read('target/catalog.json');
  project.write({ 'models/broken.sql': "select {{ var('unset') }}" });
  const { code, output } = await project.cli('docs generate');
  expect([code, output]).toEqual([2, expect.stringContaining('models/broken.sql:1')]);
  expect(project.read('target/catalog.json')).toBe(before);
});
