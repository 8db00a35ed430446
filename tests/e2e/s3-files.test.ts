import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { Problems } from '../../src/errors/index.js';
import * as starloom from '../../src/index.js';
import { fromPlain } from '../../src/template/index.js';
import { configureWarehouse } from '../../src/warehouse/index.js';
import { library } from './support/library.js';
import { dbtProject, nativeProject, TestProject } from './support/project.js';
import { refuse, s3Relay, TestBucket } from './support/s3.js';
import { describeEachWarehouse } from './support/warehouses.js';

/** A source `l` with these tables, and a model of each one's name. */
function reading(tables: Record<string, object>, materialized = 'table') {
  const model = (name) => `{{ config(materialized='${materialized}') }} select * from {{ source('l', '${name}') }}`;
  return {
    'models/sources.yml': JSON.stringify({
      sources: [{ name: 'l', tables: Object.entries(tables).map(([name, table]) => ({ name, ...table })) }],
    }),
    ...Object.fromEntries(Object.keys(tables).map((name) => [`models/${name}.sql`, model(name)])),
  };
}

const through = (endpoint: string) => `name: shop\ntargets: {dev: {type: duckdb, s3: {endpoint: '${endpoint}'}}}\n`;

async function parquetOf(select: string) {
  const folder = new TestProject();
  await (await (await DuckDBInstance.create()).connect()).run(`copy (${select}) to '${folder.path('a.parquet')}'`);
  return readFileSync(folder.path('a.parquet'));
}

const ODD = 'it\'s "so" \\n 🚀';
const ODD_CELL = '"it\'s ""so"" \\n 🚀"';

