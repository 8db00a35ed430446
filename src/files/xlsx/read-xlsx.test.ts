import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../tests/e2e/support/project.js';
import { type SheetCell, styled, workbook, workbookParts, zip } from '../../../tests/e2e/support/workbook.js';
import { formatDiagnostic } from '../../errors/index.js';
import type { CsvOptions } from '../csv/table.js';
import { readXlsx } from './read-xlsx.js';

async function load(content: Uint8Array | string, options: Partial<CsvOptions> = {}) {
  const path = join(scratchFolder(), 'book.xlsx');
  writeFileSync(path, content);
  const table = await readXlsx(path, { displayPath: 'book.xlsx', dbtTypes: false, ...options });
  const rows: (readonly (string | null)[])[] = [];
  for await (const batch of table.batches()) rows.push(...batch.rows);
  const columns = table.columns.map(({ name, type }) => `${name} ${type.kind}`);
  return { columns, rows, warnings: table.warnings.map(formatDiagnostic).join('\n') };
}

/** The type of a column of these cells, and then its values. */
async function column(cells: SheetCell[], options: Partial<CsvOptions> = {}, extras = {}) {
  const sheet = [['id', 'x'], ...cells.map((cell, index) => [index, cell])];
  const { columns, rows } = await load(workbook({ Data: sheet }, extras), options);
  return [columns[1]?.slice(2), ...rows.map((row) => row[1])];
}

const stored = (digits: string): string => `<c><v>${digits}</v></c>`;

describe('cells', () => {
  test('numbers keep their digits', async () => {
    expect(await column([stored('19.989999999999998'), stored('1E-3'), 2])).toEqual(['float', '19.99', '0.001', '2']);
    expect(await column([stored('9007199254740993'), stored('1E+3')])).toEqual(['bigint', '9007199254740993', '1000']);
    expect(await column([stored('0.12345678901234567890')])).toEqual(['decimal', '0.1234567890123456789']);
    expect(await column([styled('days', 1.5)])).toEqual(['float', '1.5']);
  });

  test('dates are counted from either epoch, and only real days are taken', async () => {
    const days = [1, 59, 61, 45322].map((each) => styled('date', each));
    expect(await column(days)).toEqual(['date', '1900-01-01', '1900-02-28', '1900-03-01', '2024-01-31']);
    const properties = '<workbookPr date1904="1"/>';
    expect(await column([styled('date', 0), styled('date', 43860)], {}, { properties })).toEqual([
      'date',
      '1904-01-01',
      '2024-01-31',
    ]);
    const moments = [styled('timestamp', 45322.999305555553), styled('date', 45322)];
    expect(await column(moments)).toEqual(['timestamp', '2024-01-31 23:59:00', '2024-01-31']);
    expect(await column([styled('time', 0.395833333333333), styled('duration', 1.1458333333333333)])).toEqual([
      'text',
      '09:30:00',
      '27:30:00',
    ]);
    for (const day of [0, 60, -1, 3e6]) await expect(column([styled('date', day)])).rejects.toThrow('no such day');
  });

  test('a text stays text, unless it stands among numbers or a key says how to read it', async () => {
    expect(await column(['00501', '12'])).toEqual(['text', '00501', '12']);
    expect(await column(['2024-01-31'])).toEqual(['date', '2024-01-31']);
    const { columns, warnings } = await load(
      workbook({
        Data: [
          ['n', 'day'],
          ['1.5', '3/27/18'],
        ],
      }),
    );
    expect(columns).toEqual(['n text', 'day text']);
    expect(warnings).toMatch(/numbers are stored as texts.*dates are stored as texts.*date_format/s);
    expect(await column([1, ' 12 ', 'NULL', null])).toEqual(['integer', '1', '12', null, null]);
    expect(await column([1, '1.234'])).toEqual(['text', '1', '1.234']);
    expect(await column([1.234, '1.234,5'], { decimalSeparator: ',' })).toEqual(['float', '1.234', '1234.5']);
    expect(await column([styled('date', 45322), '3/4/24'], { dateFormat: '%d/%m/%y' })).toEqual([
      'date',
      '2024-01-31',
      '2024-04-03',
    ]);
    expect((await load(workbook({ Data: [['n'], [1], ['n/a']] }))).warnings).toMatch(
      /^book.xlsx:3: .*'n\/a' in A3 is not a number/,
    );
  });

  test('a shared text is joined from its runs, without its pronunciation', async () => {
    const texts = ['<r><t>a &amp; </t></r>\n<r><t>b_x000D_</t></r><rPh><t>no</t></rPh>', '<t>_x005F_x000D_</t>'];
    const cells = [0, 1].map((index) => `<c t="s"><v>${index}</v></c>`);
    expect(await column(cells, {}, { texts })).toEqual(['text', 'a & b\r', '_x000D_']);
  });

  test('a formula gives its stored result, and is refused without one', async () => {
    const results = ['<c><f>1.1*3</f><v>3.3000000000000003</v></c>', '<c t="str"><f>""</f><v></v></c>'];
    expect(await column(results)).toEqual(['float', '3.3', null]);
    await expect(column(['<c><f>A1</f><v/></c>'])).rejects.toThrow('the cell B2 holds a formula that was never');
    const zeros = workbook(
      { Data: [['n'], ['<c><f>1+1</f><v>0</v></c>']] },
      { calculation: '<calcPr fullCalcOnLoad="1"/>' },
    );
    expect((await load(zeros)).warnings).toContain('may never have been calculated');
  });

  test('an error is refused with its sheet and row, unless it stands for null', async () => {
    const cells = [1, '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'];
    await expect(column(cells)).rejects.toThrow(
      /^book.xlsx:3: the cell B3 holds the error '#DIV\/0!'.*sheet 'Data', row 3/s,
    );
    expect(await column(cells, { nullValues: ['#DIV/0!'] })).toEqual(['integer', '1', null]);
  });
});

