import type { Adjustment } from '../../compile/index.js';
import type { Column } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import {
  type Decimal,
  decimalText,
  type Given,
  kindOf,
  literalFor,
  MOST_DIGITS,
  misfit,
  numberOf,
  RuleError,
  scaleOf,
  storableFor,
} from './values.js';

/** What `value`, a column or an earlier operation's result, becomes. It keeps the column's type, and null stays null. */
export function operated(dialect: Dialect, column: Column, value: string, adjustment: Adjustment): string {
  const { operation, value: text, place } = adjustment;
  const typed = (expression: string): string => `cast(${expression} as ${column.type})`;
  if (text === null) return typed('null');
  const given = { column, text, place };
  if (operation === 'set') return typed(storableFor(dialect, given));

  const kind = kindOf(dialect, column);
  const isBound = operation === 'floor' || operation === 'cap';
  if (!['exact', 'float', ...(isBound ? ['date', 'timestamp'] : [])].includes(kind)) {
    const message = `'${operation}' takes a number${isBound ? ' or a date' : ''}, and '${column.name}' is ${column.type}`;
    throw new RuleError({ message, place, hint: "use 'set', or cast the column in its model" });
  }
  if (isBound) {
    const bound = storableFor(dialect, given);
    return `case when ${value} ${operation === 'cap' ? '>' : '<'} ${bound} then ${typed(bound)} else ${value} end`;
  }
  if (operation === 'divide' && numberOf(given).units === 0n) throw misfit(given, 'nothing can be divided by zero');
  const sign = { add: '+', subtract: '-', multiply: '*', divide: '/' }[operation];
  const scale = kind === 'exact' ? scaleOf(column) : undefined;
  if (scale === undefined) return typed(`${value} ${sign} ${literalFor(dialect, given)}`);
  // A narrow type would overflow on the way to a result that fits.
  const wide = `cast(${value} as ${widest(dialect, scale)})`;
  if (operation === 'add' || operation === 'subtract') return typed(`${wide} ${sign} ${storableFor(dialect, given)}`);
  return typed(operation === 'multiply' ? product(wide, scale, given) : quotient(dialect, wide, scale, given));
}

function widest(dialect: Dialect, scale: number): string {
  return dialect.typeName({ kind: 'decimal', precision: MOST_DIGITS, scale });
}

function factorOf(given: Given, scale: number): Decimal {
  const factor = numberOf(given);
  if (factor.scale + scale < MOST_DIGITS) return factor;
  throw misfit(given, 'give it fewer digits after the point');
}

/** Rounded half away from zero. */
function product(value: string, scale: number, given: Given): string {
  return `round(${value} * (${decimalText(factorOf(given, scale))}), ${scale})`;
}

/**
 * Divides in whole numbers, because DuckDB divides decimals as floats. Rounded half away from zero.
 * For 10.00 / 0.3, the value is 1000 units and the divisor 3 tenths: (1000 × 2 × 10 + 3) ÷ (2 × 3) gives 3333 units, 33.33.
 */
function quotient(dialect: Dialect, value: string, scale: number, given: Given): string {
  const divisor = factorOf(given, scale);
  const size = divisor.units < 0n ? -divisor.units : divisor.units;
  const whole = widest(dialect, 0);
  // A product keeps the digits after the point, so with many of them even a small value would overflow.
  const digits = scale > 9 ? `replace(${dialect.asText(value)}, '.', '')` : `${value} * ${10n ** BigInt(scale)}`;
  const units = `cast(${digits} as ${whole})`;
  const doubled = `(${units} * ${2n * 10n ** BigInt(divisor.scale)} + cast(sign(${value}) as integer) * cast(${size} as ${whole}))`;
  const unit = decimalText({ units: divisor.units < 0n ? -1n : 1n, scale });
  return `cast(${dialect.wholeQuotient(doubled, String(2n * size))} as ${whole}) * (${unit})`;
}
