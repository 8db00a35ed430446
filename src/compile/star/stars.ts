import { type Setting, setting } from '../config/setting.js';
import { NodeLookup } from '../lookup.js';
import type { BuildNode, Reference } from '../nodes.js';
import type { Parser } from '../parse/parser.js';
import type { Properties } from '../parse/properties/properties.js';
import { aggregateNodes } from './aggregates.js';
import type { Fact, Lookup, StarPart } from './declarations.js';
import { Fields, isStarKind } from './fields.js';
import { impliedTests, knownMembers } from './implied-tests.js';
import { readDimension } from './read-dimension.js';
import { readBridge, readFact } from './read-fact.js';
import { type FindTarget, readLookups } from './read-lookups.js';

/** Gives dimensions, facts and bridges their declarations, and adds the aggregates and tests that follow from them. */
export function withStars(parser: Parser, properties: Properties, nodes: BuildNode[]): BuildNode[] {
  const { problems, projectContext } = parser;
  const declared = new Map<BuildNode, Fields>();
  for (const node of nodes) {
    const kind = starKindOf(parser, node);
    if (kind) declared.set(node, new Fields(node, kind, problems));
  }
  if (!declared.size) return nodes;

  const dimensions = new Map<string, Lookup['dimension']>();
  for (const [node, fields] of declared) {
    fields.checkKeys();
    if (fields.kind === 'dimension') {
      dimensions.set(
        node.uniqueId,
        problems.attempt(() => readDimension(fields)),
      );
    }
  }
  const enabled = nodes.filter((node) => node.config.values.enabled);
  const lookup = new NodeLookup(enabled, projectContext.project);
  const written = new Set(nodes.flatMap((node) => (node.genericTest ? `${node.packageName}.${node.name}` : [])));

  const complete = (node: BuildNode, fields: Fields): BuildNode[] => {
    const refs: Reference[] = [...node.dependencies.refs];
    const find: FindTarget = ({ name, place }) => {
      // A name that finds nothing is reported with the node's other references.
      const reference = { name, packageName: null, version: null, place };
      refs.push(reference);
      const target = lookup.ref(reference, node.packageName);
      const dimension = target && dimensions.get(target.uniqueId);
      return target && (dimension || !dimensions.has(target.uniqueId)) ? { node: target, dimension } : undefined;
    };
    const star = problems.attempt(() => readPart(fields, find, dimensions.get(node.uniqueId)));
    const config = star?.kind === 'fact' ? node.config.with(loaderSettings(parser, node, star), problems) : node.config;
    const whole = { ...node, star, config, dependencies: { ...node.dependencies, refs } };
    if (!star) return [whole];
    const aggregates =
      star.kind === 'fact'
        ? star.aggregates.flatMap((each) => aggregateNodes(parser, properties, whole, star, each))
        : [];
    // The same test in YAML takes its place, which is how it is given another severity.
    const tests = impliedTests(parser, whole, star).filter((test) => !written.has(`${test.packageName}.${test.name}`));
    return [whole, ...tests, ...aggregates];
  };
  return nodes.flatMap((node) => {
    const fields = declared.get(node);
    return fields ? complete(node, fields) : sparingUnknown(parser, node, dimensions);
  });
}

/** A project's own materialization of that name wins. */
function starKindOf({ projectContext }: Parser, { resourceType, config }: BuildNode): StarPart['kind'] | undefined {
  const kind = resourceType === 'model' ? (config.values.materialized ?? '') : '';
  return isStarKind(kind) && config.values.enabled && !projectContext.macros.materialization(kind, false)
    ? kind
    : undefined;
}

function readPart(fields: Fields, find: FindTarget, dimension: Lookup['dimension']): StarPart | undefined {
  const lookups = readLookups(fields, find);
  if (!lookups) return undefined;
  if (fields.kind === 'dimension') return dimension && { ...dimension, lookups };
  return fields.kind === 'fact' ? readFact(fields, lookups) : readBridge(fields, lookups);
}

/** A fact is loaded as an incremental model with these configs. */
function loaderSettings(
  { projectContext: { dialect } }: Parser,
  { config, place }: BuildNode,
  { grain }: Fact,
): Setting[] {
  const at = config.placeOf('grain') ?? place;
  const settings = [
    setting(
      'unique_key',
      grain.map(({ name }) => dialect.identifier(name)),
      at,
    ),
    setting('incremental_strategy', config.partitions().length ? 'insert_overwrite' : 'merge', at),
    ...(config.isGiven('on_schema_change') ? [] : [setting('on_schema_change', 'append_new_columns', at)]),
  ];
  return settings.map((each) => ({ ...each, unrendered: null }));
}

/** The tests under a dimension are about its real members. */
function sparingUnknown(
  { projectContext, problems }: Parser,
  node: BuildNode,
  dimensions: ReadonlyMap<string, Lookup['dimension']>,
): BuildNode {
  const dimension = dimensions.get(node.genericTest?.attachedTo ?? '');
  if (!dimension?.hasUnknownMember) return node;
  const { config, place } = node;
  const own = config.values.where;
  const where = `${knownMembers(projectContext.dialect, dimension)}${own ? ` and (${own}\n)` : ''}`;
  const narrowed = { ...setting('where', where, config.placeOf('where') ?? place), unrendered: null };
  return { ...node, config: config.with([narrowed], problems) };
}
