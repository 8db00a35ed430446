import { Dict, toStr, type Value } from '../../../template/index.js';
import { type DeclaredNode, isBuildNode, makesRelation, type Node } from '../../nodes.js';
import type { ProjectContext } from '../../project-context.js';
import type { Parser } from '../parser.js';
import type { Entry, Properties } from '../properties/properties.js';
import { readMetric } from './metrics.js';
import { readSavedQuery } from './saved-queries.js';
import { createdMetrics, readSemanticModel } from './semantic-models.js';

/** Semantic models, metrics and saved queries. */
export function readSemanticLayer(parser: Parser, properties: Properties): DeclaredNode[] {
  const metricEntries: Entry[] = [];
  const models = properties.readEach(properties.in('semantic_models'), (entry) => {
    const model = readSemanticModel(parser, entry);
    metricEntries.push(...createdMetrics(entry, model));
    return model;
  });
  return [
    ...models,
    ...properties.readEach([...properties.in('metrics'), ...metricEntries], (entry) =>
      readMetric(parser, entry, models),
    ),
    ...properties.readEach(properties.in('saved_queries'), (entry) => readSavedQuery(parser, entry)),
  ];
}

/** Fills in what these nodes show of their parents, once those are known. */
export function completeSemanticLayer(nodes: Map<string, Node>, { dialect }: ProjectContext): void {
  for (const node of nodes.values()) {
    if (node.resourceType !== 'semantic_model' && node.resourceType !== 'metric') continue;
    const fields = node.fields.copy();
    const parent = nodes.get(node.parents[0] ?? '');
    if (node.resourceType === 'metric') {
      fields.set('type_params', parametersOf(node).copy().set('input_measures', measuresBeneath(node, nodes)));
    } else if (parent && isBuildNode(parent)) {
      const { identifier: alias, schema: schema_name, database } = parent.relation;
      const relation_name = makesRelation(parent) ? dialect.qualified(parent.relation) : null;
      fields.set('node_relation', Dict.of({ alias, schema_name, database, relation_name }));
    }
    nodes.set(node.uniqueId, { ...node, fields });
  }
}

function parametersOf({ fields }: DeclaredNode): Dict {
  return fields.get('type_params') as Dict;
}

function measuresBeneath(metric: DeclaredNode, nodes: ReadonlyMap<string, Node>): Value[] {
  const seen = new Set<string>();
  const measures = new Map<string, Dict>();
  const visit = (node: Node | undefined): void => {
    if (node?.resourceType !== 'metric' || seen.has(node.uniqueId)) return;
    seen.add(node.uniqueId);
    for (const measure of parametersOf(node).get('input_measures') as Dict[]) {
      const key = toStr(measure);
      if (!measures.has(key)) measures.set(key, measure);
    }
    for (const id of node.parents) visit(nodes.get(id));
  };
  visit(metric);
  return [...measures.values()];
}
