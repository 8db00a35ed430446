import { type Place, StarloomError } from '../../errors/index.js';
import { MemberObject, type Members } from '../../project/index.js';
import {
  type Arguments,
  andThen,
  callValue,
  Dict,
  defineFunction,
  isTruthy,
  type MaybePromise,
  toStr,
  type Value,
} from '../../template/index.js';
import type { Config } from '../config/config.js';
import { CONFIG_ENUMS, withEnums } from '../dbt-shape/enums.js';

export interface ConfigAccess {
  /** Absent while the project is being read, when no config is final. */
  readonly config: Config | undefined;
  set(key: string, value: Value, place: Place | undefined): void;
}

/** `config` in a template: called to set configs, and asked for them when the node runs. */
export class ConfigObject extends MemberObject<ConfigAccess> {
  constructor(
    private readonly access: ConfigAccess,
    private readonly model: () => Value,
  ) {
    super('config', MEMBERS, access);
  }

  override getAttribute(name: string): Value | undefined {
    return name === 'model' ? this.model() : super.getAttribute(name);
  }

  override call({ positional, keywords, place }: Arguments): Value {
    const [mapping] = positional;
    const isMapping = positional.length === 1 && mapping instanceof Dict && keywords.size === 0;
    if (positional.length && !isMapping) {
      throw new StarloomError({ message: 'config() takes keywords or one dict', hint: "config(materialized='table')" });
    }
    for (const [key, value] of isMapping ? mapping : keywords) this.access.set(toStr(key), value, place);
    return '';
  }
}

function getter(name: string, read: (config: Config, key: string) => Value | undefined): Members<ConfigAccess> {
  const isRequired = name.endsWith('require');
  const parameters = isRequired ? ['name', 'validator?'] : ['name', 'default?', 'validator?'];
  const get = (config: Config, [key = '', ...rest]: (Value | undefined)[]): MaybePromise<Value> => {
    const [fallback = null, validator] = isRequired ? [undefined, ...rest] : rest;
    const found = read(config, toStr(key));
    if (found === undefined && isRequired) throw new StarloomError(`the config '${toStr(key)}' is required`);
    const value = found === undefined ? fallback : found;
    // `validation.any[list, basestring]`, which many projects write, is undefined.
    const validates = validator && isTruthy(validator) && (isRequired || fallback !== null);
    return validates ? andThen(callValue(validator, [value]), () => value) : value;
  };
  return { [name]: ({ config }) => defineFunction(name, parameters, (args) => (config ? get(config, args) : '')) };
}

function persists(name: string, key: string): Members<ConfigAccess> {
  return {
    [name]: ({ config }) => defineFunction(name, [], () => isTruthy(config?.mapping('persist_docs').get(key) ?? false)),
  };
}

function own(config: Config, key: string): Value | undefined {
  const value = config.get(key.replace(/^(pre|post)_hook$/, '$1-hook'));
  return value !== undefined && Object.hasOwn(CONFIG_ENUMS, key) ? withEnums(value, CONFIG_ENUMS[key]) : value;
}

const inMeta = (config: Config, key: string): Value | undefined => config.values.meta.get(key);

const MEMBERS: Members<ConfigAccess> = {
  ...getter('get', own),
  ...getter('require', own),
  ...getter('meta_get', inMeta),
  ...getter('meta_require', inMeta),
  ...persists('persist_relation_docs', 'relation'),
  ...persists('persist_column_docs', 'columns'),
  set: (access) =>
    defineFunction('set', ['name', 'value'], ([key = '', value = null], { place }) => {
      access.set(toStr(key), value, place);
      return '';
    }),
};
