import type { Line, Warning } from '../../errors/index.js';
import { inDoubt, placeOf, quote } from './messages.js';
import { configuredConversion, readingsFor } from './readings/index.js';
import { AS_TEXT, type Reading, type Rules, type Sighting, type Verdict } from './readings/reading.js';
import type { Family } from './table.js';

interface Candidate {
  readonly reading: Reading;
  /** The one cell so far that did not fit. A second one rules the reading out. */
  miss: Sighting | undefined;
}

/** With fewer values than this, one odd value is no sign of a slip. */
const FEWEST_VALUES_FOR_A_SLIP = 3;

const TWO_DIGIT_YEAR = /^\s*\d\d?([-/])\d\d?\1\d\d(?!\d)/;

/** Looks at every cell of one column, then says what the column is. */
export class ColumnSurvey {
  readonly name: string;
  readonly #rules: Rules;
  readonly #declared: boolean;
  readonly #family: Family | undefined;
  #candidates: Candidate[] | undefined;
  /** Whether the warehouse gets its cells as they are written, to cast them to a number or a time. */
  readonly #mayBeMiscast: boolean;
  #twoDigitYear: Sighting | undefined;
  #values = 0;
  #empty = true;

  constructor(name: string, rules: Rules) {
    this.name = name;
    this.#rules = rules;
    this.#declared = rules.declaredColumns?.has(name) ?? false;
    this.#mayBeMiscast = !rules.dateFormat && (rules.convertedColumns?.has(name) ?? false);
    this.#family = rules.familyOf?.(name);
  }

  get isEmpty(): boolean {
    return this.#empty && !this.#declared;
  }

  get hasValues(): boolean {
    return this.#values > 0;
  }

  add(cell: string, row: Line): void {
    if (this.#mayBeMiscast && TWO_DIGIT_YEAR.test(cell)) this.#twoDigitYear ??= { value: cell, row };
    if (this.#declared || this.#candidates?.length === 0) return;
    const value = cell.trim();
    if (value) this.#empty = false;
    if (this.#standsForNull(value)) return;
    this.#values += 1;
    this.#candidates ??= readingsFor(this.#rules, this.#family).map((reading) => ({ reading, miss: undefined }));
    for (const candidate of this.#candidates) {
      if (candidate.reading.accepts(value, row)) continue;
      if (candidate.miss) this.#candidates = this.#candidates.filter((other) => other !== candidate);
      candidate.miss = { value, row };
    }
  }

  conclude(): Verdict {
    if (this.#declared) {
      const converted = this.#rules.convertedColumns?.has(this.name);
      return converted
        ? { ...AS_TEXT, convert: configuredConversion(this.#rules), warnings: this.#miscasts() }
        : AS_TEXT;
    }
    if (this.#family) return this.#concludeIn(this.#family);
    // dbt types a column that has no values as integer.
    if (!this.#candidates) return { type: { kind: 'integer' }, convert: () => null, warnings: [] };
    for (const { reading, miss } of this.#candidates) {
      const verdict = miss ? undefined : reading.conclude(`column ${quote(this.name)}`);
      if (verdict) return verdict.type.kind === 'text' ? verdict : this.#withNulls(verdict);
    }
    return { ...AS_TEXT, warnings: this.#slips(this.#candidates) };
  }

  /** One odd cell does not rule a reading out here: it is handed on as it is, to be refused by its type. */
  #concludeIn(family: Family): Verdict {
    if (family === 'text') return AS_TEXT;
    for (const { reading, miss } of this.#candidates ?? []) {
      if (miss && this.#values === 1) continue;
      const verdict = reading.conclude(`column ${quote(this.name)}`);
      if (!verdict || verdict.type.kind === 'text') continue;
      const convert = (value: string): string | null => (value === miss?.value ? value : verdict.convert(value));
      return this.#withNulls({ ...AS_TEXT, convert, warnings: verdict.warnings });
    }
    const convert = family === 'other' ? AS_TEXT.convert : configuredConversion(this.#rules, family);
    return this.#withNulls({ ...AS_TEXT, convert });
  }

  /** By default `null` and spaces are null among numbers or dates, and themselves among text. */
  #standsForNull(value: string): boolean {
    if (this.#rules.nullValues) return false;
    return value === '' || (value.length === 4 && value.toLowerCase() === 'null');
  }

  #withNulls(verdict: Verdict): Verdict {
    const convert = (cell: string): string | null => {
      const value = cell.trim();
      return this.#standsForNull(value) ? null : verdict.convert(value);
    };
    return { ...verdict, convert };
  }

  /** DuckDB takes `03/04/18` for a day in the year 3, and PostgreSQL for what its settings say. */
  #miscasts(): Warning[] {
    if (!this.#twoDigitYear) return [];
    const { value, row } = this.#twoDigitYear;
    return [
      inDoubt({
        message: `column ${quote(this.name)} leaves it to the warehouse which part of ${quote(value)} is the year`,
        place: placeOf(row),
        hint: "set `date_format`, such as '%m/%d/%y' or '%d/%m/%y'",
      }),
    ];
  }

  /** A single odd cell is often a slip, a row of units or a repeated header. */
  #slips(candidates: readonly Candidate[]): Warning[] {
    const [first] = candidates;
    if (!first?.miss || !first.reading.expected || this.#values < FEWEST_VALUES_FOR_A_SLIP) return [];
    const { value, row } = first.miss;
    return [
      inDoubt({
        message: `column ${quote(this.name)} is text only because ${quote(value)} is not ${first.reading.expected}`,
        place: placeOf(row),
        hint: "mend the cell, list it in `null_values`, or give the column's type in `column_types`",
      }),
    ];
  }
}
