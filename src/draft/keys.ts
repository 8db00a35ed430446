import type { Session } from '../session/index.js';
import type { Declared } from './declared.js';
import { countDistinct } from './profile.js';
import { type DraftTable, type Field, isTime, type Key, rowsOf } from './tables.js';
import { isEventTime, isHousekeeping, isOwnId, isQuantity, looksLikeId } from './words.js';

/** Each combination costs a query. */
const MOST_PARTS_TRIED = 6;
/** With no more values than this for each row, a column repeats by design. */
const MOST_SHARED_VALUES = 0.75;

/** The likeliest key that the data bears out. Exact copies of a row count as one. */
export async function findKey(session: Session, table: DraftTable, declared: Declared): Promise<Key | undefined> {
  const { fields, rows, distinctRows } = table;
  const ownIds = fields.filter((field) => isOwnId(table, field)).sort((a, b) => rankOf(a) - rankOf(b));
  const ids = fields.filter((field) => looksLikeId(field) && !isHousekeeping(field));
  const codes = fields.filter((field) => field.family === 'integer' && !isQuantity(field));
  const texts = fields.filter((field) => field.family === 'text' && !isHousekeeping(field));
  const times = fields.filter(isEventTime);
  const parts = [...new Set([...ids, ...codes, ...times, ...texts])].filter(({ filled }) => filled === rows);
  const alone = (some: readonly Field[]): Field[][] => some.map((field) => [field]);
  const isOwn = (field: Field): boolean => ownIds.includes(field);
  const tested = [...declared.keys].sort((a, b) => Number(b.some(isOwn)) - Number(a.some(isOwn)));

  const isUnique = async (key: readonly Field[]): Promise<boolean> => {
    if (key.some(({ filled }) => filled < rows)) return false;
    if (key.reduce((product, { values }) => product * values, 1) < distinctRows) return false;
    const values = key.map(({ sql }) => sql);
    return key.length === 1 || (await countDistinct(session, values, rowsOf(table))) === distinctRows;
  };
  const firstUnique = async (
    choices: readonly (readonly Field[])[],
    why: string,
    isMeant: boolean,
  ): Promise<Key | undefined> => {
    for (const key of choices) {
      if (await isUnique(key)) return { fields: key, why, isMeant, hasNulls: false, hasRivals: false };
    }
    return undefined;
  };
  const meant =
    (await firstUnique(tested, 'tested as unique', true)) ??
    (await firstUnique(alone(ownIds), rows ? 'unique, and named as its id' : 'named as its id', true));
  if (meant) return meant;

  const tried = combinations(parts.slice(0, MOST_PARTS_TRIED));
  const [id = tested.find((key) => key.length === 1)?.[0]] = ownIds;
  if (id) {
    // An id with a few faults is still the id. One that counts within another, as a line does in its order, is a part.
    const isShared = id.values <= MOST_SHARED_VALUES * id.filled;
    const isScope = (part: Field): boolean =>
      (ids.includes(part) || codes.includes(part)) && (isShared || fields.indexOf(part) <= fields.indexOf(id));
    const whole = await firstUnique(
      tried.filter((key) => key.includes(id) && key.every(isScope)),
      'unique together',
      true,
    );
    if (whole) return whole;
    if (id.filled && (!isShared || rankOf(id) === 0)) return faultyKey(session, table, id);
  }
  if (!rows) return firstUnique(ids.length ? [ids] : alone(parts), 'a guess, since the table is empty', false);
  const ofIds = tried.filter((key) => key.every((part) => !texts.includes(part) || ids.includes(part)));
  return (
    (await firstUnique(alone(ids), 'unique', false)) ??
    (await firstUnique(
      alone(parts.slice(0, 1).filter((part) => part === fields[0] && !isTime(part))),
      'unique',
      false,
    )) ??
    (await firstUnique(ofIds, 'unique together', false)) ??
    (await firstUnique(alone(parts), 'unique', false)) ??
    firstUnique(tried, 'unique together', false)
  );
}

/** An `id` comes before a `code`. */
function rankOf({ words }: Field): number {
  return words.at(-1)?.endsWith('id') ? 0 : 1;
}

/** For a column that must serve as a key, whatever its nulls and repeats. */
export async function faultyKey(session: Session, table: DraftTable, field: Field): Promise<Key> {
  const everything = table.fields.map(({ sql }) => sql);
  const hasRivals =
    field.values < field.filled &&
    (await countDistinct(session, everything, rowsOf(table, `${field.sql} is not null`))) > field.values;
  return { fields: [field], why: 'named as its id', isMeant: true, hasNulls: field.filled < table.rows, hasRivals };
}

/** The combinations of two to four, the smaller first. */
function combinations(fields: readonly Field[]): Field[][] {
  const subsets: Field[][] = [[]];
  for (const field of fields) subsets.push(...subsets.map((some) => [...some, field]));
  return subsets.filter(({ length }) => length >= 2 && length <= 4).sort((a, b) => a.length - b.length);
}
