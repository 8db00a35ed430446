import { KEY_TYPES, type Keys, PHYSICAL_KEYS, STAR_KEYS } from '../../definitions/index.js';
import { didYouMean, type Problems, StarloomError } from '../../errors/index.js';
import { checkKeys, type YamlNode } from '../../project/index.js';
import { CONFIG_KEYS } from '../config/keys.js';
import type { BuildNode } from '../nodes.js';
import type { Named, StarPart, SurrogateKey } from './declarations.js';

export function isStarKind(name: string): name is StarPart['kind'] {
  return Object.hasOwn(STAR_KEYS, name);
}

/** A node's configs, as YAML that knows its places. */
export class Fields {
  constructor(
    readonly node: BuildNode,
    readonly kind: StarPart['kind'],
    readonly problems: Problems,
  ) {}

  get(key: string): YamlNode | undefined {
    return this.node.config.yamlOf(key);
  }

  require(key: string, hint: string): YamlNode {
    const field = this.get(key);
    if (field && field.oneOrMany().length > 0) return field;
    throw this.error(`the ${this.kind} '${this.node.name}' has no '${key}'`, hint);
  }

  /** Set for this node, and not for its whole folder, where it may be meant for others. */
  own(key: string): YamlNode | undefined {
    return this.node.config.isFromProjectFile(key) ? undefined : this.get(key);
  }

  error(message: string, hint: string): StarloomError {
    return new StarloomError({ message, place: this.node.config.placeOf('materialized'), hint });
  }

  /** Elsewhere a project may invent configs. Here a misspelt `scd` would lose history in silence. */
  checkKeys(): void {
    const known = Object.keys(STAR_KEYS[this.kind]);
    const kinds = Object.entries(STAR_KEYS);
    for (const { key, place } of this.node.config.given) {
      if (known.includes(key) || CONFIG_KEYS.has(key) || Object.hasOwn(PHYSICAL_KEYS, key)) continue;
      const otherKind = kinds.find(([, keys]) => Object.hasOwn(keys, key))?.[0];
      const nearest = otherKind ? undefined : didYouMean(key, [...known, ...CONFIG_KEYS.keys()]);
      if (!nearest && !this.own(key)) continue;
      const others = otherKind ? `it is one of a ${otherKind}` : `a ${this.kind} takes: ${known.join(', ')}`;
      this.problems.error({ message: `'${key}' is not a config of a ${this.kind}`, place, hint: nearest ?? others });
    }
  }

  /** Checks the keys of a mapping inside a config. */
  mapping(field: YamlNode, keys: Keys): YamlNode {
    checkKeys(field, keys, true, this.problems);
    return field;
  }

  surrogateKey(name: Named): SurrogateKey {
    return { ...name, type: this.get('key_type')?.choice(KEY_TYPES) ?? 'sequence' };
  }
}

export function named(field: YamlNode): Named {
  const name = field.text().trim();
  if (!name) throw field.error(`'${field.name}' is empty`);
  return { name: /^".+"$/s.test(name) ? name.slice(1, -1).replaceAll('""', '"') : name, place: field.place };
}

export function optionalName(field: YamlNode | undefined): Named | undefined {
  return field && named(field);
}

export function names(field: YamlNode): Named[] {
  const all = field.oneOrMany().map(named);
  refuseRepeats(all, (name) => `'${field.name}' names '${name}' twice`);
  return all;
}

export function isSameName(a: Pick<Named, 'name'>, b: Pick<Named, 'name'>): boolean {
  return a.name.toLowerCase() === b.name.toLowerCase();
}

export function refuseRepeats(all: readonly Named[], describe: (name: string) => string, hint?: string): void {
  const repeat = all.find((each, index) => all.slice(0, index).some((earlier) => isSameName(earlier, each)));
  if (repeat) throw new StarloomError({ message: describe(repeat.name), place: repeat.place, hint });
}
