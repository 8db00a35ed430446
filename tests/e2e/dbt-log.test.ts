import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dbtProject } from './support/project.js';

const MODEL = { 'models/a.sql': 'select 4711 as id' };
const eventsIn = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

// The names, their order and the fields are those of dbt 1.11 for the same project.
test('a JSON log file has dbt’s events for each kind of node, while the console keeps its text', async () => {
  const project = dbtProject(
    {
      'seeds/s.csv': 'id\n1\n',
      'models/a.sql':
        "{{ config(meta={'owner': 'me'}) }}{{ log('hello', true) if execute }} select * from {{ ref('s') }}",
      'models/bad.sql': 'select nope',
      'models/after.sql': "select * from {{ ref('bad') }}",
      'snapshots/h.sql':
        "{% snapshot h %}{{ config(unique_key='id', strategy='check', check_cols='all') }} select 1 as id {% endsnapshot %}",
      'models/all.yml': `
models: [{name: a, columns: [{name: id, data_tests: [unique]}]}]
exposures: [{name: board, type: dashboard, owner: {name: Sales}, depends_on: ["ref('a')"]}]
unit_tests: [{name: u, model: a, given: [{input: "ref('s')", rows: [{id: 1}]}], expect: {rows: [{id: 1}]}}]`,
    },
    'on-run-end: select 1',
  );
  const { stdout } = await project.cli('build --log-format-file json --log-path kept --threads 2 --publish audited');
  expect(stdout).not.toContain('"info"');
  const events = eventsIn(project.read('kept/dbt.log'));
  const names = events.map(({ info }) => info.name);
  const of = (node: string) => events.filter(({ data }) => data.node_info?.node_name === node);
  const story = (node: string) =>
    of(node)
      .map(({ info }) => info.name)
      .filter((name) => /^(Log|Node|Skip)/.test(name))
      .join(' ');
  const around = (name: string) => `NodeStart LogStartLine ${name} NodeFinished`;
  expect(['s', 'a', 'bad', 'h', 'unique_a_id', 'u', 'board'].map(story)).toEqual(
    ['Seed', 'Model', 'Model', 'Snapshot', 'Test', 'Test', 'NodeNoOp'].map((kind) => around(`Log${kind}Result`)),
  );
  expect(story('after')).toBe('NodeStart SkippingDetails NodeFinished');
  expect(story('shop-on-run-end-0')).toBe('LogHookStartLine LogHookEndLine');
  expect([names[0], names.at(-1)]).toEqual(['MainReportVersion', 'CommandCompleted']);
  expect(names.indexOf('ArtifactWritten')).toBeLessThan(names.indexOf('NodeStart'));
  expect(events.at(-1).data).toMatchObject({ command: 'dbt build', success: false });

  const find = (node: string, name: string) => of(node).find(({ info }) => info.name === name);
  expect(find('a', 'JinjaLogInfo')).toMatchObject({
    info: { msg: 'hello', thread: expect.stringMatching(/^Thread-[12] \(worker\)$/) },
    data: { node_info: { meta: { owner: 'me' }, materialized: 'view', node_status: 'executing' } },
  });
  expect(find('unique_a_id', 'LogTestResult').data).toMatchObject({ attached_node: 'model.shop.a', num_failures: 0 });
  expect(find('bad', 'CatchableExceptionOnRun').data.exc).toContain('nope');
  expect(find('bad', 'NodeFinished').data.run_result).toMatchObject({
    status: 'error',
    message: expect.stringContaining('nope'),
  });
  const { invocation_id } = project.artifact('run_results').metadata;
  expect(new Set(events.map(({ info }) => info.invocation_id))).toEqual(new Set([invocation_id]));
});

test('--debug prints each statement, and no file is written unless it is asked for', async () => {
  const project = dbtProject(MODEL);
  const { stdout } = await project.ok('--debug run');
  expect(stdout).toMatch(/^On model.shop.a: .*create .*select 4711 as id/ms);
  expect(project.has('logs')).toBe(false);
});

test('the log file has its own level, is added to, and holds no secret', async () => {
  const project = dbtProject(
    { 'models/a.sql': "select 'hunter2' as word {{ log('a hunter2', true) if execute }}" },
    'log-path: journal',
  );
  const env = { DBT_ENV_SECRET_WORD: 'hunter2' };
  await project.ok('run --quiet', { ...env, DBT_LOG_LEVEL_FILE: 'INFO' });
  const first = project.read('journal/dbt.log');
  expect(first).toMatch(/^[\d:.]{15} \[info \] \[Thread-1 \(worker\)\]: a \*{5}$/m);
  expect(first).not.toContain('[debug]');

  await project.ok(['show', '--select', 'a', '--log-format-file', 'text', '--vars', 'x: hunter2'], env);
  const both = project.read('journal/dbt.log');
  expect(both.startsWith(first)).toBe(true);
  expect(both).toMatch(/^[\d:]{8} {2}On model.shop.a: .*select '\*{5}' as word/ms);
  expect(both).not.toContain('hunter2');
});

test("a full log file is rotated, and the project's flags can ask for it", async () => {
  const project = dbtProject(MODEL, 'flags: {log_format_file: json}');
  await project.ok('run --log-file-max-bytes 2000');
  const files = readdirSync(project.path('logs')).sort();
  expect(files).toEqual(['dbt.log', 'dbt.log.1', 'dbt.log.2', 'dbt.log.3', 'dbt.log.4', 'dbt.log.5']);
  for (const file of files) {
    const lines = eventsIn(project.read(`logs/${file}`));
    expect(lines.length === 1 || statSync(project.path(`logs/${file}`)).size <= 2000).toBe(true);
  }
  expect(eventsIn(project.read('logs/dbt.log')).at(-1).info.name).toBe('CommandCompleted');
});

test('an ephemeral model that fails adds to the count, and its error is in the results of its children', async () => {
  const project = dbtProject({
    'models/e.sql': "{{ config(materialized='ephemeral') }}{{ adapter.nothing() if execute }} select 1 as id",
    'models/a.sql': "select * from {{ ref('e') }}",
  });
  expect((await project.cli('run')).stdout.match(/^\d+\/\d+/gm)).toEqual(['1/2', '2/2']);
  expect(project.artifact('run_results').results).toMatchObject([
    { unique_id: 'model.shop.a', status: 'skipped', message: expect.stringMatching(/models\/e.sql:1.*nothing/s) },
  ]);
});
