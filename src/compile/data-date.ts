import { toRepr } from '../template/index.js';
import { fileSourcesOf } from './file-source.js';
import type { Manifest } from './manifest.js';
import { isBuildNode, isEphemeral, type Node } from './nodes.js';
import { reachableNames } from './reachable.js';

const NAME = 'data_date';

/** Whether any of these nodes depends on `data_date`, also in a branch such as `is_incremental()`. */
export function usesDataDate(manifest: Manifest, nodes: readonly Node[]): boolean {
  // The parents that are part of a node's own SQL count with it.
  const involved = new Set(nodes);
  for (const node of involved) {
    for (const parent of node.parents.flatMap((id) => manifest.nodes.get(id) ?? [])) {
      if (parent.resourceType === 'source' || isEphemeral(parent)) involved.add(parent);
    }
  }
  for (const source of nodes.flatMap((node) => fileSourcesOf(node, manifest.nodes))) involved.add(source);
  if (nodes.some(hasDatedLocation)) return true;
  if (manifest.readsDataDate || [...involved].some((node) => node.dependencies.readsDataDate)) return true;
  const isUse = ({ name }: { name: string }): boolean =>
    name.replace(/^(context|builtins)\./, '').split('.')[0] === NAME;
  return (
    isMentioned(manifest) &&
    [...involved].some((node) => isBuildNode(node) && reachableNames(manifest, node).names.some(isUse))
  );
}

/** Whether the date decides which rules adjust any of them. */
export function hasDatedRules(nodes: readonly Node[]): boolean {
  return nodes.some((node) => isBuildNode(node) && node.rules?.some((rule) => rule.effectiveDate ?? rule.expiryDate));
}

/** An external model's `location` may be a template, which is rendered when it is built. */
function hasDatedLocation({ config }: Node): boolean {
  return config.values.materialized === 'external' && /\{[{%].*\bdata_date\b/s.test(config.values.location ?? '');
}

/** Spares most projects the search through their templates. */
function isMentioned({ project }: Manifest): boolean {
  const files = [...project.packages.values()].flatMap((each) =>
    [each.models, each.snapshots, each.singularTests, each.macros, each.properties].flat(),
  );
  const texts = [
    ...files.map(({ source }) => source.text),
    ...[...project.packages.values()].map(({ file }) => file.yaml.place.file.text),
  ];
  return [...texts, toRepr(project.basis.invocation.vars)].some((text) => text.includes(NAME));
}
