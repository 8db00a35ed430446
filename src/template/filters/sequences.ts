import { StarloomError } from '../../errors/index.js';
import { checkListLength } from '../limits.js';
import { getItem } from '../methods/access.js';
import { reverseText } from '../methods/string-edits.js';
import { noteNondeterminism } from '../nondeterminism.js';
import { equals } from '../values/compare.js';
import { PySet } from '../values/dict.js';
import { expectInteger } from '../values/functions.js';
import { asMapping, itemsOf, iterate, lengthOf, typeName } from '../values/inspect.js';
import { LazyItems, pairsOf } from '../values/iterables.js';
import { operate, repeatItems } from '../values/operators.js';
import { joinText, toStr } from '../values/text.js';
import { plainText, Undefined, type Value } from '../values/value.js';
import { type FilterEntry, filter, getterFor } from './filter.js';

export function noItem(name: string): Undefined {
  return Undefined.because(`${name}() found no item: the sequence is empty`);
}

function hasOrder(value: Value): boolean {
  return !(value instanceof LazyItems || value instanceof PySet);
}

function* pairs(value: Value): Iterable<Value> {
  if (value instanceof Undefined) return;
  const mapping = asMapping(value);
  if (!mapping) throw new StarloomError(`items() needs a mapping, not '${typeName(value)}'`);
  yield* pairsOf(mapping);
}

function* batches(value: Value, size: Value, filler: Value): Iterable<Value> {
  let batch: Value[] = [];
  for (const item of itemsOf(value)) {
    if (equals(batch.length, size)) {
      yield batch;
      batch = [];
    }
    batch.push(item);
  }
  if (batch.length === 0) return;
  yield filler === null ? batch : batch.concat(repeatItems([filler], expectInteger(size, 'linecount') - batch.length));
}

function* slices(value: Value, given: Value, filler: Value): Iterable<Value> {
  const items = iterate(value);
  const count = expectInteger(given, 'the number of slices');
  if (count === 0) throw new StarloomError('the number of slices cannot be zero');
  checkListLength(count);
  const size = Math.floor(items.length / count);
  const longer = items.length % count;
  for (let index = 0; index < count; index++) {
    const start = index * size + Math.min(index, longer);
    const slice = items.slice(start, start + size + Number(index < longer));
    yield filler !== null && index >= longer ? [...slice, filler] : slice;
  }
}

export const SEQUENCE_FILTERS: FilterEntry[] = [
  filter('length', [], lengthOf),
  filter('count', [], lengthOf),
  filter('list', [], iterate),
  filter('items', [], (value) => new LazyItems(pairs(value))),
  filter('first', [], (value) => {
    const [first = noItem('first')] = itemsOf(value);
    return first;
  }),
  filter('last', [], (value) => {
    if (!hasOrder(value)) {
      throw new StarloomError({
        message: `a ${typeName(value)} has no last item`,
        hint: "add '| list' before '| last'",
      });
    }
    const last = (Array.isArray(value) ? value : iterate(value)).at(-1);
    return last === undefined ? noItem('last') : last;
  }),
  filter('random', [], (value) => {
    const length = lengthOf(value);
    noteNondeterminism();
    return length === 0 ? noItem('random') : getItem(value, Math.floor(Math.random() * length));
  }),
  filter('reverse', [], (value) => {
    const text = plainText(value);
    if (typeof text === 'string') return reverseText(text);
    const items = iterate(value).reverse();
    return hasOrder(value) ? new LazyItems(items) : items;
  }),
  filter('join', ['d?', 'attribute?'], (value, [separator = '', attribute = null], options) => {
    const get = getterFor(attribute, options);
    return joinText(itemsOf(value), toStr(separator), (item) => toStr(get(item)));
  }),
  filter('sum', ['attribute?', 'start?'], (value, [attribute = null, start = 0], options) => {
    if (typeof start === 'string') throw new StarloomError({ message: 'sum() cannot add strings', hint: "use 'join'" });
    const get = getterFor(attribute, options);
    return iterate(value).reduce<Value>((total, item) => operate('+', total, get(item)), start);
  }),
  filter('batch', ['linecount', 'fill_with?'], (value, [size = null, filler = null]) => {
    return new LazyItems(batches(value, size, filler));
  }),
  filter('slice', ['slices', 'fill_with?'], (value, [count = null, filler = null]) => {
    return new LazyItems(slices(value, count, filler));
  }),
];
