import { StarloomError } from '../../errors/index.js';
import type { TextSource } from './encoding.js';
import type { CsvLayout } from './layout.js';
import { placeOf, quote } from './messages.js';
import { type CsvRecord, isBlank, readRecords } from './records.js';

/** The rows below the header, each checked against its width, without the blank ones. */
export function* readRows(text: TextSource, { dialect, header }: CsvLayout, dbtLoads: boolean): Generator<CsvRecord> {
  const width = header.cells.length;
  const namedWidth = header.cells.findLastIndex((name) => name.trim() !== '') + 1;
  // In a table of one column an empty line is how a null is written, but only where a value follows.
  let emptyLines = 0;
  for (const record of readRecords(text.chunks(), dialect)) {
    if (record.line === header.line) continue;
    const { cells, line } = record;
    if (isBlank(record) && !(dbtLoads && cells.length === width)) {
      if (width === 1) emptyLines += 1;
      continue;
    }
    for (; emptyLines > 0; emptyLines--) {
      yield { ...record, line: line - emptyLines, text: '', cells: [''], quoted: undefined };
    }
    const overflows = cells.length > width && cells.slice(width).some((cell) => cell.trim() !== '');
    if (overflows || cells.length < namedWidth) throw wrongWidth(record, header, dialect.delimiter);
    yield record;
  }
}

function wrongWidth(record: CsvRecord, header: CsvRecord, delimiter: string): StarloomError {
  const [found, expected] = [record.cells.length, header.cells.length];
  const mayBeStray =
    /[\r\n]/.test(record.text) || (found < expected && record.cells.some((cell) => cell.includes(delimiter)));
  const mend = mayBeStray
    ? 'look for a stray quote, and set `quoted_cells: false` if no cell is in quotes'
    : found > expected
      ? `put quotes around a cell that holds ${quote(delimiter)}`
      : `write ${quote(delimiter)} for each empty cell, and remove notes from among the rows`;
  return new StarloomError({
    message: `this row has ${found} ${found === 1 ? 'cell' : 'cells'}, but the header on line ${header.line} has ${expected}`,
    place: placeOf(record),
    hint: `${mend}; if the header is misread, set \`skip_rows\` or \`delimiter\``,
  });
}
