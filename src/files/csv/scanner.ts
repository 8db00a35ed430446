import { StarloomError } from '../../errors/index.js';
import { CSV_LIMITS } from './limits.js';
import { placeOf } from './messages.js';
import type { CsvRecord, Dialect } from './records.js';

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const BACKSLASH = 92;
const WHOLE_LINE = /[^\r\n]*/y;
const UP_TO_QUOTE = /[^"\r\n]*/y;
const QUOTE_HINT =
  'put the whole cell in quotes, and double each quote inside it: "5"" disk"; if no cell is in quotes, set `quoted_cells: false`';

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** A sticky expression runs as machine code from its first use, where a loop would start in the interpreter. */
function endOfMatch(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  pattern.test(text);
  return pattern.lastIndex;
}

/** Takes text piece by piece, and gives back whole rows. */
export class Scanner {
  readonly #dialect: Dialect;
  readonly #delimiter: number;
  readonly #plainCell: RegExp;
  #text = '';
  #start = 0;
  #line = 1;
  #ended = false;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    this.#delimiter = dialect.delimiter.charCodeAt(0);
    this.#plainCell = new RegExp(`[^\\r\\n\\u${this.#delimiter.toString(16).padStart(4, '0')}]*`, 'y');
  }

  get unread(): number {
    return this.#text.length - this.#start;
  }

  /** Returns how much is now unread. */
  append(chunk: string): number {
    this.#text = this.#text.slice(this.#start) + chunk;
    this.#start = 0;
    return this.#text.length;
  }

  end(): void {
    this.#ended = true;
  }

  /** The next row, or nothing when the text so far holds no whole one. */
  next(): CsvRecord | undefined {
    while (this.unread > 0) {
      const skipped = this.#line <= this.#dialect.skippedLines;
      const record = this.#scanRow(skipped || !this.#dialect.hasQuotes ? WHOLE_LINE : UP_TO_QUOTE);
      if (!record) this.#checkLength(this.unread - 1);
      if (!record || !skipped) return record;
    }
    return undefined;
  }

  /** Most rows have no quotes, and can simply be split. */
  #scanRow(extent: RegExp): CsvRecord | undefined {
    const end = endOfMatch(extent, this.#text, this.#start);
    if (this.#text[end] === '"') return this.#scanCellByCell();
    const cells = this.#text.slice(this.#start, end).split(this.#dialect.delimiter, CSV_LIMITS.columns + 1);
    this.#checkWidth(cells);
    return this.#finishRecord(end, cells, undefined, 1);
  }

  #scanCellByCell(): CsvRecord | undefined {
    const text = this.#text;
    const cells: string[] = [];
    let quoted: true[] | undefined;
    let lines = 1;
    let end = this.#start - 1;
    do {
      const start = end + 1;
      const first = this.#skipSpaces(start);
      const opens = first < text.length && text.charCodeAt(first) === QUOTE;
      const inQuotes = opens ? this.#scanQuoted(first) : 'plain';
      if (inQuotes === 'unfinished') return undefined;
      if (inQuotes === 'plain') {
        end = this.#endOfPlainCell(first);
        cells.push(text.slice(start, end));
      } else {
        quoted ??= [];
        quoted[cells.length] = true;
        cells.push(inQuotes.value);
        lines += countLineEnds(inQuotes.value);
        end = inQuotes.end;
      }
      this.#checkWidth(cells);
    } while (end < text.length && text.charCodeAt(end) === this.#delimiter);
    return this.#finishRecord(end, cells, quoted, lines);
  }

  #finishRecord(end: number, cells: string[], quoted: CsvRecord['quoted'], lines: number): CsvRecord | undefined {
    const text = this.#text;
    const endsInReturn = end < text.length && text.charCodeAt(end) === CARRIAGE_RETURN;
    if (!this.#ended && end + (endsInReturn ? 1 : 0) >= text.length) return undefined;
    this.#checkLength(end - this.#start);
    const record = { path: this.#dialect.path, line: this.#line, text: text.slice(this.#start, end), cells, quoted };
    this.#start = end + (endsInReturn && text.charCodeAt(end + 1) === LINE_FEED ? 2 : 1);
    this.#line += lines;
    return record;
  }

  /** Gives `plain` for a cell that only begins with a quotation, such as `"Big" Joe`. */
  #scanQuoted(open: number, backslashes = false): { value: string; end: number } | 'plain' | 'unfinished' {
    const text = this.#text;
    let close = text.indexOf('"', open + 1);
    while (close !== -1) {
      const doubled = !backslashes && text.charCodeAt(close + 1) === QUOTE;
      if (!doubled && !(backslashes && text.charCodeAt(close - 1) === BACKSLASH)) break;
      close = text.indexOf('"', close + (doubled ? 2 : 1));
    }
    if (close === -1) {
      if (this.#ended) throw this.#error('a quote in this row is never closed', QUOTE_HINT);
      return 'unfinished';
    }
    const end = this.#skipSpaces(close + 1);
    if (end === text.length || this.#endsCell(text.charCodeAt(end))) {
      const value = text.slice(open + 1, close);
      return { value: backslashes ? value.replace(/\\(["\\])/g, '$1') : value.replaceAll('""', '"'), end };
    }
    if (!backslashes && text.charCodeAt(close - 1) === BACKSLASH) return this.#scanQuoted(open, true);
    if (this.#endOfPlainCell(open) > close) return 'plain';
    throw this.#error('a quoted cell in this row is not closed, or has text after its closing quote', QUOTE_HINT);
  }

  #endOfPlainCell(start: number): number {
    return endOfMatch(this.#plainCell, this.#text, start);
  }

  #endsCell(code: number): boolean {
    return code === this.#delimiter || code === LINE_FEED || code === CARRIAGE_RETURN;
  }

  #skipSpaces(start: number): number {
    const text = this.#text;
    let end = start;
    while (end < text.length && text.charCodeAt(end) === SPACE && this.#delimiter !== SPACE) end += 1;
    return end;
  }

  #checkWidth(cells: readonly string[]): void {
    if (cells.length <= CSV_LIMITS.columns) return;
    const message = `this row has more than the limit of ${CSV_LIMITS.columns.toLocaleString('en-US')} cells`;
    throw this.#error(message, 'check its line ends and `delimiter`');
  }

  #checkLength(length: number): void {
    if (length <= CSV_LIMITS.rowLength) return;
    const message = `this row is longer than the limit of ${CSV_LIMITS.rowLength.toLocaleString('en-US')} characters`;
    throw this.#error(message, 'look for a quote that is never closed');
  }

  #error(message: string, hint: string): StarloomError {
    const place = placeOf({ path: this.#dialect.path, line: this.#line, text: this.#text.slice(this.#start) });
    return new StarloomError({ message, hint, place });
  }
}
