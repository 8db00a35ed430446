import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { formatDiagnostic, StarloomError } from '../../errors/index.js';
import { CSV_LIMITS } from './limits.js';
import { readCsv } from './read-csv.js';
import type { CsvOptions } from './table.js';

type Cell = string | null;
type Options = Partial<CsvOptions>;

interface Loaded {
  names: string[];
  types: string[];
  rows: (readonly Cell[])[];
  lines: number[];
  warnings: string;
}

const DBT: Options = { dbtTypes: true };
const folder = mkdtempSync(join(tmpdir(), 'starloom-csv-'));
const path = join(folder, 'seed.csv');
afterAll(() => rmSync(folder, { recursive: true }));

async function load(content: string | Uint8Array, options: Options = {}): Promise<Loaded> {
  writeFileSync(path, content);
  const table = await readCsv(path, { displayPath: 'seed.csv', dbtTypes: false, ...options });
  const loaded: Loaded = {
    names: table.columns.map(({ name }) => name),
    types: table.columns.map(({ type }) =>
      type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind,
    ),
    rows: [],
    lines: [],
    warnings: table.warnings.map(formatDiagnostic).join('\n'),
  };
  for await (const { rows, lines } of table.batches()) {
    loaded.rows.push(...rows);
    loaded.lines.push(...lines);
  }
  expect(table.rowCount).toBe(loaded.rows.length);
  return loaded;
}

async function column(
  cells: string[],
  options?: Options,
): Promise<{ type: unknown; values: unknown; warnings: string }> {
  const { types, rows, warnings } = await load(`id,v\n${cells.map((cell) => `1,${cell}\n`).join('')}`, options);
  return { type: types[1], values: rows.map((row) => row[1]), warnings };
}

describe('gives what dbt 1.11 gives on DuckDB', () => {
  test.each<[string[], string, Cell[]?]>([
    [['2147483647', '-2147483648'], 'integer'],
    [['1.5', '2', '0.30000000000000004', '1e-2'], 'float'],
    [
      ['1e5', '1.5e3', '2.00', '5.', '+5', ' 5 ', '-0', '"6"'],
      'integer',
      ['100000', '1500', '2', '5', '5', '5', '0', '6'],
    ],
    [['NaN', 'inf', '1.5'], 'float', ['NaN', 'Infinity', '1.5']],
    [['true', 'FALSE'], 'boolean', ['true', 'false']],
    [['yes', 'no'], 'text'],
    [['true', '1'], 'text'],
    [['SAT', 'SUN', '0x1F'], 'text'],
    [['', '""'], 'integer', [null, null]],
    [['null', 'NULL', '', '""', ' ', ' a '], 'text', ['null', 'NULL', null, null, ' ', ' a ']],
    [['2024-1-2', ' 2024-02-29 '], 'date', ['2024-01-02', '2024-02-29']],
    [['2023-02-29'], 'text'],
    [['2024-1-2 3:4:5'], 'timestamp', ['2024-01-02 03:04:05']],
    [['2024-01-02T03:04', '2024-01-02T03:04:05.123Z'], 'timestamp', ['2024-01-02 03:04:00', '2024-01-02 03:04:05.123']],
    [['2024-01-02 03:04:05.123'], 'text'],
    [['2024-01-02', '2024-01-02 03:04:05'], 'text'],
    [['"a\r\nb"', '"c""d"', 'e"f', ' "g" '], 'text', ['a\r\nb', 'c"d', 'e"f', 'g']],
    [['"a"b'], 'text'],
    [['"a\\"b"'], 'text', ['a"b']],
    [["'a'", "'tis"], 'text'],
  ])('%j is %s', async (cells, type, values = cells) => {
    for (const dbtTypes of [true, false]) {
      expect(await column(cells, { dbtTypes })).toEqual({ type, values, warnings: '' });
    }
  });

  test.each<[string, Partial<Loaded>]>([
    ['a,b\n', { types: ['integer', 'integer'], rows: [] }],
    ['a,a,a\n1,2,3\n', { names: ['a', 'a_2', 'a_3'] }],
    [',x,\n0,2,\n', { names: ['a', 'x', 'c'] }],
    [',x\nu,v\nw,y\n', { names: ['a', 'x'] }],
    ['a\n1\n\n3\n\n', { rows: [['1'], [null], ['3'], [null]] }],
    [
      'a,b\n,\n\n3, x\n',
      {
        rows: [
          [null, null],
          ['3', ' x'],
        ],
        lines: [2, 4],
      },
    ],
    ['Tags\nx;y\nz;w\n', { rows: [['x;y'], ['z;w']] }],
    ['Page title\nHome | Shop\nAbout\nA | B\n', { names: ['Page title'] }],
  ])('%j', async (content, expected) => {
    expect(await load(content, DBT)).toMatchObject(expected);
  });

  test('a declared column is handed on as written', async () => {
    const options = { ...DBT, declaredColumns: new Set(['v']) };
    expect(await column(['007', 'null', '""'], options)).toEqual({
      type: 'text',
      values: ['007', 'null', null],
      warnings: '',
    });
  });
});

