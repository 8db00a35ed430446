import { type DraftTable, type Field, isTime } from './tables.js';
import { endsWith, isOwnId, isQuantity, looksLikeId, stemOf, wordsOf } from './words.js';

const PEOPLE = ['employee', 'staff', 'user', 'person', 'worker'];
const BUYERS = ['customer', 'client', 'user', 'buyer'];
const SUPERIORS = ['manager', 'supervisor', 'boss', 'reports_to'];

/** How well the name of `own` says that it holds the key `theirs` of the table `to`. */
export const LIKENESS = { none: 0, hinted: 1, role: 2, same: 3 } as const;

export function likenessOf(from: DraftTable, own: Field, to: DraftTable, theirs: Field): number {
  if (own === theirs || own.family === 'other' || isTime(own) !== isTime(theirs)) return LIKENESS.none;
  if (from === to && isOwnId(from, own)) return LIKENESS.none;
  const stem = stemOf(own);
  const isGeneric = !stemOf(theirs).length || theirs.words.join() === 'name';
  const spellings = [[...to.entity, ...theirs.words], ...(isGeneric ? [] : [theirs.words])];
  // A bare `country` may hold a code, but a `store` or a `rating` may as well be a count.
  const namesEntity = looksLikeId(own) || own.family !== 'fraction';
  if (spellings.some((words) => words.join('') === own.words.join(''))) return LIKENESS.same;
  if (spellings.some((words) => endsWith(own.words, words))) return LIKENESS.role;
  if (namesEntity && endsWith(stem, to.entity)) {
    if (!isQuantity(own)) return looksLikeId(own) === looksLikeId(theirs) ? LIKENESS.role : LIKENESS.hinted;
    if (stem.length === to.entity.length) return LIKENESS.hinted;
  }
  const isBuyer = [stem.join(), to.entity.join()].every((word) => BUYERS.includes(word));
  if (isBuyer && from !== to && looksLikeId(own)) return LIKENESS.hinted;
  const isPerson = PEOPLE.includes(to.entity.at(-1) ?? '');
  const isSuperior = SUPERIORS.some((name) => endsWith(stem, wordsOf(name)));
  if (from === to && (isSuperior || stem.join() === 'parent')) return LIKENESS.hinted;
  return isPerson && (isSuperior || stem.at(-1) === 'by') ? LIKENESS.hinted : LIKENESS.none;
}

/** A part of a composite key is known by its own name, or by that name after the table's. */
export function partIn(from: DraftTable, to: DraftTable, theirs: Field): Field | undefined {
  const named = (words: readonly string[]): Field | undefined =>
    from.fields.find((own) => own.words.join('') === words.join(''));
  return named([...to.entity, ...theirs.words]) ?? (stemOf(theirs).length ? named(theirs.words) : undefined);
}
