import { type Place, StarloomError } from '../../errors/index.js';
import { isDate, parseMoment } from '../../project/index.js';
import { type Column, isZonedType, parseType } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';

/** A rule does not fit its stage's columns. */
export class RuleError extends StarloomError {
  static override readonly code = 'InvalidRule';
}

export type Kind = 'text' | 'boolean' | 'exact' | 'float' | 'date' | 'timestamp' | 'other';

export function kindOf(dialect: Dialect, { type }: Column): Kind {
  const { family } = parseType(type);
  if (dialect.isText(type)) return 'text';
  if (family === 'integer' || family === 'decimal') return 'exact';
  return family === 'boolean' || family === 'float' || family === 'date' || family === 'timestamp' ? family : 'other';
}

/** The digits after the point that an exact type keeps. Undefined for one that keeps all. */
export function scaleOf({ type }: Column): number | undefined {
  return parseType(type).scale;
}

/** `units` / 10^`scale`. */
export interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

/** No warehouse computes exactly with more. */
export const MOST_DIGITS = 38;

export function parseDecimal(text: string): Decimal | undefined {
  const [, sign, whole = '', given = '', power = '0'] =
    /^([-+]?)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i.exec(text) ?? [];
  if (!whole && !given) return undefined;
  let units = BigInt(`${sign}0${whole}${given}`);
  let scale = given.length - Number(power);
  for (; scale < 0; scale++) units *= 10n;
  for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
  return { units, scale };
}

export function decimalText({ units, scale }: Decimal): string {
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

/** What a rule gives for one column. */
export interface Given {
  readonly column: Column;
  readonly text: string;
  readonly place: Place | undefined;
}

export function misfit({ column, text, place }: Given, hint: string): RuleError {
  const message = `'${text.slice(0, 80)}' does not fit '${column.name}', which is ${column.type}`;
  return new RuleError({ message, place, hint });
}

export function numberOf(given: Given): Decimal {
  const number = parseDecimal(given.text);
  if (!number) throw misfit(given, 'write a number such as 1250 or -0.95, with no separator of thousands and no %');
  if (decimalText(number).replace(/\D/g, '').length <= MOST_DIGITS) return number;
  throw misfit(given, `a number may have at most ${MOST_DIGITS} digits`);
}

/** The value as SQL, for a comparison with the column. */
export function literalFor(dialect: Dialect, given: Given): string {
  const { column, text } = given;
  const typed = (value: string, type = column.type): string => `cast(${dialect.literal(value)} as ${type})`;
  switch (kindOf(dialect, column)) {
    case 'text':
      return dialect.literal(text);
    case 'exact':
      return `(${decimalText(numberOf(given))})`;
    case 'float':
      return typed(decimalText(numberOf(given)));
    case 'boolean':
      if (/^(true|yes|false|no)$/i.test(text)) return String(/^[ty]/i.test(text));
      throw misfit(given, 'write true or false');
    case 'date':
      if (isDate(text)) return typed(text);
      throw misfit(given, 'write a date as YYYY-MM-DD');
    case 'timestamp':
      return typed(momentOf(given));
    default:
      return typed(text);
  }
}

/** In UTC unless it names a zone, whatever the session's. */
function momentOf(given: Given): string {
  const moment = parseMoment(given.text);
  if (!moment) throw misfit(given, 'write a time as 2024-01-31 17:45:00');
  const fraction = /\.\d+/.exec(given.text)?.[0] ?? '';
  return `${moment.toISOString().slice(0, 19).replace('T', ' ')}${fraction}${isZonedType(given.column.type) ? '+00' : ''}`;
}

/** `literalFor` for a value that is to be stored in the column, or added to it, and so must not be rounded or cut. */
export function storableFor(dialect: Dialect, given: Given): string {
  const { column, text } = given;
  const kind = kindOf(dialect, column);
  const scale = kind === 'exact' ? scaleOf(column) : undefined;
  if (scale !== undefined && numberOf(given).scale > scale) {
    throw misfit(given, `it keeps ${scale} digits after the point: round the value, or widen the column in its model`);
  }
  const size = kind === 'text' ? parseType(column.type).size : undefined;
  if (size && [...text].length > size) throw misfit(given, 'shorten it, or widen the column in its model');
  return literalFor(dialect, given);
}
