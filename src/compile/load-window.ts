import { didYouMean, StarloomError } from '../errors/index.js';
import { type DateRange, isDate } from '../project/index.js';
import { type Column, findColumn, isNumberType, isTimeType } from '../sql/index.js';
import { isTruthy, toRepr, toStr, type Value } from '../template/index.js';
import type { Dialect } from '../warehouse/index.js';
import type { BuildNode } from './nodes.js';
import type { RunScope } from './run-scope.js';

const DAY_MS = 86_400_000;
const SPAN = /^(\d+)\s*(minute|hour|day|week|month|year)s?$/;
const QUALIFIERS = /^(?:(?:"(?:[^"]|"")*"|[^.\s"()]+)\.)+/;
const LIKE_A_KEY = /(key|_id|_sk|_int|yyyymmdd)"?$/i;

/** The part of a stored table that a load reads again. */
export interface LoadWindow {
  /** In the stored table. */
  readonly column: Column;
  /** On the stored table's rows. */
  readonly condition: string;
  /** Whether it comes from a range of dates, and not from the newest stored value. */
  readonly isRange: boolean;
  /** Whether the select makes the column from another, as a month from a time. */
  readonly isDerived: boolean;
  /** For a second rendering, which has to reach further back: the literal to start from, or null for all rows. */
  readonly widenedTo?: string | null;
}

/** `load_window('column')`: gives the predicate, and leaves the window on the scope for the load to use. */
export async function loadWindow(
  scope: RunScope,
  [given = '', lookback, storedAs]: readonly (Value | undefined)[],
): Promise<string> {
  const { node, session, window } = scope;
  const { dialect } = session;
  const source = toStr(given).trim();
  const range = scope.compiler.rangeFor(node);
  if (!node || !isTruthy(await scope.callMacro('is_incremental'))) return range ? inRange(source, range) : 'true';

  const table = dialect.qualified(node.relation);
  const name = storedAs ? toStr(storedAs) : source.replace(QUALIFIERS, '');
  const column = storedColumn(node, await session.describe(`select * from ${table}`), name);
  if (window?.widenedTo !== undefined) return from(source, window.column.name === column.name && window.widenedTo);

  const quoted = dialect.identifier(column.name);
  const isDerived = Boolean(storedAs);
  const newest = await textOfValue(scope, `max(${quoted})`, `from ${table}`);
  if (range) {
    if (newest && !dateIn(newest)) {
      const message = `load_window is given a range of dates, and '${column.name}' holds none: its newest value is ${newest}`;
      throw new StarloomError({ message, hint: 'load this model without a range, or go by a column of dates' });
    }
    const isSpelled = isNumberType(column.type) || dialect.isText(column.type);
    scope.window = { column, isDerived, condition: inRange(quoted, range, isSpelled), isRange: true };
    return inRange(source, range, isDerived ? undefined : isSpelled);
  }
  const span = lookback ?? (node.config.isGiven('lookback') ? node.config.get('lookback') : undefined) ?? 0;
  const bound = newest && typed(dialect, await lessLookback(scope, newest, span, column), column);
  if (newest) warnIfAhead(scope, node, column, newest);
  scope.window = { column, isDerived, condition: from(quoted, bound), isRange: false };
  return from(source, bound);
}

/** No bound tells whether a row without a value has been loaded, so such rows are always read. */
function from(column: string, bound: string | false | null | undefined): string {
  return bound ? `(${column} >= ${bound} or ${column} is null)` : 'true';
}

/**
 * A date may be spelled as text, or as a number such as 20240131. Comparing its digits is right for every type, and
 * can use no index. So where the type is not known yet, it is kept for columns that are named like a key.
 */
function inRange(column: string, { start, end }: DateRange, isSpelled = LIKE_A_KEY.test(column)): string {
  if (isSpelled) {
    const digits = `left(replace(cast(${column} as varchar), '-', ''), 8)`;
    return `(${digits} between '${start.replaceAll('-', '')}' and '${end.replaceAll('-', '')}')`;
  }
  const after = new Date(Date.parse(end) + DAY_MS).toISOString().replace(/^\+0*|T.*/g, '');
  return `(${column} >= date '${start}' and ${column} < date '${after}')`;
}

function storedColumn({ name }: BuildNode, columns: readonly Column[], wanted: string): Column {
  const column = findColumn(columns, wanted);
  if (column) return column;
  const names = columns.map((each) => each.name);
  throw new StarloomError({
    message: `load_window goes by the column '${wanted}', which the table '${name}' does not have`,
    hint: didYouMean(wanted, names) ?? "select it, or give its name in the table as stored_as='…'",
  });
}

/** As the warehouse writes it, which loses no digit. */
async function textOfValue({ session }: RunScope, expression: string, rest = ''): Promise<string | undefined> {
  const text = session.dialect.typeName({ kind: 'text' });
  const [value = null] = (await session.query(`select cast(${expression} as ${text}) ${rest}`)).rows[0] ?? [];
  return value === null ? undefined : String(value);
}

function typed(dialect: Dialect, value: string, { type }: Column): string {
  return `cast(${dialect.literal(value)} as ${type})`;
}

/** The `YYYY-MM-DD` of a date, a time or a date key. */
function dateIn(value: string): string | undefined {
  const date = /^(?:19|2\d)\d{6}$/.test(value) ? value.replace(/(....)(..)/, '$1-$2-') : value.slice(0, 10);
  return isDate(date) ? date : undefined;
}

/** A bare number counts days where the column holds dates, and else the column's own units. */
async function lessLookback(scope: RunScope, newest: string, span: Value, column: Column): Promise<string> {
  const { dialect } = scope.session;
  const given = toStr(span).trim().toLowerCase();
  if (given === '0') return newest;
  const [, count, unit] = SPAN.exec(/^\d+$/.test(given) ? `${given} days` : given) ?? [];
  const before = (time: string): string => dialect.addTime(time, -Number(count), unit ?? '');
  const asText = async (value: string): Promise<string> =>
    (await textOfValue(scope, `cast(${value} as ${column.type})`)) ?? newest;
  const less = (amount: string): Promise<string> => asText(`${typed(dialect, newest, column)} - ${amount}`);
  if (count && isTimeType(column.type)) return asText(before(typed(dialect, newest, column)));
  const date = count && dateIn(newest);
  if (date) {
    const earlier = (await textOfValue(scope, `cast(${before(`date '${date}'`)} as date)`)) ?? date;
    return newest.includes('-') ? earlier : earlier.replaceAll('-', '');
  }
  if (isNumberType(column.type) && /^\d+(\.\d+)?$/.test(given)) return less(given);
  const message = `a lookback of ${toRepr(span)} does not fit a column of type ${column.type}`;
  throw new StarloomError({ message, hint: "give a number, or for a date or a time a span such as '6 hours'" });
}

/** The two days allow for time zones. */
function warnIfAhead({ basis: { invocation } }: RunScope, node: BuildNode, { name }: Column, newest: string): void {
  const date = newest.includes('-') && dateIn(newest);
  if (!date || Date.parse(date) < invocation.startedAt.getTime() + 2 * DAY_MS) return;
  invocation.warn({
    event: 'LoadWindowInFuture',
    message: `the newest '${name}' of '${node.name}' is ${newest}, so load_window lets in no row before that`,
    place: node.place,
    hint: 'keep such rows out in the select, and rebuild with --full-refresh',
  });
}
