import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { describeEachWarehouse } from './support/warehouses.js';

describeEachWarehouse((warehouse) => {
  test('what an interrupted dbt left beside a model is dropped, unless it is in use', async () => {
    const project = warehouse.dbt({
      'models/a.sql': 'select 1 as id',
      'models/b.sql': "{{ config(materialized='table') }} select 1 as id",
      'models/sources.yml': 'sources: [{name: main, tables: [{name: b__dbt_tmp}]}]',
    });
    await project.query(`create view a__dbt_tmp as select 1 as id; create table a__dbt_backup (id int);
      create table b__dbt_tmp (id int); create table b__dbt_backup (id int); create view mine as select * from b__dbt_backup`);
    await library(project).built();
    // A view of DuckDB's is bound to no table.
    const read = warehouse.name === 'duckdb' ? [] : ['b__dbt_backup'];
    expect(Object.keys(await project.relations()).sort()).toEqual(
      ['a', 'b', ...read, 'b__dbt_tmp', 'mine'].map((name) => `main.${name}`),
    );
  });
});
