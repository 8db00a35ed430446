import { readdirSync, renameSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { ENDLESS_JOIN, selectRows } from './support/portable.js';
import { dbtProject, type TestProject } from './support/project.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const external = (config: string, select: string) => `{{ config(materialized='external', ${config}) }}\n${select}`;

/** As another program would read them. */
async function read(project: TestProject, sql: string) {
  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  await connection.run(`set file_search_path = '${project.directory}'`);
  return (await connection.runAndReadAll(sql)).getRowsJson();
}

const filesIn = (project: TestProject, folder: string) =>
  readdirSync(project.path(folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() || entry.name.startsWith('.'))
    .map((entry) => `${entry.parentPath}/${entry.name}`.slice(project.path(folder).length + 1))
    .sort();

describeEachWayToPublish((warehouse) => {
  test('each format keeps every value, whole or split', async () => {
    const keys = ['a/b', '../up', 'São é', '007', 'NULL', '', 'a=b%20*+', 'say "hi",\n\tthen', null];
    const values = keys.map((key, index) => `${index}, ${key === null ? 'null' : `'${key}'`}`);
    const select = `select id, "the key", "the key" as copy, cast('12345678901234567890.10' as decimal(30,2)) as amount,
      '1.10' as code, date '2024-01-31' as day from (${selectRows('id, "the key"', values)}) as t`;
    // Redshift's sum of whole numbers is a bigint, and that of its stand-in is not.
    const total = warehouse.name === 'redshift' ? 'cast(sum(n) as bigint)' : 'sum(n)';
    const configs = ['parquet', 'csv', 'json'].flatMap((format) => [
      [`whole_${format}`, `location='out/day=1/a.${format}'`],
      [`split_${format}`, `location='out/day=2/${format}', format='${format}', partition_by=['the key']`],
    ]);
    const project = warehouse.native({
      ...Object.fromEntries(configs.map(([name, config]) => [`models/${name}.sql`, external(config, select)])),
      'models/plain.sql': external(
        '',
        `select ${total} as total from (${selectRows('n', ['9007199254740992', '1'])}) as t`,
      ),
      'models/piped.sql': external(
        "location='out/{{ data_date }}.txt', delimiter='|', options={'header': false}",
        "select 1 as a, 'x' as b",
      ),
      'models/lines.sql': external("format='json', partition_by='k'", "select 1.10 as n, '1.10' as code, '007' as k"),
      'models/reader.sql': "select * from {{ ref('piped') }}",
      'models/back.sql': "select id, \"the key\" from {{ source('l', 'back') }}",
      'models/sources.yml': 'sources: [{name: l, tables: [{name: back, external: {location: out/day=2/json}}]}]',
    });
    await project.ok('build --exclude back --start 2025-01-01 --end 2025-01-02');
    const rows = keys.map((key, id) => [id, key, key, '12345678901234567890.10', '1.10', '2024-01-31']);
    for (const [name] of configs) expect(await project.rows(`main.${name}`), name).toEqual(rows);
    expect(await read(project, "select * from read_parquet('out/day=1/a.parquet', hive_partitioning = false)")).toEqual(
      rows,
    );
    expect(await read(project, `select id, "the%20key" from 'out/day=2/parquet/*/*.parquet' order by 1`)).toEqual(
      keys.map((key, id) => [id, key]),
    );
    expect(
      await read(project, "select total, compression from 'plain.parquet', parquet_metadata('plain.parquet')"),
    ).toEqual([['9007199254740993', 'ZSTD']]);
    expect(
      filesIn(project, 'out').filter(
        (path) => !/^day=2\/\w+\/(the%20key=[^/]*\/data_0\.\w+|\.starloom-files)$/.test(path),
      ),
    ).toEqual(['2025-01-01.txt', '2025-01-02.txt', ...['csv', 'json', 'parquet'].map((format) => `day=1/a.${format}`)]);
    expect(project.read('out/2025-01-01.txt')).toBe('1|x\n');
    expect(await project.rows('main.lines')).toEqual([['1.10', '1.10', '007']]);
    expect(await project.rows('main.reader')).toEqual([[1, 'x']]);
    expect(project.read('out/day=2/json/the%20key=007/data_0.json')).toBe(
      '{"id":3,"copy":"007","amount":12345678901234567890.10,"code":"1.10","day":"2024-01-31"}\n',
    );
    await project.ok('build -s back');
    expect(await project.rows('main.back')).toEqual(keys.map((key, id) => [id, key]));
  });

  test('old files stay whole until new ones pass, and only stale ones of its own are removed', async () => {
    const select =
      "select * from (select {{ var('rows')[1:-1] | replace('), (', ' union all select ') }}) as t (id, \"k\") where id > 0";
    const hook = "post_hook=\"{{ var('hook', 'select 1') }}\"";
    const project = warehouse.native({
      'models/split.sql': external(`location='out/split', format='csv', partition_by='k', ${hook}`, select),
      'models/whole.sql': external(`location='out/whole.csv', ${hook}`, select),
      'models/schema.yml': `models: [${['split', 'whole'].map((name) => `{name: ${name}, columns: [{name: id, data_tests: [unique]}]}`)}]`,
    });
    const args = (rows: string, hook?: string) => ['build', '--vars', JSON.stringify({ rows, hook })];
    const contents = () =>
      Object.fromEntries(
        filesIn(project, 'out')
          .filter((path) => !path.endsWith('.starloom-files'))
          .map((path) => [path, project.read(`out/${path}`)]),
      );
    const [TWICE, GOOD] = ["(1, 'a'), (1, 'c')", "(1, 'a'), (2, 'b')"];

    expect((await project.cli(args(TWICE))).code).toBe(1);
    expect(project.has('out')).toBe(false);
    await project.ok(args(GOOD));
    const foreign = { 'split/k=a/notes.txt': 'mine', 'split/k=z/theirs.csv': 'id\n9\n' };
    project.write(Object.fromEntries(Object.entries(foreign).map(([path, text]) => [`out/${path}`, text])));
    const published = {
      ...foreign,
      'split/k=a/data_0.csv': 'id\n1\n',
      'split/k=b/data_0.csv': 'id\n2\n',
      'whole.csv': 'id,k\n1,a\n2,b\n',
    };
    for (const command of [args(TWICE), args("(3, 'c')", 'select no_such_column'), [...args(GOOD), '--empty']]) {
      expect((await project.cli(command)).code).toBe(command.includes('--empty') ? 0 : 1);
      expect(contents()).toEqual(published);
    }

    const slow = {
      duckdb: 'select sum(hash(range)) from range(1000000000000)',
      postgres: 'select pg_sleep(600)',
      redshift: ENDLESS_JOIN,
    }[warehouse.name];
    const killed = project.start(args("(3, 'c')", slow));
    const staged = () => filesIn(project, 'out').filter((path) => /new\/split\/.starloom-files$/.test(path));
    await expect.poll(staged, { timeout: 30_000 }).toHaveLength(1);
    killed.child.kill('SIGKILL');
    await killed.ended;
    if (warehouse.name === 'postgres')
      await project.query(
        'select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()',
      );
    for (const [path, text] of Object.entries(published)) expect(project.read(`out/${path}`)).toBe(text);

    // As if the kill had come between the two renames.
    renameSync(project.path('out/split'), project.path(`out/${staged()[0].split('/')[0]}/old/split`));
    expect((await project.cli(args(TWICE))).code).toBe(1);
    expect(contents()).toEqual(published);

    expect((await project.ok(args("(2, 'b'), (3, 'c')"))).output).toContain('also holds k=z/theirs.csv');
    expect(contents()).toEqual({
      ...foreign,
      'split/k=b/data_0.csv': 'id\n2\n',
      'split/k=c/data_0.csv': 'id\n3\n',
      'whole.csv': 'id,k\n2,b\n3,c\n',
    });
    expect(await project.rows('main.split')).toEqual([
      [2, 'b'],
      [3, 'c'],
    ]);

    await project.ok(args("(0, 'a')"));
    expect(contents()).toEqual({ ...foreign, 'whole.csv': 'id,k\n' });
    expect(await project.query('select * from main.split union all select * from main.whole')).toEqual([]);
  });

  test('a location or an option that would lose something is refused', async () => {
    const cases = {
      root: ["location='.', partition_by='k'", "'.' holds the project"],
      outer: ["location='shared', partition_by='k'", "'shared' is where 'inner' is written"],
      taken: ["location='taken', partition_by='k'", 'taken/k=a/data_0.parquet is in the way'],
      folder: ["location='models', format='csv'", 'models is there already, and is not a file'],
      remote: ["location='gs://bucket/a.parquet'", 'files at gs:// are not supported'],
      sheet: ["location='a.xlsx'", "'xlsx' is not a format"],
      typo: ["partition_by='idd'", "did you mean 'id'"],
      appends: ["partition_by='k', options={'append': true}", "'append' is not supported"],
      nulls: ["partition_by='odd'", 'which names the folder of nulls'],
    };
    const select = `select 1 as id, 'a' as "k", '__HIVE_DEFAULT_PARTITION__' as odd`;
    const project = warehouse.native({
      ...Object.fromEntries(
        Object.entries(cases).map(([name, [config]]) => [`models/${name}.sql`, external(config, select)]),
      ),
      'models/inner.sql': external("location='shared/inner.csv'", select),
      'taken/k=a/data_0.parquet': 'theirs',
    });
    await project.cli('run');
    const said = Object.fromEntries(
      project.artifact('run_results').results.map((each) => [each.unique_id, each.message]),
    );
    for (const [name, [, message]] of Object.entries(cases)) expect(said[`model.shop.${name}`]).toContain(message);
    expect(project.read('taken/k=a/data_0.parquet')).toBe('theirs');
    expect(readdirSync(project.directory).filter((name) => name.startsWith('.'))).toEqual([]);
  });
});

test("a dbt project gets dbt-duckdb's files and views", async () => {
  const select = "select 'b' as z, 1 as id, 'a' as k, '2024-01-31' as day";
  const project = dbtProject({
    'profiles.yml': 'shop: {target: dev, outputs: {dev: {type: duckdb, path: warehouse.duckdb, external_root: lake}}}',
    'models/plain.sql': external("persist_docs={'relation': true}", select),
    'models/zipped.sql': external("location='lake/a.csv.gz'", select),
    'models/as_text.sql': external("format='csv', csv_read_options={'all_varchar': true}", select),
    'models/split.sql': external(
      "options={'partition_by': 'z, k', 'overwrite_or_ignore': 1, 'codec': 'snappy'}",
      select,
    ),
    'models/bound.sql': external("contract={'enforced': true}", 'select 1 as id'),
    'models/schema.yml':
      'models: [{name: plain, description: Rows}, {name: bound, columns: [{name: id, data_type: integer}]}]',
    'lake/split/z=b/k=a/data_0.parquet': "dbt's",
  });
  await project.ok('build');
  expect(filesIn(project, 'lake')).toEqual([
    'a.csv.gz',
    'as_text.csv',
    'bound.parquet',
    'plain.parquet',
    'split/.starloom-files',
    'split/z=b/k=a/data_0.parquet',
  ]);
  expect(new Set(Object.values(await project.relations()))).toEqual(new Set(['view']));
  expect(await project.columns('zipped')).toEqual(['z VARCHAR', 'id BIGINT', 'k VARCHAR', 'day DATE']);
  expect(await project.rows('as_text')).toEqual([['b', '1', 'a', '2024-01-31']]);
  expect(await project.rows('split')).toEqual([[1, '2024-01-31', 'a', 'b']]);
  expect(await project.query("select comment from duckdb_views() where view_name = 'plain'")).toEqual([['Rows']]);
});
