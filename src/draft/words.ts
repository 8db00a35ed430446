import { type DraftTable, type Field, isNumber, isTime } from './tables.js';

const wordSet = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const LAYERS = wordSet('raw src stg staging base int bronze silver gold dim fct fact tbl snap snapshot');
const ID_WORDS = wordSet('id key code no nr num number uuid guid ref pk fk sk');
const CODE_WORDS = wordSet(`zip zipcode postcode postal phone fax ssn sku ean upc isbn year quarter month week day hour
  weekday status state type kind category class level flag rank priority version line position seq sequence index
  lat latitude lon lng longitude by to date time timestamp at active`);
const AVERAGED_WORDS = wordSet(`rate ratio percent percentage pct score rating price avg average mean age temperature
  balance speed unit`);
const NAMING_WORDS = wordSet('name title email firstname lastname surname username');
const HOUSEKEEPING = /(^|_)(updated?|modified|loaded|synced|inserted|ingested|etl)(_|$)|^quality_score$/;
const IRREGULAR = new Map([
  ['people', 'person'],
  ['children', 'child'],
  ['movies', 'movie'],
  ['series', 'series'],
]);

/** `OrderID` and `order id` are both `['order', 'id']`. */
export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2').toLowerCase();
  return spaced.match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A table's name without its layer. A double underscore ends the name of a source system. */
export function subjectOf(name: string): string[] {
  const words = wordsOf(name.split('__').filter(Boolean).at(-1) ?? '');
  while (words.length > 1 && LAYERS.has(words[0] ?? '')) words.shift();
  if (words.length > 1 && LAYERS.has(words.at(-1) ?? '')) words.pop();
  return words.length ? words : ['table'];
}

/** Some schemas start every column with the table's initials, as in `o_total`, which says nothing of the column. */
export function hasInitials(names: readonly string[]): boolean {
  const all = names.map(wordsOf);
  return all.length > 1 && all.every(([first = '', second]) => second && first.length <= 2 && first === all[0]?.[0]);
}

export function entityOf(name: string): string[] {
  const words = subjectOf(name);
  const last = words.pop() ?? '';
  const singular = last
    .replace(/(?<=..)ies$/, 'y')
    .replace(/(?<=ss|x|ch|sh|status|bus)es$/, '')
    .replace(/(?<=.[^sui])s$/, '');
  return [...words, IRREGULAR.get(last) ?? singular];
}

export function endsWith(words: readonly string[], end: readonly string[]): boolean {
  return end.length > 0 && words.some((_, index) => words.slice(index).join('') === end.join(''));
}

export function looksLikeId({ words, family }: Field): boolean {
  const last = words.at(-1) ?? '';
  return (
    family === 'uuid' ||
    ID_WORDS.has(last) ||
    /.{3}(?<!pa|val|l[iu]qu|vo|gr|ac|r[ae]p)id$|.{3}(key|code|number)$/.test(last)
  );
}

/** Its name without the word that makes it an id. */
export function stemOf({ words }: Field): readonly string[] {
  return ID_WORDS.has(words.at(-1) ?? '') ? words.slice(0, -1) : words;
}

/** `id`, `order_item_id` or `item_id` in `order_items`. */
export function isOwnId({ entity }: DraftTable, field: Field): boolean {
  if (!looksLikeId(field)) return false;
  const stem = stemOf(field);
  return (
    !stem.length ||
    endsWith(entity, stem) ||
    ['id', 'key'].some((end) => field.words.join('') === entity.join('') + end)
  );
}

/** It tells of the load, and not of the business. */
export function isHousekeeping({ name, words }: Field): boolean {
  return name.startsWith('_') || HOUSEKEEPING.test(words.join('_'));
}

export function isEventTime(field: Field): boolean {
  return isTime(field) && !isHousekeeping(field);
}

export function isName({ words, family }: Field): boolean {
  return family === 'text' && NAMING_WORDS.has(words.at(-1) ?? '');
}

/** A number that counts or measures something, as a key or a code does not. */
export function isQuantity(field: Field): boolean {
  const { words } = field;
  if (!isNumber(field) || looksLikeId(field) || ['is', 'has', 'id'].includes(words[0] ?? '')) return false;
  return words.includes('per') || !CODE_WORDS.has(words.findLast((word) => !/^\d+$/.test(word)) ?? '');
}

export function rollUpOf({ words }: Field): 'sum' | 'avg' {
  const isRelative = words.some((word) => AVERAGED_WORDS.has(word)) && !words.includes('total');
  return isRelative || words.includes('per') ? 'avg' : 'sum';
}
