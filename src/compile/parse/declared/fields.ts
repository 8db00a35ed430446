import { Problems } from '../../../errors/index.js';
import type { YamlNode } from '../../../project/index.js';
import { Dict, toStr, type Value } from '../../../template/index.js';

// Readers that check YAML and give it the shape that it has in dbt's manifest.

export type Reader = (node: YamlNode) => Value;
/** Reads one key of a mapping. */
export type Field = (holder: YamlNode, key: string) => Value;

export const text: Reader = (node) => node.text();
export const flag: Reader = (node) => node.boolean();
export const anything: Reader = (node) => node.toValue();
/** SQL, which may be as little as `1` or `true`. */
export const expression: Reader = (node) => toStr(node.toValue());

export function required(read: Reader): Field {
  return (holder, key) => read(holder.require(key));
}

export function optional(read: Reader, fallback: Value = null): Field {
  return (holder, key) => {
    const node = holder.get(key);
    return node ? read(node) : fallback;
  };
}

export function fixed(value: Value): Field {
  return () => value;
}

/** Reads one of the choices, in any case of letters. */
export function oneOf(...choices: string[]): Reader {
  return (node) => node.choice(choices, node.text().toLowerCase());
}

export function list(read: Reader): Reader {
  return (node) => all(node.items().map((item) => () => read(item)));
}

export function record(fields: Readonly<Record<string, Field>>): (node: YamlNode) => Dict {
  const entries = Object.entries(fields);
  return (node) =>
    new Dict(
      all(
        entries.map(([key, field]) => (): [Value, Value] => [key, field(node, key)]),
      ),
    );
}

/** A record that may be written as its name alone. */
export function named(fields: Readonly<Record<string, Field>>): Reader {
  const read = record({ name: required(text), ...fields });
  return (node) => {
    const name = node.toValue();
    return read(typeof name === 'string' ? node.withContent({ kind: 'scalar', value: Dict.of({ name }) }) : node);
  };
}

export const whereFilter: Reader = (node) =>
  Dict.of({ where_filters: node.texts().map((sql) => Dict.of({ where_sql_template: sql })) });

/** Throws the mistakes of every step at once. */
function all<T>(steps: readonly (() => T)[]): T[] {
  const problems = new Problems();
  const results = steps.map((step) => problems.attempt(step));
  problems.throwIfAny();
  return results as T[];
}
