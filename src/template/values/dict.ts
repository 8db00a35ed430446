import { StarloomError } from '../../errors/index.js';
import { checkListLength, checkTextLength, checkValueDepth } from '../limits.js';
import { Float, HostObject, Tuple, Undefined, type Value } from './value.js';

/** Equal values have the same hash under `Map`'s own equality. A string is its own hash. */
type Hash = string | number | bigint | null | HostObject;

/** Starts with half a surrogate pair, so that no real text is taken for a composite hash. */
const COMPOSITE = '\udfff\0';
const identities = new WeakMap<HostObject, number>();
let identityCount = 0;

function hashOf(key: Value, depth = 0): Hash {
  if (typeof key === 'string' || typeof key === 'number' || typeof key === 'bigint' || key === null) return key;
  if (typeof key === 'boolean') return Number(key);
  if (key instanceof Float) {
    return Number.isInteger(key.value) && !Number.isSafeInteger(key.value) ? BigInt(key.value) : key.value;
  }
  if (key instanceof Tuple) return hashOfTuple(key, depth);
  if (key instanceof Undefined) return `${COMPOSITE}undefined`;
  if (key instanceof HostObject) {
    if (key.asText) return key.asText();
    // A Decimal from a query must find the int or float that it equals.
    const number = key.asNumber?.();
    if (number !== undefined && key.equals?.(number)) return hashOf(number);
    if (key.hashKey) return `${COMPOSITE}<${key.hashKey()}`;
    return key;
  }
  throw new StarloomError({
    message: `unhashable type: '${Array.isArray(key) ? 'list' : key instanceof Dict ? 'dict' : 'set'}'`,
    hint: 'a dict key or a set member must be a string, a number or a tuple',
  });
}

function hashOfTuple(tuple: Tuple, depth: number): string {
  checkValueDepth(depth);
  let text = `${COMPOSITE}(`;
  for (const item of tuple.items) {
    const hash = hashOf(item, depth + 1);
    if (typeof hash === 'string') text += `${hash.length}:${hash},`;
    else text += hash instanceof HostObject ? `#${identityOf(hash)},` : `${hash},`;
    checkTextLength(text.length);
  }
  return text;
}

function identityOf(object: HostObject): number {
  const identity = identities.get(object) ?? ++identityCount;
  identities.set(object, identity);
  return identity;
}

/** Python's dict. `has`, `keys`, `values`, `copy` and iteration follow a subclass's `get` and `entries`. */
export class Dict {
  /** What messages call a subclass's instance. */
  declare readonly title?: string | undefined;
  readonly #values = new Map<Hash, Value>();
  /** The keys that are not their own hash. */
  #keys: Map<Hash, Value> | undefined;

  constructor(entries?: Iterable<readonly [Value, Value]>) {
    if (entries) for (const [key, value] of entries) this.#put(key, value);
  }

  static of(record: Record<string, Value>): Dict {
    return new Dict(Object.entries(record));
  }

  get size(): number {
    return this.#values.size;
  }

  get(key: Value): Value | undefined {
    return this.#values.get(typeof key === 'string' ? key : hashOf(key));
  }

  has(key: Value): boolean {
    return this.get(key) !== undefined;
  }

  set(key: Value, value: Value): this {
    this.#put(key, value);
    return this;
  }

  delete(key: Value): boolean {
    const hash = hashOf(key);
    this.#keys?.delete(hash);
    return this.#values.delete(hash);
  }

  clear(): void {
    this.#values.clear();
    this.#keys = undefined;
  }

  entries(): [Value, Value][] {
    const entries: [Value, Value][] = [...this.#values];
    const keys = this.#keys;
    if (keys) for (const entry of entries) entry[0] = keys.get(entry[0] as Hash) ?? entry[0];
    return entries;
  }

  /** What printing it shows. A subclass whose entries are costly to make may show less. */
  printedEntries(): [Value, Value][] {
    return this.entries();
  }

  keys(): Value[] {
    if (this.constructor === Dict && !this.#keys) return [...this.#values.keys()];
    return this.entries().map((entry) => entry[0]);
  }

  values(): Value[] {
    return this.entries().map((entry) => entry[1]);
  }

  [Symbol.iterator](): Iterator<[Value, Value]> {
    return this.entries()[Symbol.iterator]();
  }

  copy(): Dict {
    return new Dict(this.entries());
  }

  #put(key: Value, value: Value): void {
    const hash = typeof key === 'string' ? key : hashOf(key);
    if (hash !== key && !this.#values.has(hash)) {
      this.#keys ??= new Map();
      this.#keys.set(hash, key);
    }
    checkListLength(this.#values.size);
    this.#values.set(hash, value);
  }
}

/** Python's set, except that it keeps the order of insertion, so that output is the same on every run. */
export class PySet {
  readonly #members = new Map<Hash, Value>();

  constructor(items: Iterable<Value> = []) {
    for (const item of items) this.add(item);
  }

  get size(): number {
    return this.#members.size;
  }

  has(item: Value): boolean {
    return this.#members.has(hashOf(item));
  }

  add(item: Value): this {
    const hash = hashOf(item);
    checkListLength(this.#members.size);
    if (!this.#members.has(hash)) this.#members.set(hash, item);
    return this;
  }

  delete(item: Value): boolean {
    return this.#members.delete(hashOf(item));
  }

  clear(): void {
    this.#members.clear();
  }

  values(): Value[] {
    return [...this.#members.values()];
  }

  [Symbol.iterator](): Iterator<Value> {
    return this.#members.values();
  }
}
