import { describe, expect, test } from 'vitest';
import { clean, clone, compile, debug, show, VERSION } from '../../src/index.js';
import { library } from './support/library.js';
import { dbtProject, TestProject } from './support/project.js';

const MODEL = { 'models/a.sql': 'select 1 as id' };
const at = (project: TestProject) => ({ projectDir: project.directory, env: {} });

/** Those that `dbt --help` lists in 1.11, with a value where one is needed. */
const GLOBAL_FLAGS = `--cache-selected-only --no-debug --no-defer --defer-state . --no-fail-fast --no-favor-state
  --indirect-selection CAUTIOUS --log-cache-events --log-format TEXT --log-format-file debug --log-level info
  --log-level-file none --log-path logs --no-partial-parse --no-populate-cache --print --printer-width 100
  --profile shop --no-quiet -r timing.cpuprofile --no-send-anonymous-usage-stats --show-all-deprecations
  --static-parser -t dev --no-use-colors --no-use-colors-file --use-experimental-parser --no-version-check
  --warn-error-options {} --write-json --no-upload-to-artifacts-ingest-api`.split(/\s+/);

test("dbt's global flags are taken before the command and after it", async () => {
  const project = dbtProject(MODEL);
  await Promise.all([project.ok([...GLOBAL_FLAGS, 'parse']), dbtProject(MODEL).ok(['clean', ...GLOBAL_FLAGS])]);
  expect(JSON.parse(project.read('timing.cpuprofile')).nodes.length).toBeGreaterThan(0);
  expect(project.has('logs')).toBe(false);
  expect((await project.ok('-v')).stdout).toBe(`${VERSION}\n`);
});

test('variables set flags, under their deprecated names too, and a wrong value is named', async () => {
  const project = dbtProject({ 'models/a.sql': "{{ print('printed') }} select 1 as id" });
  const env = { DBT_NO_PRINT: 'true', DBT_SINGLE_THREADED: '1', DBT_SHOW_RESOURCE_REPORT: 'yes' };
  const { stdout } = await project.ok('run --threads 3', env);
  expect(stdout).toMatch(/1 thread\b.*Resource report/s);
  expect(stdout).not.toContain('printed');
  const wrong = await project.cli('parse', { DBT_PRINTER_WIDTH: 'wide' });
  expect(wrong).toMatchObject({ code: 2, stderr: expect.stringContaining("DBT_PRINTER_WIDTH cannot be 'wide'") });
});

test('debug checks the connection alone, or names the folder of the profiles', async () => {
  const project = dbtProject({ 'models/broken.sql': '{{' });
  const { success, checks } = await debug({ ...at(project), connection: true });
  expect([success, checks.map(({ name }) => name)]).toEqual([true, ['target', 'connection']]);
  await expect(debug({ projectDir: project.path('nowhere') })).rejects.toThrow('does not exist');
  expect((await project.ok('debug --connection --config-dir')).stdout).toBe(`${project.directory}\n`);
});

test('--show gives the rows of a seed', async () => {
  const { nodes } = await library(dbtProject({ 'seeds/s.csv': 'name\nAda\n' })).seed({ show: true });
  expect(nodes.s.sample).toEqual({ columns: ['name'], rows: [['Ada']] });
});

test('clean leaves the project only when it is told to, and never removes the project', async () => {
  const outer = new TestProject({ 'shop/dbt_project.yml': 'name: shop\nclean-targets: [../out]', 'out/x': '' });
  const options = { projectDir: outer.path('shop'), env: {} };
  await expect(clean(options)).rejects.toThrow('is outside the project');
  await clean({ ...options, cleanProjectFilesOnly: false });
  expect(outer.has('out')).toBe(false);
  outer.write({ 'shop/dbt_project.yml': 'name: shop\nclean-targets: [..]' });
  await expect(clean({ ...options, cleanProjectFilesOnly: false })).rejects.toThrow("the project's own files");
});

describe('compile', () => {
  test('passes over a Python model, which only a run refuses', async () => {
    const project = dbtProject({ ...MODEL, 'models/b.py': "def model(dbt, session):\n    return dbt.ref('a')\n" });
    expect((await compile(at(project))).nodes.map(({ name }) => name)).toEqual(['a']);
    expect((await library(project).run()).statuses).toEqual({ a: 'success', b: 'error' });
  });

  test('can keep templates from the warehouse, and leave ephemeral models out', async () => {
    const project = dbtProject({
      'models/e.sql': "{{ config(materialized='ephemeral') }} select 1 as id",
      'models/a.sql': "select * from {{ ref('e') }}",
    });
    const { nodes } = await compile({ ...at(project), select: 'a', introspect: false, injectEphemeralCtes: false });
    expect(nodes[0].sql).toBe('select * from __dbt__cte__e');
    const asking = compile({ ...at(project), inline: "{{ run_query('select 1') }}", introspect: false });
    await expect(asking).rejects.toThrow('--no-introspect');
  });
});

describe('show', () => {
  test.each([
    'with k as (select 4711 as n)',
    'set threads = 1; /* rows */ with k as (select 4711 as n) -- the end',
    'create temporary table k as select 4711 as n;',
  ])('takes the sql_header %s', async (header) => {
    const project = dbtProject({
      'models/a.sql': `{% call set_sql_header(config) %}${header}{% endcall %} select n from k`,
    });
    expect((await show({ ...at(project), select: 'a' })).nodes[0].rows).toEqual([[4711]]);
  });

  test('sends direct SQL as it is, and logs its rows as a ShowNode', async () => {
    const args = ['show', '--inline-direct', "select '{{ a }}' as t", '--output', 'JSON', '--log-format', 'json'];
    const { data, info } = JSON.parse((await dbtProject().ok(args)).stdout);
    expect([info.name, JSON.parse(data.preview)]).toEqual(['ShowNode', [{ t: '{{ a }}' }]]);
  });
});

test('--state that is the target folder is warned of, and gives clone nothing to clone from', async () => {
  const project = dbtProject(MODEL);
  await library(project).built();
  const { warnings } = await library(project).built({ state: 'target', warnError: true });
  expect(warnings).toEqual([expect.stringContaining('--state is the target folder')]);
  const { results } = await clone({ ...at(project), state: 'target' });
  expect(results.map(({ status }) => status)).toEqual(['error']);
});

test("show's JSON has a dbt project's decimals as numbers, with every digit", async () => {
  const inline = "select 3.0 as a, 3::double as b, 12345678901234567890.10 as c, '4.3' as d, null::double as e";
  const { stdout } = await dbtProject().ok(['show', '--inline', inline, '--output', 'json']);
  expect(stdout).toContain('{"a": 3.0, "b": 3.0, "c": 12345678901234567890.10, "d": "4.3", "e": null}');
});
