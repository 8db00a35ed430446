import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject, type Files, nativeProject } from './support/project.js';
import { describeEachWarehouse, postgres } from './support/warehouses.js';
import { styled, workbook } from './support/workbook.js';

const TABLE = "{{ config(materialized='table') }} ";
const BOOK = workbook({
  Notes: [['note']],
  Orders: [
    ['id', 'day', 'price'],
    [1, styled('date', 45322), 19.99],
    [2, null, 5],
  ],
});

/** The model `m` has the rows of a source, whose table has these keys. */
const sourced = (external: object, files: Files, columns: object[] = []) => ({
  ...files,
  'models/s.yml': JSON.stringify({ sources: [{ name: 'l', tables: [{ name: 't', external, columns }] }] }),
  'models/m.sql': `${TABLE} select * from {{ source('l', 't') }}`,
});

describeEachWarehouse((warehouse) => {
  test('TSV, gzipped and Excel files are seeds, and a workbook is a source', async () => {
    const project = warehouse.native({
      'seeds/codes.tsv': 'name\nnail, small\n',
      'seeds/packed.csv.gz': gzipSync('id\n7\n'),
      'seeds/orders.xlsx': BOOK,
      'seeds/seeds.yml': 'seeds: [{name: orders, config: {sheet: Orders}}]',
      'models/a.sql': `${TABLE} select * from {{ ref('codes') }} cross join {{ ref('packed') }}`,
      ...sourced({ location: 'in/*.xlsx', sheet: 'Orders' }, { 'in/may.xlsx': BOOK, 'in/~$may.xlsx': 'a lock' }),
    });
    expect((await library(project).built()).warnings).toEqual([]);
    expect(await project.query('select * from main.a')).toEqual([['nail, small', 7]]);
    for (const name of ['orders', 'm'])
      expect(await project.query(`select id, cast(day as varchar), price from main.${name} order by id`)).toEqual([
        [1, '2024-01-31', 19.99],
        [2, null, 5],
      ]);
  });

  test('escape_formulas changes the file, and not what ref() gives', async () => {
    const texts = ['=1+1', '+1', '-a', '@x', ' =1', 'a=1'];
    const select = texts.map((text, index) => `select ${index - 1} as n, '${text}' as "=t"`).join(' union all ');
    const project = warehouse.native({
      'models/safe.sql': `{{ config(materialized='external', location='safe.csv', escape_formulas=true) }} ${select}`,
      'models/plain.sql': `{{ config(materialized='external', location='plain.csv') }} ${select}`,
    });
    await library(project).built();
    const lines = (name: string) => project.read(name).trim().split('\n').sort();
    expect(lines('safe.csv')).toEqual(["-1,'=1+1", "0,'+1", "1,'-a", "2,'@x", "3,' =1", '4,a=1', "n,'=t"]);
    expect(lines('plain.csv')).toContain('-1,=1+1');
    expect((await project.query('select "=t" from main.safe order by n')).flat()).toEqual(texts);
  });
});

