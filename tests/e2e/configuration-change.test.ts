import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { postgres, redshift } from './support/warehouses.js';

const view = (policy: string, config: string) =>
  `{{ config(materialized='materialized_view', on_configuration_change='${policy}', ${config}) }} select * from main.raw`;
const indexed = (...indexes: string[]) => `indexes=[${indexes.map((each) => `{'columns': ${each}}`)}]`;
const INDEXES = "select substring(indexdef from '\\(.*') from pg_indexes where tablename = 'a'";

async function start(warehouse, model: string) {
  const project = warehouse.dbt({ 'models/a.sql': model });
  await project.query("create table raw as select 1 as id, 'x'::varchar(9) as name");
  await library(project).built();
  await project.query("insert into raw values (2, 'y')");
  return project;
}

test.each([
  ['apply', 'success', '(name)', 2, /^$/],
  ['continue', 'success', '(id)', 1, /'indexes'.*neither changed nor refreshed/],
  ['fail', 'error', '(id)', 1, /models\/a.sql:1: .*'indexes'.*'fail'/],
])('%s meets another index as in dbt, and gives way to a full refresh', async (policy, status, index, rows, said) => {
  const project = await start(postgres, view(policy, indexed("['id']")));
  project.write({ 'models/a.sql': view(policy, indexed("['name']")) });
  const { statuses, errors, warnings } = await library(project).build();
  expect(statuses.a).toBe(status);
  expect(errors.a + warnings.join()).toMatch(said);
  expect(await project.query(INDEXES)).toEqual([[index]]);
  expect(await project.rows('a')).toHaveLength(rows);
  await library(project).built({ fullRefresh: true });
  expect(await project.query(INDEXES)).toEqual([['(name)']]);
});

test.each([
  [
    postgres,
    indexed("['id', 'name']", "['lower(name)']"),
    indexed("['LOWER( name )'], 'type': 'BTREE'", "['name', '\"id\"']"),
    [
      indexed("['id', 'name'], 'unique': true", "['lower(name)']"),
      indexed("['id', 'name']", "['upper(name)']"),
      indexed("['id', 'name']", "['lower(name)'], 'type': 'hash'"),
      indexed("['id', 'name']", "['lower(name)']", "['new_column']"),
      indexed("['lower(name)']"),
    ],
  ],
  [
    redshift,
    "dist='id', sort=['id', 'name'], auto_refresh=true",
    "dist='ID', sort='id, name', auto_refresh=true, backup=false",
    [
      "dist='all', sort=['id', 'name'], auto_refresh=true",
      "dist='id', sort=['name', 'id'], auto_refresh=true",
      "dist='id', sort=['id', 'name']",
    ],
  ],
])('on $name, only a real change counts', async (warehouse, first, respelt, changes) => {
  const project = await start(warehouse, view('fail', first));
  for (const config of changes) {
    project.write({ 'models/a.sql': view('fail', config) });
    expect.soft((await library(project).build()).errors.a, config).toContain("on_configuration_change is 'fail'");
  }
  project.write({ 'models/a.sql': view('fail', respelt) });
  await library(project).built();
  expect(await project.rows('a')).toHaveLength(2);
});

test("an index's 'unique' cannot be a text", async () => {
  const project = postgres.dbt({
    'models/a.sql': "{{ config(materialized='table', indexes=[{'columns': ['id'], 'unique': 'no'}]) }} select 1 as id",
  });
  expect((await library(project).build()).errors.a).toMatch(/models\/a.sql:1: .*true or false, not 'no'/);
});
