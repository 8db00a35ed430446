import { type Line, StarloomError, type Warning } from '../../errors/index.js';
import { extensionOf } from '../formats.js';
import type { TextSource } from './encoding.js';
import { CSV_LIMITS } from './limits.js';
import { inDoubt, placeOf } from './messages.js';
import { type CsvRecord, type Dialect, isBlank, readRecords } from './records.js';
import type { CsvOptions } from './table.js';
import { findHeader } from './title.js';

/** Where in a file its table lies. The dialect skips all that is above the header. */
export interface CsvLayout {
  readonly dialect: Dialect;
  readonly header: CsvRecord;
  readonly warnings: readonly Warning[];
}

interface Trial {
  readonly dialect: Dialect;
  readonly titles: readonly CsvRecord[];
  readonly header: CsvRecord | undefined;
  /** The share of sampled rows that are as wide as the header; 0 when the delimiter does not split the header. */
  readonly fit: number;
  readonly failure: StarloomError | undefined;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Below this, the supposed title is more likely the header of one column whose text holds the odd `;` or `|`. */
const FIT_BELOW_A_TITLE = 0.75;
const EXCEL_DELIMITER_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?:[\r\n]|$)/i;

export function findLayout(text: TextSource, options: CsvOptions): CsvLayout {
  const [head = ''] = text.chunks();
  const announced = EXCEL_DELIMITER_LINE.exec(head)?.[1];
  const path = options.displayPath;
  const skippedLines = Math.max(options.skipRows ?? 0, announced ? 1 : 0);
  const hasQuotes = options.quotedCells ?? true;
  const attempt = (delimiter: string): Trial => tryDialect(text, { path, delimiter, skippedLines, hasQuotes }, options);

  const given = options.delimiter ?? announced;
  const likeliest = extensionOf(path)?.toLowerCase() === 'tsv' ? '\t' : ',';
  let best = attempt(given ?? likeliest);
  for (const delimiter of given ? [] : DELIMITERS.filter((each) => each !== likeliest)) {
    if (best.fit === 1 || !(best.header || best.failure)) break;
    const trial = attempt(delimiter);
    if (trial.fit > best.fit && (trial.titles.length === 0 || trial.fit >= FIT_BELOW_A_TITLE)) best = trial;
  }

  const { header, titles, dialect, failure } = best;
  if (!header) throw failure ?? noHeader(options);
  return {
    dialect: { ...dialect, skippedLines: header.line - 1 },
    header,
    warnings: titles[0] ? [titleSkipped(titles[0], header)] : [],
  };
}

function tryDialect(text: TextSource, dialect: Dialect, options: CsvOptions): Trial {
  const rows: CsvRecord[] = [];
  let failure: StarloomError | undefined;
  try {
    let length = 0;
    for (const record of readRecords(text.chunks(), dialect)) {
      if (isBlank(record)) continue;
      length += record.text.length;
      if (rows.push(record) === CSV_LIMITS.sampledRows || length > CSV_LIMITS.rowLength) break;
    }
  } catch (error) {
    // The wrong delimiter makes good quoting look bad. With the right one, the full pass meets the mistake again.
    if (!(error instanceof StarloomError)) throw error;
    failure = error;
  }
  // To dbt, a file without commas is a good table of one column.
  const mayBeOneColumn = options.dbtTypes && dialect.delimiter !== (options.delimiter ?? ',');
  const index = options.skipRows === undefined ? findHeader(rows, mayBeOneColumn) : 0;
  const table = rows.slice(index);
  const width = table[0]?.cells.length ?? 0;
  const fitting = table.filter((row) => row.cells.length === width).length;
  const fit = width > 1 ? fitting / (table.length + (failure ? 1 : 0)) : 0;
  return { dialect, titles: rows.slice(0, index), header: table[0], fit, failure };
}

export function titleSkipped(title: Line, header: Line): Warning {
  return inDoubt({
    message: `line ${header.line} was taken as the header, and what is above it as a title`,
    place: placeOf(title),
    hint: `set \`skip_rows: ${header.line - 1}\` if that is right, or else to the number of lines above the header`,
  });
}

function noHeader({ displayPath, skipRows }: CsvOptions): StarloomError {
  return new StarloomError({
    message: skipRows ? `nothing is left of the file after \`skip_rows: ${skipRows}\`` : 'the file is empty',
    place: { path: displayPath, line: 1, text: '' },
    hint: 'a CSV file needs at least a line of column names',
  });
}