describe('a file beside the seeds that is not CSV', () => {
  test('is a seed only where the project names it, and no other node has its name', async () => {
    const names = ['stray', 'twin', 'modelled', 'referred', 'tested', 'listed', 'configured', 'of_disabled'];
    const project = dbtProject(
      {
        ...Object.fromEntries(names.map((name) => [`seeds/${name}.tsv`, 'id\n00501\n'])),
        'seeds/My notes.xlsx': 'not even a workbook',
        'seeds/stray.xlsx': '',
        'seeds/twin.csv': 'id\n1\n',
        'seeds/seeds.yml': 'seeds: [{name: listed}, {name: twin}]',
        'models/modelled.sql': "select * from {{ ref('referred') }}, {{ ref('twin') }} as twin(other)",
        'models/off.sql': "{{ config(enabled=false) }} select * from {{ ref('of_disabled') }}",
        'tests/check.sql': "select * from {{ ref('tested') }}, {{ ref('modelled') }} where false",
      },
      'seeds: {shop: {configured: {+tags: a}}}',
    );
    const { statuses, warnings } = await library(project).built();
    expect(Object.keys(statuses).sort()).toEqual([
      'check',
      'configured',
      'listed',
      'modelled',
      'referred',
      'tested',
      'twin',
    ]);
    expect(warnings).toEqual([]);
    expect(await project.rows('modelled')).toEqual([['00501', 1]]);
  });

  test('is named where it cannot be the seed that was meant', async () => {
    const model = { 'models/a.sql': "select * from {{ ref('codes') }}" };
    await expect(library(nativeProject({ ...model, 'seeds/codes.xls': '' })).ls()).rejects.toThrow('seeds/codes.xls');
    const twins = nativeProject({ ...model, 'seeds/codes.tsv': '', 'seeds/codes.xlsx': '' });
    await expect(library(twins).ls()).rejects.toThrow(/codes.xlsx.*codes.tsv/s);
    const cut = nativeProject({ ...model, 'seeds/codes.csv.gz': gzipSync('id\n1\n').subarray(0, 15) });
    expect((await library(cut).build()).errors.codes).toContain('seeds/codes.csv.gz:1: cannot unpack');
  });
});

test("a cell that its declared type refuses is named with its workbook's sheet and row", async () => {
  const project = nativeProject({
    'seeds/orders.xlsx': BOOK,
    'seeds/seeds.yml': 'seeds: [{name: orders, config: {sheet: Orders, column_types: {day: integer}}}]',
    ...sourced({ location: 'in.xlsx', sheet: 'Orders', on_drift: 'ignore' }, { 'in.xlsx': BOOK }, [
      { name: 'price', data_type: 'integer' },
    ]),
  });
  const { errors } = await library(project).build();
  expect(errors.orders).toMatch(/orders.xlsx:2: '2024-01-31'.*sheet 'Orders', row 2/s);
  expect(errors['l.t']).toMatch(/in.xlsx:2: '19.99'.*sheet 'Orders', row 2/s);
});

describe('a stray quote', () => {
  const DITTOS = 'id,item,size\n1,nail,2\n2,",3\n3,",4\n4,bolt,5\n';

  test.each(['\t', ';', '|'])('that swallows a row is pointed out between %j', async (delimiter) => {
    const project = nativeProject(
      sourced({ location: 'items.tsv' }, { 'items.tsv': DITTOS.replaceAll(',', delimiter) }),
    );
    expect((await library(project).build()).warnings.join()).toMatch(
      /^items.tsv:3: quotes make one row of lines 3 to 4.*quoted_cells/s,
    );
    project.write(sourced({ location: 'items.tsv', quoted_cells: false }, {}));
    await library(project).built();
    expect((await project.query('select item from m order by id')).flat()).toEqual(['nail', '"', '"', 'bolt']);
  });

  test('is pointed out between commas too, and a cell of several lines is not', async () => {
    const project = dbtProject({
      'seeds/dittos.csv': DITTOS,
      'seeds/inches.csv': 'id,item\r\n1,"Big\r\n2,nail\r\n\r\n3,disk 5"\r\n',
      'seeds/single.csv': 'item\nnail\n"\n"\nbolt\n',
      'seeds/meant.csv': DITTOS,
      'seeds/prose.csv': 'id,address\n1,"12 High St\nLeeds, UK"\n2,"a\nb"\n',
      'seeds/seeds.yml': 'seeds: [{name: meant, config: {quoted_cells: true}}]',
    });
    const { warnings } = await library(project).built();
    const doubted = warnings.filter((each) => each.includes('quotes make one row')).map((each) => each.split(': ')[0]);
    expect(doubted.sort()).toEqual(['seeds/dittos.csv:3', 'seeds/inches.csv:2', 'seeds/single.csv:3']);
  });
});