describe('no value changes in silence', () => {
  test.each<[string[], string, Cell[]?]>([
    [['2147483648'], 'bigint'],
    [['9223372036854775807'], 'bigint'],
    [['12345678901234567890', '1'], 'decimal(20,0)'],
    [['1'.repeat(39)], 'text'],
    [['12_345'], 'text'],
    [['12E345'], 'text'],
    [['+4915112345678'], 'text'],
    [['004915112345678'], 'text'],
    [['"1,234.5"', '"1,000"'], 'float', ['1234.5', '1000']],
    [['NULL', ' ', '1'], 'integer', [null, null, '1']],
  ])('%j, which dbt refuses or mangles, is %s', async (cells, type, values = cells) => {
    expect(await column(cells, DBT)).toEqual({ type, values, warnings: '' });
  });

  test.each([
    ['00501', 'text', 'integer', '501', /seed.csv:2: column 'v' loses its leading zeros/],
    ['0.12345678901234567891', 'decimal(20,20)', 'float', '0.12345678901234567891', /column 'v' is rounded/],
    ["'it''s'", 'text', 'text', "it's", /single quotes/],
    ["''", 'text', 'text', null, /single quotes/],
  ])('%s is kept, except in a dbt project, with a warning', async (cell, nativeType, type, value, warning) => {
    expect(await column([cell])).toEqual({ type: nativeType, values: [cell], warnings: '' });
    expect(await column([cell], DBT)).toEqual({ type, values: [value], warnings: expect.stringMatching(warning) });
  });

  test('a time zone is applied, or dropped as dbt drops it', async () => {
    const cells = ['2024-01-01T01:04:05+02:00'];
    expect(await column(cells)).toMatchObject({
      values: ['2023-12-31 23:04:05'],
      warnings: expect.stringMatching(/UTC/),
    });
    expect(await column(cells, DBT)).toMatchObject({
      values: ['2024-01-01 01:04:05'],
      warnings: expect.stringMatching(/loses its time zones/),
    });
  });

  test.each([
    ['$5', '6'],
    ['5%'],
    ['(5)', '6'],
    ['#DIV/0!', '6'],
    ['kg', '5', '6'],
    ['2024-02-30', '2024-01-01', '2024-01-02'],
  ])('a column spoilt by %s stays text, and says why', async (...cells) => {
    const warnings = expect.stringContaining(`'${cells[0]}' is not a`);
    expect(await column(cells)).toEqual({ type: 'text', values: cells, warnings });
  });

  test('a row of totals is pointed out', async () => {
    expect((await load('item,n\na,1\nTotal,1\n')).warnings).toMatch(/seed.csv:3: the last row looks like a total/);
  });
});

