import { posix } from 'node:path';
import { describeInputs, INPUTS_KEY, inputsOf, toManifestValue } from '../baseline/index.js';
import {
  type Compiled,
  compiledPath,
  cteText,
  groupOf,
  groupShape,
  isBuildNode,
  type Macro,
  type Manifest,
  macrosNamedIn,
  type Node,
  nodeShape,
  runPath,
  type Shape,
  sectionOf,
} from '../compile/index.js';
import { md5, shownPath } from '../project/index.js';
import { LazyObject, RawJson } from './json-file.js';
import { metadata } from './metadata.js';
import { selectorsShape } from './selectors-shape.js';
import type { TargetFolder } from './target-folder.js';

const SECTIONS = [
  'nodes',
  'sources',
  'exposures',
  'metrics',
  'saved_queries',
  'semantic_models',
  'unit_tests',
  'functions',
];

/** `manifest.json`, in dbt's format. */
export function writeManifest(
  target: TargetFolder,
  manifest: Manifest,
  compiled?: ReadonlyMap<string, Compiled>,
): void {
  const { project, warehouse, quoting } = manifest;
  const { invocation } = project.basis;
  const targetPath = shownPath(project.root.file.directory, target.path);
  const nodes = [...manifest.nodes.values(), ...manifest.idleTests];
  const sections = new Map(SECTIONS.map((name): [string, Node[]] => [name, []]));
  const children = new Map<string, string[]>();
  const members = new Map(manifest.groups.map(({ name }): [string, string[]] => [name, []]));
  for (const node of nodes) {
    const id = node.uniqueId;
    sections.get(sectionOf(node))?.push(node);
    if (members.size) members.get(groupOf(node) ?? '')?.push(id);
    for (const parent of node.parents) children.get(parent)?.push(id) ?? children.set(parent, [id]);
  }
  const lastingJson = (node: Node): string => {
    const shape = nodeShape(node, manifest, toManifestValue, false);
    shape.compiled_path = undefined;
    shape.build_path = undefined;
    return JSON.stringify(shape).slice(0, -1);
  };
  const createdAt = `,"created_at":${invocation.startedAt.getTime() / 1000},`;
  const shapeOf = (node: Node): unknown => {
    const compiledFields = compiledShape(node, compiled?.get(node.uniqueId), targetPath);
    const hasRun = isBuildNode(node) && target.ran.has(node.uniqueId);
    const ofRun = hasRun ? { ...compiledFields, build_path: posix.join(targetPath, runPath(node)) } : compiledFields;
    const followsFlag = node.resourceType === 'test' && invocation.flags.storeFailures;
    const lasting = followsFlag ? undefined : manifest.cache?.jsonOf(node, lastingJson);
    if (!lasting) return Object.assign(nodeShape(node, manifest, toManifestValue), ofRun);
    return new RawJson(
      lasting,
      createdAt + JSON.stringify({ compiled_path: null, build_path: null, ...ofRun }).slice(1),
    );
  };
  const disabled: Record<string, Shape[]> = {};
  for (const node of manifest.disabled) {
    disabled[node.uniqueId] = [...(disabled[node.uniqueId] ?? []), nodeShape(node, manifest, toManifestValue)];
  }
  target.writeJson('manifest.json', {
    metadata: {
      ...metadata('manifest/v12', invocation, { [INPUTS_KEY]: target.mask(describeInputs(inputsOf(manifest))) }),
      project_name: project.root.name,
      project_id: md5(project.root.name),
      user_id: null,
      send_anonymous_usage_stats: false,
      adapter_type: warehouse.driver.type,
      quoting: { ...quoting, column: null },
      run_started_at: invocation.startedAt.toISOString(),
    },
    ...Object.fromEntries([...sections].map(([name, members]) => [name, byId(members, shapeOf)])),
    macros: byId(manifest.macros.all(), (macro) => macroShape(macro, manifest)),
    docs: byId(manifest.docs, docShape),
    groups: byId(manifest.groups, (group) => groupShape(group, toManifestValue)),
    group_map: Object.fromEntries(members),
    selectors: selectorsShape(project.selectors),
    disabled,
    parent_map: byId(nodes, (node) => node.parents.toSorted()),
    child_map: byId(nodes, (node) => children.get(node.uniqueId)?.sort() ?? []),
  });
  manifest.cache?.save();
}

function byId<Item extends { readonly uniqueId: string }>(
  items: readonly Item[],
  shapeOf: (item: Item) => unknown,
): LazyObject<Item> {
  return new LazyObject(items, (item) => item.uniqueId, shapeOf);
}

function docShape({ uniqueId, name, packageName, path, originalPath, text }: Manifest['docs'][number]): Shape {
  return {
    name,
    resource_type: 'doc',
    package_name: packageName,
    path,
    original_file_path: originalPath,
    unique_id: uniqueId,
    block_contents: text,
  };
}

function compiledShape(node: Node, compiled: Compiled | undefined, targetPath: string): Shape | undefined {
  if (!compiled || !isBuildNode(node) || node.resourceType === 'seed') return undefined;
  return {
    compiled_path: posix.join(targetPath, compiledPath(node)),
    compiled: true,
    compiled_code: compiled.sql.text,
    extra_ctes_injected: true,
    extra_ctes: compiled.ctes.map((cte) => ({ id: cte.uniqueId, sql: cteText(cte).text })),
  };
}

/** dbt also writes a `config` here, which its published schema refuses. */
function macroShape(macro: Macro, { macros, project, macroProperties }: Manifest): Shape {
  const { uniqueId, name, packageName, originalPath } = macro;
  // Built-in macros are parsed only when they are called.
  const definition = project.packages.has(packageName) ? macro.definition() : undefined;
  const parameters = definition && project.flag('validate_macro_args') ? definition.parameters : [];
  const names = definition?.freeNames() ?? [];
  const languages =
    definition?.tag === 'materialization' ? (definition.options.get('supported_languages') ?? ['sql']) : null;
  return {
    name,
    resource_type: 'macro',
    package_name: packageName,
    path: originalPath,
    original_file_path: originalPath,
    unique_id: uniqueId,
    macro_sql: definition ? withStrippedSpace(macro) : macro.source,
    depends_on: { macros: macrosNamedIn(names, packageName, macros).map((each) => each.uniqueId) },
    description: '',
    meta: {},
    docs: { show: true, node_color: null },
    patch_path: null,
    arguments: parameters.map((name) => ({ name, type: null, description: '' })),
    created_at: project.basis.invocation.startedAt.getTime() / 1000,
    supported_languages: toManifestValue(languages),
    ...(toManifestValue(macroProperties.get(uniqueId) ?? null) as Shape | null),
  };
}

/** dbt counts the space that `{%-` and `-%}` strip as part of the macro, and compares that text under `--state`. */
function withStrippedSpace({ source, place: { file, offset } }: Macro): string {
  const start = file.text.lastIndexOf(source, offset);
  if (start === -1) return source;
  const [head, tail] = [file.text.slice(0, start), file.text.slice(start + source.length)];
  const earlier = head.trimEnd();
  const before = source.startsWith('{%-') && !earlier.endsWith('-%}') ? head.slice(earlier.length) : '';
  const after = source.endsWith('-%}') && /\S/.test(tail) ? tail.slice(0, tail.search(/\S/)) : '';
  return (earlier ? before : '') + source + after;
}
