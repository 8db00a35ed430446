import { type Line, StarloomError } from '../../../errors/index.js';
import { inDoubt, placeOf, quote } from '../messages.js';
import { DateFormat } from './date-format.js';
import { AS_TEXT, KEEP_AS_TEXT, type Reading, type Rules, type Sighting, type Verdict } from './reading.js';

const DATE_LENGTH = '2024-01-31'.length;

/** Dates or timestamps in one known format. */
export class FormattedDateReading implements Reading {
  readonly format: DateFormat;
  readonly expected: string;
  #anyTime = false;

  constructor(format: DateFormat) {
    this.format = format;
    this.expected = `a date in the format '${format.pattern}'`;
  }

  accepts(value: string): boolean {
    const read = this.format.read(value);
    if (read && read.length > DATE_LENGTH) this.#anyTime = true;
    return read !== undefined;
  }

  conclude(): Verdict {
    const convert = (value: string): string => this.format.read(value) ?? value;
    return { type: { kind: this.#anyTime ? 'timestamp' : 'date' }, convert, warnings: [] };
  }
}

const LOCAL_PATTERNS = [
  ...['/', '.', '-'].flatMap((mark) => [`%d${mark}%m${mark}%Y`, `%m${mark}%d${mark}%Y`]),
  ...['%Y/%m/%d', '%d %b %Y', '%d-%b-%Y', '%b %d, %Y', '%b %d %Y', '%d/%m/%y', '%m/%d/%y', '%d-%b-%y'],
  ...['%d.%m.%y', '%d-%m-%y', '%m-%d-%y', '%d %b %y'],
];
/** Spares most columns the cost of building those formats. */
const ROUGHLY_A_DATE = /^(?:\d\d?[-./ ]\w{1,9}[-./ ]\d\d|\d{4}\/\d|[a-z]{3,9} \d\d?,? \d{4})/i;
/** Such as `1.2.10`. A date with points has two digits for its day and its month. */
const VERSION_NUMBER = /^(\d\.|\d\d\.\d\.)/;
let localFormats: DateFormat[] | undefined;

/** Dates as spreadsheets write them, where no `date_format` says how: each value rules some formats out. */
export class LocalDateReading implements Reading {
  readonly #rules: Rules;
  readonly #isDeclared: boolean;
  #readings: FormattedDateReading[] | undefined;
  #first: Sighting | undefined;

  /** `isDeclared`: the column's type is a date or a timestamp already. */
  constructor(rules: Rules, isDeclared = false) {
    this.#rules = rules;
    this.#isDeclared = isDeclared;
  }

  accepts(value: string, row: Line): boolean {
    if (!ROUGHLY_A_DATE.test(value)) return false;
    localFormats ??= LOCAL_PATTERNS.map((pattern) => new DateFormat(pattern));
    this.#first ??= { value, row };
    this.#readings ??= localFormats.map((format) => new FormattedDateReading(format));
    this.#readings = this.#readings.filter((reading) => reading.accepts(value));
    return this.#readings.length > 0;
  }

  conclude(column: string): Verdict | undefined {
    const [reading, rival] = this.#readings ?? [];
    if (!reading || !this.#first) return undefined;
    const { dbtTypes, dateFormat } = this.#rules;
    const { value, row } = this.#first;
    const lacksCentury = reading.format.pattern.includes('%y');
    if (!rival && !lacksCentury && !dbtTypes && !dateFormat) return reading.conclude();
    if (lacksCentury && VERSION_NUMBER.test(value)) return undefined;

    const choices = rival ? [reading, rival] : [reading];
    const meanings = choices.map(({ format }) => format.read(value)).join(' or ');
    const patterns = choices.map(({ format }) => `'${format.pattern}'`).join(' or ');
    const place = placeOf(row);
    const hint = `set \`date_format\` to ${patterns}, or ${KEEP_AS_TEXT}`;
    if (dbtTypes || dateFormat) {
      const reason = dateFormat ? 'since it does not fit `date_format`' : 'as in dbt';
      const message = `${column} stays text, ${reason}, though ${quote(value)} may be the date ${meanings}`;
      return { ...AS_TEXT, warnings: [inDoubt({ message, place, hint })] };
    }
    if (!lacksCentury)
      throw new StarloomError({
        message: `${column} is ambiguous: the date ${quote(value)} may be ${meanings}`,
        place,
        hint,
      });
    // `18-03-27` may as well start with its year.
    const isRead = this.#isDeclared && !rival && !/^\d+[-.]\d/.test(value);
    const message = isRead
      ? `${column} has years of two digits, which were taken for 1969 to 2068: ${quote(value)} is ${meanings}`
      : `${column} stays text, since its years have two digits, though ${quote(value)} may be the date ${meanings}`;
    return { ...(isRead ? reading.conclude() : AS_TEXT), warnings: [inDoubt({ message, place, hint })] };
  }
}
