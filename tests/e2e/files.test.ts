import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { dbtProject, type TestProject } from './support/project.js';
import { describeEachWarehouse, postgres } from './support/warehouses.js';

/** A source `l` with these tables, and a table model of each one's name. */
function reading(tables: Record<string, object>) {
  const entries = Object.entries(tables).map(([name, table]) => ({ name, ...table }));
  return {
    'models/sources.yml': JSON.stringify({ sources: [{ name: 'l', tables: entries }] }),
    ...Object.fromEntries(
      entries.map(({ name }) => [
        `models/${name}.sql`,
        `{{ config(materialized='table') }} select * from {{ source('l', '${name}') }}`,
      ]),
    ),
  };
}

const at = (location: string, keys = {}) => ({ external: { location, ...keys } });
const typed = (types: Record<string, string>) => ({
  columns: Object.entries(types).map(([name, data_type]) => ({ name, data_type })),
});

async function writeParquet(project: TestProject, files: Record<string, string>) {
  const connection = await (await DuckDBInstance.create()).connect();
  for (const [path, select] of Object.entries(files)) {
    project.write({ [path]: '' });
    await connection.run(`copy (${select}) to '${project.path(path)}' (format parquet)`);
  }
}

const messages = (project: TestProject) =>
  Object.fromEntries(
    project.artifact('run_results').results.map((each) => [each.unique_id.split('.').slice(2).join('.'), each.message]),
  );

const DATED = 'in/data_date={{ data_date }}/*.csv';