describe('reads files as people save them', () => {
  const clean = 'id,city,amount\n1,São Paulo – “SP”,1.5\n2,,7\n';
  const semicolons = clean.replaceAll(',', ';');

  test.each<[string, string | Uint8Array]>([
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252', Buffer.from(clean.replace('– “SP”', '\x96 \x93SP\x94'), 'latin1')],
    ['semicolons', semicolons],
    ["Excel's sep= line", `sep=;\r\n${semicolons}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['blank lines', `\n${clean.replaceAll('\n', '\n\n  \n')}`],
    ['a title', `Sales report\n${clean}`],
    ['a padded title and padded rows', `Sales,,,\n,,,\n${clean.replaceAll('\n', ',\n')},,,\n`],
    ['export details', `Sales, March\nExported by;Bo\n\n${semicolons}`],
    ['spaces after semicolons', clean.replaceAll(',', '; ')],
  ])('%s', async (_name, content) => {
    for (const dbtTypes of [true, false]) {
      const { names, types, rows } = await load(clean, { dbtTypes });
      expect(await load(content, { dbtTypes })).toMatchObject({ names, types, rows });
    }
  });

  test('dates that can be read only one way are dates, except in a dbt project', async () => {
    const cells = ['03/04/2024', '31/01/2024'];
    expect(await column(cells)).toMatchObject({ type: 'date', values: ['2024-04-03', '2024-01-31'] });
    expect(await column(cells, DBT)).toEqual({
      type: 'text',
      values: cells,
      warnings: expect.stringContaining('date_format'),
    });
  });

  test.each<[string | Uint8Array, string, Options, Cell]>([
    ['a,b\n1,03/04/2024\n', 'date_format', { dateFormat: '%m/%d/%Y' }, '2024-03-04'],
    ['a;b\n1;1.234\n', 'decimal_separator', { decimalSeparator: ',' }, '1234'],
    ['a;b\n1;1.234\n', 'decimal_separator', { decimalSeparator: '.' }, '1.234'],
    ['a;b\n1;1\u00a0234,5\n', 'decimal_separator', { decimalSeparator: ',' }, '1234.5'],
    ['a,b\n1,"1,000"\n', 'decimal_separator', { decimalSeparator: '.' }, '1000'],
    [Buffer.from('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1'), 'encoding', { encoding: 'cp1251' }, 'Москва'],
    ['report\na,b\nx,y\n', 'skip_rows', { skipRows: 1 }, 'y'],
  ])('%j asks for %s', async (content, key, options, value) => {
    await expect(load(content)).rejects.toThrow(new RegExp(`^seed.csv:2: .*hint: .*\`${key}`, 's'));
    expect((await load(content, options)).rows[0]?.[1]).toBe(value);
  });

  test('years of two digits stay text, with a warning, until date_format says how to read them', async () => {
    for (const cells of [['3/27/18', '4/2/18'], ['4/2/18'], ['27.03.18'], ['27-Mar-18'], ['31/1/24 1:05 PM']])
      expect(await column(cells)).toEqual({
        type: 'text',
        values: cells,
        warnings: expect.stringContaining('date_format'),
      });
    expect((await column(['31/1/24 1:05 PM'], { dateFormat: '%d/%m/%y' })).values).toEqual(['2024-01-31 13:05:00']);
    expect(await column(['1.2.10', '1.3.11'])).toEqual({ type: 'text', values: ['1.2.10', '1.3.11'], warnings: '' });
  });

  test('null_values keeps an empty cell, "" and NULL apart', async () => {
    const cells = ['', '""', 'NULL', '"NULL"'];
    expect((await column(cells, { nullValues: ['NULL'] })).values).toEqual(['', '', null, 'NULL']);
    expect((await column(cells, { nullValues: [''] })).values).toEqual([null, '', 'NULL', 'NULL']);
  });

  test('formats reach a declared column only if it is a number or a date', async () => {
    const options = { decimalSeparator: ',', declaredColumns: new Set(['a', 'b']), convertedColumns: new Set(['b']) };
    expect((await load('a;b\n1.234,5;1.234,5\n', options)).rows).toEqual([['1.234,5', '1234.5']]);
  });
});

