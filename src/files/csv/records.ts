import type { Line } from '../../errors/index.js';
import { CSV_LIMITS } from './limits.js';
import { Scanner } from './scanner.js';

/** One row as written. Its `text` may span lines. */
export interface CsvRecord extends Line {
  readonly cells: readonly string[];
  /** Which cells were in quotes; absent when none was. */
  readonly quoted: readonly (true | undefined)[] | undefined;
}

export interface Dialect {
  readonly path: string;
  readonly delimiter: string;
  /** Passed over unparsed, since a title need not be valid CSV. */
  readonly skippedLines: number;
  /** False where a quote is text like any other. */
  readonly hasQuotes: boolean;
}

/**
 * Splits text into rows of cells. This is not a library's parser because typing needs to know which cells were quoted,
 * and messages where each row began.
 */
export function* readRecords(chunks: Iterable<string>, dialect: Dialect): Generator<CsvRecord> {
  const scanner = new Scanner(dialect);
  let wanted = 0;
  for (const chunk of chunks) {
    if (scanner.append(chunk) < wanted) continue;
    for (let record = scanner.next(); record; record = scanner.next()) yield record;
    // An unfinished row is scanned again from its start; waiting until it has doubled keeps that linear.
    wanted = Math.min(scanner.unread * 2, CSV_LIMITS.rowLength + 2);
  }
  scanner.end();
  for (let record = scanner.next(); record; record = scanner.next()) yield record;
}

export function isBlank({ cells, quoted }: CsvRecord): boolean {
  return !quoted && cells.every((cell) => cell.trim() === '');
}
