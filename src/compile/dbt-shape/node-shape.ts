import { Dict, type Value } from '../../template/index.js';
import {
  type BuildNode,
  type DeclaredNode,
  type FunctionSignature,
  type Group,
  groupOf,
  isBuildNode,
  makesRelation,
  type NamedReference,
  type Node,
} from '../nodes.js';
import type { ProjectContext } from '../project-context.js';
import { checksumOf } from './checksum.js';
import { columnsShape, contractShape, modelConstraintFields } from './columns-shape.js';
import { addSourceFields } from './source-shape.js';

export type Shape = Record<string, unknown>;

/** How the user's own values are to appear: as they are for a template, or as plain data for JSON. */
export type Convert = (value: Value) => unknown;

/** The keys that other nodes have and these lack. */
const ABSENT: Readonly<Record<DeclaredNode['resourceType'], readonly string[]>> = {
  exposure: ['group'],
  metric: [],
  semantic_model: ['tags', 'meta', 'sources', 'metrics'],
  saved_query: ['meta', 'sources', 'metrics'],
  unit_test: ['group', 'tags', 'meta', 'unrendered_config', 'refs', 'sources', 'metrics'],
};

/** A node as dbt's manifest has it. Packages read this shape through `graph` and `model`, and other tools from disk. */
export function nodeShape(node: Node, projectContext: ProjectContext, convert: Convert, isDated = true): Shape {
  const config: Shape = { ...node.config.defaults };
  for (const { key, value } of node.config.given) config[key] = convert(value);
  const unrendered: Shape = {};
  for (const [key, value] of node.config.unrendered()) unrendered[key] = convert(value);
  const shape: Shape = {
    name: node.name,
    resource_type: node.resourceType,
    package_name: node.packageName,
    path: node.path,
    original_file_path: node.originalPath,
    unique_id: node.uniqueId,
    fqn: node.fqn,
    description: node.description,
    config,
    unrendered_config: unrendered,
    tags: node.tags,
    meta: config.meta,
    created_at: isDated ? projectContext.project.basis.invocation.startedAt.getTime() / 1000 : undefined,
  };
  if (node.resourceType === 'source') return addSourceFields(shape, node, projectContext, convert);
  shape.group = groupOf(node) ?? null;
  if (node.resourceType === 'seed') {
    shape.depends_on = { macros: directMacros(node) };
    shape.root_path = projectContext.project.packages.get(node.packageName)?.file.directory;
    return addRelationFields(shape, node, projectContext, convert);
  }
  const { refs, sources, metrics } = node.dependencies;
  shape.depends_on = { macros: isBuildNode(node) ? directMacros(node) : [], nodes: node.parents };
  shape.refs = refs.map(({ name, packageName, version }) => ({
    name,
    package: packageName,
    version: convert(version),
  }));
  shape.sources = sources.map(({ source, table }) => [source, table]);
  shape.metrics = metrics.map(namesOf);
  if (!isBuildNode(node)) return addDeclaredFields(shape, node, convert);
  return addCodeFields(addRelationFields(shape, node, projectContext, convert), node, convert);
}

export function groupShape(group: Group, convert: Convert): Shape {
  return {
    name: group.name,
    resource_type: 'group',
    package_name: group.packageName,
    path: group.path,
    original_file_path: group.originalPath,
    unique_id: group.uniqueId,
    owner: convert(group.owner),
    description: group.description,
    config: convert(group.config),
  };
}

function namesOf({ name, packageName }: NamedReference): string[] {
  return packageName === null ? [name] : [packageName, name];
}

