import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { compile } from '../commands/compile/compile.js';
import { parse } from '../commands/parse.js';
import { StarloomError } from '../errors/index.js';
import type { ProjectOptions } from './options.js';

const projectDir = mkdtempSync(join(tmpdir(), 'starloom-cache-'));
const CACHE = join(projectDir, 'target/starloom_parse.cache');
const PASSWORD = 'hunter2';
afterAll(() => rmSync(projectDir, { recursive: true }));

const project = (more: string): string =>
  `name: p\nprofile: p\nvars: {list: [a], name: x}\nmodels: {p: {${more}}}\nseeds: {+quote_columns: false}`;
const schema = (entry: string): string => `models:\n  - {name: a, ${entry}}\n  - {name: b, data_tests: [mine]}`;
const tagged = (expression: string): string => `{{ config(tags=['t' ~ ${expression}]) }} select 1`;

/** What each file may hold, the first at the start. Null is no file. */
const FILES: Readonly<Record<string, readonly (string | null)[]>> = {
  'dbt_project.yml': [
    project(''),
    project('+materialized: table, +tags: [all]'),
    project(`+schema: "{{ env_var('E', 'none') }}", b: {+post-hook: "select {{ ref('m0') }}"}`),
  ],
  'models/a.sql': [
    "select * from {{ ref('m1') }}",
    "\nselect * from {{ ref('b') }}, {{ ref('m2') }}",
    "{{ config(materialized='auto', meta={'2': 1.0, '1': (1, 2)}) }} select 1",
    '{{ config(enabled=false) }}',
    "{% do var('list').append('more') %} select 1",
    "{{ log('read', info=true) }}{{ exceptions.warn('careful') }} select 1",
    null,
  ],
  'models/b.sql': ["{{ mine() }} select * from {{ ref('moved') }}", "select sum(1) from {{ ref('a') }}"],
  'models/y.sql': [null],
  'models/moved.sql': ['select 1', null],
  'seeds/moved.csv': [null, 'id\n1'],
  'models/schema.yml': [
    schema('columns: [{name: id, data_tests: [unique, not_null]}]'),
    schema(`description: "{{ doc('d') }} {{ env_var('E', '') }}", config: {alias: "a{{ var('name') }}"}`),
    schema(`columns: [{name: id, data_tests: [{relationships: {to: ref('m3'), field: id, config: {limit: 3}}}]}]`),
    `\n${schema('access: private')}`,
    null,
  ],
  'models/docs.md': ['{% docs d %}one{% enddocs %}', '{% docs d %}two{% enddocs %}'],
  'macros/mine.sql': ["{{ ref('m4') }}", "{{ ref('m5') }}{{ config(alias='other') }}"].map(
    (body) => `{% macro mine() %}${body}{% endmacro %}{% test mine(model) %}select 1 from {{ model }}{% endtest %}`,
  ),
  'macros/names.sql': [
    null,
    "{% macro generate_schema_name(custom, node) %}{{ node.name[0] }}{{ env_var('E', '') }}{% endmacro %}",
  ],
};

const STEADY: Readonly<Record<string, string>> = {
  'profiles.yml': `p:
  target: dev
  outputs:
    dev: {type: duckdb, path: ':memory:', settings: {s3_secret_access_key: ${PASSWORD}}}
    prod: {type: duckdb, path: ':memory:', schema: prod}`,
  'models/of_env.sql': tagged("env_var('E', 'unset')"),
  'models/of_all_env.sql': tagged('dbt_metadata_envs'),
  'models/of_var.sql': tagged("var('name') ~ var('list')"),
  'models/of_target.sql': tagged('target.name'),
  'models/of_date.sql': tagged('data_date'),
  'models/of_flags.sql': tagged('flags.WHICH'),
  'models/of_clock.sql': tagged('modules.datetime.datetime.now().isoformat()').replace('tags', 'clock'),
  'models/changing.sql':
    "{{ config(meta={'a': 1}) }}{% if execute %}{% do config.get('meta').update(b=2) %}{% endif %}",
  'models/of_secret.sql': tagged("env_var('PASS')"),
  'models/of_secret_in_sql.sql': "select '{{ env_var('PASS') }}'",
  ...Object.fromEntries(Array.from({ length: 95 }, (_, index) => [`models/m${index}.sql`, 'select 1 as id'])),
};

const OPTIONS: readonly ProjectOptions[] = [
  ...[{}, { E: 'e' }, { E: '', DBT_ENV_CUSTOM_ENV_X: 'x' }].map((env) => ({ env: { ...env, PASS: PASSWORD } })),
  ...['{}', '{name: y}'].map((vars) => ({ vars })),
  ...['dev', 'prod'].map((target) => ({ target })),
  ...['2024-01-01', '2024-01-02'].map((dataDate) => ({ dataDate })),
];

