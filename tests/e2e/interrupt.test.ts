import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ENDLESS, library } from './support/library.js';
import { ENDLESS_JOIN, numbers } from './support/portable.js';
import { describeEachWayToPublish, duckdb } from './support/warehouses.js';

/** Starts the command, and signals it once it has printed that it stalls. */
async function signalled(project, args, signal) {
  const { child, printed, ended } = project.start(args);
  onTestFinished(() => child.kill('SIGKILL'));
  await expect.poll(() => printed.output, { timeout: 30_000 }).toContain('stalling');
  child.kill(signal);
  return ended;
}

describeEachWayToPublish((warehouse) => {
  const endless = { duckdb: ENDLESS, postgres: 'select 1 as n from pg_sleep(3600)', redshift: ENDLESS_JOIN }[
    warehouse.name
  ];
  const stall = `{{ print('stalling') or '' if execute }} ${endless}`;

  describe.skipIf(process.platform === 'win32')('a build that is stopped during an audit', () => {
    const select = `select n as id, {{ var('v') }} as v from ${numbers(3)}`;
    const FILES = {
      'models/first.sql': `{{ config(materialized='table') }} ${select}`,
      'models/loaded.sql': "{{ config(materialized='incremental', unique_key='id') }} select * from {{ ref('first') }}",
      'models/last.sql': "{{ config(materialized='table') }} select * from {{ ref('loaded') }}",
      'tests/slow.sql': `-- {{ ref('loaded') }}\n{% if var('v') == 2 %} ${stall} {% else %} select 1 where false {% endif %}`,
    };
    const sums = async (project) =>
      (
        await project.query(
          'select sum(first.v), sum(loaded.v), sum(last.v) from first join loaded using (id) join last using (id)',
        )
      )[0];

    test.each([
      ['SIGKILL', null],
      ['SIGINT', 130],
      ['SIGTERM', 130],
    ])('by %s leaves each table wholly old or wholly new, and needs no clean-up', async (signal, code) => {
      const project = warehouse.native(FILES);
      await library(project).built({ vars: { v: 1 } });
      const relations = await project.relations();
      expect((await signalled(project, ['build', '--vars', '{v: 2}'], signal)).code).toBe(code);
      if (code)
        expect(project.statuses()).toEqual({ first: 'success', loaded: 'skipped', slow: 'skipped', last: 'skipped' });
      expect(await sums(project)).toEqual([2000, 1000, 1000]);
      // Side tables outlive a kill, until the next build.
      if (code || !warehouse.usesSideTables) expect(await project.relations()).toEqual(relations);
      await library(project).built({ vars: { v: 3 } });
      expect(await project.relations()).toEqual(relations);
      expect(await sums(project)).toEqual([3000, 3000, 3000]);
    });
  });

  describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
    test('stops show', async () => {
      expect((await signalled(warehouse.native(), ['show', '--inline', stall], 'SIGINT')).code).toBe(130);
    });

    test('stops a query of compile', async () => {
      const inline = `{% if execute %}{{ print('stalling') }}{{ run_query('${endless}') }}{% endif %}`;
      expect((await signalled(warehouse.native(), ['compile', '--inline', inline], 'SIGINT')).code).toBe(130);
    });

    test.each(['on-run-start', 'on-run-end'])('stops an %s hook', async (moment) => {
      const project = warehouse.native({
        'project.yml': `name: shop\n${moment}: "${stall}"`,
        'models/a.sql': 'select 1',
      });
      expect((await signalled(project, 'build', 'SIGINT')).code).toBe(130);
    });
  });

  describe('the signal of a call', () => {
    test('builds nothing when it is aborted already', async () => {
      const project = warehouse.native({ 'models/a.sql': 'select 1' });
      const outcome = await library(project)
        .build({ signal: AbortSignal.abort() })
        .catch(() => ({ success: false }));
      expect(outcome.success).toBe(false);
      expect(await project.relations()).toEqual({});
    });

    test('cancels a statement that is only just being sent', async () => {
      const project = warehouse.native({ 'models/a.sql': 'select 1', 'tests/slow.sql': `-- {{ ref('a') }}\n${stall}` });
      for (let attempt = 0; attempt < 12; attempt++) {
        const controller = new AbortController();
        const abortAfter = (turns) => (turns ? setImmediate(abortAfter, turns - 1) : controller.abort());
        const onEvent = ({ type }) => type === 'log' && abortAfter(attempt % 4);
        const { statuses } = await library(project).build({ signal: controller.signal, onEvent });
        expect(statuses).toEqual({ a: 'skipped', slow: 'skipped' });
      }
    });
  });

  test('--fail-fast cancels the nodes that are running', async () => {
    const project = warehouse.native({
      'models/a.sql': `{{ config(materialized='table') }} ${endless}`,
      'models/b.sql': `{{ config(materialized='table') }} select ('x' || sum(n))::int as n from ${numbers(6)}`,
    });
    expect((await library(project).build({ failFast: true, threads: 2 })).statuses).toEqual({
      a: 'skipped',
      b: 'error',
    });
  });
});

describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
  test('stops the wait for a held warehouse', async () => {
    const project = duckdb.native({
      'project.yml': 'name: shop\ntargets: {dev: {type: duckdb, path: warehouse.duckdb, lock_timeout: 600}}',
      'models/a.sql': "{{ print('stalling') }} select 1",
    });
    const holder = await DuckDBInstance.create(project.path('warehouse.duckdb'));
    onTestFinished(() => holder.closeSync());
    expect((await signalled(project, 'build', 'SIGINT')).code).toBe(130);
  });
});
