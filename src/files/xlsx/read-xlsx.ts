import { type Line, StarloomError } from '../../errors/index.js';
import { checkOptions } from '../csv/check-options.js';
import { nameColumns } from '../csv/column-names.js';
import { footerWarnings } from '../csv/footer.js';
import { titleSkipped } from '../csv/layout.js';
import { CSV_LIMITS } from '../csv/limits.js';
import { quote } from '../csv/messages.js';
import { ByteSource } from '../csv/source.js';
import type { CsvBatch, CsvOptions, CsvTable } from '../csv/table.js';
import { Archive } from './archive.js';
import { SheetColumn } from './column.js';
import { asRecord, chooseSheet, displayWarnings, headerIndex, widthOf } from './sheet-layout.js';
import { type Cell, columnLetters, placesInSheet, type Row, SheetReader } from './sheet-reader.js';
import { readWorkbook } from './workbook.js';

/** Reads one sheet of a workbook as `readCsv` reads a file: once for its columns, and again for each `batches()`. */
export async function readXlsx(path: string, given: CsvOptions): Promise<CsvTable> {
  const source = new ByteSource(path, given.displayPath);
  const options = checkOptions(source, given);
  const archive = await Archive.open(path, source);
  const workbook = await readWorkbook(archive).finally(() => archive.close());
  const { sheet, warnings: choices } = chooseSheet(source, workbook, options.sheet);
  const placeOf = placesInSheet(options.displayPath, sheet);
  const newReader = (): SheetReader => new SheetReader(workbook, sheet, options.displayPath);
  async function* rowsBelow(line: number, reader = newReader()): AsyncGenerator<Row[]> {
    const opened = await Archive.open(path, source);
    try {
      for await (const rows of reader.rows(opened)) yield rows.filter((row) => row.line > line && !isBlank(row));
    } finally {
      opened.close();
    }
  }

  const sample = await firstRows(rowsBelow(options.skipRows ?? 0));
  const headerRow = sample[options.skipRows === undefined && sample.length ? headerIndex(sample, placeOf) : 0];
  if (!headerRow) {
    const emptiness = options.skipRows ? `has nothing below \`skip_rows: ${options.skipRows}\`` : 'is empty';
    throw source.error(`the sheet ${quote(sheet.name)} ${emptiness}`, 'it needs at least a row of column names');
  }
  const { line } = headerRow;
  const nulls = new Set(options.nullValues);
  const valuesOf = (row: Row): Cell[] =>
    row.cells.filter((cell) => !nulls.has(cell.text) || !cell.text).map((cell) => sound(cell, row.line, placeOf));
  for (const cell of headerRow.cells) sound(cell, line, placeOf);

  // A value may stand to the right of the last name, so every column that there could be gets one.
  const header = asRecord(headerRow, placeOf(line), CSV_LIMITS.columns);
  const { names, warnings: renamings } = nameColumns(header, options.declaredColumns, columnLetters);
  const surveys = new Map<number, SheetColumn>();
  const surveyOf = (column: number): SheetColumn => {
    const survey = surveys.get(column) ?? new SheetColumn(names[column] ?? '', options);
    surveys.set(column, survey);
    return survey;
  };
  for (const { column, text } of headerRow.cells) if (text.trim()) surveyOf(column);
  const reader = newReader();
  let rowCount = 0;
  let last: Row | undefined;
  for await (const rows of rowsBelow(line, reader)) {
    for (const row of rows) {
      const place = placeOf(row.line);
      for (const cell of valuesOf(row)) surveyOf(cell.column).add(cell, place);
    }
    rowCount += rows.length;
    last = rows.at(-1) ?? last;
  }

  const columns = [...surveys]
    .filter(([column, { hasValues }]) => hasValues || header.cells[column]?.trim())
    .sort(([a], [b]) => a - b)
    .map(([column, survey]) => ({ column, survey, name: survey.name, ...survey.conclude() }));
  const positions = new Map(columns.map(({ column }, position) => [column, position]));
  const textsOf = (row: Row): (string | null)[] => {
    const texts = new Array<string | null>(columns.length).fill(null);
    for (const cell of valuesOf(row)) {
      const position = positions.get(cell.column);
      if (position !== undefined) texts[position] = columns[position]?.convert(cell) ?? null;
    }
    return texts;
  };
  return {
    columns: columns.map(({ name, type }) => ({ name, type })),
    header: placeOf(line),
    placeOf,
    emptyColumns: new Set(columns.flatMap(({ name, survey }) => (survey.hasValues ? [] : name))),
    rowCount,
    warnings: [
      ...choices,
      ...(sample[0] && sample[0] !== headerRow ? [titleSkipped(placeOf(sample[0].line), header)] : []),
      ...renamings,
      ...displayWarnings(reader, workbook, header, placeOf),
      ...columns.flatMap(({ warnings }) => warnings),
      ...footerWarnings(last && asRecord(last, placeOf(last.line), widthOf([last, headerRow]))),
    ],
    async *batches(): AsyncGenerator<CsvBatch> {
      for await (const rows of rowsBelow(line)) {
        if (rows.length) yield { rows: rows.map(textsOf), lines: rows.map((row) => row.line) };
      }
    },
  };
}

function isBlank({ cells }: Row): boolean {
  return cells.every(({ text, fault }) => !fault && !text.trim());
}

async function firstRows(batches: AsyncIterable<Row[]>): Promise<Row[]> {
  let rows: Row[] = [];
  for await (const batch of batches) {
    rows = rows.concat(batch);
    if (rows.length >= CSV_LIMITS.sampledRows) break;
  }
  return rows.slice(0, CSV_LIMITS.sampledRows);
}

function sound(cell: Cell, line: number, placeOf: (line: number) => Line): Cell {
  if (!cell.fault) return cell;
  const { problem, hint } = cell.fault;
  const place = placeOf(line);
  throw new StarloomError({
    message: `the cell ${columnLetters(cell.column)}${place.line} holds ${problem}`,
    place,
    hint,
  });
}
