import { StarloomError } from '../../errors/index.js';
import { checkValueDepth } from '../limits.js';
import { compareText } from './characters.js';
import { Dict, PySet } from './dict.js';
import { asMapping, isIterable, itemsOf, typeName, unusable } from './inspect.js';
import { magnitudeOf } from './numbers.js';
import { Float, HostObject, plainText, Tuple, Undefined, type Value } from './value.js';

/** Python's `==`. */
export function equals(a: Value, b: Value): boolean {
  return a instanceof Float && Number.isNaN(a.value) ? false : same(a, b, 0);
}

function same(a: Value, b: Value, depth: number): boolean {
  if (a === b) return true;
  if (typeof a === typeof b && typeof a !== 'object') return false;
  if (a instanceof HostObject && a.equals?.(b)) return true;
  if (b instanceof HostObject) return b.equals?.(a) ?? false;
  const magnitude = magnitudeOf(a);
  if (magnitude !== undefined) {
    const other = magnitudeOf(b);
    return other !== undefined && magnitude <= other && magnitude >= other;
  }
  checkValueDepth(depth);
  if (Array.isArray(a)) return Array.isArray(b) && sameItems(a, b, depth);
  if (a instanceof Tuple) return b instanceof Tuple && sameItems(a.items, b.items, depth);
  if (a instanceof Dict) return b instanceof Dict && sameEntries(a, b, depth);
  if (a instanceof PySet) return b instanceof PySet && a.size === b.size && isSubset(a, b);
  return a instanceof Undefined && b instanceof Undefined;
}

function sameItems(a: readonly Value[], b: readonly Value[], depth: number): boolean {
  return a.length === b.length && a.every((item, index) => same(item, b[index] as Value, depth + 1));
}

function sameEntries(a: Dict, b: Dict, depth: number): boolean {
  if (a.size !== b.size) return false;
  return a.entries().every(([key, value]) => {
    const other = b.get(key);
    return other !== undefined && same(value, other, depth + 1);
  });
}

export function isSubset(a: PySet, b: PySet): boolean {
  return a.values().every((item) => b.has(item));
}

/** Negative, zero or positive; NaN when neither comes first, as with `nan` or two sets that overlap. */
export function compare(a: Value, b: Value): number {
  return order(a, b, 0);
}

function order(a: Value, b: Value, depth: number): number {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  const x = magnitudeOf(a);
  const y = magnitudeOf(b);
  if (x !== undefined && y !== undefined) return x < y ? -1 : x > y ? 1 : x >= y ? 0 : Number.NaN;
  if (Array.isArray(a) && Array.isArray(b)) return orderItems(a, b, depth);
  if (a instanceof Tuple && b instanceof Tuple) return orderItems(a.items, b.items, depth);
  if (a instanceof PySet && b instanceof PySet) return isSubset(a, b) || isSubset(b, a) ? a.size - b.size : Number.NaN;
  const forward = a instanceof HostObject ? a.compare?.(b) : undefined;
  if (forward !== undefined) return forward;
  const backward = b instanceof HostObject ? b.compare?.(a) : undefined;
  if (backward !== undefined) return 0 - backward;
  throw unusable(a instanceof Undefined ? a : b, `cannot compare '${typeName(a)}' with '${typeName(b)}'`);
}

function orderItems(a: readonly Value[], b: readonly Value[], depth: number): number {
  checkValueDepth(depth);
  for (let index = 0; index < a.length && index < b.length; index++) {
    const x = a[index] as Value;
    const y = b[index] as Value;
    if (!same(x, y, depth + 1)) return order(x, y, depth + 1);
  }
  return a.length - b.length;
}

/** Python's `item in container`. */
export function contains(container: Value, item: Value): boolean {
  if (typeof container === 'string') {
    const text = plainText(item);
    if (typeof text === 'string') return container.includes(text);
    throw unusable(item, `only a string can be looked for in a string, not '${typeName(item)}'`);
  }
  if (container instanceof Dict || container instanceof PySet) return container.has(item);
  if (container instanceof HostObject) {
    if (container.contains) return container.contains(item);
    const mapping = container.iterate || container.asSequence ? undefined : asMapping(container);
    if (mapping) return mapping.has(item);
  }
  if (!isIterable(container)) throw new StarloomError(`argument of type '${typeName(container)}' is not iterable`);
  for (const each of itemsOf(container)) if (same(each, item, 0)) return true;
  return false;
}

/** Python's `sorted`: stable, also in reverse. */
export function sortBy<T>(items: readonly T[], keyOf: (item: T) => Value, reverse = false): T[] {
  const direction = reverse ? -1 : 1;
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => direction * compare(a.key, b.key))
    .map(({ item }) => item);
}
