// What holds only, or differently, on a warehouse without transactions. The shared suite runs on it too.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { columnTests, library } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { sampling } from './support/properties.js';
import { duckdb, withoutTransactions as warehouse } from './support/warehouses.js';

const hooked = (hooks: string[], id = 'null') =>
  ({
    'models/t.sql': `{{ config(materialized='table', post_hook=${JSON.stringify(hooks)}) }} select cast(${id} as int) as id`,
    'models/t.yml': columnTests('t', { id: '[not_null]' }),
  }) as Record<string, string>;

test.each(['begin', 'create temporary table x as select 1', 'update t set id = 1 from t as u'])(
  'the warehouse refuses %s',
  async (statement) => {
    const { configureWarehouse } = await import('../../src/warehouse/index.js');
    const { Dict } = await import('../../src/template/index.js');
    const { Problems } = await import('../../src/errors/index.js');
    const values = Dict.of({ type: 'duckdb_without_transactions' });
    const made = configureWarehouse({ values, directory: '.', secrets: [], placeOf: () => undefined }, new Problems());
    const connection = await made.connect(new AbortController().signal);
    await expect(connection.query(statement)).rejects.toThrow('this warehouse has no');
    expect((await connection.query('select 1 as a, 2 as "b"')).columns.map(({ name }) => name)).toEqual(['A', 'b']);
    await connection.close();
    await made.close();
  },
);

test('a kill at each statement of a publication leaves each table whole, and the next command completes it', async () => {
  const project = warehouse.native({
    'models/log.sql': incremental(
      `post_hook=["update counts set n = n + 1", "create or replace table latest as select {{ var('v') }} as v"]`,
      "select {{ var('v') }} as v union all select 0",
    ),
  });
  await project.query('create table counts as select 0 as n');
  await library(project).built({ vars: { v: 1 } });
  const relations = await project.relations();
  const state = async () =>
    (await project.query('select (select count(*) / 2 from log), (select n from counts), (select v from latest)'))[0];
  let [loads, mixtures] = [1, 0];
  for (let statement = 1; statement <= 9; statement++) {
    const killed = await project.cli(['build', '--vars', `{v: ${loads + 1}}`], {
      STARLOOM_TEST_KILL_AT: `${statement}`,
    });
    expect(killed.code).toBe(null);
    const found = await state();
    for (const each of found) expect([loads, loads + 1]).toContain(each);
    if (new Set(found).size > 1) mixtures += 1;
    await project.ok(['show', '--inline', 'select 1', '--vars', '{v: 0}']);
    // The first statement is the one that writes the journal.
    if (statement > 1) loads += 1;
    expect(await state()).toEqual([loads, loads, loads]);
    expect(await project.relations()).toEqual(relations);
  }
  expect(mixtures).toBeGreaterThan(0);
});

test('a load in place writes its changed rows, and no copy of the table', async () => {
  const project = warehouse.native({
    'models/big.sql': incremental(
      "unique_key='id'",
      "select range as id, {{ var('v') }} as v from range({{ 3 if is_incremental() else 50000 }})",
    ),
  });
  await library(project).built({ vars: { v: 1 } });
  const { events } = await library(project).built({ vars: { v: 2 }, detailedEvents: true });
  const counts = events.flatMap(({ type, status }) => (type === 'statementEnded' ? Number(status.slice(3)) : []));
  expect(Math.max(...counts)).toBe(6);
  expect(await shown(project, 'select v, count(*) from big group by v')).toBe('1:49997 2:3');
});

