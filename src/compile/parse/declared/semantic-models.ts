import { SEMANTIC_MODEL_KEYS } from '../../../definitions/index.js';
import type { YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import type { DeclaredNode } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Entry } from '../properties/properties.js';
import { readCalls } from './calls.js';
import { declaredNode } from './declared-node.js';
import {
  anything,
  expression,
  type Field,
  fixed,
  flag,
  list,
  oneOf,
  optional,
  record,
  required,
  text,
} from './fields.js';

export const GRANULARITIES = [
  ...['nanosecond', 'microsecond', 'millisecond', 'second', 'minute', 'hour'],
  ...['day', 'week', 'month', 'quarter', 'year'],
];

const aggregation = oneOf(
  ...['sum', 'min', 'max', 'count_distinct', 'sum_boolean', 'average', 'percentile', 'median', 'count'],
);

const ENTITY = { type: required(oneOf('primary', 'unique', 'foreign', 'natural')), role: optional(text) };
const MEASURE = {
  agg: required(aggregation),
  // dbt shows this as false, whatever was written.
  create_metric: fixed(false),
  agg_params: optional(
    record({
      percentile: optional(anything),
      use_discrete_percentile: optional(flag, false),
      use_approximate_percentile: optional(flag, false),
    }),
  ),
  non_additive_dimension: optional(
    record({ name: required(text), window_choice: required(aggregation), window_groupings: optional(list(text), []) }),
  ),
  agg_time_dimension: optional(text),
};
const DIMENSION = {
  type: required(oneOf('categorical', 'time')),
  is_partition: optional(flag, false),
  type_params: optional(
    record({
      time_granularity: required(oneOf(...GRANULARITIES)),
      validity_params: optional(record({ is_start: optional(flag, false), is_end: optional(flag, false) })),
    }),
  ),
  metadata: fixed(null),
};

export function readSemanticModel(parser: Parser, entry: Entry): DeclaredNode {
  const node = declaredNode(parser, entry, { resourceType: 'semantic_model', keys: SEMANTIC_MODEL_KEYS });
  const description = (holder: YamlNode): string | null => {
    if (!holder.get('description')) return null;
    if (node.config.values.enabled) return parser.docs.textOf(holder, entry.packageName);
    return parser.docs.describe(holder, entry.packageName).description;
  };
  const config = (holder: YamlNode): Dict =>
    Dict.of({ meta: new Dict([...node.config.values.meta, ...(holder.get('config')?.get('meta')?.dict() ?? [])]) });
  const elements = (own: Readonly<Record<string, Field>>): Field =>
    optional(
      list(
        record({
          name: required(text),
          description,
          label: optional(text),
          expr: optional(expression),
          config,
          ...own,
        }),
      ),
      [],
    );
  const fields = record({
    model: required(text),
    node_relation: fixed(null),
    description,
    label: optional(text),
    defaults: optional(record({ agg_time_dimension: optional(text) })),
    entities: elements(ENTITY),
    measures: elements(MEASURE),
    dimensions: elements(DIMENSION),
    metadata: fixed(null),
    primary_entity: optional(text),
  })(entry.yaml);
  return { ...node, fields, dependencies: readCalls(parser, node, [entry.yaml.require('model')], ['ref']) };
}

export function measuresOf({ properties }: DeclaredNode): readonly YamlNode[] {
  return properties.get('measures')?.items() ?? [];
}

/** The entries that `create_metric: true` stands for. */
export function createdMetrics(entry: Entry, model: DeclaredNode): Entry[] {
  return measuresOf(model)
    .filter((measure) => measure.get('create_metric')?.boolean())
    .map((measure) => {
      const name = measure.require('name').text();
      const value = Dict.of({
        name,
        label: measure.get('label')?.text() || name,
        description: measure.get('description')?.toValue() || `Metric created from measure ${name}`,
        type: 'simple',
        type_params: Dict.of({ measure: name, expr: measure.get('expr')?.toValue() ?? name }),
        config: Dict.of({ enabled: model.config.values.enabled ?? true, meta: model.config.values.meta }),
      });
      return { ...entry, name, yaml: measure.withContent({ kind: 'scalar', value }) };
    });
}
