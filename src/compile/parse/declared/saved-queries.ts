import { SAVED_QUERY_KEYS } from '../../../definitions/index.js';
import type { YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import type { DeclaredNode } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Entry } from '../properties/properties.js';
import { declaredNode } from './declared-node.js';
import { anything, fixed, list, oneOf, optional, record, required, text, whereFilter } from './fields.js';

const queryParameters = record({
  metrics: optional(list(text), []),
  group_by: optional(list(text), []),
  where: optional(whereFilter),
  order_by: optional(list(text), []),
  limit: optional(anything),
});

export function readSavedQuery(parser: Parser, entry: Entry): DeclaredNode {
  const { yaml } = entry;
  const node = declaredNode(parser, entry, { resourceType: 'saved_query', keys: SAVED_QUERY_KEYS });
  const fields = record({
    query_params: required(queryParameters),
    exports: optional(
      list((each) => readExport(parser, each, node)),
      [],
    ),
    description: optional(() => node.description),
    label: optional(text),
    metadata: fixed(null),
  })(yaml);
  const metrics = (yaml.require('query_params').get('metrics')?.items() ?? []).map((each) => ({
    name: each.text(),
    packageName: null,
    place: each.place,
  }));
  const tags = [...new Set([...(yaml.get('tags')?.texts() ?? []), ...node.tags])].sort();
  return { ...node, fields, tags, dependencies: { ...node.dependencies, metrics } };
}

function readExport({ projectContext: { warehouse } }: Parser, yaml: YamlNode, query: DeclaredNode): Dict {
  const name = yaml.require('name').text();
  const own = yaml.get('config');
  const setting = (key: string): string | undefined => own?.get(key)?.text() ?? query.config.text(key);
  const kind = own?.get('export_as');
  const exportAs = kind ? oneOf('table', 'view')(kind) : setting('export_as');
  if (!exportAs) throw yaml.error(`the export '${name}' has no 'export_as'`, "add 'config: {export_as: table}'");
  const config = Dict.of({
    export_as: exportAs,
    schema_name: setting('schema_name') ?? setting('schema') ?? warehouse.schema,
    alias: setting('alias') ?? name,
    database: setting('database') ?? warehouse.database,
  });
  return Dict.of({ name, config, unrendered_config: own?.dict() ?? new Dict() });
}
