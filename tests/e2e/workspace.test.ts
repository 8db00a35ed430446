import { expect, test } from 'vitest';
import { parse } from '../../src/index.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { library } from './support/library.js';
import { nativeProject } from './support/project.js';

test('an open project keeps the models that no changed file touches, and gives what a fresh one gives', async () => {
  const project = nativeProject({ 'models/a.sql': 'select 1 as id', 'models/b.sql': "select * from {{ ref('a') }}" });
  const workspace = new Workspace({ projectDir: project.directory, env: {} });
  const store = workspace.options.parseCache;
  const written: number[] = [];
  const write = store.write;
  store.write = (key, content) => {
    written.push(content.index.length);
    write(key, content);
  };
  const parents = async (options) => {
    await parse(options);
    return project.artifact('manifest').parent_map;
  };
  await parents(workspace.options);
  const [stamp, writes] = [workspace.stamp(), written.length];
  await parents(workspace.options);
  expect([workspace.stamp(), written.length]).toEqual([stamp, writes]);

  project.write({ 'models/b.sql': 'select 2 as id', 'models/c.sql': "select * from {{ ref('b') }}" });
  expect(workspace.stamp()).not.toBe(stamp);
  const expected = { 'model.shop.a': [], 'model.shop.b': [], 'model.shop.c': ['model.shop.b'] };
  expect(await parents(workspace.options)).toEqual(expected);
  expect(written.at(-1)).toBe(3);
  expect(await parents({ projectDir: project.directory, env: {} })).toEqual(expected);
});

test.each([
  ['MissingRef', { 'models/a.sql': "select *\nfrom {{ ref('nope') }}" }, 2, 'ref'],
  ['MissingSource', { 'models/a.sql': "select * from {{ source('x', 'y') }}" }, 1, 'source'],
  ['Cycle', { 'models/a.sql': "select * from {{ ref('a') }}" }, 1, 'ref'],
  ['TemplateSyntax', { 'models/a.sql': 'select 1\n  {% iff x %}' }, 2, '{% iff x %}'],
  ['TemplateError', { 'models/a.sql': 'select {{ nope(1) }}' }, 1, 'nope'],
  ['UnknownKey', { 'models/a.sql': 'select 1', 'models/a.yml': 'models:\n  - name: a\n    colums: []' }, 3, 'colums'],
  [
    'InvalidValue',
    { 'models/a.sql': 'select 1', 'models/a.yml': 'models:\n  - name: a\n    columns: 3' },
    3,
    'columns',
  ],
  ['InvalidConfig', { 'models/a.sql': "{{ config(materialized='tabel') }} select 1" }, 1, 'config'],
  ['YamlSyntax', { 'models/a.yml': 'models:\n\t- a' }, 2, undefined],
])('a problem has the code %s, and a range', async (code, files, line, subject) => {
  const project = nativeProject(files);
  const [problem] = await parse({ projectDir: project.directory, env: {} }).catch((error) => error.problems);
  const { start, end } = problem.range;
  expect([problem.code, start.line, end.line]).toEqual([code, line, line]);
  if (subject) expect(problem.place.text.slice(start.column - 1, end.column - 1)).toBe(subject);
});

test("a warehouse's error has its code and points at the word, and a warning's code is its name", async () => {
  const project = nativeProject({ 'models/a.sql': 'select 1,\n  nope as id', 'dbt_project.yml': 'name: shop' });
  const { nodes, events } = await library(project).build();
  expect(nodes.a.problems).toMatchObject([
    { code: 'WarehouseError', range: { start: { line: 2, column: 3 }, end: { line: 2, column: 7 } } },
  ]);
  expect(events.find(({ type }) => type === 'warning').problem.code).toBe('TwoProjectFiles');
});
