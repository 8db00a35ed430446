import { type BuildNode, isBuildNode, isEphemeral, isIncremental, type Manifest, type Node } from '../compile/index.js';
import { hasContract, materializationOf } from '../materialize/index.js';

/** As the audit trail and a rule name it. */
export function stageName({ name, model }: BuildNode): string {
  return model?.version === null || model?.version === undefined ? name : `${name}.v${model.version}`;
}

/** Whether it stores no rows, and shows its parents' as they are at each moment. */
export function isLive(node: Node): boolean {
  return isEphemeral(node) || (node.resourceType === 'model' && node.config.values.materialized === 'view');
}

/** Whether a load only adds to its history. */
export function keepsHistory(node: BuildNode): boolean {
  return node.resourceType === 'snapshot' || node.star?.kind === 'dimension';
}

/** Whether a materialization of the project's own writes it. */
export function isCustom(node: BuildNode, manifest: Manifest): boolean {
  return !isEphemeral(node) && typeof materializationOf(node, manifest) !== 'function';
}

/**
 * Where a stage's rules do their work: in its `select`, as it is read; in a `batch` that its materialization then
 * takes; or in its `table`, once that is written. Only the last can reach the rows of earlier loads.
 */
export function placeOfRules(node: BuildNode, manifest: Manifest): 'select' | 'batch' | 'table' {
  const materialized = node.config.values.materialized ?? '';
  const isTable =
    materialized === 'table' ||
    (materialized === 'materialized_view' && !manifest.warehouse.driver.capabilities.materializedViews);
  if (!isTable && ['view', 'materialized_view', 'ephemeral'].includes(materialized)) return 'select';
  if (node.resourceType === 'seed' || isIncremental(node) || isCustom(node, manifest)) return 'table';
  // A constraint would refuse the very row that a rule is there to mend.
  return isTable && !hasContract({ node }) ? 'table' : 'batch';
}

/** The nodes whose relations its SQL reads, which lie behind its ephemeral parents. */
export function inputsOf(node: Node, manifest: Pick<Manifest, 'nodes'>): Node[] {
  const parents = node.parents.flatMap((id) => manifest.nodes.get(id) ?? []);
  const inputs = parents.flatMap((parent) => (isEphemeral(parent) ? inputsOf(parent, manifest) : parent));
  return [...new Set(inputs)].filter((each) => each.resourceType === 'source' || isBuildNode(each));
}
