import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { describeEachWarehouse } from './support/warehouses.js';

const typed = (types) => `seeds: [{name: s, config: {column_types: ${types}}}]`;

describeEachWarehouse((warehouse) => {
  test('a seed has the same types and values as in dbt', async () => {
    const project = warehouse.dbt({
      'seeds/s.csv': `id,price,born,seen,ok,note,code
1,1.5,2024-01-31,2024-01-31 10:00:00,true,"a, ""b""
c",007
2,,,,false,it's,42
`,
      'seeds/s.yml': typed('{code: varchar}'),
    });
    expect((await library(project).seed()).statuses).toEqual({ s: 'success' });
    expect(await project.columns('s')).toEqual([
      ...['id INTEGER', 'price DOUBLE', 'born DATE', 'seen TIMESTAMP'],
      ...['ok BOOLEAN', 'note VARCHAR', 'code VARCHAR'],
    ]);
    expect(await project.rows('s')).toEqual([
      [1, 1.5, '2024-01-31', '2024-01-31 10:00:00', true, 'a, "b"\nc', '007'],
      [2, null, null, null, false, "it's", '42'],
    ]);
  });

  test('a seed is replaced whole, under the views that read it, also when its columns change', async () => {
    const project = warehouse.native({ 'seeds/s.csv': 'id\n1\n2\n', 'models/v.sql': "select id from {{ ref('s') }}" });
    await library(project).built();
    project.write({ 'seeds/s.csv': 'name,id\nann,3\n' });
    const { results } = await library(project).seed();
    expect(results).toMatchObject([{ name: 's', rowsAffected: 1 }]);
    expect(await project.rows('v')).toEqual([[3]]);
    project.write({ 'seeds/s.csv': 'id\n' });
    await library(project).seed();
    expect(await project.rows('v')).toEqual([]);
  });

  test.each([
    ['a cell that does not fit its type', 'id,n\n1,1\n2,many\n', /seeds\/s\.csv:3: .*'many'.*'n'/],
    ['a row with too many cells', 'id,n\n1,1\n2,2,2\n', /seeds\/s\.csv:3: /],
  ])('%s is refused at its line, and the old rows stay', async (_, csv, message) => {
    const project = warehouse.native({ 'seeds/s.csv': 'id,n\n9,9\n', 'seeds/s.yml': typed('{n: integer}') });
    await library(project).built();
    project.write({ 'seeds/s.csv': csv });
    expect((await library(project).seed()).errors.s).toMatch(message);
    expect(await project.rows('s')).toEqual([[9, 9]]);
  });

  test('a declared type that rounds, or that names no column, is warned of', async () => {
    const project = warehouse.native({
      'seeds/s.csv': 'price\n1.25\n1.255\n',
      'seeds/s.yml': typed("{price: 'decimal(9,2)', prise: text}"),
    });
    const warnings = (await library(project).seed()).warnings.join('\n');
    expect(warnings).toMatch(/seeds\/s\.csv:3: 1\.255/);
    expect(warnings).toContain("did you mean 'price'?");
  });

  test('leading zeros are kept in a native project, and warned of in a dbt project', async () => {
    const files = { 'seeds/s.csv': 'zip\n00501\n' };
    const [native, dbt] = [warehouse.native(files), warehouse.dbt(files)];
    await library(native).built();
    expect(await native.rows('s')).toEqual([['00501']]);
    expect((await library(dbt).built()).warnings.join()).toContain('zip');
    expect(await dbt.rows('s')).toEqual([[501]]);
  });

  test('what only looks like a number or a date stays text, in any encoding', async () => {
    const project = warehouse.native({
      'seeds/codes.csv': '\uFEFFid,zip,grouped,day\n1,00123,12_345,SAT\n',
      'seeds/cities.csv': Buffer.from('id,city\n1,São Paulo\n', 'latin1'),
    });
    await library(project).built();
    expect(await project.query('select id, zip, grouped, day from codes')).toEqual([[1, '00123', '12_345', 'SAT']]);
    expect(await project.rows('cities')).toEqual([[1, 'São Paulo']]);
  });

  test('empty cells are null, a dbt project reads NULL as its dbt does, and null_values keeps them apart', async () => {
    const csv = 'id,quoted,empty,word\n1,"",,NULL\n2,a,b,c\n';
    const files = {
      'seeds/usual.csv': csv,
      'seeds/apart.csv': csv,
      'seeds/s.yml': "seeds: [{name: apart, config: {null_values: ['']}}]",
    };
    const inDbt = { duckdb: 'NULL', postgres: null, redshift: null }[warehouse.name];
    for (const [project, word] of [
      [warehouse.native(files), 'NULL'],
      [warehouse.dbt(files), inDbt],
    ]) {
      await library(project).built();
      expect((await project.rows('usual'))[0]).toEqual([1, null, null, word]);
      expect((await project.rows('apart'))[0]).toEqual([1, '', null, 'NULL']);
    }
  });

  test('a cell arrives as it is, however long and whatever it holds', async () => {
    const cells = [
      '\\N',
      '\\.',
      'a\tb',
      'a\r\nb',
      'c:\\new\\',
      "'); --",
      '%s $1',
      '😀',
      'x'.repeat(warehouse.name === 'redshift' ? 65_535 : 200_000),
    ];
    const project = warehouse.native({
      'seeds/s.csv': `id,cell\n${cells.map((cell, id) => `${id},"${cell}"\n`).join('')}`,
    });
    await library(project).built();
    expect(await project.rows('s')).toEqual(cells.map((cell, id) => [id, cell]));
  });

  test('a long seed arrives whole and in order', async () => {
    const lines = Array.from({ length: 30_000 }, (_, index) => `${index},row ${index}\n`);
    const project = warehouse.native({ 'seeds/s.csv': `id,label\n${lines.join('')}` });
    await library(project).built();
    const numbered = 'select *, row_number() over () - 1 as place from s';
    expect(
      await project.query(`select count(*) from (${numbered}) as s where id = place and label = 'row ' || id`),
    ).toEqual([[30_000]]);
  });

  // Redshift's roads for many rows have tests of their own, and the benchmark measures their memory.
  test.skipIf(warehouse.name === 'redshift' || warehouse.usesSideTables)(
    'a million rows load in a heap that could not hold them',
    { timeout: 120_000 },
    async () => {
      const lines = Array.from({ length: 1_000_000 }, (_, index) => `${index},row ${index}\n`);
      const project = warehouse.native({ 'seeds/s.csv': `id,label\n${lines.join('')}` });
      await project.ok('seed', { NODE_OPTIONS: '--max-old-space-size=64' });
      expect(await project.query("select count(distinct id) from s where label = 'row ' || id")).toEqual([[1_000_000]]);
    },
  );

  test('the type of a column named `description` is rendered like any other, as in dbt', async () => {
    const project = warehouse.dbt({
      'seeds/things.csv': 'id,description\n1,7\n',
      'seeds/things.yml': `seeds: [{name: things, config: {column_types: {description: "{{ 'var' ~ 'char' }}"}}}]`,
    });
    await project.ok('seed');
    expect(await project.columns('things')).toEqual(['id INTEGER', 'description VARCHAR']);
  });
});