describeEachWarehouse((warehouse) => {
  test('every format gives the same table, declared or not', async () => {
    const schema = typed({ id: 'bigint', name: 'varchar', price: 'decimal(8,2)', day: 'date', ok: 'boolean' });
    const objects = [
      '{"id": 9007199254740993, "name": "S\\u00e3o", "price": 1234.5, "day": "2024-01-31", "ok": true}',
      '{"ok": null, "id": 2}',
    ];
    const locations = {
      csv: 'in/a.csv',
      excel: 'in/excel.csv',
      json: 'in/a.json',
      jsonl: 'in/a.jsonl',
      parquet: 'in/a[1].parquet',
    };
    const tables = Object.entries(locations).flatMap(([name, location]) => {
      const external = at(location, name === 'excel' ? { decimal_separator: ',', encoding: 'cp1252' } : {});
      return [
        [`${name}_found`, external],
        [`${name}_declared`, { ...external, ...schema }],
      ];
    });
    const project = warehouse.native({
      ...reading(Object.fromEntries(tables)),
      'in/a.csv': '\ufeffid,name,price,day,ok\r\n9007199254740993,São,1234.50,2024-01-31,true\r\n2,,NULL,,\r\n',
      'in/excel.csv': Buffer.from(
        'id;name;price;day;ok\n9007199254740993;São;1.234,5;31.01.2024;TRUE\n\n2;;;;\n',
        'latin1',
      ),
      'in/a.json': Buffer.from(`\ufeff[\r\n${objects.join(',\r\n')}\r\n]`, 'utf16le'),
      'in/a.jsonl': `${objects.join('\n\n')}\n`,
    });
    await writeParquet(project, {
      'in/a[1].parquet': `select * from (values (9007199254740993, 'São', 1234.5::double, date '2024-01-31', true), (2, null, null, null, null)) as t (id, name, price, day, ok)`,
      'in/a1.parquet': 'select 1 as other',
    });
    await project.ok('build --warn-error');
    for (const [name] of tables) {
      const price = name.endsWith('found') ? 'DOUBLE' : 'DECIMAL(8,2)';
      expect(await project.columns(`main.${name}`), name).toEqual([
        'id BIGINT',
        'name VARCHAR',
        `price ${price}`,
        'day DATE',
        'ok BOOLEAN',
      ]);
      expect(
        await project.query(`select id::text, name, price::float8, day, ok from main.${name} order by 1`),
        name,
      ).toEqual([
        ['2', null, null, null, null],
        ['9007199254740993', 'São', 1234.5, '2024-01-31', true],
      ]);
    }
    expect(Object.keys(await project.relations()).filter((name) => !/^main(_starloom)?\./.test(name))).toEqual([]);
  });

  test('files may differ, and folders give columns only when asked or when they vary', async () => {
    const columns = [
      { name: 'id', data_type: 'integer', required: true },
      { name: 'status', data_type: 'varchar', default: "it's unknown" },
      { name: 'data_date', data_type: 'date' },
      { name: 'note' },
    ];
    const project = warehouse.native({
      ...reading({
        declared: { ...at('in/data_date=2025-01-01/*'), columns },
        quiet: { ...at('in/data_date=2025-01-01/*', { on_drift: 'ignore' }), columns },
        strict: { ...at('in/data_date=2025-01-01/*', { on_drift: 'fail' }), columns },
        found: at('in/data_date=2025-01-01/*.csv'),
        mixed: at('mixed'),
        split: at('split/*/*.csv'),
        nested: at('nested.json'),
        local: at('local/*.jsonl'),
        local_declared: { ...at('local/a.jsonl'), ...typed({ day: 'date', n: 'real' }) },
        long: { ...at('long.parquet'), ...typed({ n: 'integer' }) },
        rich: at('rich.parquet'),
      }),
      'in/data_date=2025-01-01/a.csv': 'id,status,note\n1,new,7\n2,,8\n',
      'in/data_date=2025-01-01/b.csv': 'extra,NOTE,ID\n03,9,3\n',
      'in/data_date=2025-01-01/c.jsonl': '{"id": 4, "status": null, "note": 1}\n{"id": 5}\n',
      'in/data_date=2025-01-01/d.json': '[]',
      'in/data_date=2025-01-01/_SUCCESS': '',
      'in/data_date=2025-01-01/.a.csv': 'half written',
      'local/a.jsonl': '{"day": "31/01/2024", "n": 1.5}\n{"day": "01/02/2024", "n": NaN}',
      'local/b.jsonl': '',
      'mixed/a.csv': 'code,amount,gap\n1.50,1,\n',
      'mixed/deep/b.csv': 'code,amount,gap\nx,2.5,2024-01-31\n',
      'split/city=S%C3%A3o%2FPaulo/a.csv': 'id\n1\n',
      'split/city=__HIVE_DEFAULT_PARTITION__/a.csv': 'id\n2\n',
      'nested.json':
        '{\n  "zip": "00501", "count": "12",\n  "tags": [ {"a b": 12345678901234567890} ],\n  "seen": "2024-01-31T10:00:00Z"\n}',
    });
    await writeParquet(project, {
      'long.parquet':
        'select range as n, 1 as a, 1 as b, 1 as c, 1 as d, 1 as e, 1 as f, 1 as g, 1 as h, 1 as i from range(100001)',
      'rich.parquet': `select ['a, b'] as tags, timestamptz '2024-01-31 10:00:00+02' as seen, 1.10::decimal(5,2) as d`,
    });
    const { code, output } = await project.cli('build');
    expect(code).toBe(1);
    expect(
      Object.entries(project.statuses())
        .filter(([, status]) => status !== 'success')
        .sort(),
    ).toEqual([
      ['l.strict', 'error'],
      ['strict', 'skipped'],
    ]);
    const drift = "b.csv:1: unlike the source's schema, the file has 'extra' and lacks 'status'";
    expect(messages(project)['l.strict']).toContain(drift);
    expect(output.split(drift)).toHaveLength(3);
    expect(output).toMatch(/mixed\/deep\/b.csv:1: the column 'code' is (text|VARCHAR|character varying\(65535\)) here/);
    expect(await project.rows('main.declared')).toEqual([
      [1, 'new', '2025-01-01', 7],
      [2, null, '2025-01-01', 8],
      [3, "it's unknown", '2025-01-01', 9],
      [4, null, '2025-01-01', 1],
      [5, "it's unknown", '2025-01-01', null],
    ]);
    expect(output).toContain('local/b.jsonl:1: the file is empty');
    for (const name of ['local', 'local_declared'])
      expect(await project.rows(`main.${name}`)).toEqual([
        ['2024-01-31', 1.5],
        ['2024-02-01', Number.NaN],
      ]);
    expect(await project.rows('main.quiet')).toEqual(await project.rows('main.declared'));
    expect(await project.rows('main.found')).toEqual([
      [1, 'new', 7, null],
      [2, null, 8, null],
      [3, null, 9, '03'],
    ]);
    expect(await project.rows('main.mixed')).toEqual([
      ['1.50', 1, null],
      ['x', 2.5, '2024-01-31'],
    ]);
    expect(await project.rows('main.split')).toEqual([
      [1, 'São/Paulo'],
      [2, null],
    ]);
    expect(await project.rows('main.nested')).toEqual([
      ['00501', '12', '[{"a b":12345678901234567890}]', '2024-01-31 10:00:00'],
    ]);
    expect(await project.query('select count(distinct n), count(*), max(n) from main.long')).toEqual([
      [100001, 100001, 100000],
    ]);
    expect(await project.query(`select tags::json->>0, seen = '2024-01-31 08:00:00+00', d from main.rich`)).toEqual([
      ['a, b', true, '1.10'],
    ]);
  });

  test('bad input is refused with its file, line and column, and the last load is kept', async () => {
    const cases = {
      word: ['integer', 'abc', "'abc' in the column 'v' is not of its type, integer"],
      half: ['integer', '1.5', 'would be rounded by its type, integer'],
      large: ['smallint', '32768', 'is too large for its type'],
      cents: ['decimal(38,2)', '12345678901234567.891', 'would be rounded'],
      id: ['double precision', '9007199254740993', 'would be rounded'],
      noon: ['date', '2024-01-31 12:00:00', 'would be rounded'],
      today: ['date', 'today', 'is not of its type'],
      order: ['date', '03/04/2024', 'set `date_format`'],
      nanos: ['timestamp', '2024-01-31 12:00:00.1234567', 'would be rounded'],
      long: ['varchar(3)', 'abcd', 'is too long for'],
      ...(warehouse.name !== 'redshift' && {
        uuid: ['uuid', 'nope', "'nope' in the column 'v' is not of its type, uuid"],
      }),
    };
    const others = {
      absent: [at('nowhere/*.csv'), "sources.yml:1: no file matches 'nowhere/*.csv'"],
      remote: [at('gs://bucket/a.csv'), 'files at gs:// are not supported'],
      unknown: [at('a.ods'), 'the name of a.ods does not tell its format'],
      lacking: [
        { ...at('word.csv', { on_drift: 'ignore' }), columns: [{ name: 'vv', required: true }] },
        "word.csv:1: the file lacks the required column 'vv'",
      ],
      partly: [
        { ...at('partly.jsonl'), columns: [{ name: 'v', required: true }] },
        "partly.jsonl:2: this row lacks the required column 'v'",
      ],
      json: [{ ...at('cut.json'), ...typed({ v: 'integer' }) }, 'cut.json:3: this object is never closed'],
      parquet: [
        { ...at('a.parquet'), ...typed({ v: 'integer' }) },
        "a.parquet:2: '2.5' in the column 'v' would be rounded",
      ],
      damaged: [at('word.csv', { format: 'parquet' }), 'word.csv:1: cannot read this as Parquet'],
      fallback: [
        { ...at('word.csv'), columns: [{ name: 'w', data_type: 'date', default: 'soon' }] },
        "sources.yml:1: 'soon' in the column 'w'",
      ],
    };
    const project = warehouse.native({
      ...reading({
        ...Object.fromEntries(
          Object.entries(cases).map(([name, [type]]) => [
            name,
            { ...at(`${name}.csv`), ...typed({ k: 'text', v: type }) },
          ]),
        ),
        ...Object.fromEntries(Object.entries(others).map(([name, [table]]) => [name, table])),
      }),
      'word.csv': 'k,v\na,1\n',
      'a.ods': '',
      'partly.jsonl': '{"v": 1}\n{"w": 1}',
      'cut.json': '[\n{"v": 1},\n{"v": ',
    });
    await writeParquet(project, { 'a.parquet': 'select unnest([1, 2.5])::double as v' });
    await project.ok('build -s word');
    project.write(
      Object.fromEntries(
        Object.entries(cases).map(([name, [, value]]) => [`${name}.csv`, `k,v\n"two\nlines",\nb,${value}\n`]),
      ),
    );
    expect((await project.cli('build')).code).toBe(1);
    const said = messages(project);
    for (const [name, [, , message]] of Object.entries(cases)) {
      expect(said[`l.${name}`]).toContain(`${name}.csv:4: `);
      expect(said[`l.${name}`]).toContain(message);
    }
    for (const [name, [, message]] of Object.entries(others)) expect(said[`l.${name}`]).toContain(message);
    const landed = Object.keys(await project.relations()).filter((name) => name.includes('.source_'));
    expect(landed).toHaveLength(1);
    expect(await project.rows(landed[0])).toEqual([['a', 1]]);
  });

  test('retry tests a mended file again, also with the tests that it had passed', async () => {
    const columns = [{ name: 'id', data_tests: ['unique', 'not_null'] }];
    const project = warehouse.native({ ...reading({ a: { ...at('a.csv'), columns } }), 'a.csv': 'id,n\n1,1\n1,2\n' });
    expect((await project.cli('build')).code).toBe(1);
    project.write({ 'a.csv': 'id,n\n1,1\n,2\n' });
    expect((await project.cli('retry')).code).toBe(1);
    expect(project.statuses()).toMatchObject({ source_not_null_l_a_id: 'fail', a: 'skipped' });
  });

  test('a range stops without failing at a date that is not ready, and retry takes it up', async () => {
    const appending = "{{ config(materialized='incremental', incremental_strategy='append') }}";
    const project = warehouse.native({
      ...reading({ days: at(DATED, { ready_marker: '_SUCCESS' }), fixed: at('fixed.csv') }),
      'models/days.sql': "select * from {{ source('l', 'days') }}",
      'models/inlined.sql': "{{ config(materialized='ephemeral') }} select * from {{ ref('days') }}",
      'models/kept.sql': `${appending} select * from {{ ref('inlined') }}`,
      'models/fixed.sql': `${appending} select * from {{ source('l', 'fixed') }}`,
      'fixed.csv': 'id\n0\n',
      ...Object.fromEntries([1, 2, 3, 4].map((day) => [`in/data_date=2025-01-0${day}/a.csv`, `id\n${day}\n`])),
      ...Object.fromEntries([1, 3, 4].map((day) => [`in/data_date=2025-01-0${day}/_SUCCESS`, ''])),
    });
    await project.ok('run -s fixed --start 2025-01-01 --end 2025-01-03');
    expect(await project.rows('main.fixed')).toEqual([[0]]);

    const { output } = await project.ok('build --exclude fixed --fail-fast --start 2025-01-01 --end 2025-01-03');
    expect(messages(project).kept).toBe('l.days is not ready: in/data_date=2025-01-02/_SUCCESS is not there');
    expect(output).toContain("1 later date did not run. 'starloom retry' goes on from 2025-01-02");
    expect(await project.rows('main.kept')).toEqual([[1]]);
    project.write({ 'in/data_date=2025-01-02/_SUCCESS': '' });
    await project.ok('retry');
    expect(await project.rows('main.kept')).toEqual([[1], [2], [3]]);

    // Through a view that is not selected.
    await project.ok('run -s kept --data-date 2025-01-04');
    expect(await project.rows('main.kept')).toEqual([[1], [2], [3], [4]]);
  });

  test('tests, freshness, unit tests, show, compile and docs work on a file source', async () => {
    const project = warehouse.native({
      'models/sources.yml': `
sources:
  - name: l
    tables:
      - name: t
        external: {location: "${DATED}"}
        config: {loaded_at_field: seen, freshness: {error_after: {count: 1, period: day}}}
        columns:
          - {name: id, data_type: integer, data_tests: [unique]}
          - {name: seen, data_type: timestamp}
unit_tests:
  - name: doubles
    model: v
    given: [{input: "source('l', 't')", rows: [{id: 4}]}]
    expect: {rows: [{twice: 8}]}`,
      'models/v.sql': "select id * 2 as twice from {{ source('l', 't') }}",
      'in/data_date=2025-01-01/a.csv': 'id,seen\n1,2025-01-01T12:00:00+02:00\n',
      'in/data_date=2025-01-02/a.csv': 'id,seen\n5,2999-01-01\n5,\n',
    });
    await project.ok('test -s doubles');
    expect((await project.ok('compile -s v')).output).toContain('"main_starloom"."source_l_t_');
    expect((await project.ok('show -s v --data-date 2025-01-02')).output).toContain('10');
    expect((await project.cli('source freshness --data-date 2025-01-01')).output).toContain(
      'last loaded at 2025-01-01T10:00:00.000Z, and error_after',
    );
    expect(await project.relations()).toEqual({});

    await project.ok('build -s v --data-date 2025-01-01');
    expect(project.statuses()).toMatchObject({ 'l.t': 'success', source_unique_l_t_id: 'pass' });
    for (const command of ['build -s v', 'test -s source:l']) {
      expect((await project.cli(`${command} --data-date 2025-01-02`)).code).toBe(1);
      expect(project.statuses()).toMatchObject({ source_unique_l_t_id: 'fail' });
      expect(await project.rows('main.v')).toEqual([[2]]);
    }
    await project.ok('docs generate');
    expect(Object.keys(project.artifact('catalog').sources['source.shop.l.t'].columns)).toEqual(['id', 'seen']);
  });

  test("a dbt project's external tables are read as they are, and files only where there is none", async () => {
    const project = warehouse.dbt({
      ...reading({
        remote: at('s3://bucket/remote', { file_format: 'parquet', partitions: [{ name: 'day' }] }),
        staged: at('@raw.stage'),
        local: at('a.csv', { file_format: 'csv' }),
        tableless: at('a.csv'),
      }),
      'a.csv': 'id\n2\n',
    });
    await project.query(
      `create schema l; ${['remote', 'staged', 'local'].map((name) => `create table l.${name} as select 1 as id`).join(';')}`,
    );
    await project.ok('build --warn-error --exclude tableless');
    expect(Object.keys(project.statuses()).sort()).toEqual(['local', 'remote', 'staged']);
    expect(Object.keys(await project.relations()).join()).not.toContain('starloom');
    await project.ok('build -s tableless');
    expect(await project.query('select * from main.local, main.remote, main.staged, main.tableless')).toEqual([
      [1, 1, 1, 2],
    ]);
  });
});