describeEachWarehouse((warehouse) => {
  test('sources on S3 are matched and read as those on a disk', async () => {
    const bucket = await TestBucket.create({
      'in/data_date=2025-01-01/São 🚀 [1]+%20#?.csv': `id,text\n1,${ODD_CELL}\n`,
      'in/data_date=2025-01-01/b.csv.gz': gzipSync('id;text\n2;packed\n'),
      'in/data_date=2025-01-01/_SUCCESS': '',
      'in/data_date=2025-01-01/deeper/c.csv': 'id,text\n3,deep\n',
      'in/data_date=2025-01-02/late.csv': 'id,text\n4,late\n',
      'tree/k=a%2Fb/x/1.jsonl': JSON.stringify({ id: 1, text: ODD }),
      'tree/k=c/x/2.parquet': await parquetOf("select 2 as id, 'two' as text"),
      'tree/k=c/y/3.json': '[{"id": 3, "text": "three"}]',
      'tree/_temporary/x/4.json': '[{"id": 4}]',
      'tree-top.json': '[{"id": 5}]',
      'bad/wrong.csv': 'id\n1\nx\n',
      'bad/cut.parquet': 'PAR1 and no more of it',
      'bad/cut.csv.gz': gzipSync('id\n1\n').subarray(0, 15),
    });
    const at = (path: string, keys = {}) => ({ external: { location: `${bucket.url}/${path}`, ...keys } });
    const project = warehouse.native(
      reading({
        dated: at('in/data_date={{ data_date }}/*.csv*', { ready_marker: '_SUCCESS' }),
        late: at('in/data_date=*/*.csv', { ready_marker: '_SUCCESS' }),
        folder: at('tree'),
        narrowed: at('tree/*/x/[0-9].*'),
        starred: at('t*/**/?.json'),
        wrong: { ...at('bad/wrong.csv'), columns: [{ name: 'id', data_type: 'integer' }] },
        cut: at('bad/cut.parquet'),
        unpacked: at('bad/cut.csv.gz'),
        absent: at('bad/none.csv'),
        bucketless: { external: { location: 's3://absent/a.csv', ready_marker: '_SUCCESS' } },
      }),
    );
    const { errors, statuses, nodes } = await library(project).build({ dataDate: '2025-01-01' });
    expect(await project.rows('main.dated')).toEqual([
      [1, ODD],
      [2, 'packed'],
    ]);
    expect(await project.rows('main.folder')).toEqual([
      [1, ODD, 'a/b'],
      [2, 'two', 'c'],
      [3, 'three', 'c'],
    ]);
    expect(await project.query('select id from main.narrowed order by 1')).toEqual([[1], [2]]);
    expect(await project.query('select id from main.starred')).toEqual([[3]]);
    expect(statuses.late).toBe('skipped');
    expect(JSON.stringify(nodes)).toContain(`not ready: ${bucket.url}/in/data_date=2025-01-02/_SUCCESS is not there`);
    const said = Object.values(errors).join('\n');
    for (const message of [
      `${bucket.url}/bad/wrong.csv:3: 'x' in the column 'id'`,
      `${bucket.url}/bad/cut.parquet:1: cannot read this as Parquet`,
      `${bucket.url}/bad/cut.csv.gz:1: cannot unpack this gzip file`,
      `no file matches '${bucket.url}/bad/none.csv'`,
      "sources.yml:1: cannot list s3://absent/a.csv: the bucket 'absent' does not exist",
    ])
      expect(said).toContain(message);
    expect(said).not.toContain('starloom-files');
  });

  test("an external model replaces its own files on S3 once they pass, and leaves others'", async () => {
    const bucket = await TestBucket.create({ 'out/split/k=z/theirs.csv': 'id\n9\n', 'out/split2/a.csv': 'beside' });
    const model = (config: string) => `{{ config(materialized='external', ${config}) }}
      select * from ({{ var('rows') }}) as t where id > 0`;
    const project = warehouse.native({
      'models/split.sql': model(`location='${bucket.url}/out/split/', format='csv', partition_by='k'`),
      'models/whole.sql': model(`location='${bucket.url}/out/', format='csv'`),
      'models/reader.sql': "select * from {{ ref('split') }} union all select * from {{ ref('whole') }}",
      'models/schema.yml': `models: [${['split', 'whole'].map((name) => `{name: ${name}, columns: [{name: id, data_tests: [unique]}]}`)}]`,
    });
    const select = ([id, k]) =>
      `select ${id} as id, '${k.replace("'", "''").replace('\\', "' || chr(92) || '")}' as "k"`;
    const build = (...rows) => library(project).build({ vars: { rows: rows.map(select).join(' union all ') } });
    const theirs = await bucket.contents();

    const first = await build([1, 'a'], [2, ODD]);
    expect(first.warnings).toEqual([expect.stringContaining('also holds k=z/theirs.csv')]);
    const odd = 'k=it%27s%20%22so%22%20%5Cn%20%F0%9F%9A%80/data_0.csv';
    const published = {
      ...theirs,
      'out/split/.starloom-files': `k=a/data_0.csv\n${odd}\n`,
      'out/split/k=a/data_0.csv': 'id\n1\n',
      [`out/split/${odd}`]: 'id\n2\n',
      'out/whole.csv': `id,k\n1,a\n2,${ODD_CELL}\n`,
    };
    expect(await bucket.contents()).toEqual(published);
    expect(await project.rows('main.reader')).toEqual([
      [1, 'a'],
      [1, 'a'],
      [2, ODD],
      [2, ODD],
    ]);

    expect((await build([3, 'a'], [3, 'c'])).statuses).toMatchObject({ split: 'error', whole: 'error' });
    expect(await bucket.contents()).toEqual(published);
    await build([0, 'a']);
    expect(await bucket.contents()).toEqual({ ...theirs, 'out/split/.starloom-files': '', 'out/whole.csv': 'id,k\n' });

    // Redshift unloads a plainer partition by itself, under another name.
    await bucket.write({ 'out/split/k=b%20c/data_0.csv': 'mine' });
    expect((await build([1, 'b c'])).errors.split).toContain('k=b%20c/data_0.csv is in the way');
    expect(await bucket.read('out/split/k=b%20c/data_0.csv')).toBe('mine');
  });
});

