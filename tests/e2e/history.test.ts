import { expect, test } from 'vitest';
import { runs } from '../../src/index.js';
import { library } from './support/library.js';
import { nativeProject } from './support/project.js';
import { describeEachWarehouse, postgres } from './support/warehouses.js';

const SHOP = {
  'seeds/people.csv': 'id,name\n1,Ann\n2,\n3,Cy\n4,Di\n',
  'models/inlined.sql': "{{ config(materialized='ephemeral') }} select * from {{ ref('people') }}",
  'models/named.sql': "{{ config(materialized='table') }} select * from {{ ref('inlined') }}",
  'models/daily.sql': `{{ config(materialized='incremental') }}
    select id, cast('{{ data_date }}' as date) as day from {{ ref('named') }}`,
  'models/tests.yml': `
models:
  - name: named
    data_tests: [{row_count: {name: enough, min: 1}}]
    columns:
      - name: name
        data_tests:
          - completeness: {name: filled, at_least: 0.5}
          - not_null: {name: tolerated, config: {warn_if: '> 5', error_if: '> 9'}}
          - not_null: {name: warned, config: {severity: warn}}`,
};

const historyOf = async (project, options = {}) =>
  (await runs({ projectDir: project.directory, env: {}, ...options })).runs;

describeEachWarehouse((warehouse) => {
  test('a run is recorded with its dates, rows, figures and critical path, and no secret', async () => {
    const project = warehouse.native(SHOP);
    const { built, build } = library(project);
    expect(await historyOf(project)).toEqual([]);
    await built({ start: '2025-03-01', end: '2025-03-02' });
    project.write({ 'models/bad.sql': `{{ exceptions.raise_compiler_error("it's " ~ var('word') ~ '\\x00\\\\') }}` });
    project.write({ 'models/bad.sql': `{% if execute %}${project.read('models/bad.sql')}{% endif %} select 1` });
    await build({ select: 'bad', vars: { word: 'hunter2' }, env: { DBT_ENV_SECRET_WORD: 'hunter2' } });

    const [failed, first] = await historyOf(project, { vars: { word: '' } });
    expect(failed).toMatchObject({ status: 'error', selection: '--select bad', total: 1, failed: 1 });
    expect(failed.nodes[0].message).toContain("it's *****\\x00\\");
    expect(first).toMatchObject({ command: 'build', status: 'success', total: 14, warned: 2, rowsWritten: 24 });
    expect([first.dataDate, first.lastDataDate]).toEqual(['2025-03-01', '2025-03-02']);
    expect(Math.abs(Date.parse(first.startedAt) - Date.now())).toBeLessThan(600_000);
    expect(first.peakMemoryBytes > 2 ** 24).toBe(warehouse.name === 'duckdb');
    const counted = (count) => (warehouse.name === 'postgres' ? null : count);
    expect(first.nodes.map((node) => [node.name, node.dataDate.at(-1), node.rowsWritten, node.rowCount])).toEqual([
      ['people', '1', 4, 4],
      ['named', '1', 4, 4],
      ['daily', '1', 4, counted(4)],
      ['people', '2', 4, 4],
      ['named', '2', 4, 4],
      ['daily', '2', 4, counted(8)],
    ]);
    expect(first.criticalPath).toEqual(first.nodes);
    expect(first.slowest[0].seconds).toBe(Math.max(...first.nodes.map(({ seconds }) => seconds)));
    expect(
      await project.query(`select name, status, failures, figure, message, tested_node from main_starloom.test_runs
        where data_date = '2025-03-02' order by name`),
    ).toEqual(
      [
        ['enough', 'pass', 0, 4, '4 rows, needs at least 1'],
        ['filled', 'pass', 0, 0.75, '75% complete, needs 50%'],
        ['tolerated', 'pass', 0, 1, null],
        ['warned', 'warn', 1, 1, 'Got 1 result, configured to warn if != 0'],
      ].map((row) => [...row, 'model.shop.named']),
    );
    const selected = await historyOf(project, { select: 'daily', vars: { word: '' } });
    expect(selected.map(({ id, nodes, tests }) => [id, nodes.length, tests.length])).toEqual([[first.id, 2, 0]]);
  });

  test('a dbt project records only when it asks to, and runs at the same time are all recorded', async () => {
    const names = ['a', 'b', 'c'];
    const project = warehouse.dbt(Object.fromEntries(names.map((name) => [`models/${name}.sql`, 'select 1 as n'])));
    const { built } = library(project);
    await built();
    expect(await project.query("select 1 from information_schema.schemata where schema_name like '%loom'")).toEqual([]);
    project.write({ 'dbt_project.yml': `${project.read('dbt_project.yml')}\nhistory: true` });
    const results = await Promise.all(names.map((select) => built({ select })));
    expect(results.flatMap(({ warnings }) => warnings)).toEqual([]);
    expect((await historyOf(project)).map(({ nodes }) => nodes[0].name).sort()).toEqual(names);
  });
});

test('a run that cannot be recorded still succeeds, even under --warn-error', async () => {
  const project = postgres.native({ 'models/a.sql': 'select 1 as n' });
  const login = project.newUser('builder');
  await project.query(`grant usage, create on schema main to ${login.user}`);
  const { warnings } = await library(project.retarget(login)).built({ warnError: true });
  expect(warnings).toEqual([expect.stringMatching(/not recorded in main_starloom: permission denied/)]);
});

test('runs prints the runs, the slowest nodes and the critical path', async () => {
  const project = nativeProject({ ...SHOP, 'models/apart.sql': 'select 1 as n' });
  await library(project).built({ dataDate: '2025-03-01', exclude: 'apart' });
  const [text, one, json] = [
    await project.ok('runs'),
    await project.ok('runs --select named'),
    await project.ok('runs --output json --limit 1'),
  ];
  expect(text.stdout).toMatch(/\| build --exclude apart \| 2025-03-01 \| success \|/);
  expect(text.stdout).toMatch(/slowest nodes.*critical path.*people \(.*\) → named \(.*\) → daily/s);
  expect(one.stdout).toMatch(/\| filled +\| 2025-03-01 \| pass +\| +0\.75 \| 75% complete/);
  expect(JSON.parse(json.stdout)).toEqual({ runs: await historyOf(project) });
});
