import { Dict, type Value } from '../../template/index.js';

/** A dict that is costly to make, and is made only when more is asked of it than the `known` entries. */
export class DeferredDict extends Dict {
  #made: Dict | undefined;

  constructor(
    private readonly known: Readonly<Record<string, Value>>,
    private readonly make: () => Dict,
  ) {
    super();
  }

  override get size(): number {
    return this.#dict.size;
  }

  override get(key: Value): Value | undefined {
    const isKnown = !this.#made && typeof key === 'string' && Object.hasOwn(this.known, key);
    return isKnown ? this.known[key] : this.#dict.get(key);
  }

  override set(key: Value, value: Value): this {
    this.#dict.set(key, value);
    return this;
  }

  override delete(key: Value): boolean {
    return this.#dict.delete(key);
  }

  override clear(): void {
    this.#dict.clear();
  }

  override entries(): [Value, Value][] {
    return this.#dict.entries();
  }

  get #dict(): Dict {
    this.#made ??= this.make();
    return this.#made;
  }
}
