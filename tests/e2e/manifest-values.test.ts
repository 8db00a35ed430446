import { expect, test } from 'vitest';
import { dbtProject } from './support/project.js';

// Expected values are from dbt 1.11's manifests of the same projects.

test("a microbatch model's begin is a timestamp", async () => {
  const microbatch = (begin: string) =>
    `{{ config(materialized='incremental', incremental_strategy='microbatch', event_time='t', batch_size='day', begin='${begin}') }} select 1`;
  const project = dbtProject({
    'models/a.sql': microbatch('2024-03-05'),
    'models/b.sql': microbatch('2024-03-05 10:30Z'),
    'models/c.sql': "{{ config(begin='2024-03-05') }} select 1",
  });
  await project.ok('parse');
  const { nodes } = project.artifact('manifest');
  expect(['a', 'b', 'c'].map((name) => nodes[`model.shop.${name}`].config.begin)).toEqual([
    '2024-03-05T00:00:00',
    '2024-03-05T10:30:00+00:00',
    '2024-03-05',
  ]);
  expect(nodes['model.shop.a'].unrendered_config.begin).toBe('2024-03-05');
});

test('a rendered YAML value loses its last line end, and a description keeps it', async () => {
  const project = dbtProject({
    'models/a.sql': 'select 1 as id',
    'models/s.yml': String.raw`models: [{name: a, description: "d\n", config: {meta: {one: "x\n", two: "x\r\n\n"}}}]`,
  });
  await project.ok('parse');
  expect(project.artifact('manifest').nodes['model.shop.a']).toMatchObject({
    description: 'd\n',
    config: { meta: { one: 'x', two: 'x\n' } },
  });
});

test("under a nested model path, only a test's fqn keeps the path's inner folders", async () => {
  const project = dbtProject(
    {
      'etl/models/crm/a.sql': 'select 1 as id',
      'etl/models/crm/s.yml': `
sources: [{name: s, tables: [{name: t, columns: [{name: id, data_tests: [{unique: {name: once}}]}]}]}]
exposures: [{name: e, type: ml, owner: {name: x}}]
unit_tests: [{name: u, model: a, given: [], expect: {rows: []}}]
snapshots: [{name: h, relation: "ref('a')", config: {strategy: check, check_cols: all, unique_key: id}}]`,
    },
    'model-paths: [etl/models]\nsources: {shop: {crm: {+loaded_at_field: seen}}}\n',
  );
  await project.ok('parse');
  const { nodes, sources, exposures, unit_tests } = project.artifact('manifest');
  const all = Object.values<{ fqn: string[] }>({ ...nodes, ...sources, ...exposures, ...unit_tests });
  expect(all.map(({ fqn }) => fqn.join('.')).sort()).toEqual([
    'shop.crm.a',
    'shop.crm.e',
    'shop.crm.h',
    'shop.crm.s.t',
    'shop.models.crm.a.u',
    'shop.models.crm.once',
  ]);
  expect(sources['source.shop.s.t'].loaded_at_field).toBe('seen');
});

test('only null switches an inherited freshness threshold off', async () => {
  const after = (count: number) => ({ count, period: 'hour' });
  const project = dbtProject(
    {
      'models/s.yml': `
sources:
  - name: s
    freshness: {warn_after: {count: 1, period: hour}, error_after: {count: 24, period: hour}, filter: id > 0}
    tables:
      - {name: empty, freshness: {error_after: {}, filter: null}}
      - {name: half, freshness: {error_after: {count: 3}}}
      - {name: none, freshness: {error_after: null}}
  - {name: r, tables: [{name: t, freshness: {}}]}`,
    },
    'sources: {+loaded_at_field: seen, +freshness: {error_after: {count: 5, period: hour}}}\n',
  );
  await project.ok('parse');
  const { sources } = project.artifact('manifest');
  expect(['s.empty', 's.half', 's.none', 'r.t'].map((name) => sources[`source.shop.${name}`].freshness)).toMatchObject([
    { error_after: after(24), filter: 'id > 0' },
    { error_after: after(24) },
    { error_after: null },
    { error_after: after(5) },
  ]);
});
