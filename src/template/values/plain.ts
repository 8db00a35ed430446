import { checkValueDepth } from '../limits.js';
import { Dict, PySet } from './dict.js';
import { asMapping, asSequence, isIterable, iterate } from './inspect.js';
import { narrow } from './numbers.js';
import { toStr } from './text.js';
import { Float, HostObject, Tuple, Undefined, type Value } from './value.js';

const VALUE_CLASSES = [Dict, HostObject, Float, Tuple, PySet, Undefined];

/** Plain JavaScript data as values. Values inside it pass through; arrays are copied. */
export function fromPlain(data: unknown): Value {
  return convert(data, 0);
}

function convert(data: unknown, depth: number): Value {
  if (typeof data === 'string' || typeof data === 'boolean') return data;
  if (typeof data === 'number') return Number.isSafeInteger(data) ? data + 0 : new Float(data);
  if (typeof data === 'bigint') return narrow(data);
  if (typeof data !== 'object' || data === null) return null;
  checkValueDepth(depth);
  const inner = (item: unknown): Value => convert(item, depth + 1);
  if (Array.isArray(data)) return data.map(inner);
  if (VALUE_CLASSES.some((type) => data instanceof type)) return data as Value;
  if (data instanceof Set) return new PySet([...data].map(inner));
  if (data instanceof Date) return data.toJSON();
  const dict = new Dict();
  for (const [key, item] of data instanceof Map ? data : Object.entries(data)) {
    if (item !== undefined) dict.set(inner(key), inner(item));
  }
  return dict;
}

/** A value as data that `JSON.stringify` takes. An integer beyond the safe range is rounded. */
export function toPlain(value: Value): unknown {
  return flatten(value, 0, toStr);
}

/** As `toPlain`, with `textOf` giving the text of an object that JSON has no form for. */
export function toPlainWith(value: Value, textOf: (object: Value) => string): unknown {
  return flatten(value, 0, textOf);
}

function flatten(value: Value, depth: number, textOf: (object: Value) => string): unknown {
  if (typeof value === 'bigint') return Number(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Float) return value.value;
  if (value instanceof Undefined) return null;
  if (value instanceof HostObject && value.asText) return value.asText();
  checkValueDepth(depth);
  const inner = (item: Value): unknown => flatten(item, depth + 1, textOf);
  const mapping = asMapping(value);
  if (mapping) {
    const entries = mapping.entries();
    // `fromEntries` defines own properties, so a key named `__proto__` is harmless.
    return entries.length ? Object.fromEntries(entries.map(([key, item]) => [toStr(key), inner(item)])) : {};
  }
  return isIterable(value) ? (asSequence(value) ?? iterate(value)).map(inner) : textOf(value);
}
