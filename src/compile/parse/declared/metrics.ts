import { METRIC_KEYS, METRIC_TYPES } from '../../../definitions/index.js';
import { didYouMean } from '../../../errors/index.js';
import type { YamlNode } from '../../../project/index.js';
import { Dict, toStr, type Value } from '../../../template/index.js';
import type { DeclaredNode } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Entry } from '../properties/properties.js';
import { declaredNode } from './declared-node.js';
import {
  anything,
  expression,
  fixed,
  flag,
  list,
  named,
  oneOf,
  optional,
  type Reader,
  record,
  required,
  text,
  whereFilter,
} from './fields.js';
import { GRANULARITIES, measuresOf } from './semantic-models.js';

const metricType = oneOf(...METRIC_TYPES);

const timeWindow: Reader = (node) => {
  const [, count, unit = ''] = /^(\d+) (\S+)$/.exec(node.text().toLowerCase()) ?? [];
  if (count === undefined) throw node.error(`'${node.name}' is a count and a unit, such as '28 days'`);
  return Dict.of({ count: Number(count), granularity: GRANULARITIES.find((each) => `${each}s` === unit) ?? unit });
};

const INPUT = { filter: optional(whereFilter), alias: optional(text) };
const inputMeasure = named({ ...INPUT, join_to_timespine: optional(flag, false), fill_nulls_with: optional(anything) });
const inputMetric = named({ ...INPUT, offset_window: optional(timeWindow), offset_to_grain: optional(text) });

const typeParameters = record({
  measure: optional(inputMeasure),
  numerator: optional(inputMetric),
  denominator: optional(inputMetric),
  expr: optional(expression),
  window: optional(timeWindow),
  grain_to_date: optional(oneOf(...GRANULARITIES)),
  metrics: optional(list(inputMetric), []),
  conversion_type_params: optional(
    record({
      base_measure: required(inputMeasure),
      conversion_measure: required(inputMeasure),
      entity: required(text),
      calculation: optional(oneOf('conversions', 'conversion_rate'), 'conversion_rate'),
      window: optional(timeWindow),
      constant_properties: optional(
        list(record({ base_property: required(text), conversion_property: required(text) })),
      ),
    }),
  ),
  cumulative_type_params: fixed(null),
  metric_aggregation_params: fixed(null),
});

const metricFields = record({
  label: required(text),
  type: required(metricType),
  type_params: required(typeParameters),
  filter: optional(whereFilter),
  time_granularity: optional(text),
  metadata: fixed(null),
  metrics: fixed([]),
});

/** `models` are the project's semantic models, one of which must have each of its measures. */
export function readMetric(parser: Parser, entry: Entry, models: readonly DeclaredNode[]): DeclaredNode {
  const { yaml, name } = entry;
  if (!/^[A-Za-z][\p{L}\p{N}_]{0,249}$/u.test(name)) {
    const message = "a metric's name holds up to 250 letters, digits and underscores, and starts with a letter";
    parser.problems.error({ message, place: yaml.place });
  }
  const node = declaredNode(parser, entry, { resourceType: 'metric', keys: METRIC_KEYS });
  const fields = metricFields(yaml);
  const given = yaml.require('type_params');
  const type = toStr(fields.get('type') ?? null);
  const { measures = [], metrics = [] } = inputsOf(type, given);
  const parameters = fields.get('type_params') as Dict;
  parameters.set('input_measures', measures.map(inputMeasure));
  if (type === 'cumulative') parameters.set('cumulative_type_params', cumulativeParameters(given, parameters));
  if (!node.config.values.meta.size) fields.set('meta', yaml.get('meta')?.dict() ?? new Dict());
  const parents = (node.config.values.enabled ? measures : []).flatMap(
    (measure) => parser.problems.attempt(() => ownerOf(parser, measure, models)) ?? [],
  );
  const references = metrics.map((each) => ({ name: nameOf(each), packageName: null, place: each.place }));
  return {
    ...node,
    fields,
    tags: yaml.get('tags')?.texts() ?? [],
    parents: [...new Set(parents)],
    dependencies: { ...node.dependencies, metrics: references },
  };
}

function inputsOf(type: string, given: YamlNode): Partial<Record<'measures' | 'metrics', readonly YamlNode[]>> {
  if (type === 'ratio') return { metrics: [given.require('numerator'), given.require('denominator')] };
  if (type === 'derived') return { metrics: given.require('metrics').items() };
  if (type !== 'conversion') return { measures: [given.require('measure')] };
  const conversion = given.require('conversion_type_params');
  return { measures: [conversion.require('base_measure'), conversion.require('conversion_measure')] };
}

function nameOf(input: YamlNode): string {
  return (typeof input.toValue() === 'string' ? input : input.require('name')).text();
}

/** The window may also stand one level up, where it once belonged. */
function cumulativeParameters(given: YamlNode, outer: Dict): Value {
  const inner = given.get('cumulative_type_params') ?? given.withContent({ kind: 'scalar', value: null });
  return record({
    window: optional(timeWindow, outer.get('window')),
    grain_to_date: optional(text, outer.get('grain_to_date')),
    period_agg: optional(oneOf('first', 'last', 'average'), 'first'),
    metric: fixed(null),
  })(inner);
}

function ownerOf(parser: Parser, measure: YamlNode, models: readonly DeclaredNode[]): string | undefined {
  const name = nameOf(measure);
  const namesIn = (model: DeclaredNode): string[] => measuresOf(model).map(nameOf);
  const owners = models.filter((model) => namesIn(model).includes(name));
  const owner = owners.find((model) => model.config.values.enabled);
  if (owner || parser.unread.mentions(name)) return owner?.uniqueId;
  if (owners[0]) throw measure.error(`the measure '${name}' is in '${owners[0].name}', which is disabled`);
  throw measure.error(`no semantic model has a measure named '${name}'`, didYouMean(name, models.flatMap(namesIn)));
}
