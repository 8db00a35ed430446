import { type Line, StarloomError } from '../../errors/index.js';
import { CSV_LIMITS } from '../csv/limits.js';
import { quote } from '../csv/messages.js';
import type { Archive, XmlHandler } from './archive.js';
import { RichText, unescaped } from './rich-text.js';
import { isoValue, numberValue, timeValue, type Value } from './values.js';
import type { Sheet, Workbook } from './workbook.js';

export interface Cell extends Value {
  /** From 0. */
  readonly column: number;
  /** Why it has no value that could be loaded. That is an error only if the cell lies in the table. */
  readonly fault?: { readonly problem: string; readonly hint: string } | undefined;
}

export interface Row {
  /** As Excel numbers it. */
  readonly line: number;
  /** The cells that are not empty. */
  readonly cells: readonly Cell[];
}

export function columnLetters(column: number): string {
  return (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function placesInSheet(path: string, { name }: Sheet): (line: number) => Line {
  const sheet = quote(name);
  return (line) => ({ path, line, text: `sheet ${sheet}, row ${line}` });
}

/** Makes one pass over a sheet. */
export class SheetReader implements XmlHandler {
  /** Known once the rows are read. */
  readonly merged: { readonly range: string; readonly firstLine: number; readonly lastLine: number }[] = [];
  /** The line of the first formula, for as long as the stored result of every formula is 0. */
  zeroFormulasFrom: number | undefined;
  #hasResults = false;
  #rows: Row[] = [];
  #cells: Cell[] = [];
  #line = 0;
  #column = -1;
  #attributes: Readonly<Record<string, string | undefined>> = {};
  #stored: string | undefined;
  #isInValue = false;
  #isFormula = false;
  readonly #inline = new RichText();

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Sheet,
    private readonly path: string,
  ) {}

  /** The rows that hold anything, a few at a time. */
  async *rows(archive: Archive): AsyncGenerator<Row[]> {
    for await (const _ of archive.stream(this.sheet.part, this)) {
      if (this.#rows.length) yield this.#rows.splice(0);
    }
  }

  open(name: string, attributes: Readonly<Record<string, string | undefined>>): void {
    if (name === 'c') this.#openCell(attributes);
    else if (name === 'v') [this.#stored, this.#isInValue] = ['', true];
    else if (name === 'f') this.#isFormula = true;
    else if (name === 'row') this.#openRow(attributes.r);
    else if (name === 'mergeCell') this.#noteMerge(attributes.ref ?? '');
    else this.#inline.open(name);
  }

  text(text: string): void {
    if (this.#isInValue) this.#stored += text;
    else this.#inline.add(text);
  }

  close(name: string): void {
    if (name === 'v') this.#isInValue = false;
    else if (name === 'c') this.#closeCell();
    else if (name !== 'row') this.#inline.close(name);
    else if (this.#cells.length) this.#rows.push({ line: this.#line, cells: this.#cells });
  }

  /** A row or a cell that does not say where it is follows the last one. */
  #openRow(number: string | undefined): void {
    const line = number === undefined ? this.#line + 1 : Number(number);
    if (!Number.isInteger(line) || line <= this.#line) throw this.#damaged('the rows after this one are out of order');
    [this.#line, this.#column, this.#cells] = [line, -1, []];
  }

  #openCell(attributes: Readonly<Record<string, string | undefined>>): void {
    const letters = attributes.r?.match(/^[A-Z]+/i)?.[0].toUpperCase();
    let column = letters ? 0 : this.#column + 2;
    for (const letter of letters ?? '') column = column * 26 + letter.charCodeAt(0) - 64;
    if (column - 1 <= this.#column) throw this.#damaged('the cells of this row are out of order');
    if (column > CSV_LIMITS.columns) throw this.#damaged(`this row has more than ${CSV_LIMITS.columns} cells`);
    this.#column = column - 1;
    this.#attributes = attributes;
    this.#stored = undefined;
    this.#isFormula = false;
  }

  #closeCell(): void {
    const { kind, text, fault } = this.#value(this.#inline.take());
    if (text || fault) this.#cells.push({ kind, text, fault, column: this.#column });
    if (!this.#isFormula) return;
    this.#hasResults ||= this.#stored !== '0';
    this.zeroFormulasFrom = this.#hasResults ? undefined : (this.zeroFormulasFrom ?? this.#line);
  }

  #value(inline: string): Omit<Cell, 'column'> {
    const { t: type = 'n', s: style = '0' } = this.#attributes;
    const { texts, displays, is1904 } = this.workbook;
    if (type === 'inlineStr' && (inline || this.#stored === undefined)) return { kind: 'text', text: inline };
    if (this.#stored !== undefined && /str$/i.test(type)) return { kind: 'text', text: unescaped(this.#stored) };
    const stored = this.#stored?.trim() ?? '';
    const faulty = (problem: string, hint: string): Omit<Cell, 'column'> => ({
      kind: 'text',
      text: stored,
      fault: { problem, hint },
    });
    if (!stored && !this.#isFormula) return { kind: 'text', text: '' };
    if (!stored) return faulty('a formula that was never calculated', 'open the workbook in Excel, and save it');
    if (type === 'e') return faulty(`the error ${quote(stored)}`, 'mend the cell, or list that in `null_values`');
    if (type === 'b') return { kind: 'boolean', text: String(stored === '1' || stored === 'true') };
    if (type === 'd') return isoValue(stored) ?? { kind: 'text', text: stored };
    if (type === 's') {
      const text = texts[Number(stored)];
      if (text === undefined) throw this.#damaged('a cell of this row names a text that the workbook lacks');
      return { kind: 'text', text };
    }
    const number = numberValue(stored, this.#isFormula);
    if (!number) return faulty(`${quote(stored)} in place of a number`, 'mend the cell, or list that in `null_values`');
    const display = displays[Number(style)] ?? 'number';
    if (display === 'number') return number;
    const time = timeValue(Number(stored), display, is1904);
    return time ?? faulty(`${number.text} as a date, and there is no such day`, 'mend the cell, or its format');
  }

  #noteMerge(range: string): void {
    const [firstLine = 0, lastLine = firstLine] = (range.match(/\d+/g) ?? []).map(Number);
    // Only the first that reaches into the table is ever named.
    if (lastLine > (this.merged.at(-1)?.lastLine ?? 0)) this.merged.push({ range, firstLine, lastLine });
  }

  #damaged(message: string): StarloomError {
    const place = placesInSheet(this.path, this.sheet)(Math.max(this.#line, 1));
    return new StarloomError({ message, place, hint: 'open the workbook in Excel, and save it again' });
  }
}
