import type { Line, Warning } from '../../errors/index.js';
import type { PortableType } from '../../warehouse/index.js';
import { inDoubt, quote } from '../csv/messages.js';
import { DateFormat } from '../csv/readings/date-format.js';
import { LocalDateReading } from '../csv/readings/formatted-date.js';
import { NumberReading } from '../csv/readings/number.js';
import { plainNumeral } from '../csv/readings/numeral.js';
import { KEEP_AS_TEXT } from '../csv/readings/reading.js';
import type { CsvOptions, Family } from '../csv/table.js';
import { type Cell, columnLetters } from './sheet-reader.js';
import { isoValue, type Value } from './values.js';

/** A text that is the same number wherever it was written. `1.234` is not, nor is a code such as `007`. */
const PLAIN_NUMBER = /^(?!-?[1-9]\d{0,2}\.\d{3}$)-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

/**
 * Looks at every cell of one column, then says what the column is. Cells have types of their own, so a text counts
 * as a number only among other numbers, or where `decimal_separator` says how to read it.
 */
export class SheetColumn {
  readonly #format: DateFormat | undefined;
  readonly #numbers: NumberReading;
  /** Set where the column's type is declared. */
  readonly #family: Family | undefined;
  /** The first cell of each kind. */
  readonly #kinds = new Map<Value['kind'], { readonly cell: Cell; readonly place: Line }>();
  readonly #dates: LocalDateReading;
  #isTyped = false;
  #areDates = true;

  constructor(
    readonly name: string,
    private readonly options: CsvOptions,
  ) {
    const { dateFormat, declaredColumns, convertedColumns, familyOf } = options;
    this.#format = dateFormat ? new DateFormat(dateFormat) : undefined;
    const rules = {
      ...options,
      dbtTypes: false,
      dbtLoads: false,
      delimiter: ',',
      decimalSeparator: '.',
    };
    this.#numbers = new NumberReading(rules);
    this.#dates = new LocalDateReading(rules);
    this.#family = declaredColumns?.has(name) ? (convertedColumns?.has(name) ? 'other' : 'text') : familyOf?.(name);
  }

  get hasValues(): boolean {
    return this.#kinds.size > 0;
  }

  add(cell: Cell, place: Line): void {
    const configured = cell.kind === 'text' ? this.#configured(cell.text.trim()) : undefined;
    const value = configured ?? this.#typed(cell);
    if (!value) return;
    // A text of digits may be a code, and was stored as a text for that reason.
    this.#isTyped ||= cell.kind !== 'text' || configured !== undefined || !['text', 'number'].includes(value.kind);
    this.#areDates &&= cell.kind === 'text' && this.#dates.accepts(cell.text.trim(), place);
    if (!this.#kinds.has(value.kind)) this.#kinds.set(value.kind, { cell, place });
    if (value.kind === 'number') this.#numbers.accepts(value.text, place);
  }

  conclude(): { type: PortableType; convert: (cell: Cell) => string | null; warnings: Warning[] } {
    const asText = { type: { kind: 'text' }, convert: ({ text }: Cell) => text, warnings: [] } as const;
    const convert = (cell: Cell): string | null => this.#typed(cell)?.text ?? null;
    if (this.#family) return { ...asText, warnings: [], ...(this.#family !== 'text' && { convert }) };
    if (this.#kinds.has('timestamp')) this.#kinds.delete('date');
    const [kind, otherKind] = this.#kinds.keys();
    if (!kind) return { type: { kind: 'integer' }, convert: () => null, warnings: [] };
    if (otherKind || kind === 'text' || !this.#isTyped)
      return { ...asText, warnings: this.#isTyped ? this.#mixtures() : this.#lookalikes() };
    if (kind !== 'number') return { type: { kind }, convert, warnings: [] };
    const verdict = this.#numbers.conclude(`column ${quote(this.name)}`);
    if (!verdict || verdict.type.kind === 'text') return { ...asText, warnings: [] };
    const toNumber = (cell: Cell): string | null => {
      const text = convert(cell);
      return text && verdict.convert(text);
    };
    return { type: verdict.type, convert: toNumber, warnings: [] };
  }

  /** Nothing for a text that stands for null among numbers or dates, as in a CSV file. */
  #typed(cell: Value): Value | undefined {
    if (cell.kind !== 'text') return cell;
    const text = cell.text.trim();
    if (!this.options.nullValues && /^(null)?$/i.test(text)) return undefined;
    if (/^(true|false)$/i.test(text)) return { kind: 'boolean', text: text.toLowerCase() };
    const isNumber = !this.options.decimalSeparator && text.length < 100 && PLAIN_NUMBER.test(text);
    return this.#configured(text) ?? (isNumber ? { kind: 'number', text } : isoValue(text)) ?? cell;
  }

  /** The keys describe texts alone: a number or a date that Excel stores as such has no spelling. */
  #configured(text: string): Value | undefined {
    const { decimalSeparator } = this.options;
    const date = this.#family === 'number' ? undefined : this.#format?.read(text);
    const number = decimalSeparator && this.#family !== 'time' && plainNumeral(text, decimalSeparator);
    return date ? isoValue(date) : number ? { kind: 'number', text: number } : undefined;
  }

  /** Warns of texts that look like numbers or dates, for a column of texts alone. */
  #lookalikes(): Warning[] {
    const [first] = this.#kinds.values();
    if (!first || (this.#kinds.has('text') && !this.#areDates)) return [];
    const [what, mend] = this.#areDates ? ['dates', 'set `date_format`'] : ['numbers', 'convert them in Excel'];
    return [
      inDoubt({
        message: `column ${quote(this.name)} is text, since its ${what} are stored as texts, such as ${quote(first.cell.text)}`,
        place: first.place,
        hint: `${mend}, or give the column's type in \`column_types\``,
      }),
    ];
  }

  #mixtures(): Warning[] {
    const typed = [...this.#kinds].find(([kind]) => kind !== 'text');
    const odd = this.#kinds.get('text') ?? [...this.#kinds.values()][1];
    if (!typed || !odd) return [];
    const { cell, place } = odd;
    const address = `${columnLetters(cell.column)}${place.line}`;
    return [
      inDoubt({
        message: `column ${quote(this.name)} is text because ${quote(cell.text)} in ${address} is not a ${typed[0]}`,
        place,
        hint: `mend the cell, list it in \`null_values\`, set \`${typed[0] === 'number' ? 'decimal_separator' : 'date_format'}\`, or ${KEEP_AS_TEXT}`,
      }),
    ];
  }
}
