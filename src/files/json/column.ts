import { type Line, StarloomError, type Warning } from '../../errors/index.js';
import type { PortableType } from '../../warehouse/index.js';
import { inDoubt, placeOf, quote } from '../csv/messages.js';
import { DateFormat } from '../csv/readings/date-format.js';
import { FormattedDateReading, LocalDateReading } from '../csv/readings/formatted-date.js';
import { DATE_READING, SPACED_TIMESTAMP_READING } from '../csv/readings/iso-date.js';
import { IsoTimestampReading } from '../csv/readings/iso-timestamp.js';
import { NumberReading } from '../csv/readings/number.js';
import type { Reading } from '../csv/readings/reading.js';
import type { CsvOptions, Family } from '../csv/table.js';
import { stringOf } from './records.js';

interface JsonVerdict {
  readonly type: PortableType | undefined;
  readonly warnings: readonly Warning[];
  /** For dates in a spelling that was detected. */
  readonly convert?: (value: string) => string | null;
}

type Kind = 'text' | 'a number' | 'a boolean' | 'a nested value';

const KINDS: Readonly<Record<string, Kind>> = {
  '"': 'text',
  t: 'a boolean',
  f: 'a boolean',
  '{': 'a nested value',
  '[': 'a nested value',
};
const HALF_A_CHARACTER = /\p{Surrogate}/u;

/** Looks at every value of one key, then says what its column is. Text in quotes is never a number. */
export class JsonColumn {
  #kind: Kind | undefined;
  #readings: Reading[] = [];
  #mixture: Warning | undefined;
  #lastRecord: Line | undefined;

  constructor(
    readonly name: string,
    readonly index: number,
    private readonly options: CsvOptions,
    /** The family of the type that it has already, if any. */
    private readonly family: Family | undefined,
  ) {}

  add(json: string, record: Line): void {
    if (record === this.#lastRecord)
      throw this.#error('is in this object twice', record, 'give each key a name of its own');
    this.#lastRecord = record;
    if (json === 'null') return;
    const kind = KINDS[json.charAt(0)] ?? 'a number';
    const value = kind === 'text' ? stringOf(json) : json;
    if (json.includes('\\u') && HALF_A_CHARACTER.test(value))
      throw this.#error('holds half of a character', record, 'mend its \\u escape');
    // Of a column that has a type, all that may be left to find is how its dates are spelt.
    if (this.#mixture || (this.family && (this.family !== 'time' || kind !== 'text'))) return;
    if (!this.#kind) this.#readings = this.#readingsFor(kind);
    this.#kind ??= kind;
    if (kind === this.#kind) {
      this.#readings = this.#readings.filter((reading) => reading.accepts(value, record));
    } else {
      const message = `column ${quote(this.name)} is text, because it holds ${kind} here and ${this.#kind} above`;
      this.#mixture = inDoubt({ message, place: placeOf(record), hint: "give the column's type in `data_type`" });
    }
  }

  conclude(): JsonVerdict {
    if (this.#mixture) return { type: { kind: 'text' }, warnings: [this.#mixture] };
    const [reading] = this.#readings;
    const verdict = reading?.conclude(`column ${quote(this.name)}`);
    if (verdict && reading instanceof LocalDateReading) return verdict;
    // A time that is finer than its type is refused when it is loaded, and not cut.
    if (verdict)
      return { type: verdict.type, warnings: verdict.warnings.filter(({ message }) => message.includes('UTC')) };
    return { type: this.#kind && { kind: this.#kind === 'a boolean' ? 'boolean' : 'text' }, warnings: [] };
  }

  #readingsFor(kind: Kind): Reading[] {
    const rules = { ...this.options, delimiter: ',', decimalSeparator: '.', dbtLoads: false };
    if (kind !== 'text') return kind === 'a number' ? [new NumberReading(rules)] : [];
    const formatted = rules.dateFormat ? [new FormattedDateReading(new DateFormat(rules.dateFormat))] : [];
    const local = rules.dateFormat ? [] : [new LocalDateReading(rules)];
    return this.family
      ? local
      : [...formatted, DATE_READING, SPACED_TIMESTAMP_READING, new IsoTimestampReading(rules), ...local];
  }

  #error(problem: string, record: Line, hint: string): StarloomError {
    return new StarloomError({ message: `the key ${quote(this.name)} ${problem}`, place: placeOf(record), hint });
  }
}
