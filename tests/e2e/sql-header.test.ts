import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

const TABLE = "{{ config(materialized='table') }}";
const PARENT = { 'models/s.sql': `${TABLE} select 7 as id` };
const FILL = "create or replace temp table t as select id from {{ ref('s') }};";
const header = (sql: string) => `{% call set_sql_header(config) %}${sql}{% endcall %}`;

test.each([
  ['set_sql_header', { 'models/m.sql': `${TABLE}${header(FILL)} select * from t` }, ''],
  ['a config that is a template', { 'models/m.sql': `${TABLE}{{ config(sql_header="${FILL}") }} select * from t` }, ''],
  [
    'a config that is an expression',
    { 'models/m.sql': `${TABLE}{{ config(sql_header='create temp table t as from ' ~ ref('s')) }} select * from t` },
    '',
  ],
  ['the project file', { 'models/m.sql': `${TABLE} select * from t` }, `models: {shop: {m: {+sql_header: "${FILL}"}}}`],
  [
    'a properties file',
    {
      'models/m.sql': `${TABLE} select * from t`,
      'models/m.yml': `models: [{name: m, config: {sql_header: "${FILL}"}}]`,
    },
    '',
  ],
])('ref() names the parent in a header from %s', async (_, files, settings) => {
  const project = dbtProject({ ...PARENT, ...files }, settings);
  await library(project).built({ select: ['+m'] });
  expect(await project.rows('m')).toEqual([[7]]);
});

test('source(), this and is_incremental() in a header are what they are in the select', async () => {
  const fill = `create or replace temp table t as select id from {{ source('raw', 'events') }}
    {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %};`;
  const project = dbtProject({
    'models/raw.yml': 'sources: [{name: raw, schema: main, tables: [{name: events}]}]',
    'models/m.sql': `{{ config(materialized='incremental', alias='loaded', schema='x') }}${header(fill)} select * from t`,
  });
  await project.query('create table events as select 1 as id');
  await library(project).built();
  await project.query('insert into events values (2)');
  await library(project).built();
  expect(await project.rows('main_x.loaded')).toEqual([[1], [2]]);
});

test('braces that name no relation stay in a header', async () => {
  const project = dbtProject({
    'models/m.sql': `${TABLE}{{ config(sql_header="create temp table t as select '{{1,2},{3,4}}' as a;") }} from t`,
  });
  await library(project).built();
  expect(await project.rows('m')).toEqual([['{{1,2},{3,4}}']]);
});

test('a header that reads an ephemeral model is an error at its place', async () => {
  const project = dbtProject({
    'models/s.sql': "{{ config(materialized='ephemeral') }} select 7 as id",
    'models/m.sql': `${TABLE}${header(FILL)} select * from t`,
  });
  const { errors } = await library(project).build();
  expect(errors.m).toMatch(/models\/m\.sql:1/);
  expect(errors.m).toMatch(/a sql_header cannot read an ephemeral model/);
});
