import { describe, expect, test } from 'vitest';
import { until, WAITING } from './support/latch.js';
import { library } from './support/library.js';
import { postgres, redshift } from './support/warehouses.js';

const incremental = (config = '') =>
  `{{ config(materialized='incremental', unique_key='id', ${config}) }} select 1 as id, {{ var('v', 1) }} as v`;
const snapshot = `{% snapshot past %} {{ config(strategy='check', check_cols='all', unique_key='id') }}
  select 1 as id, {{ var('v', 1) }} as v {% endsnapshot %}`;

/** A session that leaves its transaction open. Gives how a message names it. */
async function forget(project, statements: string) {
  const session = await project.connect();
  const { rows } = await session.query('select pg_backend_pid() as pid');
  await session.query(`begin; ${statements}`);
  return { session, holder: `held by server process ${rows[0].pid} (` };
}

for (const warehouse of [postgres, redshift]) {
  describe(`on ${warehouse.name}`, () => {
    test('each kind of wait for a lock ends, and names the holder', async () => {
      const project = warehouse.native({
        'models/loaded.sql': incremental(),
        'models/reading.sql': "{{ config(materialized='table') }} select * from main.raw",
        'models/hooked.sql': "{{ config(materialized='table', post_hook='update main.log set n = 2') }} select 1 as id",
        'snapshots/past.sql': snapshot,
      });
      await project.query('create table raw as select 1 as id; create table log as select 1 as n');
      await library(project).built();
      const { session, holder } = await forget(
        project,
        'select * from loaded for update; lock raw; update log set n = 3; lock past in exclusive mode',
      );
      const { errors } = await library(project.retarget({ reader_timeout: 0 })).build({
        vars: { v: 2 },
        threads: 4,
      });
      for (const name of ['loaded', 'reading', 'hooked', 'past']) {
        expect.soft(errors[name]).toContain(holder);
        expect.soft(errors[name]).toContain("'reader_timeout'");
      }
      expect(errors.reading).toMatch(/a lock on (main\.)?raw/);
      await session.query('rollback');
      expect(await project.rows('loaded')).toEqual([[1, 1]]);
    });

    test('a wait for a schema that another session is creating names that session', async () => {
      const project = warehouse.native({ 'models/a.sql': "{{ config(schema='new') }} select 1 as id" });
      const { holder } = await forget(project, 'create schema main_new');
      await expect(library(project.retarget({ reader_timeout: 0 })).build()).rejects.toThrow(holder);
    });
  });
}

test('a wait is told of, and the node goes on when the lock is freed in time', async () => {
  const project = postgres.native({ 'models/a.sql': incremental() }).retarget({ reader_timeout: 10 });
  await library(project).built();
  const { session, holder } = await forget(project, 'select * from a for update');
  const said = [];
  await library(project).built({
    vars: { v: 2 },
    onEvent(event) {
      if (event.type !== 'log' || !event.message.startsWith('Waiting')) return;
      said.push(event.message);
      void session.query('rollback');
    },
  });
  expect(said).toEqual([expect.stringContaining(`a lock on a row of a, which is ${holder}`)]);
  expect(await project.rows('a')).toEqual([[1, 2]]);
});

test('the session at the head of a queue is named, and not only the one ahead', async () => {
  const project = postgres.native({ 'models/a.sql': 'select * from main.raw' }).retarget({ reader_timeout: 0 });
  await project.query('create table raw (id int)');
  const { session, holder } = await forget(project, 'select * from raw');
  const altering = (await project.connect()).query('alter table raw add column n int');
  await until(project, WAITING);
  expect((await library(project).build()).errors.a).toContain(holder.replace('held by ', ''));
  await session.query('rollback');
  await altering;
});

test('a node may wait past the limit for another of the same run that is at work', async () => {
  const hook = 'lock table main.log; select pg_sleep(1.3)';
  const model = `{{ config(materialized='table', pre_hook='${hook}') }} select 1 as id`;
  const project = postgres.native({ 'models/a.sql': model, 'models/b.sql': model }).retarget({ reader_timeout: 0 });
  await project.query('create table log (n int)');
  const { events } = await library(project).built();
  expect(JSON.stringify(events)).not.toContain('Trying again');
});

describe('a connection that idles while a node runs', () => {
  test.each([postgres, redshift])("outlasts the server's limit on $name", async (warehouse) => {
    const slow = "{{ config(materialized='table') }} select 1 as id from (select pg_sleep(2)) as slept";
    const project = warehouse.native({ 'models/a.sql': slow });
    if ('excuse' in project) project.excuse(/pg_sleep/);
    await (await project.connect()).query(`alter database ${project.database} set idle_session_timeout = '1500ms'`);
    expect(JSON.stringify((await library(project).built()).events)).not.toContain('Trying again');
  });
});
