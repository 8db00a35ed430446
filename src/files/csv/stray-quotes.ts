import { StarloomError, type Warning } from '../../errors/index.js';
import { inDoubt, placeOf } from './messages.js';
import type { Rules } from './readings/reading.js';
import type { CsvRecord } from './records.js';

/**
 * Two quotes that are only text, such as ditto marks or inches, make one cell of all that lies between them. The file
 * is then still valid, and rows are gone. It shows in a cell whose lines would each make a row of the table's width:
 *
 *     2,",3
 *     3,",4
 *
 * Such a file is refused, unless it may well be meant: a list with commas is common in a cell, and dbt loads it.
 */
export function strayQuoteWarning(record: CsvRecord, header: CsvRecord, rules: Rules): Warning | undefined {
  const { delimiter, quotedCells, dbtLoads } = rules;
  if (!record.quoted || quotedCells !== undefined || !/[\r\n]/.test(record.text)) return undefined;
  // In prose a space follows a comma. In a file it does so only if it does in the header too.
  const separator =
    /[,;]/.test(delimiter) && !header.text.includes(`${delimiter} `) ? new RegExp(`${delimiter}(?! )`) : delimiter;
  const lines = record.text.split(/\r\n?|\n/);
  const isSwallowed = (cell: string, column: number): boolean => {
    const widths = cell.split(/\r\n?|\n/).flatMap((piece, index, { length }) => {
      const before = index === 0 ? column : 0;
      const after = index === length - 1 ? record.cells.length - 1 - column : 0;
      return piece || index === 0 || index === length - 1 ? before + piece.split(separator).length + after : [];
    });
    // With one column every line is a row, so only a quote that stands alone tells.
    if (header.cells.length === 1) return /^[\r\n]/.test(cell) && /[\r\n]$/.test(cell);
    return widths.length > 1 && widths.every((width) => width === record.cells.length);
  };
  const lineByLine = lines.every((line) => !line || line.split(separator).length === header.cells.length);
  if (!record.cells.some(isSwallowed) && !(lineByLine && header.cells.length > 1)) return undefined;

  const last = record.line + lines.length - 1;
  const doubt = {
    message: `quotes make one row of lines ${record.line} to ${last}, though each of them looks like a row`,
    place: placeOf(record),
    hint: 'if a quote in this file is only text, set `quoted_cells: false`; if it is one row, set `quoted_cells: true`',
  };
  if (delimiter === ',' || dbtLoads) return inDoubt(doubt);
  throw new StarloomError(doubt);
}
