import { isDate } from '../../../project/index.js';
import { Dict, Float, iterate, Tuple, toStr, type Value } from '../../../template/index.js';
import { EPHEMERAL_PREFIX, Relation } from '../../context/relation.js';
import { readBound } from './bounds.js';

interface Kind {
  /** Completes "must be …". */
  readonly expected: string;
  /** Undefined for a value that does not fit. */
  read(value: Value): Value | undefined;
}

const NAMES_WITH_COMMAS = /^\s*\w+(\s*,\s*\w+)+\s*$/;

/** Text counts too, since that is all that `env_var` gives. */
function number(expected: string, fits: (value: number) => boolean): Kind {
  return {
    expected,
    read(value) {
      const text = toStr(value);
      const read = Number(text);
      if (!/^[\d.e+-]+$/.test(text) || !fits(read)) return undefined;
      return Number.isInteger(read) ? read : new Float(read);
    },
  };
}

function sqlText(value: Value): string | undefined {
  return typeof value === 'string' && value.trim() ? value.trim() : undefined;
}

function column(value: Value): string | undefined {
  return NAMES_WITH_COMMAS.test(toStr(value)) ? undefined : sqlText(value);
}

function itemsOf(value: Value): readonly Value[] {
  return Array.isArray(value) || value instanceof Tuple ? iterate(value) : [value];
}

/** At least one, and all of them fit. */
function each<Item>(items: readonly Item[], read: (item: Item) => Value | undefined): Value[] | undefined {
  const values = items.map(read);
  return values.length && values.every((value) => value !== undefined) ? values : undefined;
}

function pair(first: Value | undefined, second: Value | undefined): Value | undefined {
  return first === undefined || second === undefined ? undefined : [first, second];
}

/** A bare name is refused: it would be no dependency, and so could be read before it is built. */
function relation(value: Value): Value | undefined {
  if (value instanceof Relation) {
    return Dict.of({ relation: value, name: (value.fields.identifier ?? '').replace(EPHEMERAL_PREFIX, '') });
  }
  return typeof value === 'string' && /[."(]/.test(value) ? Dict.of({ relation: value, name: value }) : undefined;
}

export const KINDS = {
  sql: { expected: 'SQL, as text', read: sqlText },
  flag: { expected: 'true or false', read: (value) => (typeof value === 'boolean' ? value : undefined) },
  share: number('a number from 0 to 1', (value) => value >= 0 && value <= 1),
  count: number('a whole number, 0 or more', (value) => Number.isSafeInteger(value) && value >= 0),
  month: number('the number of a month, 1 to 12', (value) => Number.isInteger(value) && value >= 1 && value <= 12),
  tolerance: number(
    'a share below 1, or a whole number of rows',
    (value) => value >= 0 && (value < 1 || Number.isSafeInteger(value)),
  ),
  date: { expected: "a date such as '2025-01-31'", read: (value) => (isDate(toStr(value)) ? toStr(value) : undefined) },
  bound: { expected: 'a number, a date, a time or text', read: readBound },
  column: { expected: 'one column', read: column },
  columns: { expected: 'a list of columns', read: (value) => each(itemsOf(value), column) },
  pairs: {
    expected: 'a list of columns, or a mapping of each column here to the one there',
    read: (value) =>
      each(
        value instanceof Dict ? value.entries() : itemsOf(value).map((name): [Value, Value] => [name, name]),
        ([here, there]) => pair(column(here), column(there)),
      ),
  },
  relation: { expected: "a ref('…') or a source('…', '…')", read: relation },
  spans: {
    expected: "a list such as [(ref('orders'), 'ordered_on')]",
    read: (value) =>
      each(itemsOf(value), (span) => {
        const [from = null, name = null, ...more] = itemsOf(span);
        return more.length ? undefined : pair(relation(from), column(name));
      }),
  },
} satisfies Record<string, Kind>;
