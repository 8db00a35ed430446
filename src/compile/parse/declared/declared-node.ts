import type { Keys } from '../../../definitions/index.js';
import { checkKeys, type YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import { type Setting, settingsIn } from '../../config/setting.js';
import { type DeclaredNode, NO_DEPENDENCIES } from '../../nodes.js';
import type { Parser } from '../parser.js';
import { type Entry, fqnIn, testFqnIn } from '../properties/properties.js';

/** What sets one kind of declared node apart. */
export interface Declaration {
  readonly resourceType: DeclaredNode['resourceType'];
  readonly keys: Keys;
  /** What stands between its package and its name in its id. */
  readonly under?: readonly string[];
  /** Weaker than its `config`. */
  readonly settings?: readonly Setting[];
}

/** The node of a YAML entry, as yet without fields or dependencies. */
export function declaredNode(parser: Parser, entry: Entry, declaration: Declaration): DeclaredNode {
  const { resourceType, keys, under = [], settings = [] } = declaration;
  const { name, packageName, file, yaml } = entry;
  const { problems } = parser;
  checkKeys(yaml, keys, parser.isStrict(packageName), problems);
  const fqn = (resourceType === 'unit_test' ? testFqnIn : fqnIn)(entry, ...under, name);
  const own = [...settings, ...(problems.attempt(() => settingsIn(yaml.get('config'))) ?? [])];
  const config = parser.configs.configFor({ resourceType, packageName, fqn }, own);
  return {
    resourceType,
    uniqueId: [resourceType, packageName, ...under, name].join('.'),
    name,
    packageName,
    fqn,
    path: file.relativePath,
    originalPath: file.originalPath,
    place: yaml.place,
    ...parser.docs.describe(yaml, packageName),
    config,
    tags: [...new Set(config.values.tags)],
    dependencies: { ...NO_DEPENDENCIES, readsDataDate: entry.readsDataDate },
    parents: [],
    patchPath: null,
    fields: new Dict(),
    properties: yaml,
  };
}

/** Reads the owner of an exposure or a group. */
export function readOwner(entry: YamlNode): Dict {
  const owner = entry.require('owner');
  if (!owner.get('name') && !owner.get('email')) throw owner.error("an owner needs a 'name' or an 'email'");
  return new Dict([['email', null], ['name', null], ...owner.dict()]);
}
