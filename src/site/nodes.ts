import { type BuildNode, groupOf, isBuildNode, type Manifest, makesRelation, type Node } from '../compile/index.js';
import { maskSecrets, secretsInText } from '../errors/index.js';
import { toPlain, toStr, type Value } from '../template/index.js';
import { toObject, toOwner, unlessEmpty } from './json.js';
import type { JsonObject, Owner, SiteNode, TestFacts } from './model.js';

/** What the project's files say of a node. */
export function describeNode(node: Node, manifest: Manifest): Omit<SiteNode, 'columns'> {
  const { config } = node;
  const color = config.values.docs.get('node_color');
  const built = isBuildNode(node) ? node : undefined;
  const isSource = node.resourceType === 'source';
  const relation = isSource || makesRelation(node) ? node.relation : undefined;
  return {
    id: node.uniqueId,
    type: node.resourceType,
    name: node.name,
    package: node.packageName,
    fqn: node.fqn,
    path: node.originalPath,
    yamlPath: node.patchPath ?? undefined,
    description: node.description,
    tags: node.tags,
    parents: node.parents,
    macros: node.dependencies.macros.filter((id) => manifest.project.packages.has(id.split('.')[1] ?? '')),
    config: toObject([...config.given].map(({ key, value }) => [key, value])),
    materialized: node.resourceType === 'model' ? config.values.materialized : undefined,
    relation: relation && {
      database: relation.database,
      schema: relation.schema ?? '',
      name: relation.identifier ?? '',
    },
    owner: ownerOf(node, manifest),
    group: groupOf(node),
    isHidden: isHidden(node) || undefined,
    color: typeof color === 'string' && /^#?\w+$/.test(color) ? color : undefined,
    source: isSource ? { name: node.sourceName, description: node.sourceDescription } : undefined,
    version: built && versionOf(built),
    deprecatedOn: built?.model?.deprecationDate ?? undefined,
    test: built && testOf(built),
    fields: unlessEmpty(fieldsOf(node)),
  };
}

export function isHidden(node: Node): boolean {
  const beside = node.resourceType === 'source' ? node.tableYaml.get('docs')?.get('show')?.toValue() : undefined;
  return beside === false || node.config.values.docs.get('show') === false;
}

function ownerOf(node: Node, { groups }: Manifest): Owner | undefined {
  return (
    toOwner('fields' in node ? node.fields.get('owner') : undefined) ??
    toOwner(node.config.values.meta.get('owner')) ??
    toOwner(groups.find(({ name }) => name === groupOf(node))?.owner)
  );
}

function versionOf({ model }: BuildNode): SiteNode['version'] {
  const shown = (version: Value): string | number => (typeof version === 'number' ? version : toStr(version));
  if (!model || model.version === null) return undefined;
  return { own: shown(model.version), latest: shown(model.latestVersion) };
}

function testOf({ genericTest: test }: BuildNode): TestFacts | undefined {
  if (!test) return undefined;
  const { name, columnName, attachedTo, isImplied } = test;
  return { name, column: columnName ?? undefined, attachedTo: attachedTo ?? undefined, isImplied };
}

function fieldsOf(node: Node): JsonObject {
  if (node.resourceType === 'source') {
    const location = node.files?.location;
    return toObject([
      ['loader', node.sourceYaml.get('loader')?.text() ?? null],
      ['location', location ? maskSecrets(location, secretsInText(location)) : null],
    ]);
  }
  if (!isBuildNode(node)) return toObject(node.fields.entries().filter(([key]) => key !== 'owner'));
  if (node.signature) {
    const { arguments: taken, returns } = node.signature;
    return { arguments: taken.map(({ name, dataType }) => `${name} ${dataType}`), returns: returns.dataType };
  }
  const { model: _, column_name: __, ...rest } = (toPlain(node.genericTest?.arguments ?? null) ?? {}) as JsonObject;
  return rest;
}
