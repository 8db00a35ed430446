import type { Dict } from '../../template/index.js';

/** Reads one config by its key. A faulty value throws when it is read, so only a node that uses it fails. */
export interface ConfigReader {
  text(key: string): string | undefined;
  texts(key: string): string[];
  flag(key: string): boolean | undefined;
  integer(key: string): number | undefined;
  mapping(key: string): Dict;
}

type Read<T> = (config: ConfigReader) => T;

const text =
  (key: string): Read<string | undefined> =>
  (config) =>
    config.text(key);
const texts =
  (key: string): Read<readonly string[]> =>
  (config) =>
    config.texts(key);
const flag =
  (key: string): Read<boolean | undefined> =>
  (config) =>
    config.flag(key);
const integer =
  (key: string): Read<number | undefined> =>
  (config) =>
    config.integer(key);
const mapping =
  (key: string): Read<Dict> =>
  (config) =>
    config.mapping(key);

/** Each config that Starloom acts on, with its type. */
const READERS = {
/*READERS*/
};

/** A node's configs as typed values, under their keys in camel case. */
export type ConfigValues = { readonly [Name in keyof typeof READERS]: ReturnType<(typeof READERS)[Name]> };

class Values {
  constructor(readonly reader: ConfigReader) {}
}

for (const [name, read] of Object.entries(READERS)) {
  Object.defineProperty(Values.prototype, name, {
    get(this: Values) {
      return read(this.reader);
    },
  });
}

export function valuesOf(reader: ConfigReader): ConfigValues {
  return new Values(reader) as unknown as ConfigValues;
}
