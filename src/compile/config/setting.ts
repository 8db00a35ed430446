import { choicesOf } from '../../definitions/index.js';
import { type Diagnostic, didYouMean, type Place, StarloomError } from '../../errors/index.js';
import type { YamlNode } from '../../project/index.js';
import { Dict, isTruthy, loadJson, Tuple, toRepr, toStr, Undefined, type Value } from '../../template/index.js';
import { CONFIG_KEYS } from './keys.js';
import type { Misfit } from './misfit.js';

/** One config as it was written in one place. */
export interface Setting {
  readonly key: string;
  readonly value: Value;
  readonly place: Place;
  /** Its key and value in dbt's `unrendered_config`, where those differ. Null where it has no place there. */
  readonly unrendered?: readonly [string, Value] | null;
  /** Where it stands in YAML, which knows the places of its parts. */
  readonly yaml?: YamlNode;
  readonly isFromProjectFile?: boolean;
  /** Set where the value is of no use for its key, and the project loads all the same. */
  readonly misfit?: Misfit;
}

export interface Hook {
  readonly sql: string;
  /** False for a hook that runs before the node's transaction begins or after it ends. */
  readonly transaction: boolean;
  readonly place: Place;
}

export function setting(key: string, value: Value, place: Place): Setting {
  return { key: keyName(key), value, place };
}

function keyName(key: string): string {
  const name = key.replace(/^\+/, '').trim();
  return name === 'pre_hook' || name === 'post_hook' ? name.replace('_', '-') : name;
}

/** For a node that is disabled along with another. */
export function switchedOff(place: Place): Setting {
  return { key: 'enabled', value: false, place, unrendered: null };
}

/** `written` is the same node before it was rendered. */
export function yamlSetting(key: string, node: YamlNode, written: YamlNode = node, isFromProjectFile = false): Setting {
  const { place } = node;
  const plain = { key: keyName(key), value: node.toValue(), place, yaml: node, isFromProjectFile };
  const writtenKey = key.replace(/^\+/, '').trim();
  const isSame = writtenKey === plain.key && written.content === node.content;
  return isSame ? plain : { ...plain, unrendered: [writtenKey, written.toValue()] };
}

/** The settings of a `config:` mapping. */
export function settingsIn(config: YamlNode | undefined): Setting[] {
  return [...(config?.entries() ?? [])].map(([key, node]) => yamlSetting(key, node));
}

/** The settings of the keys that dbt also takes beside `config:`, such as `tags`. */
export function settingsBeside(entry: YamlNode, keys: readonly string[]): Setting[] {
  return keys.flatMap((key) => {
    const node = entry.get(key);
    return node ? [setting(key, node.toValue(), node.place)] : [];
  });
}

export function listOf(value: Value): Value[] {
  if (value instanceof Tuple) return [...value.items];
  return Array.isArray(value) ? value : value === null ? [] : [value];
}

export function hooksOf({ value, place }: Setting): Hook[] {
  return listOf(value).flatMap((item) => {
    if (item === null || item instanceof Undefined) return [];
    // `before_begin()` and `after_commit()` give JSON.
    const hook = typeof item === 'string' && /^\s*\{\s*"/.test(item) ? (loadJson(item) ?? item) : item;
    const sql = hook instanceof Dict ? hook.get('sql') : hook;
    if (typeof sql !== 'string') {
      throw new StarloomError({ message: `a hook is SQL or {sql: …, transaction: …}, not ${toRepr(item)}`, place });
    }
    return [{ sql, transaction: !(hook instanceof Dict) || isTruthy(hook.get('transaction') ?? true), place }];
  });
}

const EXPECTED = {
  boolean: 'true or false',
  integer: 'a whole number',
  text: 'text',
  texts: 'text or a list of texts',
  mapping: 'a mapping',
} as const;

function isChecked(type: string | false): type is keyof typeof EXPECTED {
  return type !== false && Object.hasOwn(EXPECTED, type);
}

function fits(value: Value, type: keyof typeof EXPECTED): boolean {
  if (type === 'texts') return listOf(value).every((item) => typeof item === 'string' || item === null);
  if (type === 'mapping') return value instanceof Dict;
  return typeof value === { boolean: 'boolean', integer: 'number', text: 'string' }[type];
}

/** Says why the value is of no use for its key, if it is not. */
export function faultOf({ key, value, place }: Setting): Diagnostic | undefined {
  const shape = CONFIG_KEYS.get(key)?.type ?? 'any';
  if (value === null && key !== 'enabled') return undefined;
  const choices = choicesOf(shape);
  if (choices) {
    const word = Array.isArray(shape) ? toStr(value) : toStr(value).toLowerCase();
    if (choices.includes(word)) return undefined;
    const message = `'${key}' must be one of ${choices.join(', ')}, not ${toRepr(value)}`;
    return { message, place, hint: didYouMean(word, choices) };
  }
  // Any other shape is checked by what reads the config.
  const type = typeof shape === 'string' ? shape : 'isOpen' in shape && 'mapping';
  if (!isChecked(type) || fits(value, type)) return undefined;
  const filter = type === 'boolean' ? 'as_bool' : type === 'integer' ? 'as_number' : undefined;
  return {
    message: `'${key}' must be ${EXPECTED[type]}, not ${toRepr(value)}`,
    place,
    hint: filter && typeof value === 'string' ? `drop the quotes, or end the template with '| ${filter}'` : undefined,
  };
}
