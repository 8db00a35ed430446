import { type BuildNode, isBuildNode, type Manifest, type Named } from '../compile/index.js';
import { toStr } from '../template/index.js';
import { keyColumns } from './columns.js';
import type { Star, StarLink, StarRole } from './model.js';

const FACT_NAME = /^(fct|fact|f)_|_(fct|facts?)$/i;

/** The declared facts and bridges. In a project with none, the models that `relationships` tests make look like facts. */
export function starsOf({ nodes }: Manifest): Star[] {
  const built = [...nodes.values()].filter(isBuildNode);
  const declared = built.flatMap(declaredStar);
  return (declared.length ? declared : inferredStars(built)).sort((a, b) => a.id.localeCompare(b.id));
}

/** Each node's part in a star, by node id. */
export function rolesOf({ nodes }: Manifest, stars: readonly Star[]): Map<string, StarRole> {
  const roles = new Map<string, StarRole>();
  for (const { links, aggregates } of stars.filter((star) => !star.isInferred)) {
    for (const { id } of links) roles.set(id, 'dimension');
    for (const id of aggregates) roles.set(id, 'aggregate');
  }
  for (const node of nodes.values()) if (isBuildNode(node) && node.star) roles.set(node.uniqueId, node.star.kind);
  return roles;
}

function declaredStar({ uniqueId, packageName, star }: BuildNode): Star | [] {
  if (!star || star.kind === 'dimension') return [];
  const names = (columns: readonly Named[]): string[] => columns.map(({ name }) => name);
  const links = star.lookups.map(({ target, as, key }) => ({ id: target, column: as.name, key: key.name }));
  const fact = star.kind === 'fact' ? star : undefined;
  return {
    id: uniqueId,
    isInferred: false,
    grain: fact ? names(fact.grain) : links.map(({ column }) => column),
    measures: fact?.measures.map(({ name, rollUp }) => ({ name, rollUp })) ?? [],
    links,
    aggregates: names(fact?.aggregates ?? []).map((name) => `model.${packageName}.${name}`),
  };
}

function inferredStars(nodes: readonly BuildNode[]): Star[] {
  const links = new Map<string, StarLink[]>();
  for (const { genericTest: test, parents } of nodes) {
    if (test?.name !== 'relationships' || !test.attachedTo || !test.columnName) continue;
    const id = parents.find((parent) => parent !== test.attachedTo);
    const link = id && { id, column: test.columnName, key: toStr(test.arguments.get('field') ?? '') };
    if (link) links.set(test.attachedTo, [...(links.get(test.attachedTo) ?? []), link]);
  }
  return nodes.flatMap((node): Star | [] => {
    const own = links.get(node.uniqueId) ?? [];
    if (node.resourceType !== 'model' || own.length < (FACT_NAME.test(node.name) ? 1 : 2)) return [];
    return { id: node.uniqueId, isInferred: true, grain: keyColumns(node), measures: [], links: own, aggregates: [] };
  });
}