test('any sequence of statements gives the rows that a transaction gives, and none if the audit fails', async () => {
  const n = fc.integer({ min: 0, max: 3 });
  const statement = fc.oneof(
    fc.tuple(n, n).map(([a, b]) => `insert into main.other values (${a}, nullif(${b}, 0))`),
    n.map((a) => `insert into other select k + 1, v from other where k = ${a}`),
    fc.tuple(n, n).map(([a, b]) => `update other set v = coalesce(v, 0) + ${a} where main.other.k <= ${b}`),
    n.map((a) => `update main.other as o set k = ${a} where v is null or o.v = (select max(v) from seen)`),
    n.map((a) => `delete from other where other.v > ${a} and k in (select k from main.other where v = ${a})`),
    n.map((a) => `delete from other where k = ${a}`),
    n.map(
      (a) => `merge into other as o using (select ${a} as k) as s on o.k = s.k
        when matched then update set v = 9 when not matched then insert values (s.k, 8)`,
    ),
    fc.constantFrom(
      'truncate other',
      'create or replace table other as select distinct * from other',
      'alter table other alter column v type bigint',
      'alter table other rename to moved; alter table moved rename to other',
      'insert into other select count(*), max(v) from seen',
    ),
  );
  const START = '0:1 1:1 1:1 2:null 2:null 3:2';
  const property = fc.asyncProperty(fc.array(statement, { minLength: 2, maxLength: 6 }), async (hooks) => {
    const results = [];
    for (const each of [warehouse, duckdb]) {
      const project = each.native(hooked(hooks));
      await project.query(`create table other as from (values (0, 1), (1, 1), (1, 1), (2, null), (2, null), (3, 2)) as given (k, v);
        create view seen as select * from other`);
      if (each === warehouse) {
        expect((await library(project).build()).nodes.t.message).toMatch(/^not published/);
        expect(await shown(project, 'from other')).toBe(START);
      }
      // DuckDB cannot alter a table whose rows its transaction has changed.
      project.write(hooked(each === warehouse ? hooks : hooks.flatMap((hook) => ['commit', hook]), '1'));
      await library(project).built({ publish: 'immediate' });
      results.push([await shown(project, 'from seen'), await project.relations()]);
    }
    expect(results[0]).toEqual(results[1]);
  });
  await fc.assert(property, sampling({ seed: 15, numRuns: 12 }));
});

test('nodes that run side by side lose none of the rows that their hooks write to one table', async () => {
  const hooks = `post_hook=["insert into calls values ('x')", "update counts set n = n + 1"]`;
  const names = [...'abcdef'];
  const project = warehouse.native(
    Object.fromEntries(names.map((name) => [`models/${name}.sql`, `{{ config(${hooks}) }} select 1 as id`])),
  );
  await project.query('create table calls (what text); create table counts as select 0 as n');
  await library(project).built({ threads: 4 });
  expect(await shown(project, 'select count(*) from calls union all from counts')).toBe('6 6');
});

describe('the weaker promises', () => {
  test('what changes no table or view takes effect at once, also for a node that is held back', async () => {
    const project = warehouse.native(
      hooked([
        'create schema made',
        'create macro one() as 1',
        'insert into other values (1)',
        "comment on table other is 'x'",
      ]),
    );
    await project.query('create table other (id int)');
    expect((await library(project).build()).statuses.t).toBe('error');
    const comment = "select comment from duckdb_tables() where table_name = 'other'";
    const schemas = "select count(*) from duckdb_schemas() where lower(schema_name) = 'made'";
    expect(await project.query(`select one(), (${comment}), (${schemas}), (select count(*) from other)`)).toEqual([
      [1, 'x', 1, 0],
    ]);
  });

  test('a statement may drop only one table', async () => {
    const project = warehouse.native(hooked(['drop table a, b'], '1'));
    expect((await library(project).build()).errors.t).toMatch(/models\/t.sql:1: .* may drop or empty only one table/);
  });

  test('a publication that cannot be completed says so, and how to give it up', async () => {
    const project = warehouse.native(hooked(['insert into other values (1)'], '1'));
    await project.query('create table other (id int check (id > 1))');
    const message = /a publication is not complete: .*CHECK constraint/i;
    expect((await library(project).build()).errors.t).toMatch(message);
    await expect(library(project).build()).rejects.toThrow(message);
    await project.query('drop table main_starloom.journal');
    project.write(hooked([], '1'));
    await library(project).built();
    expect(await project.relations()).toEqual({ 'main.other': 'table', 'main.t': 'table' });
  });
});
