import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { retry, runOperation, sourceFreshness } from '../../src/index.js';
import { ENDLESS, library } from './support/library.js';
import { dbtProject, nativeProject, REPOSITORY } from './support/project.js';
import { postgres } from './support/warehouses.js';

const APPENDS = {
  'models/log.sql': `{{ config(materialized='incremental', incremental_strategy='append') }}
    select {{ var('night') }} as night {{ var('tail', '') }}`,
};
const retried = (project) => retry({ projectDir: project.directory, env: {} });

describe('an output that cannot be written', () => {
  test('is found before anything is loaded', async () => {
    const project = nativeProject({
      ...APPENDS,
      file: 'stands where a folder should be',
      'macros/m.sql': "{% macro m() %}{% do run_query('create table made (id int)') %}{% endmacro %}",
    });
    const base = { projectDir: project.directory, env: {}, vars: { night: 1 } };
    const { build } = library(project);
    const refused = [
      () => build({ ...base, targetPath: 'file' }),
      () => build({ ...base, targetPath: 'file', writeJson: false }),
      () => build({ ...base, junit: project.path('file/junit.xml') }),
      () => runOperation({ ...base, macro: 'm', targetPath: 'file' }),
      () => sourceFreshness({ ...base, targetPath: 'file' }),
      () => sourceFreshness({ ...base, output: project.path('file/sources.json') }),
    ];
    for (const command of refused) await expect(command()).rejects.toThrow(/cannot write .*file/);
    expect(await project.cli(['build', '--vars', 'night: 1', '--log-path', 'file'])).toMatchObject({ code: 2 });
    expect(project.has('warehouse.duckdb')).toBe(false);
  });

  test('is one warning once rows are loaded, even under --warn-error, and the other artifacts are written', async () => {
    const project = nativeProject({ ...APPENDS, 'models/b.sql': 'select 1', 'target/compiled': 'a file' });
    const { warnings } = await library(project).built({ vars: { night: 1 }, warnError: true });
    expect(warnings).toEqual([expect.stringMatching(/cannot write .*compiled/)]);
    expect(project.statuses()).toEqual({ log: 'success', b: 'success' });
  });
});

describe('retry refuses the results of an earlier run', () => {
  async function afterFailedNight() {
    const project = nativeProject(APPENDS);
    expect((await library(project).build({ vars: { night: 1, tail: 'from nope' } })).success).toBe(false);
    return project;
  }

  test('after --no-write-json, until a run has written its own', async () => {
    const project = await afterFailedNight();
    await library(project).built({ vars: { night: 2 }, writeJson: false });
    await expect(retried(project)).rejects.toThrow('the last run left no results in target');
    await library(project).built({ vars: { night: 3 } });
    expect((await retried(project)).results).toEqual([]);
    expect(await project.rows('log')).toEqual([[2], [3]]);
  });

  test('when the results could not be written', async () => {
    const project = await afterFailedNight();
    const blocked = project.path(`target/run_results.json.${process.pid}.partial`);
    const onEvent = ({ type }) => type === 'nodeFinished' && mkdirSync(blocked);
    await library(project).built({ vars: { night: 2 }, onEvent });
    await expect(retried(project)).rejects.toThrow('the last run left no results');
  });

  test('after a kill', async () => {
    const project = await afterFailedNight();
    project.write({
      'models/slow.sql': `{{ config(materialized='table') }}{{ print('stalling') if execute }} ${ENDLESS}`,
    });
    const { child, printed, ended } = project.start(['build', '--vars', 'night: 2']);
    onTestFinished(() => child.kill('SIGKILL'));
    await expect.poll(() => printed.output, { timeout: 60_000 }).toContain('stalling');
    child.kill('SIGKILL');
    await ended;
    await expect(retried(project)).rejects.toThrow('the last run left no results');
  });

  test('but a retry that could not connect may be tried again', async () => {
    const project = await afterFailedNight();
    project.write({ 'warehouse.duckdb': 'damaged' });
    await expect(retried(project)).rejects.toThrow(/warehouse.duckdb/);
    project.remove('warehouse.duckdb');
    expect((await retried(project)).results.map(({ name }) => name)).toEqual(['log']);
  });
});

