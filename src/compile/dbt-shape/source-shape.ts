import { Problems } from '../../errors/index.js';
import { Dict, isTruthy, type Value } from '../../template/index.js';
import { locationInPlace } from '../external-location.js';
import type { SourceNode } from '../nodes.js';
import type { ProjectContext } from '../project-context.js';
import { columnsShape } from './columns-shape.js';
import type { Convert, Shape } from './node-shape.js';

function merged(base: Record<string, Value>, ...layers: (Value | undefined)[]): Dict {
  return new Dict([...Dict.of(base), ...layers.flatMap((layer) => (layer instanceof Dict ? layer.entries() : []))]);
}

function freshnessOf(given: Value | undefined): Dict | null {
  if (given === null) return null;
  const freshness = merged({ warn_after: null, error_after: null, filter: null }, given);
  for (const key of ['warn_after', 'error_after']) {
    const isOff = given instanceof Dict && given.get(key) === null;
    if (!isOff) freshness.set(key, merged({ count: null, period: null }, freshness.get(key)));
  }
  return freshness;
}

/** What `source()` prints. A faulty location is reported when a node reads the source. */
function relationName(node: SourceNode, projectContext: ProjectContext): string {
  const location = new Problems().attempt(() => locationInPlace(node, projectContext));
  return location ?? projectContext.dialect.qualified(node.relation);
}

export function addSourceFields(
  shape: Shape,
  node: SourceNode,
  projectContext: ProjectContext,
  convert: Convert,
): Shape {
  const { relation, config, sourceYaml, tableYaml } = node;
  const external = tableYaml.get('external')?.dict();
  const given = config.isGiven('freshness') ? config.get('freshness') : undefined;
  const freshness = convert(freshnessOf(given));
  const inYaml = (key: string): Value[] =>
    [sourceYaml, tableYaml]
      .flatMap((each) => [each, each.get('config')])
      .flatMap((each) => {
        const written = each?.entries().get(key);
        return written ? [written.toValue()] : [];
      });
  const query = config.values.loadedAtQuery ?? null;
  // A table's query wins over its source's field, which dbt shows all the same.
  const overruled = query === null ? null : (inYaml('loaded_at_field').at(-1) ?? null);
  const loadedAt = { loaded_at_field: config.values.loadedAtField ?? convert(overruled), loaded_at_query: query };
  Object.assign(shape.config as Shape, { freshness, tags: node.tags, ...loadedAt });
  // dbt always shows these, from the source's and the table's entries together.
  Object.assign(shape.unrendered_config as Shape, {
    ...(inYaml('freshness').length && (given === null || isTruthy(given ?? null)) && { freshness }),
    ...loadedAt,
    meta: convert(merged({}, ...inYaml('meta'))),
    tags: [...new Set(inYaml('tags').flat())].sort(),
  });
  return Object.assign(shape, {
    database: relation.database,
    schema: relation.schema,
    identifier: relation.identifier,
    relation_name: relationName(node, projectContext),
    source_name: node.sourceName,
    source_description: node.sourceDescription,
    source_meta: convert(merged({}, sourceYaml.get('meta')?.dict(), sourceYaml.get('config')?.get('meta')?.dict())),
    loader: sourceYaml.get('loader')?.text() ?? '',
    quoting: convert(
      merged(
        { database: null, schema: null, identifier: null, column: null },
        sourceYaml.get('quoting')?.dict(),
        tableYaml.get('quoting')?.dict(),
      ),
    ),
    ...loadedAt,
    freshness,
    external: external
      ? convert(
          merged(
            { location: null, file_format: null, row_format: null, tbl_properties: null, partitions: null },
            external,
          ),
        )
      : null,
    columns: columnsShape(node.columns, convert),
    patch_path: node.patchPath,
    unrendered_database: node.unrendered.database,
    unrendered_schema: node.unrendered.schema,
    doc_blocks: node.docBlocks,
  });
}