describe('refuses bad input at its line', () => {
  test.each<[string, string | Uint8Array, RegExp, Options?]>([
    ['an empty file', '\n', /:1: the file is empty/],
    ['a long row', 'a,b\n"x\ny",2\n1,2,3\n', /:4: this row has 3 cells.*\n {2}4 \| 1,2,3/],
    ['a short row', 'a,b\n1,2\n3\n', /:3: this row has 1 cell/],
    ['a header that is too short', 'a,b\n1,x,y\n2,z,w\n', /:2: this row has 3 cells/],
    ['an unclosed quote', 'a,b\n1,"x\n2,y\n', /:2: a quote in this row is never closed/],
    ['a quote closed by a later cell', 'a,b\n1,"x\n2,"y"\n', /:2: a quoted cell/],
    ['mixed encodings', Buffer.from('a\n\xc3\xa9\n\xe9\n', 'latin1'), /:3: the file is not valid UTF-8/],
    [
      'the wrong encoding',
      Buffer.from('a\n\xe9\n', 'latin1'),
      /:2: this line is not valid UTF-8/,
      { encoding: 'utf8' },
    ],
    ['a workbook', 'PK\x03\x04', /Excel workbook/],
    ['too many columns', ','.repeat(CSV_LIMITS.columns), /:1: .* 16,384 cells/],
    ['too long a row', `a\n"${'x'.repeat(CSV_LIMITS.rowLength)}"`, /:2: this row is longer than the limit/],
    ['a long delimiter', 'a\n', /`delimiter` must be one character/, { delimiter: '||' }],
    ['an unknown encoding', 'a\n', /unknown encoding, 'klingon'/, { encoding: 'klingon' }],
    ['a partial date format', 'a\n', /`date_format` lacks the year/, { dateFormat: '%d/%m' }],
  ])('%s', async (_name, content, message, options) => {
    await expect(load(content, options)).rejects.toThrow(message);
  });

  test('a missing file', async () => {
    const reading = readCsv(join(folder, 'absent.csv'), { displayPath: 'absent.csv', dbtTypes: false });
    await expect(reading).rejects.toThrow(/absent.csv:1: cannot read the file/);
  });

  test('a file that changes between the passes', async () => {
    writeFileSync(path, `a\n${'1\n'.repeat(10_000)}`);
    const table = await readCsv(path, { displayPath: 'seed.csv', dbtTypes: false });
    appendFileSync(path, 'x\n');
    await expect(table.batches()[Symbol.asyncIterator]().next()).rejects.toThrow(/the file changed/);
  });
});

describe('streams', () => {
  test('a cell of 200,000 characters', async () => {
    const { rows, lines } = await load(`a,b\n1,"${'é""\r\n'.repeat(50_000)}"\n2,x\n`);
    expect(rows).toEqual([
      ['1', 'é"\r\n'.repeat(50_000)],
      ['2', 'x'],
    ]);
    expect(lines).toEqual([2, 50_003]);
  });

  test('rows cut at every position by the end of a chunk', async () => {
    // 13 bytes: an odd length, so each 64 KB chunk ends somewhere else in the row.
    const { rows, lines, types } = await load(`a,b\r\n${'"€""x",12\r\n'.repeat(70_000)}y,1.5`);
    expect(new Set(rows.map(String))).toEqual(new Set(['€"x,12', 'y,1.5']));
    expect([types[1], lines.at(-1)]).toEqual(['float', 70_002]);
  });
});

describe('properties', () => {
  const settings = { seed: 7, numRuns: 200 };
  const text = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"\'\\\r\né😀') }).map((rest) => `x${rest}`);

  test('text survives a round trip in any dialect', async () => {
    const rows = fc.array(fc.tuple(text, fc.option(text)), { minLength: 1 });
    const [delimiters, ends] = [fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n', '\r')];
    const write = (cell: Cell): string => (cell === null ? '' : `"${cell.replaceAll('"', '""')}"`);
    const property = fc.asyncProperty(rows, delimiters, ends, fc.boolean(), async (table, delimiter, end, wide) => {
      const content = [['a', 'b'], ...table].map((row) => row.map(write).join(delimiter)).join(end);
      expect((await load(wide ? Buffer.from(`\ufeff${content}`, 'utf16le') : content)).rows).toEqual(table);
    });
    await fc.assert(property, settings);
  });

  test('integers keep their digits', async () => {
    const property = fc.asyncProperty(fc.array(fc.bigInt(-(10n ** 40n), 10n ** 40n)), async (integers) => {
      expect((await column(integers.map(String), DBT)).values).toEqual(integers.map(String));
    });
    await fc.assert(property, settings);
  });

  test('any bytes give a table or a located error', async () => {
    const csvLike = fc.string({ unit: fc.constantFrom(...'a01.-e/ ,,;"\'\\\r\n\n'), maxLength: 40 });
    const property = fc.asyncProperty(fc.oneof(fc.uint8Array(), csvLike), fc.boolean(), async (content, dbtTypes) => {
      try {
        const { names, rows } = await load(content, { dbtTypes });
        expect(rows.map((row) => row.length)).toEqual(rows.map(() => names.length));
      } catch (error) {
        if (!(error instanceof StarloomError)) throw error;
        expect(error.message).toMatch(/^seed.csv:\d+: .*hint: /s);
      }
    });
    await fc.assert(property, { ...settings, numRuns: 1000 });
  });
});