test('years of two digits load, with a warning that names date_format', async () => {
  const polls = 'id,ended\n1,3/27/18\n2,4/2/18\n';
  const project = nativeProject({
    'seeds/polls.csv': polls,
    'seeds/cast.csv': 'ended\n03/04/18\n',
    'seeds/seeds.yml': 'seeds: [{name: cast, config: {column_types: {ended: date}}}]',
    ...sourced({ location: 'polls.csv' }, { 'polls.csv': polls }, [
      { name: 'id' },
      { name: 'ended', data_type: 'date' },
    ]),
  });
  const { warnings } = await library(project).build();
  expect(await project.rows('polls')).toEqual([
    [1, '3/27/18'],
    [2, '4/2/18'],
  ]);
  expect(await project.rows('m')).toEqual([
    [1, '2018-03-27'],
    [2, '2018-04-02'],
  ]);
  const doubted = warnings.filter((each) => each.includes('date_format')).map((each) => each.split(': ')[0]);
  expect(doubted.sort()).toEqual(['polls.csv:2', 'seeds/cast.csv:2', 'seeds/polls.csv:2']);
});

test('a damaged page of Parquet is blamed on its file', async () => {
  const project = nativeProject(sourced({ location: 'in/*.parquet' }, { 'in/.keep': '' }));
  for (const name of ['first', 'second'])
    await project.query(`copy (select i from range(5000) t(i)) to '${project.path(`in/${name}.parquet`)}'`);
  project.write({ 'in/second.parquet': readFileSync(project.path('in/second.parquet')).fill(0xff, 4, 304) });
  expect((await library(project).build()).errors['l.t']).toMatch(/^in\/second.parquet:1: cannot read this as Parquet/);
});

test('an external model does not write where a source that it reads has its files', async () => {
  const tables = [
    { name: 'one', external: { location: 'one.csv' } },
    { name: 'many', external: { location: 'in/*.csv' } },
    { name: 'folder', external: { location: 'folder' } },
    { name: 'in_place', meta: { external_location: "read_csv('./{name}.csv', decimal_separator='.')" } },
  ];
  const model = (source: string, config: string) =>
    `{{ config(materialized='external', ${config}) }} select n + 1 as n, 1 as k from ${source}`;
  const source = (name: string) => `{{ source('l', '${name}') }}`;
  const inputs = ['one.csv', 'in/a.csv', 'folder/a.csv', 'in_place.csv'];
  const project = nativeProject({
    ...Object.fromEntries(inputs.map((path) => [path, 'n\n1\n'])),
    'models/s.yml': JSON.stringify({ sources: [{ name: 'l', tables }] }),
    'models/staged.sql': `select * from ${source('one')}`,
    'models/replaces.sql': model("{{ ref('staged') }}", "location='one.csv'"),
    'models/joins.sql': model(source('many'), "location='in/b.csv'"),
    'models/nests.sql': model(source('folder'), "location='folder/out', partition_by='k'"),
    'models/replaces_in_place.sql': model(source('in_place'), "location='in_place.csv'"),
    'models/beside.sql': model(`${source('many')} join ${source('in_place')} using (n)`, "location='in/b.parquet'"),
    'models/meant.sql': model(source('many'), "location='in/c.csv', overwrites_source=true"),
  });
  const { errors, statuses } = await library(project).build();
  const refused = Object.keys(errors).filter((name) => errors[name].includes('overwrites_source'));
  expect(refused.sort()).toEqual(['joins', 'nests', 'replaces', 'replaces_in_place']);
  expect(statuses).toMatchObject({ beside: 'success', meant: 'success' });
  for (const path of inputs) expect(project.read(path)).toBe('n\n1\n');
});

test("a server's times are exported in the project's zone", async () => {
  const project = postgres.native({
    'project.yml': 'name: shop\ntime-zone: Asia/Tokyo\n',
    'models/a.sql':
      "{{ config(materialized='external', location='a.csv') }} select timestamptz '2024-01-31 20:00+00' as seen",
  });
  await library(project).built();
  expect(project.read('a.csv')).toBe('seen\n2024-02-01 05:00:00+09\n');
});
