import { Dict } from './dict.js';
import { NativeFunction } from './functions.js';
import { plainText, type Value } from './value.js';

/** Stands for a Python object with fields: a dict that also has `to_dict()`, which is none of its keys. */
export class RecordDict extends Dict {
  constructor(
    fields: Dict,
    /** What a field is in the result of `to_dict()`. */
    private readonly serialize: (value: Value) => Value = (value) => value,
    /** Further attributes, which are neither keys nor in `to_dict()`. */
    private readonly properties: Dict = new Dict(),
  ) {
    super(fields);
  }

  override get(key: Value): Value | undefined {
    if (key === 'to_dict') return new NativeFunction(key, () => this.#plain(this));
    const field = super.get(key);
    return field === undefined ? this.properties.get(key) : field;
  }

  #plain(value: Value): Value {
    if (Array.isArray(value)) return value.map((item) => this.#plain(item));
    if (value instanceof Dict) return new Dict(value.entries().map(([key, item]) => [key, this.#plain(item)]));
    return this.serialize(plainText(value));
  }
}
