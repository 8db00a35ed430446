import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { startPooler } from './support/pooler.js';
import { SERVER } from './support/postgres.js';
import { REDSHIFT } from './support/redshift.js';
import { postgres, redshift } from './support/warehouses.js';

const TABLE = { 'models/a.sql': "{{ config(materialized='table') }} select 1 as id" };
const ADVISORY = `select 1 from pg_locks join pg_database on oid = database
  where datname = current_database() and locktype = 'advisory'`;

for (const [warehouse, server] of [
  [postgres, SERVER],
  [redshift, REDSHIFT.login],
] as const) {
  test.each(['latest first', 'in turn'] as const)(
    `on ${warehouse.name}, a transaction pooler that lends its connections %s is refused before any lock`,
    async (mode) => {
      const project = warehouse.native(TABLE).retarget({ port: await startPooler(server, mode), sslmode: 'disable' });
      await expect(library(project).build()).rejects.toThrow(/pooler in transaction mode.*session mode/s);
      expect(await project.relations()).toEqual({});
      expect(await project.query(ADVISORY)).toEqual([]);
    },
  );

  test(`on ${warehouse.name}, a session pooler serves a run`, async () => {
    const project = warehouse.native(TABLE);
    await library(project.retarget({ port: await startPooler(server, 'session'), sslmode: 'disable' })).built();
    expect(await project.rows('a')).toEqual([[1]]);
  });
}