/** dbt lists the macros that the node's own text calls, and not those that they call in turn. */
function directMacros({ dependencies: { macros }, code, config, genericTest }: BuildNode): readonly string[] {
  if (genericTest) {
    const named = (ending: string): string | undefined => macros.find((id) => id.endsWith(ending));
    return [named(`.test_${genericTest.name}`), named('.get_where_subquery')].filter((id) => id !== undefined);
  }
  if (!macros.length) return macros;
  const hooks = [...config.hooks('pre-hook'), ...config.hooks('post-hook')].map((hook) => hook.sql);
  const tags = [code.raw, ...hooks]
    .flatMap((text) => text.match(/\{\{.*?(?:\}\}(?!\s*[)}'",])|$)|\{%.*?(?:%\}|$)/gs) ?? [])
    .join(' ');
  const called = new Set(tags.match(/\b\w+(?=\s*\()/g));
  const isDispatched = (id: string): boolean => called.has('dispatch') && tags.includes(id.replace(/^.*?__/, ''));
  return macros.filter((id) => called.has(id.slice(id.lastIndexOf('.') + 1)) || isDispatched(id));
}

function addRelationFields(shape: Shape, node: BuildNode, projectContext: ProjectContext, convert: Convert): Shape {
  const { relation, config } = node;
  // A shape without a date is kept from one command to the next, so it cannot follow `--store-failures`.
  const storesByFlag = (): boolean =>
    shape.created_at !== undefined && projectContext.project.basis.invocation.flags.storeFailures;
  const isStored =
    makesRelation(node) || (node.resourceType === 'test' && (config.values.storeFailures ?? storesByFlag()));
  shape.database = relation.database;
  shape.schema = relation.schema;
  shape.alias = relation.identifier;
  shape.relation_name = isStored ? projectContext.dialect.qualified(relation) : null;
  shape.checksum = checksumOf(node);
  shape.columns = columnsShape(node.columns, convert);
  shape.docs = (shape.config as Shape).docs ?? { show: true, node_color: null };
  shape.patch_path = node.patchPath;
  shape.build_path = null;
  shape.raw_code = node.code.raw;
  shape.doc_blocks = node.docBlocks;
  return shape;
}

function addCodeFields(shape: Shape, node: BuildNode, convert: Convert): Shape {
  const { model, genericTest, signature } = node;
  shape.language = node.code.language;
  shape.functions = node.dependencies.functions.map(namesOf);
  shape.compiled_path = null;
  shape.contract = contractShape(node);
  if (model) {
    shape.access = (shape.config as Shape).access;
    const freshness = node.config.isGiven('freshness') && modelFreshness(node.config.values.freshness);
    if (freshness) (shape.config as Shape).freshness = convert(freshness);
    shape.constraints = model.constraints.map((each) => convert(modelConstraintFields(each)));
    shape.version = convert(model.version);
    shape.latest_version = convert(model.latestVersion);
    shape.deprecation_date = model.deprecationDate;
    shape.primary_key = model.primaryKey;
    shape.time_spine = convert(model.timeSpine);
  }
  if (genericTest) {
    const { name, namespace } = genericTest;
    shape.column_name = genericTest.columnName;
    shape.file_key_name = genericTest.fileKey;
    shape.attached_node = genericTest.attachedTo;
    shape.test_metadata = { name, kwargs: convert(genericTest.arguments), namespace };
  }
  if (node.resourceType === 'operation') shape.index = Number(/\d+$/.exec(node.name));
  if (node.resourceType === 'function') Object.assign(shape, signatureShape(signature, convert));
  return shape;
}

/** With the defaults that dbt fills in. */
function modelFreshness(given: Dict): Dict | undefined {
  const rule = given.get('build_after');
  if (!(rule instanceof Dict)) return undefined;
  return given
    .copy()
    .set('build_after', new Dict([...Dict.of({ count: null, period: null, updates_on: 'any' }), ...rule]));
}

function signatureShape(signature: FunctionSignature | undefined, convert: Convert): Shape {
  return {
    returns: { data_type: signature?.returns.dataType ?? '', description: signature?.returns.description ?? null },
    arguments: (signature?.arguments ?? []).map(({ name, dataType, description, defaultValue }) => ({
      name,
      data_type: dataType,
      description,
      default_value: convert(defaultValue),
    })),
  };
}

function addDeclaredFields(shape: Shape, node: DeclaredNode, convert: Convert): Shape {
  for (const key of ABSENT[node.resourceType]) delete shape[key];
  for (const [key, value] of node.fields) shape[String(key)] = convert(value);
  if (node.resourceType === 'exposure') (shape.config as Shape).tags = node.tags;
  return shape;
}
