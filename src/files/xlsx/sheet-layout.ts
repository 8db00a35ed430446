import { didYouMean, type Line, type Warning } from '../../errors/index.js';
import { inDoubt, quote } from '../csv/messages.js';
import type { CsvRecord } from '../csv/records.js';
import type { ByteSource } from '../csv/source.js';
import { findHeader } from '../csv/title.js';
import type { Row, SheetReader } from './sheet-reader.js';
import type { Sheet, Workbook } from './workbook.js';

const MOST_SHEETS_NAMED = 20;

/** The sheet of that name, in any case as in Excel. Without a name, the first that is not hidden. */
export function chooseSheet(
  source: ByteSource,
  { sheets }: Workbook,
  wanted: string | undefined,
): { sheet: Sheet; warnings: Warning[] } {
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  const names = sheets.map(({ name }) => name);
  const list = names.slice(0, MOST_SHEETS_NAMED).map(quote).join(', ');
  const sheet =
    wanted === undefined
      ? (visible[0] ?? sheets[0])
      : sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (!sheets.length) throw source.error('this holds no sheet of cells', 'save it from Excel as .xlsx');
  if (!sheet) {
    const hint = didYouMean(wanted ?? '', names) ?? `set \`sheet\` to one of ${list}`;
    throw source.error(`the workbook has no sheet named ${quote(wanted ?? '')}`, hint);
  }
  if (wanted !== undefined || visible.length < 2) return { sheet, warnings: [] };
  const warning = inDoubt({
    message: `the workbook has ${visible.length} sheets, and only the first, ${quote(sheet.name)}, was read`,
    place: { path: source.displayPath, line: 1, text: '' },
    hint: `set \`sheet\` to one of ${list}`,
  });
  return { sheet, warnings: [warning] };
}

/** The row as it would be in a CSV file that Excel saved. */
export function asRecord({ cells }: Row, place: Line, width: number): CsvRecord {
  const texts = new Array<string>(width).fill('');
  for (const { column, text } of cells) texts[column] = text;
  return { ...place, cells: texts, quoted: undefined };
}

export function widthOf(rows: readonly Row[]): number {
  return Math.max(0, ...rows.map(({ cells }) => (cells.at(-1)?.column ?? 0) + 1));
}

/** The index of the header among the first rows. */
export function headerIndex(rows: readonly Row[], placeOf: (line: number) => Line): number {
  // Empty columns to the left of the table would make every row look as if it lacked names.
  const left = Math.min(...rows.map(({ cells }) => cells[0]?.column ?? 0));
  const records = rows.map((row) => asRecord(row, placeOf(row.line), widthOf(rows)));
  return findHeader(
    records.map((record) => ({ ...record, cells: record.cells.slice(left) })),
    false,
  );
}

/** What Excel shows otherwise than it stores it. `reader` has read the whole sheet. */
export function displayWarnings(
  reader: SheetReader,
  workbook: Workbook,
  header: Line,
  placeOf: (line: number) => Line,
): Warning[] {
  const warnings: Warning[] = [];
  const merged = reader.merged.find(({ lastLine }) => lastLine >= header.line);
  if (merged) {
    const message = `the cells ${merged.range} are merged, so only the first has the value, and the others are null`;
    const hint = 'unmerge the cells of the table, and write the value in each';
    warnings.push(inDoubt({ message, place: placeOf(merged.firstLine), hint }));
  }
  if (workbook.wantsCalculation && reader.zeroFormulasFrom) {
    const message = 'every formula of the sheet has the result 0, so they may never have been calculated';
    const hint = 'open the workbook in Excel, and save it';
    warnings.push(inDoubt({ message, place: placeOf(reader.zeroFormulasFrom), hint }));
  }
  return warnings;
}
