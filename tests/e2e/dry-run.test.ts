import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { columnTests, library } from './support/library.js';
import { dbtProject, nativeProject } from './support/project.js';
import { redshiftFaults } from './support/redshift-check.js';
import { redshift } from './support/warehouses.js';

const configured = (config: string, select = "select * from {{ ref('towns') }}") =>
  `{{ config(${config}) }}\n${select}`;

const PLAIN = {
  'seeds/towns.csv': 'id,town,founded\n1,Ayr,1205-01-01\n',
  'models/listed.sql': "select * from {{ ref('towns') }} -- to the end",
  'models/kept.sql': configured("materialized='table', sort='id', post_hook='analyze {{ this }}'"),
  'models/merged.sql': configured(
    "materialized='incremental', incremental_strategy='merge', unique_key='id'",
    "select * from {{ ref('listed') }} {% if is_incremental() %} where a_later_run {% endif %}",
  ),
  'models/tests.yml': columnTests('merged', { id: '[unique]' }),
};

const FILES = {
  ...PLAIN,
  'models/asking.sql': "select {{ run_query('select 7')[0][0] }} as n",
  'models/starred.sql': "select {{ adapter.get_columns_in_relation(ref('kept')) | length }} as n",
  'models/after.sql': configured(
    `pre_hook="{{ run_query('select 8')[0][0] }}"`,
    "select *, '{{ env_var(\"WORD\") }}' as word from {{ ref('asking') }}",
  ),
  'models/landed.sql': "select * from {{ source('files', 'near') }}, {{ source('files', 'far') }}",
  'models/sent.sql': configured("materialized='external', location='out/sent', partition_by='town'"),
  'models/uploaded.sql': configured("materialized='external', location='s3://bucket/uploaded.parquet'"),
  'models/daily.sql': configured(
    "materialized='incremental', incremental_strategy='microbatch', event_time='founded', batch_size='day', begin='2024-01-01'",
  ),
  'models/bound.sql': configured("materialized='table', contract={'enforced': true}", 'select 1 as id'),
  'models/dim_town.sql': configured(
    "materialized='dimension', natural_key='id', scd=2, effective_at='founded', deletes='expire', tolerance={'size': 1}",
  ),
  'models/fact_sale.sql': configured(
    `materialized='fact', grain='sale', surrogate_key='sale_key', audit_columns=true, dist='sale', measures={'amount': 'avg'},
    dimensions=[{'to': 'dim_town', 'at': 'sold'}], aggregates=[{'name': 'totals', 'by': ['dim_town.town']}]`,
  ),
  'snapshots/history.sql': `{% snapshot history %}${configured("strategy='check', check_cols=['town'], unique_key='id'")}{% endsnapshot %}`,
  'models/more.yml': `
sources:
  - name: files
    tables:
      - {name: near, external: {location: absent/*.csv}}
      - {name: far, external: {location: 's3://bucket/*.parquet'}, columns: [{name: n, data_type: bigint}]}
models:
  - {name: bound, columns: [{name: id, data_type: integer, data_tests: [{completeness: {at_least: 1}}]}]}
unit_tests:
  - {name: as_given, model: listed, given: [{input: ref('towns'), rows: [{id: 1}]}], expect: {rows: [{id: 1}]}}`,
};

