import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { duckdb, postgres, redshift } from './support/warehouses.js';

const SECRET = "{{ env_var('DBT_ENV_SECRET_NAME') }}";

/** Reads the target in a select, a config, a hook, a description and a test. */
const reading = (key: string) => ({
  'models/a.sql': `{{ config(materialized='table', meta={'who': target.${key}}, post_hook="select '{{ target.${key} }}'") }}
    {{ log(target.${key}, true) }} select '{{ target.${key} | upper }} {{ target.values() | join(' ') | replace("'", '') }}' as who`,
  'models/a.yml': `models: [{name: a, description: "by {{ target.${key} }}"}]`,
  'tests/t.sql': `select 1 from {{ ref('a') }} where who = '{{ target['${key}'] }}'`,
});

/** The files under the project's output folders, and the printed texts, that hold the secret in any case. */
async function holdersOf(project, secret: string) {
  const env = { DBT_ENV_SECRET_NAME: secret, DBT_LOG_PATH: 'logs', DBT_LOG_LEVEL_FILE: 'debug' };
  const { output } = await project.ok('build --debug', env);
  await project.ok('docs generate', env);
  expect(output).toMatch(/a template reads target\.\w+, which is made from a secret/);
  const files = readdirSync(project.directory, { recursive: true })
    .map((name) => join(project.directory, String(name)))
    .filter((path) => /[\\/](target|logs)[\\/]/.test(path) && statSync(path).isFile());
  const texts = [['output', output], ...files.map((path) => [path, readFileSync(path, 'latin1')])];
  return texts.filter(([, text]) => text.toLowerCase().includes(secret)).map(([name]) => name);
}

test("PostgreSQL's user, from a secret, reaches no file", async () => {
  const project = postgres.native(reading('user'));
  const { user, password } = project.newUser('heron');
  await project.query(`alter role ${user} superuser`);
  project.retarget({ user: SECRET, password, application_name: "app {{ env_var('DBT_ENV_SECRET_NAME') | upper }}" });
  expect(await holdersOf(project, user)).toEqual([]);
});

test("nor does Redshift's iam_profile, or one of its db_groups", async () => {
  const project = redshift.dbt(reading('iam_profile')).retarget({ iam_profile: SECRET, db_groups: [SECRET] });
  expect(await holdersOf(project, 'heron-4471')).toEqual([]);
});

test("nor DuckDB's external_root", async () => {
  const dev = { type: 'duckdb', external_root: `out/${SECRET}` };
  const project = duckdb.native({
    'project.yml': `name: shop\ntargets: ${JSON.stringify({ dev })}`,
    'models/files.sql': "{{ config(materialized='external') }} select 1 as id",
    ...reading('external_root'),
  });
  expect(await holdersOf(project, 'heron-4471')).toEqual([]);
});

test('a value that only equals a secret is shown, and a secret that is not read is not warned of', async () => {
  const project = postgres.native({ 'models/a.sql': "select '{{ target.user }}' as who" });
  const { built } = library(project.retarget({ application_name: SECRET }));
  const { warnings } = await built({ env: { DBT_ENV_SECRET_NAME: 'postgres' } });
  expect(warnings).toEqual([]);
  expect(await project.rows('a')).toEqual([['postgres']]);
});

test('no relation is named after the stars', async () => {
  const project = postgres.native({ 'models/a.sql': "{{ config(alias='of_' ~ target.user) }} select 1 as id" });
  const building = library(project.retarget({ user: SECRET })).build({ env: { DBT_ENV_SECRET_NAME: 'postgres' } });
  expect(await building.then(({ errors }) => errors.a, String)).toContain("alias of 'a' is made from a secret");
  expect(await project.relations()).toEqual({});
});
