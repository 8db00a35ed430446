import type { Warning } from '../../errors/index.js';
import { inDoubt, placeOf } from './messages.js';
import type { Rules } from './readings/reading.js';
import type { CsvRecord } from './records.js';

const LINE_END = /\r\n?|\n/;

/**
 * Two quotes that are only text, such as ditto marks or inches, make one cell of all that lies between them. The file
 * is then still valid, and rows are gone. It shows in lines that would each make a row of the table's width:
 *
 *     2,",3
 *     3,",4
 */
export function strayQuoteWarning(record: CsvRecord, header: CsvRecord, rules: Rules): Warning | undefined {
  if (!record.quoted || rules.quotedCells !== undefined || !LINE_END.test(record.text)) return undefined;
  const lines = record.text.split(LINE_END);
  if (!looksLikeRows(record, lines, header, rules.delimiter)) return undefined;
  return inDoubt({
    message: `quotes make one row of lines ${record.line} to ${record.line + lines.length - 1}, though each of them looks like a row`,
    place: placeOf(record),
    hint: 'if a quote in this file is only text, set `quoted_cells: false`; if it is one row, set `quoted_cells: true`',
  });
}

function looksLikeRows({ cells }: CsvRecord, lines: readonly string[], header: CsvRecord, delimiter: string): boolean {
  const width = header.cells.length;
  // With one column every line is a row, so only a quote that stands alone tells.
  if (width === 1) return lines[0]?.trim() === '"' && lines.at(-1)?.trim() === '"';
  const isRow = (line: string): boolean => !line || line.split(delimiter).length === width;
  // The other cells of these lines may be in proper quotes, with delimiters inside.
  const spansRows = (cell: string, column: number): boolean =>
    LINE_END.test(cell) &&
    `${delimiter.repeat(column)}${cell}${delimiter.repeat(cells.length - 1 - column)}`.split(LINE_END).every(isRow);
  // In prose a space follows a comma. In a file it does so only if it does in the header too.
  const spaced = `${delimiter} `;
  const isProse = (cell: string): boolean =>
    /[,;]/.test(delimiter) && !header.text.includes(spaced) && !cell.replaceAll(spaced, '').includes(delimiter);
  const tall = cells.filter((cell) => LINE_END.test(cell) && !isProse(cell));
  return tall.length > 0 && (lines.every(isRow) || (tall.length === 1 && cells.some(spansRows)));
}
