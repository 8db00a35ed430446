import { expect, test } from 'vitest';
import * as starloom from '../../src/index.js';
import { library } from './support/library.js';
import { dbtProject } from './support/project.js';

const properties = (date: string) => `
models:
  - name: a
    deprecation_date: ${date}
    config: {freshness: {build_after: {count: 1, period: day}}}
sources:
  - name: raw
    config: {loaded_at_field: seen}
    tables: [{name: events, config: {loaded_at_query: 'select now()'}}]
`;

async function parsed() {
  const project = dbtProject({ 'models/a.sql': 'select 1 as id', 'models/a.yml': properties('2099-01-01') });
  await starloom.parse({ projectDir: project.directory, env: {} });
  return project;
}

// state:modified compares these with the values in dbt 1.11's manifest.
test("freshness rules in the manifest have dbt's values", async () => {
  const { nodes, sources } = (await parsed()).artifact('manifest');
  expect(nodes['model.shop.a'].config.freshness).toEqual({
    build_after: { count: 1, period: 'day', updates_on: 'any' },
  });
  const loadedAt = { loaded_at_field: 'seen', loaded_at_query: 'select now()' };
  expect(sources['source.shop.raw.events']).toMatchObject({ ...loadedAt, config: loadedAt });
});

test('a new deprecation_date modifies a model', async () => {
  const project = await parsed();
  project.write({ 'old/manifest.json': project.read('target/manifest.json') });
  const modified = () => library(project).ls({ select: ['state:modified'], state: project.path('old') });
  expect(await modified()).toEqual([]);
  project.write({ 'models/a.yml': properties('2098-01-01') });
  expect(await modified()).toEqual(['a']);
});

test("what dbt's manifest leaves out or trims modifies nothing", async () => {
  const project = dbtProject(
    {
      'models/a.sql': "{{ config(post_hook='select 1\\n') }} select 1 as id",
      'models/raw.yml': 'sources: [{name: raw, tables: [{name: events}]}]',
    },
    'sources: {+loaded_at_field: seen}',
  );
  await starloom.parse({ projectDir: project.directory, env: {} });
  const old = project.artifact('manifest');
  old.metadata.env = {};
  old.nodes['model.shop.a'].config['post-hook'][0].sql = 'select 1';
  const source = old.sources['source.shop.raw.events'];
  for (const part of [source, source.config, source.unrendered_config]) part.loaded_at_field = null;
  project.write({ 'old/manifest.json': JSON.stringify(old) });
  expect(await library(project).ls({ select: ['state:modified'], state: project.path('old') })).toEqual([]);
});

test('configs that dbt recorded as syntax trees are compared by their values', async () => {
  const project = dbtProject({
    'models/same.sql': "{{ config(alias='kept') }} select 1 as id",
    'models/by_target.sql': '{{ config(schema=target.name) }} select 1 as id',
    'models/moved.sql': "{{ config(schema=var('place', 'new')) }} select 1 as id",
  });
  await starloom.parse({ projectDir: project.directory, env: {} });
  const old = project.artifact('manifest');
  old.metadata.env = {};
  const record = (name: string, key: string, value: string, tree: string) => {
    old.nodes[`model.shop.${name}`].config[key] = value;
    old.nodes[`model.shop.${name}`].unrendered_config[key] = `Keyword(key='${key}', value=${tree})`;
  };
  record('same', 'alias', 'kept', "Const(value='kept')");
  record('by_target', 'schema', 'prod', "Getattr(node=Name(name='target', ctx='load'), attr='name', ctx='load')");
  record('moved', 'schema', 'old', "Call(node=Name(name='var', ctx='load'), args=[Const(value='place')])");
  project.write({ 'old/manifest.json': JSON.stringify(old) });
  expect(await library(project).ls({ select: ['state:modified'], state: project.path('old') })).toEqual(['moved']);
});
