import type { Line, Warning } from '../../errors/index.js';
import type { PortableType } from '../../warehouse/index.js';
import { inDoubt, quote } from '../csv/messages.js';
import { DateFormat } from '../csv/readings/date-format.js';
import { NumberReading } from '../csv/readings/number.js';
import { plainNumeral } from '../csv/readings/numeral.js';
import type { CsvOptions, Family } from '../csv/table.js';
import { type Cell, columnLetters } from './sheet-reader.js';
import { isoValue, type Value } from './values.js';

/** A text that is the same number wherever it was written. `1.234` is not, nor is a code such as `007`. */
const PLAIN_NUMBER = /^(?!-?[1-9]\d{0,2}\.\d{3}$)-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

/**
 * Looks at every cell of one column, then says what the column is. Cells have types of their own, so a column of
 * texts stays text. A text counts as a number or a date only among others, or where a key says how to read it.
 */
export class SheetColumn {
  readonly #format: DateFormat | undefined;
  readonly #numbers: NumberReading;
  /** Set where the column's type is declared. */
  readonly #family: Family | undefined;
  /** The first cell of each kind. */
  readonly #kinds = new Map<Value['kind'], { readonly cell: Cell; readonly place: Line }>();
  #isTyped = false;

  constructor(
    readonly name: string,
    private readonly options: CsvOptions,
  ) {
    const { dateFormat, declaredColumns, convertedColumns, familyOf } = options;
    this.#format = dateFormat ? new DateFormat(dateFormat) : undefined;
    this.#numbers = new NumberReading({
      ...options,
      dbtTypes: false,
      dbtLoads: false,
      delimiter: ',',
      decimalSeparator: '.',
    });
    this.#family = declaredColumns?.has(name) ? (convertedColumns?.has(name) ? 'other' : 'text') : familyOf?.(name);
  }

  get hasValues(): boolean {
    return this.#kinds.size > 0;
  }

  add(cell: Cell, place: Line): void {
    const configured = cell.kind === 'text' ? this.#configured(cell.text.trim()) : undefined;
    this.#isTyped ||= cell.kind !== 'text' || configured !== undefined;
    const value = configured ?? this.#typed(cell);
    if (!value) return;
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
    if (otherKind || kind === 'text' || !this.#isTyped) return { ...asText, warnings: this.#mixtures() };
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

  #mixtures(): Warning[] {
    const typed = [...this.#kinds].find(([kind]) => kind !== 'text');
    const odd = this.#kinds.get('text') ?? [...this.#kinds.values()][1];
    if (!typed || !odd || !this.#isTyped) return [];
    const { cell, place } = odd;
    const address = `${columnLetters(cell.column)}${place.line}`;
    return [
      inDoubt({
        message: `column ${quote(this.name)} is text because ${quote(cell.text)} in ${address} is not a ${typed[0]}`,
        place,
        hint: "mend the cell, list it in `null_values`, or give the column's type in `column_types`",
      }),
    ];
  }
}
