import { didYouMean, StarloomError } from '../../errors/index.js';
import { hasSurrogates } from '../values/characters.js';
import { Dict } from '../values/dict.js';
import { asMapping, asSequence, typeName } from '../values/inspect.js';
import { asInteger } from '../values/numbers.js';
import { toRepr } from '../values/text.js';
import { HostObject, Undefined, type Value } from '../values/value.js';
import { builtInAttribute, builtInAttributeNames } from './index.js';

/** `target.name`: the attribute, or else the item. When `lenient`, an undefined target is no error. */
export function getAttribute(target: Value, name: string, lenient = false): Value {
  if (target instanceof Undefined) {
    if (!lenient) throw target.toError();
    return name === 'name' ? (target.name ?? null) : new Undefined(name);
  }
  const attribute = findAttribute(target, name);
  if (attribute !== undefined) return attribute;
  const item = findItem(target, name);
  return item === undefined ? missing(target, name) : item;
}

/** `target[key]`: the item, or else the attribute. */
export function getItem(target: Value, key: Value, lenient = false): Value {
  if (target instanceof Undefined) {
    if (!lenient) throw target.toError();
    return target;
  }
  const item = findItem(target, key);
  if (item !== undefined) return item;
  const attribute = typeof key === 'string' ? findAttribute(target, key) : undefined;
  return attribute === undefined ? missing(target, key) : attribute;
}

export function findAttribute(target: Value, name: string): Value | undefined {
  return target instanceof HostObject ? target.getAttribute?.(name) : builtInAttribute(target, name);
}

function findItem(target: Value, key: Value): Value | undefined {
  if (target instanceof Dict) return findEntry(target, key);
  if (target instanceof HostObject) {
    const item = target.getItem?.(key);
    if (item !== undefined) return item;
  }
  const index = asInteger(key);
  if (typeof index === 'number') {
    if (typeof target === 'string') return hasSurrogates(target) ? [...target].at(index) : target.at(index);
    const items = asSequence(target);
    if (items) return items.at(index);
  }
  const mapping = target instanceof HostObject && !target.getItem ? target.asMapping?.() : undefined;
  return mapping && findEntry(mapping, key);
}

function findEntry(dict: Dict, key: Value): Value | undefined {
  if (typeof key === 'string') return dict.get(key);
  try {
    return dict.get(key);
  } catch (error) {
    // In Jinja, a key that cannot be hashed is merely not there.
    if (error instanceof StarloomError) return undefined;
    throw error;
  }
}

export function missing(target: Value, key: Value): Undefined {
  return new Undefined(typeof key === 'string' ? key : undefined, () => {
    const title = target instanceof Dict ? target.title : undefined;
    const owner = target === null ? 'None' : (title ?? `'${typeName(target)}' object`);
    if (typeof key !== 'string') return { message: `${owner} has no element ${toRepr(key)}` };
    return { message: `${owner} has no attribute '${key}'`, hint: didYouMean(key, namesIn(target)) };
  });
}

function namesIn(target: Value): string[] {
  const attributes = target instanceof HostObject ? (target.attributeNames?.() ?? []) : builtInAttributeNames(target);
  const keys = asMapping(target)?.keys() ?? [];
  return [...attributes, ...keys.filter((key) => typeof key === 'string')];
}
