import { isBuildNode, type Node, nodeShape, type ResourceType } from '../compile/index.js';
import { toPlain, toStr } from '../template/index.js';
import {
  type NodeSummary,
  type SelectOptions,
  saveManifest,
  selectNodes,
  summarize,
  warnIfNone,
  withProject,
} from '../workspace/index.js';

const LISTED: readonly ResourceType[] = [
  ...(['model', 'seed', 'snapshot', 'test', 'unit_test', 'source'] as const),
  ...(['exposure', 'metric', 'semantic_model', 'saved_query', 'function'] as const),
];

/** A node as `ls` lists it. */
export interface ListedNode extends NodeSummary {
  /** Selects this node. */
  readonly selector: string;
  /** Its name, with its source or version where it has one. */
  readonly fullName: string;
  /** From its package's folder. */
  readonly path: string;
  /** The node as `manifest.json` has it. */
  readonly details: Readonly<Record<string, unknown>>;
}

/**
 * The selected nodes, in the order of their unique ids.
 *
 * @example
 * const nodes = await ls({ projectDir: 'shop', select: '+orders' });
 */
export function ls(options: SelectOptions = {}): Promise<ListedNode[]> {
  return withProject('list', options, (project) => {
    const { manifest } = project;
    const { nodes } = selectNodes(project, [...LISTED, 'analysis'], LISTED);
    warnIfNone(project, nodes);
    saveManifest(project);
    return nodes.map((node) => ({
      ...summarize(node),
      selector: isBuildNode(node) ? node.fqn.join('.') : `${node.resourceType}:${node.packageName}.${fullName(node)}`,
      fullName: fullName(node),
      path: node.originalPath,
      details: nodeShape(node, manifest, toPlain),
    }));
  });
}

function fullName(node: Node): string {
  if (node.resourceType === 'source') return `${node.sourceName}.${node.name}`;
  const version = (isBuildNode(node) && node.model?.version) ?? false;
  return version === false ? node.name : `${node.name}.v${toStr(version)}`;
}
