import { describe, expect, test } from 'vitest';
import { library } from './support/library.js';
import { RedshiftProject } from './support/redshift.js';
import { describeEachWarehouse, duckdb, postgres } from './support/warehouses.js';

const LONG = 'how_satisfied_were_you_with_the_service_that_you_received_from_our_team_today';
const snapshot = (key: string, select: string, columns = "'all'") =>
  `{% snapshot s %} {{ config(strategy='check', check_cols=${columns}, unique_key='${key}') }} ${select} {% endsnapshot %}`;

describe('on postgres, a column that changes only its case', () => {
  const select = "select {{ var('id') }} as id, {{ var('id') }}0 as {{ var('name') }}";
  const loads = async (project) => {
    await library(project).built({ vars: { id: 1, name: '"Amount"' } });
    return library(project).build({ vars: { id: 2, name: 'amount' } });
  };

  test.each([
    ['append_new_columns', 'id Amount amount', '1,10,10 2,,20'],
    ['sync_all_columns', 'id amount', '1,10 2,20'],
    ['ignore', 'id Amount', '1,10 2,20'],
    ['fail', 'id Amount', '1,10'],
  ])('keeps its values under %s', async (policy, names, rows) => {
    const project = postgres.dbt({
      'models/m.sql': `{{ config(materialized='incremental', on_schema_change='${policy}') }} ${select}`,
    });
    expect((await loads(project)).errors.m).toMatch(policy === 'fail' ? /new: 'amount'; gone: 'Amount'/ : /^$/);
    expect((await project.columns('m')).map((each) => each.split(' ')[0]).join(' ')).toBe(names);
    expect((await project.rows('m')).join(' ')).toBe(rows);
  });

  test('keeps its history in a snapshot and a dimension', async () => {
    const project = postgres.native({
      'snapshots/s.sql': snapshot('id', select),
      'models/d.sql': `{{ config(materialized='dimension', natural_key='id') }} ${select}`,
    });
    expect((await loads(project)).errors).toMatchObject({ s: '', d: '' });
    await library(project).built({ vars: { id: 1, name: 'amount' } });
    for (const name of ['s', 'd'])
      expect((await project.query(`select id, amount from ${name} where id > 0 order by 1`)).join(' ')).toBe(
        '1,10 2,20',
      );
  });
});

describe('on postgres, a name that the server cuts short', () => {
  test.each([LONG, `a${'é'.repeat(40)}`])('serves wherever a config names the column: %s', async (name) => {
    const select = `select 1 as ${name}, {{ var('v') }} as v`;
    const incremental = (config: string) => `{{ config(materialized='incremental', ${config}) }} ${select}`;
    const project = postgres.dbt({
      'models/merged.sql': incremental(`unique_key='${name}', incremental_strategy='merge'`),
      'models/replaced.sql': incremental(
        `unique_key=['${name}'], on_schema_change='fail', persist_docs={'columns': true}`,
      ),
      'models/excluding.sql': incremental(
        `unique_key='v', incremental_strategy='merge', merge_exclude_columns=['${name}']`,
      ),
      'models/bound.sql': `{{ config(materialized='table', contract={'enforced': true}) }} ${select}`,
      'snapshots/s.sql': snapshot(name, select, `['${name}', 'v']`),
      'models/m.yml': JSON.stringify({
        models: [
          { name: 'replaced', columns: [{ name, quote: true, description: 'said' }] },
          { name: 'bound', columns: [name, 'v'].map((each) => ({ name: each, data_type: 'int' })) },
        ],
        unit_tests: [{ name: 'u', model: 'merged', given: [], expect: { rows: [{ [name]: 1 }] } }],
      }),
    });
    for (const v of [1, 2]) expect((await library(project).built({ vars: { v } })).warnings).toEqual([]);
    expect(await project.query('select merged.v, replaced.v from merged, replaced')).toEqual([[2, 2]]);
    expect(await project.query('select v from s where dbt_valid_to is null')).toEqual([[2]]);
    expect(await project.query("select col_description('replaced'::regclass, 1)")).toEqual([['said']]);
  });

  test('is another column on DuckDB, which cuts none', async () => {
    const project = duckdb.dbt({
      'models/m.sql': `{{ config(materialized='incremental', on_schema_change='append_new_columns') }}
        select 1 as {{ '${LONG}'[:var('length')] }}`,
    });
    for (const length of [63, 70]) await library(project).built({ vars: { length } });
    expect(await project.columns('m')).toHaveLength(2);
  });
});

test('on postgres, a quoted column is described only under its exact name', async () => {
  const columns = ['total', 'Count'].map((name) => ({ name, quote: true, description: 'said' }));
  const project = postgres.dbt({
    'models/a.sql': `{{ config(persist_docs={'columns': true}) }} select 1 as "Total", 2 as count, 3 as "Count"`,
    'models/a.yml': JSON.stringify({ models: [{ name: 'a', columns }] }),
  });
  expect((await library(project).built()).warnings).toEqual([expect.stringContaining("no column 'total'")]);
  const comments = await project.query("select col_description('a'::regclass, n) from generate_series(1, 3) as n");
  expect(comments.flat()).toEqual([null, null, 'said']);
});

describeEachWarehouse((warehouse) => {
  test('a contract that gives a numeric no size is warned of', async () => {
    const project = warehouse.dbt({
      'models/a.sql': "{{ config(contract={'enforced': true}) }} select cast(1 as numeric) as n",
      'models/a.yml': 'models: [{name: a, columns: [{name: n, data_type: numeric}]}]',
    });
    if (project instanceof RedshiftProject) project.excuse(/as numeric\)/);
    expect((await library(project).build({ warnError: true })).errors.a).toContain("no precision or scale for 'n'");
  });
});
