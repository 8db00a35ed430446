import { GROUP_KEYS } from '../../../definitions/index.js';
import { describePlace } from '../../../errors/index.js';
import { checkKeys } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import type { Group } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Properties } from '../properties/properties.js';
import { readOwner } from './declared-node.js';

export function readGroups(parser: Parser, properties: Properties): Group[] {
  const groups = new Map<string, Group>();
  return properties.readEach(properties.in('groups'), ({ name, packageName, file, yaml }) => {
    checkKeys(yaml, GROUP_KEYS, parser.isStrict(packageName), parser.problems);
    const uniqueId = `group.${packageName}.${name}`;
    const duplicate = groups.get(uniqueId);
    if (duplicate) throw yaml.error(`the group '${name}' is already declared at ${describePlace(duplicate.place)}`);
    const group = {
      uniqueId,
      name,
      packageName,
      path: file.relativePath,
      originalPath: file.originalPath,
      place: yaml.place,
      owner: readOwner(yaml),
      description: yaml.get('description') ? parser.docs.describe(yaml, packageName).description : null,
      config: new Dict([['meta', new Dict()], ...(yaml.get('config')?.dict() ?? [])]),
    };
    groups.set(uniqueId, group);
    return group;
  });
}