test.skipIf(!existsSync('/dev/full'))('a full disk for the output stops no build, and fails a listing', async () => {
  const project = nativeProject({ 'models/a.sql': 'select 1 as id' });
  const intoFullDisk = (command: string) =>
    spawnSync(process.execPath, [join(REPOSITORY, 'dist/cli.js'), command], {
      cwd: project.directory,
      env: {},
      encoding: 'utf8',
      stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
    });
  const stderr = 'warning: cannot write to standard output (ENOSPC)\n';
  expect(intoFullDisk('build')).toMatchObject({ status: 0, stderr });
  expect(await project.rows('a')).toEqual([[1]]);
  expect(intoFullDisk('ls')).toMatchObject({ status: 2, stderr });
});

test('target/run has what was sent for each node, also for one that failed, and no secret', async () => {
  const hook = "{{ config(post_hook=\"create secret (type s3, key_id 'AKIA1', secret 'hunter2')\") }}";
  const project = dbtProject({
    'models/a.sql': 'select 1 as id -- the end',
    'models/bad.sql': 'select nope',
    'models/after.sql': "select * from {{ ref('bad') }}",
    'models/hooked.sql': `${hook} select 1`,
    'models/a.yml': 'models: [{name: a, columns: [{name: id, data_tests: [not_null]}]}]',
    'seeds/s.csv': 'id\n1\n',
  });
  await library(project).build();
  const folder = 'target/run/shop/models';
  expect(readdirSync(project.path(folder)).sort()).toEqual(['a.sql', 'a.yml', 'bad.sql', 'hooked.sql']);
  expect(project.read(`${folder}/bad.sql`)).toMatch(/^create .*view .*select nope/s);
  expect(project.read(`${folder}/a.yml/not_null_a_id.sql`)).toContain('id is null');
  expect(project.read('target/run/shop/seeds/s.csv')).toMatch(/create .*table/);
  expect(project.read(`${folder}/hooked.sql`)).toContain("key_id '*****', secret '*****'");
  const { nodes } = project.artifact('manifest');
  expect([nodes['model.shop.a'].build_path, nodes['model.shop.after'].build_path]).toEqual([`${folder}/a.sql`, null]);

  await project.query('drop view a');
  await project.query(project.read(`${folder}/a.sql`));
  expect(await project.rows('a')).toEqual([[1]]);
});

test('nodes run in numbered threads, which templates and run_results.json agree on', async () => {
  const names = ['a', 'b', 'c', 'd'];
  const project = dbtProject(
    Object.fromEntries(names.map((name) => [`models/${name}.sql`, "select '{{ thread_id }}'"])),
  );
  await library(project).built({ threads: 2 });
  const { results } = project.artifact('run_results');
  expect(new Set(results.map((each) => each.thread_id))).toEqual(new Set(['Thread-1 (worker)', 'Thread-2 (worker)']));
  for (const { compiled_code, thread_id } of results) expect(compiled_code).toBe(`select '${thread_id}'`);
});

test("on PostgreSQL each node's adapter_response is dbt's", async () => {
  const project = postgres.dbt({
    'seeds/s.csv': 'id\n1\n2\n',
    'models/v.sql': "select * from {{ ref('s') }}",
    'models/t.sql': "{{ config(materialized='table') }} select * from {{ ref('s') }}",
    'models/i.sql': "{{ config(materialized='incremental') }} select * from {{ ref('s') }}",
    'tests/none.sql': 'select 1 where false',
  });
  const messages = async () => {
    await library(project).built();
    const { results } = project.artifact('run_results');
    return Object.fromEntries(results.map((each) => [each.unique_id.split('.')[2], each.adapter_response._message]));
  };
  expect(await messages()).toEqual({ s: 'INSERT 2', v: 'CREATE VIEW', t: 'SELECT 2', i: 'SELECT 2', none: 'SELECT 1' });
  expect((await messages()).i).toBe('INSERT 0 2');
});
