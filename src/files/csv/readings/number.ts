import { type Line, StarloomError, type Warning } from '../../../errors/index.js';
import type { PortableType } from '../../../warehouse/index.js';
import { CSV_LIMITS } from '../limits.js';
import { inDoubt, placeOf, quote, valueChanged } from '../messages.js';
import { DOUBLE_DIGITS, fitsDouble, formatNumeral, notFinite, parseNumeral, plainNumeral } from './numeral.js';
import { AS_TEXT, KEEP_AS_TEXT, type Reading, type Rules, type Sighting, type Verdict } from './reading.js';

/** The commonest forms, which need no parsing to be measured and no rewriting to be loaded. */
const SMALL_INTEGER = /^(?:0|-?[1-9]\d{0,14})$/;
const SMALL_DECIMAL = /^-?(?:0|[1-9]\d*)\.\d+$/;
const LEADING_ZERO = /^[-+]?0\d/;
/** A thousand and more, or one and a fraction, depending on where it was written. */
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const INTEGER_DIGITS = 9;

/** Finds the narrowest type that holds every number of a column exactly. */
export class NumberReading implements Reading {
  readonly expected = 'a number';
  readonly #rules: Rules;
  readonly #separator: string;
  #wholeDigits = 0;
  #scale = 0;
  #integerBits: 32 | 64 | 'more' = 32;
  #anyFinite = false;
  #anyNotFinite = false;
  #anyExponent = false;
  #anyPlus = false;
  #separatorIsEvident: boolean;
  #eitherWay: Sighting | undefined;
  #leadingZero: Sighting | undefined;
  #beyondDouble: Sighting | undefined;

  constructor(rules: Rules) {
    this.#rules = rules;
    this.#separator = rules.decimalSeparator ?? '.';
    this.#separatorIsEvident = rules.decimalSeparator !== undefined;
  }

