import type { RenderOptions } from '../evaluate/frame.js';
import { getItem } from '../methods/access.js';
import { Signature } from '../values/functions.js';
import { isTruthy } from '../values/inspect.js';
import { type Arguments, plainText, Undefined, type Value } from '../values/value.js';

/** A built-in filter or test. None of them ever waits. */
export type Filter<T = Value> = (value: Value, args: Arguments, options: RenderOptions) => T;
export type FilterEntry<T = Value> = readonly [name: string, filter: Filter<T>];

export function filter<T = Value>(
  name: string,
  parameters: readonly string[],
  body: (value: Value, bound: readonly (Value | undefined)[], options: RenderOptions) => NoInfer<T>,
): FilterEntry<T> {
  const signature = new Signature(name, parameters);
  return [name, (value, args, options) => body(value, signature.bind(args), options)];
}

export type Getter = (item: Value) => Value;

/** Reads a filter's `attribute` argument, such as `'address.city'` or `0`, from an item. */
export function getterFor(attribute: Value, { lenient }: RenderOptions, fallback: Value = null): Getter {
  if (attribute === null) return (item) => item;
  const steps =
    typeof attribute === 'string'
      ? attribute.split('.').map((step) => (/^\d+$/.test(step) ? Number(step) : step))
      : [attribute];
  return (item) => {
    let value = item;
    for (const step of steps) {
      value = getItem(value, step, lenient);
      if (fallback !== null && value instanceof Undefined) value = fallback;
    }
    return value;
  };
}

/** Jinja compares strings without regard to case, unless it is asked not to. */
export function withCase(get: Getter, caseSensitive: Value): Getter {
  if (isTruthy(caseSensitive)) return get;
  return (item) => {
    const value = plainText(get(item));
    return typeof value === 'string' ? value.toLowerCase() : value;
  };
}