test("two runs on one server do not read each other's dates", async () => {
  const model =
    "{{ config(materialized='table', pre_hook='select pg_advisory_xact_lock(7)') }} select * from {{ source('l', 't') }}";
  const project = postgres.native({
    ...reading({ t: at(DATED) }),
    'models/first.sql': model,
    'in/data_date=2025-01-01/a.csv': 'id\n1\n',
    'in/data_date=2025-01-02/a.csv': 'id\n2\n',
  });
  const heldUp = async () => {
    await project.query('select pg_advisory_lock(7)');
    const run = project.start('run -s first --data-date 2025-01-01');
    const waiting =
      "select count(*) from pg_stat_activity where wait_event = 'advisory' and datname = current_database()";
    await expect.poll(() => project.query(waiting), { timeout: 30_000 }).toEqual([[1]]);
    return run;
  };
  const first = await heldUp();
  project.retarget({ lock_timeout: 0 });
  expect((await project.cli('run -s t --data-date 2025-01-02')).output).toContain('is being written by server process');
  await project.query('select pg_advisory_unlock(7)');
  expect((await first.ended).code).toBe(0);

  // The connection that holds the lock is lost.
  const again = await heldUp();
  await project.query(`select pg_terminate_backend(pid, 10000) from pg_stat_activity
    where state = 'idle' and datname = current_database() and pid <> pg_backend_pid()`);
  await project.ok('run -s t --data-date 2025-01-02');
  await project.query('select pg_advisory_unlock(7)');
  expect((await again.ended).output).toContain('another run has loaded l.t meanwhile');
  expect(await project.query('select * from main.first, main.t')).toEqual([[1, 2]]);
});

test("dbt-duckdb's external_location stands in the place of the source", async () => {
  const tables = {
    a: {},
    b: {
      identifier: 'a',
      config: { external_location: "read_csv('in/{identifier}.csv', names=['{column}'], header=true)", column: 'x' },
    },
    c: { meta: { formatter: 'oldstyle', external_location: "read_csv('%(folder)s/a.csv', types={'id': 'text'})" } },
    d: { meta: { formatter: 'template', external_location: "'$folder/a.csv'" } },
  };
  const entries = Object.entries(tables).map(([name, table]) => ({
    name,
    ...table,
    ...(name === 'a' && { columns: [{ name: 'id', data_tests: ['unique'] }] }),
  }));
  const project = dbtProject({
    ...reading(tables),
    'models/sources.yml': JSON.stringify({
      sources: [{ name: 'l', meta: { folder: 'in', external_location: '{folder}/{name}.csv' }, tables: entries }],
    }),
    'in/a.csv': 'id\n1\n',
  });
  await project.ok('build');
  expect(await project.query('select a.id, b.x, c.id, d.id from a, b, c, d')).toEqual([[1, 1, '1', 1]]);
  expect(project.read('target/compiled/shop/models/a.sql')).toContain("from 'in/a.csv'");
});
