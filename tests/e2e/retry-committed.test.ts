import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as starloom from '../../src/index.js';
import { library } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { nativeProject, REPOSITORY } from './support/project.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const APPEND = "incremental_strategy='append'";

describeEachWayToPublish((warehouse) => {
  test.each([
    ['outside the transaction', "[{'sql': 'insert into main.notes values (1)', 'transaction': false}]"],
    ["after a hook's commit", "['commit', 'insert into main.notes values (1)']"],
  ])('after a hook has failed %s, retry runs the hook and does not load again', async (_, hooks) => {
    const project = warehouse.dbt({ 'models/log.sql': incremental(`${APPEND}, post_hook=${hooks}`, 'select 1 as n') });
    const retry = () => starloom.retry({ projectDir: project.directory, env: {} });
    expect((await library(project).run()).statuses).toEqual({ log: 'error' });
    expect((await retry()).success).toBe(false);
    await project.query('create table main.notes (n integer)');
    expect((await retry()).success).toBe(true);
    expect([await shown(project, 'select n from log'), await shown(project, 'select n from notes')]).toEqual([
      '1',
      '1',
    ]);
  });
});

test.skipIf(process.platform === 'win32')(
  'a commit whose checkpoint finds the disk full counts as published',
  async () => {
    const project = nativeProject({
      'models/ballast.sql': `{{ config(materialized='table') }} select md5(i::varchar) || md5((-i)::varchar) from range(900000) t(i)`,
      'models/big.sql': incremental(
        APPEND,
        "select {{ var('night') }} as night, repeat(md5(i::varchar), 6) as h from range({{ 100000 if var('night') == 2 else 1 }}) t(i)",
      ),
      'models/tally.sql': incremental(
        APPEND,
        "select night, count(*) as n from {{ ref('big') }} where night = {{ var('night') }} group by 1",
      ),
    });
    await project.ok(['build', '--vars', 'night: 1']);
    const blocks = statSync(project.path('warehouse.duckdb')).size / 1024;
    const command = [process.execPath, join(REPOSITORY, 'dist/cli.js'), 'build', '-s', 'big+', '--vars', 'night: 2'];
    const { stdout, stderr } = spawnSync('bash', ['-c', `ulimit -f ${blocks}; exec "$@"`, '-', ...command], {
      cwd: project.directory,
      encoding: 'utf8',
    });
    expect(stdout + stderr).toMatch(/committed rows are safe.*File too large/);
    await project.ok('retry');
    expect(await shown(project, 'select night, n from tally')).toBe('1:1 2:100000');
  },
);