  accepts(value: string, row: Line): boolean {
    if (SMALL_INTEGER.test(value)) {
      this.#measure(value.length - (value.startsWith('-') ? 1 : 0), 0);
      if (this.#integerBits === 32 && value.length > INTEGER_DIGITS && (Number(value) | 0) !== Number(value)) {
        this.#integerBits = 64;
      }
      return true;
    }
    const plain = plainNumeral(value, this.#separator);
    if (plain === undefined) {
      const isNotFinite = notFinite(value) !== undefined;
      this.#anyNotFinite ||= isNotFinite;
      return isNotFinite;
    }
    if (!this.#separatorIsEvident) this.#weighSeparator(value, row);
    if (!this.#measureSmallDecimal(plain)) this.#measureExactly(plain, { value, row });
    return true;
  }

  conclude(column: string): Verdict | undefined {
    if (!this.#anyFinite) return AS_TEXT;
    const type = this.#type();
    if (!type || this.#holdsCodes(type)) return AS_TEXT;
    const warnings = [...this.#separatorAmbiguities(column), ...this.#changes(column, type)];
    const convert = (value: string): string => (SMALL_INTEGER.test(value) ? value : this.#rewrite(value, type));
    return { type, convert, warnings };
  }

  #measure(wholeDigits: number, scale: number): void {
    this.#anyFinite = true;
    this.#wholeDigits = Math.max(this.#wholeDigits, wholeDigits);
    this.#scale = Math.max(this.#scale, scale);
  }

  #measureSmallDecimal(plain: string): boolean {
    if (!SMALL_DECIMAL.test(plain) || (plain.length > DOUBLE_DIGITS && String(Number(plain)) !== plain)) return false;
    const point = plain.indexOf('.');
    if (point > INTEGER_DIGITS) return false;
    let end = plain.length;
    while (plain[end - 1] === '0') end -= 1;
    this.#measure(point - (plain.startsWith('-') ? 1 : 0), end - point - 1);
    return true;
  }

  #measureExactly(plain: string, sighting: Sighting): void {
    const numeral = parseNumeral(plain);
    const wholeDigits = numeral.digits.length + numeral.exponent;
    this.#measure(wholeDigits, -numeral.exponent);
    this.#anyExponent ||= /e/i.test(plain);
    this.#anyPlus ||= plain.startsWith('+');
    if (LEADING_ZERO.test(plain)) this.#leadingZero ??= sighting;
    if (!this.#beyondDouble && !fitsDouble(plain, numeral)) this.#beyondDouble = sighting;
    if (wholeDigits <= INTEGER_DIGITS || numeral.exponent < 0 || this.#integerBits === 'more') return;
    const integer = BigInt(formatNumeral(numeral));
    if (BigInt.asIntN(64, integer) !== integer) this.#integerBits = 'more';
    else if (BigInt.asIntN(32, integer) !== integer) this.#integerBits = 64;
  }

  /** Semicolons part the cells where a comma is the decimal mark, so there a point may well group thousands. */
  #weighSeparator(value: string, row: Line): void {
    if (!EITHER_WAY.test(value)) this.#separatorIsEvident = /[.,]/.test(value);
    else if (value.includes(',') || this.#rules.delimiter === ';') this.#eitherWay ??= { value, row };
  }

  #type(): PortableType | undefined {
    const whole = this.#scale === 0 && !this.#anyNotFinite;
    if (whole && this.#integerBits !== 'more') return { kind: this.#integerBits === 32 ? 'integer' : 'bigint' };
    const measurement = !whole || this.#anyExponent;
    if (measurement && !this.#beyondDouble) return { kind: 'float' };
    if (this.#scale > 0 && this.#rules.dbtTypes && this.#wholeDigits <= CSV_LIMITS.decimalDigits)
      return { kind: 'float' };
    const precision = this.#wholeDigits + this.#scale;
    if (precision > CSV_LIMITS.decimalDigits || this.#anyNotFinite) return undefined;
    return { kind: 'decimal', precision, scale: this.#scale };
  }

  /** Postcodes and telephone numbers. Only where dbt makes numbers of them can a project's SQL count on that. */
  #holdsCodes({ kind }: PortableType): boolean {
    const dbtLoadsIt = kind === 'integer' || kind === 'float';
    if (this.#leadingZero) return !(this.#rules.dbtTypes && dbtLoadsIt);
    return this.#anyPlus && !dbtLoadsIt && this.#scale === 0;
  }

  #separatorAmbiguities(column: string): Warning[] {
    if (this.#separatorIsEvident || !this.#eitherWay) return [];
    const { value, row } = this.#eitherWay;
    const [grouped, fraction] = [value.replace(/[.,]/, ''), value.replace(',', '.')];
    const doubt = {
      message: `${column} is ambiguous: ${quote(value)} may be ${grouped} or the decimal ${fraction}`,
      place: placeOf(row),
      hint: `set \`decimal_separator\` to '.' or ',', or ${KEEP_AS_TEXT}`,
    };
    if (!this.#rules.dbtLoads || value.includes(',')) throw new StarloomError(doubt);
    return [inDoubt({ ...doubt, message: `${doubt.message}; it was read as the decimal, as in dbt` })];
  }

  #changes(column: string, type: PortableType): Warning[] {
    const change = ({ value, row }: Sighting, what: string, hint: string): Warning =>
      valueChanged({
        message: `${column} ${what}, as in dbt: ${quote(value)} becomes ${Number(this.#rewrite(value, type))}`,
        place: placeOf(row),
        hint,
      });
    const warnings: Warning[] = [];
    if (this.#leadingZero)
      warnings.push(change(this.#leadingZero, 'loses its leading zeros', `to keep them, ${KEEP_AS_TEXT}`));
    if (this.#beyondDouble && type.kind === 'float') {
      warnings.push(
        change(this.#beyondDouble, 'is rounded', 'to keep every digit, declare a decimal in `column_types`'),
      );
    }
    return warnings;
  }

  #rewrite(value: string, { kind }: PortableType): string {
    const plain = plainNumeral(value, this.#separator);
    if (plain === undefined) return notFinite(value) ?? value;
    return kind === 'float' ? plain : formatNumeral(parseNumeral(plain));
  }
}
