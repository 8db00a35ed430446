import { describe, expect, test } from 'vitest';
import { retry, sourceFreshness } from '../../src/index.js';
import { library } from './support/library.js';
import { dbtProject, nativeProject } from './support/project.js';

const MODEL = { 'models/a.sql': 'select 1 as id' };
const FORBID = "{{ exceptions.raise_compiler_error('not from a laptop') if execute and var('forbid', true) }}";
const MARK = 'create table ended as select 1 as id';

// The expected outcomes are those of dbt 1.11.
describe('a run hook whose template fails', () => {
  test('at the start builds nothing, runs no later hook, and exits with 2', async () => {
    const project = dbtProject(MODEL, `on-run-start: ["${FORBID}", "${MARK}"]\non-run-end: "${MARK}"`);
    const { code, output } = await project.cli('run');
    expect([code, await project.relations()]).toEqual([2, {}]);
    expect(output).toMatch(/dbt_project.yml:3.*not from a laptop/s);

    await retry({ projectDir: project.directory, env: {}, vars: { forbid: false } });
    expect(await project.relations()).toMatchObject({ 'main.a': 'view' });
  });

  test('stops every command that runs hooks, also when a query of its own fails', async () => {
    const files = {
      ...MODEL,
      'seeds/s.csv': 'id\n1\n',
      'tests/t.sql': 'select 1 where false',
      'snapshots/h.sql':
        "{% snapshot h %}{{ config(unique_key='id', strategy='check', check_cols='all') }} select 1 as id {% endsnapshot %}",
      'models/raw.yml':
        "sources: [{name: raw, tables: [{name: t, config: {loaded_at_query: 'select now()', freshness: {warn_after: {count: 1, period: day}}}}]}]",
    };
    const project = dbtProject(files, `on-run-start: "{% do run_query('select nope') %}"`);
    const { build, run, seed, snapshot, test } = library(project);
    const freshness = () => sourceFreshness({ projectDir: project.directory, env: {} });
    for (const command of [build, run, seed, snapshot, test, freshness]) {
      const { isStoppedByHook, results } = await command();
      expect(isStoppedByHook).toBe(true);
      expect(new Set(results.slice(1).map(({ status }) => status))).toEqual(new Set(['skipped']));
    }
    expect(await project.relations()).toEqual({});
  });

  test('at the end keeps the results of what was built', async () => {
    const project = dbtProject(MODEL, `on-run-end: ["${FORBID}", "${MARK}"]`);
    expect(await library(project).run()).toMatchObject({ success: false, isStoppedByHook: true });
    expect([project.statuses().a, await project.relations()]).toEqual(['success', { 'main.a': 'view' }]);
  });
});

test.each([
  [false, { 'main.a': 'view', 'main.ended': 'table' }],
  [true, { 'main.ended': 'table' }],
])('a hook whose SQL fails is an ordinary failure, with skip_nodes_if_on_run_start_fails %s', async (skips, built) => {
  const hooks = `on-run-start: select nope\non-run-end: ${MARK}\nflags: {skip_nodes_if_on_run_start_fails: ${skips}}`;
  const project = dbtProject(MODEL, hooks);
  const { success, isStoppedByHook } = await library(project).run();
  expect([success, isStoppedByHook, await project.relations()]).toEqual([false, undefined, built]);
});

test('a guard stops a native project too', async () => {
  const project = nativeProject({ ...MODEL, 'project.yml': `name: shop\non-run-start: "${FORBID}"` });
  expect((await library(project).build()).isStoppedByHook).toBe(true);
  expect(await project.relations()).toEqual({});
});
