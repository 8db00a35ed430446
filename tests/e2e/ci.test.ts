import { parse as readJunit } from 'junit2json';
import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { TestProject } from './support/project.js';

const HOSTILE = `'<b>|&"]]>100%' || chr(10) || '::add-mask::x' || chr(10) || ' ##[error]y' || chr(7)`;

/** A repository with a project in its folder `shop,1`. */
function repository() {
  const files = {
    'project.yml': 'name: shop\nmodels: {+materialized: table}\n',
    'seeds/s.csv': 'id\n1\n1\n',
    'models/good.sql': `{{ log('a\\r::error::logged', info=true) }} select * from {{ ref('s') }}`,
    'models/bad.sql': `select error(${HOSTILE}) as n`,
    'models/typo.sql': 'select 1 as a,\n  nope',
    'models/after.sql': "select * from {{ ref('bad') }}",
    'models/tests.yml': `models:\n  - name: good\n    columns:\n      - name: id\n        data_tests: [unique]`,
    'tests/warns.sql': `{{ config(severity='warn') }} select ${HOSTILE} as text from {{ ref('s') }}`,
  };
  return new TestProject(Object.fromEntries(Object.entries(files).map(([path, text]) => [`shop,1/${path}`, text])));
}

const BUILD = 'build --project-dir shop,1';

test('every line of a JSON log is one of dbt’s events, also when the run cannot start', async () => {
  const project = repository();
  const env = { DBT_LOG_FORMAT: 'json', GITHUB_ACTIONS: 'true' };
  const eventsOf = ({ stdout }) => stdout.trimEnd().split('\n').map(JSON.parse);
  const run = await project.cli(`${BUILD} --use-colors`, env);
  const events = eventsOf(run);
  const { invocation_id } = JSON.parse(project.read('shop,1/target/run_results.json')).metadata;
  for (const { info } of events)
    expect(info).toMatchObject({ invocation_id, ts: expect.stringMatching(/^[\d-]{10}T[\d:]{8}\.\d{6}Z$/) });
  const ends = events.filter(({ data }) => 'index' in data && 'status' in data);
  expect(
    ends
      .map(({ info, data: { node_info: node } }) => [node.node_name, node.node_status, info.level, info.name].join(' '))
      .sort(),
  ).toEqual([
    'after skipped info SkippingDetails',
    'bad error error LogModelResult',
    'good error error LogModelResult',
    's success info LogSeedResult',
    'typo error error LogModelResult',
    'unique_good_id fail error LogTestResult',
    'warns warn warn LogTestResult',
  ]);
  expect(ends.find(({ data }) => data.name === 's').data.node_info).toMatchObject({
    unique_id: 'seed.shop.s',
    node_path: 's.csv',
    materialized: 'seed',
    node_relation: { alias: 's', schema: 'main', relation_name: '"warehouse"."main"."s"' },
  });
  expect(events.at(-1).data.stats).toEqual({ pass: 1, warn: 1, error: 4, skip: 1, noop: 0, total: 7 });
  expect(events.some(({ info }) => info.msg.includes('##[error]y'))).toBe(true);
  expect(run.stdout).not.toMatch(/##\[|\\u001b/);
  expect(run.stderr).toMatch(/^::error /m);

  const stopped = await project.cli(`${BUILD} --log-format json --select goood`);
  expect(eventsOf(stopped).at(-1).info).toMatchObject({ name: 'MainEncounteredError', level: 'error' });
  expect([stopped.code, stopped.stderr]).toEqual([2, '']);
});

test('under GitHub Actions each failure is annotated at its line, and no data issues a command', async () => {
  const project = repository();
  const env = {
    GITHUB_ACTIONS: 'true',
    GITHUB_WORKSPACE: project.directory,
    GITHUB_STEP_SUMMARY: project.path('s.md'),
  };
  const { output } = await project.cli(BUILD, env);
  const commands = output.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line));
  expect(commands.map((line) => line.split('::')[1]).sort()).toEqual([
    'error file=shop%2C1/models/bad.sql,line=1,title=model bad',
    'error file=shop%2C1/models/good.sql,line=1,title=model good',
    'error file=shop%2C1/models/tests.yml,line=5,title=test unique_good_id',
    'error file=shop%2C1/models/typo.sql,line=2,title=model typo',
    'warning file=shop%2C1/tests/warns.sql,line=1,title=test warns',
  ]);
  expect(commands.join()).toContain('100%25%0A');
  const rows = project.read('s.md').match(/^\|.*/gm);
  expect(rows.map((row) => row.split('|').length)).toEqual(Array(9).fill(8));
  expect(rows.at(-1)).toMatch(/^\| success \| seed \| s \| 2 \|/);
  expect(rows.join()).not.toContain('<b>');

  project.write({ 'shop,1/models/after.sql': "\nselect * from {{ ref('bda') }}" });
  expect((await project.cli(BUILD, env)).stdout).toMatch(/^::error file=shop%2C1\/models\/after.sql,line=2,.*bda/m);
  expect(project.read('s.md')).toMatch(/finished with errors.*Starloom stopped.*models\/after.sql:2/s);
});

test('an independent reader finds each node in the JUnit file', async () => {
  const project = repository();
  const options = { projectDir: project.path('shop,1'), junit: project.path('new/junit.xml') };
  await library(project).build(options);
  const read = await readJunit(project.read('new/junit.xml'));
  expect(read).toMatchObject({ tests: 7, failures: 1, errors: 3 });
  const cases = Object.fromEntries(read.testsuite.flatMap(({ testcase }) => testcase).map((each) => [each.name, each]));
  expect(cases.bad.error[0].inner).toContain('<b>|&"]]>100%\n');
  expect(cases.typo).toMatchObject({ classname: 'model.shop.typo', file: 'models/typo.sql', line: 2 });
  expect(cases.unique_good_id.failure[0].message).toBe('Got 1 result, configured to fail if != 0');
  expect(cases.after.skipped).toEqual([{ message: 'bad was not built' }]);
  expect(cases.warns['system-out']).toEqual(['warning: Got 2 results, configured to warn if != 0']);
  expect(project.read('new/junit.xml')).not.toContain('\x07');

  await expect(library(project).build({ ...options, select: 'goood' })).rejects.toThrow();
  expect(await readJunit(project.read('new/junit.xml'))).toMatchObject({ tests: 1, errors: 1 });
  const unwritable = library(project).build({ ...options, select: 's', junit: project.directory });
  await expect(unwritable).rejects.toThrow(`cannot write ${project.directory} (EISDIR)`);
});