test('publishing that fails, is interrupted or is killed is undone', async () => {
  const bucket = await TestBucket.create();
  let onLastStep = (_answer) => false;
  const endpoint = await s3Relay(
    ({ method, url, headers }, answer) =>
      method === 'PUT' && url.includes('/out/.starloom-files') && !headers['x-amz-copy-source'] && onLastStep(answer),
  );
  const project = nativeProject({
    'project.yml': through(endpoint),
    'models/split.sql': `{{ config(materialized='external', location='${bucket.url}/out', format='csv', partition_by='k') }}
      select * from (values {{ var('rows') }}) as t (id, k)`,
    'models/schema.yml': 'models: [{name: split, columns: [{name: id, data_tests: [unique]}]}]',
  });
  const { build, built } = library(project);
  await built({ vars: { rows: "(1, 'a'), (2, 'b')" } });
  const published = await bucket.contents();
  const vars = { rows: "(3, 'a'), (4, 'c')" };

  onLastStep = (answer) => refuse(answer, 403, 'AccessDenied');
  expect((await build({ vars })).errors.split).toMatch(/split.sql:1: cannot write .*access is denied.*s3:PutObject/s);
  expect(await bucket.contents()).toEqual(published);

  const interruption = new AbortController();
  onLastStep = () => interruption.abort();
  await build({ vars, signal: interruption.signal }).catch(() => {});
  expect(await bucket.contents()).toEqual(published);

  const killed = project.start(['build', '--vars', JSON.stringify(vars)]);
  onLastStep = () => killed.child.kill('SIGKILL');
  expect((await killed.ended).output).not.toContain('NodeVersionSupportWarning');
  expect(await bucket.read('out/k=c/data_0.csv')).toBe('id\n4\n');
  expect((await build({ vars: { rows: "(5, 'a'), (5, 'b')" } })).success).toBe(false);
  expect(await bucket.contents()).toEqual(published);
  expect(await project.rows('main.split')).toEqual([
    [1, 'a'],
    [2, 'b'],
  ]);
});

test('a download that is overtaken, interrupted or killed loads nothing and leaves no copy', async () => {
  const bucket = await TestBucket.create({ 'a.csv': 'id\n1\n' });
  let onDownload: () => unknown;
  const endpoint = await s3Relay(({ method, url }) => method === 'GET' && url.includes('/a.csv') && onDownload());
  const project = nativeProject({
    'project.yml': through(endpoint),
    ...reading({ t: { external: { location: `${bucket.url}/*.csv` } } }),
  });
  onDownload = () => bucket.write({ 'a.csv': 'id\n2\n' });
  expect(Object.values((await library(project).build()).errors).join()).toContain('a.csv: it changed while');

  mkdirSync(project.path('tmp'));
  for (const [signal, code, left] of [
    ['SIGKILL', null, 1],
    ['SIGINT', 130, 0],
  ] as const) {
    const run = project.start('build', { TMPDIR: project.path('tmp') });
    onDownload = () => run.child.kill(signal);
    expect((await run.ended).code).toBe(code);
    expect(readdirSync(project.path('tmp'))).toHaveLength(left);
  }
  expect(await project.relations()).not.toHaveProperty(['main.t']);
});

test('a key cannot lead out of the folder of copies', async () => {
  const project = dbtProject();
  const keys = [`in/${'../'.repeat(12)}${project.directory}/a.csv`, 'in/b//c\\..\\d.csv', `in/${'é'.repeat(200)}.csv`];
  const endpoint = await s3Relay(({ url, method }, answer) => {
    const listed = keys.map((key) => `<Contents><Key>${encodeURIComponent(key)}</Key><Size>5</Size></Contents>`);
    const listing = `<ListBucketResult><EncodingType>url</EncodingType>${listed.join('')}</ListBucketResult>`;
    answer.writeHead(200, method === 'HEAD' ? { 'content-length': 5 } : {});
    return Boolean(answer.end(url.includes('list-type') ? listing : 'id\n1\n'));
  });
  project.write({
    'profiles.yml': `shop: {target: dev, outputs: {dev: {type: duckdb, path: warehouse.duckdb, s3: {endpoint: '${endpoint}'}}}}`,
    ...reading({
      own: { external: { location: 's3://odd/in/' } },
      exact: { external: { location: `s3://odd/${keys[0]}` } },
      theirs: { meta: { external_location: `read_csv(['s3://odd/in/**/*.csv', 's3://odd/${keys[0]}'])` } },
    }),
  });
  await library(project).built();
  const counts = ['own', 'exact', 'theirs'].map((name) => `(select count(*) from main.${name})`);
  expect(await project.query(`select ${counts}`)).toEqual([[2, 1, 3]]);
  expect(project.has('a.csv')).toBe(false);
});