/** A port that counts who calls. */
async function listener() {
  const calls = [];
  const server = createServer((socket) => calls.push(socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { port: (server.address() as AddressInfo).port, calls };
}

test.each(['duckdb', 'postgres', 'redshift'])(
  'on %s, a dry run shows every kind of node and touches nothing',
  async (type) => {
    const { port, calls } = await listener();
    const server = { host: '127.0.0.1', port, user: 'me', password: 'open-sesame', dbname: 'shop', schema: 'main' };
    const s3 = { endpoint: `http://127.0.0.1:${port}`, region: 'eu-west-1' };
    const project = nativeProject({
      ...FILES,
      'project.yml': `name: shop\non-run-end: "grant usage on schema main to public"\ntargets: ${JSON.stringify({ dev: { type, s3, ...(type !== 'duckdb' && server) } })}`,
      'target/run_results.json': 'of an earlier run',
    });
    const files = () => readdirSync(project.directory, { recursive: true }).sort();
    const before = files();
    const env = { WORD: 'hush-hush', DBT_ENV_SECRET_WORD: 'hush-hush' };
    const { statements, statuses, errors, success } = await library(project).build({
      dryRun: true,
      dataDate: '2024-01-02',
      env,
    });
    expect(Object.values(errors).filter(Boolean)).toEqual([]);
    expect([success, calls, files(), project.read('target/run_results.json')]).toEqual([
      true,
      [],
      before,
      'of an earlier run',
    ]);
    expect(
      Object.keys(statuses)
        .filter((name) => statuses[name] !== 'no-op')
        .sort(),
    ).toEqual(['asking', 'starred']);

    const of = (name: string) =>
      statements.flatMap(({ uniqueId, sql }) => (uniqueId?.split('.').includes(name) ? sql : [])).join('\n');
    for (const [name, text] of Object.entries({
      towns: /create .*table .*"towns" \("id" \w+, "town" /,
      kept: /^analyze .*"kept"$/m,
      unique_merged_id: /group by unique_field/,
      after: /A hook is passed over.*create .*view/s,
      near: /"<other columns>" <type>.*absent\/\*\.csv/s,
      far: /\("n" bigint\)/,
      sent: type === 'duckdb' ? /copy .* to '.*out\/sent'.*partition_by/ : /written to out\/sent/,
      uploaded: /s3:\/\/bucket\/uploaded/,
      daily: /2024-01-02/,
      bound: /\("id" integer\)/,
      dim_town: /insert into .*"dim_town" \("town_key", .*"<other columns>"/,
      fact_sale: /"sale_key".*left join .*"dim_town"/s,
      totals: /avg\(/,
      history: /"<other columns>", starloom_version_id as dbt_scd_id/,
      as_given: /expected_rows/,
    }))
      expect(of(name), name).toMatch(text);
    const script = statements.map(({ sql }) => sql).join('\n');
    expect(script).toMatch(/grant usage on schema main to public$/);
    expect(script).not.toMatch(/a_later_run|hush-hush|open-sesame|select [78]/);
    if (type === 'redshift')
      expect(statements.flatMap(({ sql }) => redshiftFaults(sql.replaceAll('<type>', 'integer')))).toEqual([]);
  },
);

test('its statements are those that a build then sends, in their order', async () => {
  const project = redshift.native(PLAIN);
  const { statements } = await library(project).build({ dryRun: true });
  expect(project.sent).toEqual([]);
  await library(project).built({ threads: 1 });
  const plain = (sql: string) => sql.replace(/(temporary_)\d+/g, '$1').trim();
  const shown = statements.map(({ sql }) => plain(sql)).filter((sql) => !/^(--|create schema)/.test(sql));
  const sent = project.sent.map(plain).values();
  const isSentNext = (sql: string) => {
    for (let next = sent.next(); !next.done; next = sent.next()) if (next.value === sql) return true;
    return false;
  };
  expect(shown.length).toBeGreaterThan(10);
  expect(shown.filter((sql) => !isSentNext(sql))).toEqual([]);
});

test('the command prints a script, names what it passes over, and fails on a mistake', async () => {
  const project = nativeProject({
    'models/a.sql': configured("materialized='table'", 'select 1 as n -- one'),
    'models/b.sql': "select {{ run_query('select 2')[0][0] }} as n",
  });
  const { stdout } = await project.ok('build --dry-run');
  expect(stdout).toContain('-- model b is passed over: it queries the warehouse while it renders');
  expect([project.has('warehouse.duckdb'), project.has('target')]).toEqual([false, false]);
  await project.query(stdout);
  expect(await project.rows('a')).toEqual([[1]]);

  project.write({ 'models/c.sql': "{% if execute %}{{ exceptions.raise_compiler_error('not today') }}{% endif %}" });
  const { code, stderr } = await project.cli('build --dry-run');
  expect([code, stderr]).toEqual([1, expect.stringMatching(/models\/c\.sql:1.*not today/)]);
});

test('it does not look for the httpfs extension', async () => {
  const project = dbtProject({
    'models/far.sql': "select * from {{ source('l', 't') }}",
    'models/sources.yml': "sources: [{name: l, tables: [{name: t, meta: {external_location: 's3://bucket/t.csv'}}]}]",
  });
  const { statements, statuses } = await library(project).build({ dryRun: true });
  expect(statuses.far).toBe('no-op');
  expect(statements.filter(({ sql }) => /httpfs|extensions/.test(sql))).toEqual([]);
});
