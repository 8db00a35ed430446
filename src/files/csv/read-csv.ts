import { type Line, Problems } from '../../errors/index.js';
import { type CellReader, cellReader } from './cells.js';
import { checkOptions } from './check-options.js';
import { ColumnSurvey } from './column.js';
import { nameColumns } from './column-names.js';
import { openText } from './encoding.js';
import { footerWarnings } from './footer.js';
import { findLayout } from './layout.js';
import { placeOf } from './messages.js';
import type { Rules, Verdict } from './readings/reading.js';
import type { CsvRecord } from './records.js';
import { readRows } from './rows.js';
import { SingleQuoteSurvey, withoutSingleQuotes } from './single-quotes.js';
import { ByteSource } from './source.js';
import { strayQuoteWarning } from './stray-quotes.js';
import type { CsvBatch, CsvColumn, CsvOptions, CsvTable } from './table.js';

interface TypedColumn extends CsvColumn, Verdict {
  /** Its position in the file. */
  readonly index: number;
}

const BATCH_ROWS = 2048;
const BATCH_CHARACTERS = 1_000_000;

/** Reads the whole file once, to check it and to type its columns. `batches()` reads it again, unless it is small. */
export async function readCsv(path: string, given: CsvOptions): Promise<CsvTable> {
  const source = new ByteSource(path, given.displayPath);
  const options = checkOptions(source, given);
  const text = openText(source, options.encoding);
  const layout = findLayout(text, options);
  const { header, dialect } = layout;
  const dbtLoads =
    options.dbtTypes &&
    text.encoding === 'utf-8' &&
    header.line === 1 &&
    dialect.delimiter === (options.delimiter ?? ',');
  const rules: Rules = { ...options, delimiter: dialect.delimiter, dbtLoads };
  const rows = (): AsyncIterable<CsvRecord[]> => inBatches(readRows(text, layout, dbtLoads));
  const readCell = cellReader(header, rules);

  const { names, warnings: renamings } = nameColumns(header, options.declaredColumns);
  const surveys = names.map((name) => new ColumnSurvey(name, rules));
  const singleQuotes = new SingleQuoteSurvey();
  let strayQuote = strayQuoteWarning(header, header, rules);
  let rowCount = 0;
  let lastBatch: readonly CsvRecord[] = [];
  for await (const batch of rows()) {
    for (const row of batch) strayQuote ??= strayQuoteWarning(row, header, rules);
    surveyBatch(batch, surveys, readCell);
    rowCount += batch.length;
    lastBatch = batch;
    if (dbtLoads && !options.nullValues && !options.isForServer) for (const row of batch) singleQuotes.add(row);
  }

  const unquoting = singleQuotes.warning;
  const columns = concludeColumns(surveys, header, dbtLoads).map((column) => (unquoting ? unquoted(column) : column));
  return {
    columns: columns.map(({ name, type }) => ({ name, type })),
    header: placeOf(header),
    emptyColumns: new Set(surveys.flatMap((survey) => (survey.hasValues ? [] : survey.name))),
    rowCount,
    warnings: [
      ...text.warnings,
      ...layout.warnings,
      ...renamings,
      ...(strayQuote ? [strayQuote] : []),
      ...(unquoting ? [unquoting] : []),
      ...columns.flatMap((column) => column.warnings),
      ...footerWarnings(lastBatch.at(-1)),
    ],
    async *batches(): AsyncGenerator<CsvBatch> {
      const whole = rowCount > 0 && lastBatch.length === rowCount;
      for await (const batch of whole ? [lastBatch] : rows()) yield convertBatch(batch, columns, readCell);
    },
  };
}

export async function* inBatches<Row extends Line>(rows: Iterable<Row>): AsyncGenerator<Row[]> {
  let batch: Row[] = [];
  let characters = 0;
  for (const row of rows) {
    characters += row.text.length;
    if (batch.push(row) < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    batch = [];
    characters = 0;
    // Reading is synchronous, so give other work and Ctrl-C their turn.
    await new Promise(setImmediate);
  }
  if (batch.length) yield batch;
}

function surveyBatch(batch: readonly CsvRecord[], surveys: readonly ColumnSurvey[], readCell: CellReader): void {
  surveys.forEach((survey, index) => {
    for (const row of batch) {
      const cell = readCell(row, index);
      if (cell !== null) survey.add(cell, row);
    }
  });
}

/** Reports every ambiguous column at once. A column with neither name nor values is only a stray delimiter. */
function concludeColumns(surveys: readonly ColumnSurvey[], header: CsvRecord, dbtLoads: boolean): TypedColumn[] {
  const problems = new Problems();
  const columns = surveys.flatMap((survey, index) => {
    if (!dbtLoads && surveys.length > 1 && survey.isEmpty && !header.cells[index]?.trim()) return [];
    return problems.attempt(() => ({ ...survey.conclude(), name: survey.name, index })) ?? [];
  });
  problems.throwIfAny();
  return columns;
}

function unquoted(column: TypedColumn): TypedColumn {
  const convert = (cell: string): string | null => {
    const value = withoutSingleQuotes(cell);
    return value === null ? null : column.convert(value);
  };
  return { ...column, convert };
}

function convertBatch(batch: readonly CsvRecord[], columns: readonly TypedColumn[], readCell: CellReader): CsvBatch {
  const convertRow = (row: CsvRecord): (string | null)[] =>
    columns.map(({ index, convert }) => {
      const cell = readCell(row, index);
      return cell === null ? null : convert(cell);
    });
  return { rows: batch.map(convertRow), lines: batch.map((row) => row.line) };
}