function write(path: string, text: string | null): void {
  const file = join(projectDir, path);
  mkdirSync(dirname(file), { recursive: true });
  if (text === null) rmSync(file, { force: true });
  else writeFileSync(file, text);
}

function reset(): ProjectOptions {
  rmSync(CACHE, { force: true });
  for (const [path, [text = null]] of Object.entries(FILES)) write(path, text);
  return { projectDir, profilesDir: projectDir, ...OPTIONS[0] };
}

/** All that a command tells, less what differs between two cold runs. */
async function outcomeOf(options: ProjectOptions): Promise<object> {
  const told: unknown[] = [];
  const onEvent: ProjectOptions['onEvent'] = (event) => ['log', 'warning'].includes(event.type) && told.push(event);
  try {
    await parse({ ...options, onEvent });
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    return { told, problems: error.problems };
  }
  const varying = ['metadata', 'created_at', 'clock'];
  const { macros: _, ...manifest } = JSON.parse(readFileSync(join(projectDir, 'target/manifest.json'), 'utf8'));
  for (const each of [manifest, ...Object.values(manifest.nodes), ...Object.values(manifest.disabled).flat()]) {
    for (const part of [each, each.config ?? {}, each.unrendered_config ?? {}]) {
      for (const key of varying) if (key in part) part[key] = 'varies';
    }
  }
  return { told, manifest };
}

for (const [path, text] of Object.entries(STEADY)) write(path, text);

test('after any changes, a command gives what it gives without the cache', async () => {
  const edits = Object.entries(FILES).flatMap(([path, texts]) => texts.map((text) => ({ path, text })));
  const all: ({ path: string; text: string | null } | ProjectOptions)[] = [...edits, ...OPTIONS];
  const holds = fc.asyncProperty(fc.shuffledSubarray(all, { minLength: all.length }), async (changes) => {
    let options = reset();
    await parse(options);
    for (const each of changes) {
      if ('path' in each) write(each.path, each.text);
      else options = { ...options, ...each };
      const outcome = await outcomeOf(options);
      expect(outcome).toEqual(await outcomeOf({ ...options, partialParse: false }));
      if ('problems' in outcome && 'path' in each) write(each.path, FILES[each.path]?.[0] ?? null);
    }
  });
  await fc.assert(holds, { seed: 11, numRuns: 1, endOnFailure: true });
});

test('the cache is used, holds no secret and nothing of one run, and is made anew when damaged', async () => {
  const options = reset();
  const cold = await outcomeOf({ ...options, partialParse: false });
  expect(existsSync(CACHE)).toBe(false);
  await parse(options);
  const [{ ino }, whole] = [statSync(CACHE), readFileSync(CACHE, 'latin1')];
  expect(whole).toContain('model.p.of_var');
  expect(whole).not.toMatch(new RegExp(`${PASSWORD}|of_clock|of_secret`));
  expect(await outcomeOf(options)).toEqual(cold);
  expect(statSync(CACHE).ino).toBe(ino);
  rmSync(CACHE);
  await compile({ ...options, select: 'changing' });
  expect(await outcomeOf(options)).toEqual(cold);
  for (const damaged of ['', whole.slice(0, -1), whole.replaceAll('m17', 'm71')]) {
    writeFileSync(CACHE, damaged, 'latin1');
    expect(await outcomeOf(options)).toEqual(cold);
    expect(readFileSync(CACHE, 'latin1')).toBe(whole);
  }
});

test.each([
  ["{% do var('list').append('more') %}", 'y'],
  ["{% do adapter.config.cli_vars.update(alias='from_vars') %}", 'from_vars'],
  ["{% do modules.re.update(alias='from_modules') %}", 'y'],
])('after %s, configs are the same with and without the cache', async (change, alias) => {
  const options = reset();
  write('models/schema.yml', schema(`config: {meta: {held: "{{ var('list') }}"}}`));
  write('models/a.sql', "{{ config(held=var('list')) }} select 1");
  write('models/y.sql', "{{ config(alias=var('alias', modules.re.get('alias', 'y'))) }} select 1");
  await parse(options);
  write('models/b.sql', `${change} select 1`);
  const nodes = { 'model.p.a': { config: { held: ['a'], meta: { held: ['a'] } } }, 'model.p.y': { alias } };
  for (const partialParse of [true, false]) {
    expect(await outcomeOf({ ...options, partialParse })).toMatchObject({ manifest: { nodes } });
  }
});
