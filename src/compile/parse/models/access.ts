import { didYouMean, type Place, StarloomError } from '../../../errors/index.js';
import { type Group, groupOf, type Node } from '../../nodes.js';
import type { Parser } from '../parser.js';

/** Throws when `node` may not refer to `parent`. */
export function checkAccess({ projectContext }: Parser, node: Node, parent: Node, place: Place | undefined): void {
  if (parent.resourceType !== 'model') return;
  const access = parent.config.values.access;
  const group = groupOf(parent);
  if (access === 'private' && (group === undefined || group !== groupOf(node))) {
    throw new StarloomError({
      message: `'${parent.name}' is private${group === undefined ? ', and is in no group' : ` to the group '${group}'`}`,
      place,
      hint: `put '${node.name}' in its group, or give it 'access: protected'`,
    });
  }
  if (access === 'public' || parent.packageName === node.packageName) return;
  if (projectContext.project.packages.get(parent.packageName)?.settings.get('restrict-access')?.boolean()) {
    const message = `'${parent.name}' is ${access}, and '${parent.packageName}' lets others use only its public models`;
    throw new StarloomError({ message, place, hint: "give it 'access: public'" });
  }
}

export function checkGroups({ problems, unread }: Parser, nodes: Iterable<Node>, groups: readonly Group[]): void {
  const names = new Set(groups.map((group) => group.name));
  for (const node of nodes) {
    // A test's group is its model's, and is reported there.
    const name = node.resourceType === 'source' || node.resourceType === 'exposure' ? '' : node.config.values.group;
    if (!name || names.has(name) || unread.mentions(name)) continue;
    const hint = didYouMean(name, names) ?? "declare it under 'groups:' in a YAML file";
    problems.error({ message: `there is no group named '${name}'`, place: node.config.placeOf('group'), hint });
  }
}