describe('sheets', () => {
  test('a title, empty rows and empty columns are passed over, and no value is', async () => {
    const sheet = [
      [null, 'Sales in May'],
      [],
      [null, 'id', 'region'],
      [null, 1, 'north'],
      [],
      [null, 2, null, null, 'note'],
    ];
    const { columns, rows, warnings } = await load(workbook({ Data: sheet }, { merged: ['B1:C1', 'C4:C6'] }));
    expect(columns).toEqual(['id integer', 'region text', 'e text']);
    expect(rows).toEqual([
      ['1', 'north', null],
      ['2', null, 'note'],
    ]);
    expect(warnings).toMatch(/skip_rows: 2.*book.xlsx:4: the cells C4:C6 are merged/s);
    expect(await load(workbook({ Data: sheet }, { merged: ['B1:C1'] }), { skipRows: 2 })).toEqual({
      columns,
      rows,
      warnings: '',
    });
  });

  test('of several sheets the first visible one is read, with a warning until one is named', async () => {
    const book = workbook({ Old: [['a']], Orders: [['b']], Returns: [['c']] }, { hidden: ['Old'] });
    expect(await load(book)).toMatchObject({
      columns: ['b integer'],
      warnings: expect.stringContaining('set `sheet`'),
    });
    expect(await load(book, { sheet: 'returns' })).toMatchObject({ columns: ['c integer'], warnings: '' });
    await expect(load(book, { sheet: 'Order' })).rejects.toThrow(/no sheet named 'Order'.*Orders/s);
    await expect(load(workbook({ Data: [] }))).rejects.toThrow("the sheet 'Data' is empty");
  });

  test('a sheet of many chunks keeps every row', async () => {
    const numbers = Array.from({ length: 5000 }, (_, index) => [index, `é${index}`]);
    const { rows } = await load(workbook({ Data: [['n', 'text'], ...numbers] }));
    expect(rows).toEqual(numbers.map((row) => row.map(String)));
  });
});

test('what is damaged, too large or no workbook is refused', async () => {
  const parts = workbookParts({ Data: [['a'], [1]] });
  const sheet = 'xl/sheet0.xml';
  const whole = zip(parts);
  const refusals: [Uint8Array | string, string][] = [
    ['a,b\n1,2\n', 'not an Excel workbook'],
    ['', 'not an Excel workbook'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'has a password'],
    [whole.subarray(0, whole.length - 30), 'may be damaged'],
    [zip({ 'a.txt': 'a' }), 'lacks xl/workbook.xml'],
    [zip({ ...parts, [sheet]: '<worksheet><sheetData><row>' }), 'may be damaged'],
    [zip({ ...parts, [sheet]: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>' }), 'undefined entity'],
    [zip({ ...parts, [sheet]: '<a>'.repeat(100) }), 'nested deeper'],
    [zip({ ...parts, [sheet]: '<a><row><c r="ZZZZ1"/></row></a>' }), 'more than 16384 cells'],
    [zip({ ...parts, [sheet]: Buffer.alloc(17 << 20, ' ') }), '200 times its size'],
    [zip(parts, { 'xl/texts.xml': 300 << 20 }), 'limit of 256 MB'],
    [zip(parts, { [sheet]: 10 }), 'too many bytes'],
  ];
  for (const [content, message] of refusals) await expect(load(content), message).rejects.toThrow(message);
});