test("dbt-duckdb's external_location is read without httpfs, unless the target sets that up", async () => {
  const bucket = await TestBucket.create({
    "it's/day=1/a.parquet": await parquetOf('select 1 as id'),
    'plain.csv': `id,text\n2,${ODD_CELL}\n`,
  });
  const tables = {
    split: { meta: { external_location: `read_parquet('${bucket.url}/it''s/*/*.parquet', filename = true)` } },
    plain: { meta: { external_location: `${bucket.url}/{name}.csv` } },
  };
  const project = dbtProject({
    ...reading(tables, 'view'),
    'models/out.sql': "{{ config(materialized='external', format='csv') }} select 3 as id",
  });
  const { built, render } = library(project);
  await built({ exclude: ['out'] });
  expect(await project.query('select id, day, filename from main.split')).toEqual([
    [1, 1, `${bucket.url}/it's/day=1/a.parquet`],
  ]);
  expect(await project.rows('main.plain')).toEqual([[2, ODD]]);

  const retarget = (keys: object) =>
    project.write({
      'profiles.yml': JSON.stringify({ shop: { target: 'dev', outputs: { dev: { type: 'duckdb', ...keys } } } }),
    });
  for (const keys of [{ extensions: ['httpfs'] }, { secrets: [{ type: 's3' }] }, { settings: { s3_region: 'a' } }]) {
    // No warehouse can open this path, so DuckDB cannot get as far as a download.
    retarget({ ...keys, path: 'models/plain.sql/x.duckdb' });
    expect(await render("{{ source('l', 'plain') }}")).toBe(`'${bucket.url}/plain.csv'`);
  }
  retarget({ external_root: `${bucket.url}/exports/` });
  await built({ select: ['out'] });
  expect(await bucket.read('exports/out.csv')).toBe('id\n3\n');
});

test("a DuckDB secret's keys and endpoint serve a target that has no s3 key", async () => {
  const bucket = await TestBucket.create();
  const signed: string[] = [];
  const { host } = new URL(await s3Relay(({ headers }) => void signed.push(headers.authorization)));
  const secret = { type: 'S3', key_id: 'S3RVER', secret: 'hush', region: 'eu-west-3', endpoint: host, use_ssl: false };
  const values = fromPlain({ type: 'duckdb', secrets: [{ type: 's3', scope: 's3://other', key_id: 'other' }, secret] });
  const { s3 } = configureWarehouse({ values, directory: '.', secrets: [], placeOf: () => undefined }, new Problems());
  await s3.upload(`${bucket.url}/a`, 'text');
  expect(signed).toEqual([expect.stringMatching(/Credential=S3RVER\/\d+\/eu-west-3\//)]);
});

test('freshness reads files on S3, and the artifacts of an earlier run may be there', async () => {
  const bucket = await TestBucket.create({ 'a.csv': 'seen\n2025-01-01 10:00:00\n' });
  const freshness = { error_after: { count: 1, period: 'day' } };
  const project = nativeProject({
    ...reading({ t: { external: { location: `${bucket.url}/a.csv` }, loaded_at_field: 'seen', freshness } }),
    'models/broken.sql': 'select nothing',
  });
  const [state, base] = [`${bucket.url}/prod/`, { projectDir: project.directory, env: {} }];
  const { build, ls } = library(project);
  await starloom.sourceFreshness({ ...base, output: `${state}sources.json` });
  expect(JSON.parse(await bucket.read('prod/sources.json')).results).toMatchObject([
    { max_loaded_at: expect.stringMatching(/^2025-01-01T10:00:00/), status: 'error' },
  ]);
  await expect(ls({ state, select: ['state:modified'] })).rejects.toThrow(`no manifest.json in ${bucket.url}/prod`);
  await expect(build({ targetPath: state })).rejects.toThrow('artifacts cannot be written to S3');

  await build();
  for (const name of ['manifest.json', 'run_results.json'])
    await bucket.write({ [`prod/${name}`]: project.read(`target/${name}`) });
  project.remove('target');
  project.write({ 'models/broken.sql': 'select 1 as id' });
  expect(await ls({ state, select: ['state:modified'] })).toEqual(['broken']);
  expect((await starloom.retry({ ...base, state })).results).toMatchObject([{ name: 'broken', status: 'success' }]);
});
