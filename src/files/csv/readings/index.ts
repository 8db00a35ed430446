import type { Family } from '../table.js';
import { BOOLEAN_READING } from './boolean.js';
import { DateFormat } from './date-format.js';
import { FormattedDateReading, LocalDateReading } from './formatted-date.js';
import { DATE_READING, SPACED_TIMESTAMP_READING } from './iso-date.js';
import { IsoTimestampReading } from './iso-timestamp.js';
import { NumberReading } from './number.js';
import { DecimalCommaReading, DecoratedNumberReading } from './number-lookalikes.js';
import { plainNumeral } from './numeral.js';
import type { Reading, Rules } from './reading.js';

/** The first of these that fits every value decides a column's type. */
export function readingsFor(rules: Rules, family?: Family): Reading[] {
  const { dateFormat, decimalSeparator } = rules;
  // Where the family is known, all that is left to find is the spelling, unless a key gives that.
  if (family === 'number' && !decimalSeparator) return [new NumberReading(rules), new DecimalCommaReading(rules)];
  if (family === 'time' && !dateFormat) return [new LocalDateReading(rules, true)];
  if (family) return [];
  return [
    ...(dateFormat ? [new FormattedDateReading(new DateFormat(dateFormat))] : []),
    new NumberReading(rules),
    BOOLEAN_READING,
    DATE_READING,
    SPACED_TIMESTAMP_READING,
    new IsoTimestampReading(rules),
    new LocalDateReading(rules),
    ...(decimalSeparator ? [] : [new DecimalCommaReading(rules)]),
    new DecoratedNumberReading(),
  ];
}

/** For a declared column: rewrites what `date_format` or `decimal_separator` describes, and leaves the rest. */
export function configuredConversion(
  rules: Pick<Rules, 'dateFormat' | 'decimalSeparator'>,
  family?: Family,
): (cell: string) => string {
  const format = rules.dateFormat && family !== 'number' ? new DateFormat(rules.dateFormat) : undefined;
  const decimalSeparator = family === 'time' ? undefined : rules.decimalSeparator;
  return (cell) => {
    const value = cell.trim();
    return format?.read(value) ?? (decimalSeparator ? plainNumeral(value, decimalSeparator) : undefined) ?? cell;
  };
}
