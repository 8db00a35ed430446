import { Dict, deepCopy, defineFunction, fromPlain, RecordDict } from '../../template/index.js';
import { translateType } from '../context/column.js';
import { isBuildNode, isEphemeral, type Node } from '../nodes.js';
import type { ProjectContext } from '../project-context.js';
import { ENUMS_BY_KIND, modelLanguage, NODE_ENUMS, withEnums } from './enums.js';
import { nodeShape } from './node-shape.js';

/** A node as `graph` holds it. A template that changes it cannot change the node's configs. */
export function nodeValue(node: Node, projectContext: ProjectContext, isDated = true): Dict {
  const shape = nodeShape(node, projectContext, deepCopy, isDated);
  // The one enum that dbt does not turn into text here.
  if (isBuildNode(node) && shape.language && !node.genericTest) shape.language = modelLanguage(node.code.language);
  return fromPlain(shape) as Dict;
}

/**
 * A node where dbt hands over its own object and not a dict: in a result, in a naming macro, in `query-comment` and as
 * `config.model`. That has enums in the place of some texts, and a few attributes that the manifest lacks.
 */
export function nodeObject(node: Node, projectContext: ProjectContext, isDated = true): Dict {
  const plain = nodeValue(node, projectContext, isDated);
  const fields = withEnums(withEnums(plain, NODE_ENUMS), ENUMS_BY_KIND[node.resourceType]) as Dict;
  const config = fields.get('config') as Dict;
  const inMeta = defineFunction('meta_get', ['key', 'default?'], ([key = '', fallback = null]) => {
    const value = node.config.values.meta.get(key);
    return value === undefined ? fallback : deepCopy(value);
  });
  fields.set('config', new RecordDict(config, undefined, Dict.of({ meta_get: inMeta })));
  const isRefable = ['model', 'seed', 'snapshot'].includes(node.resourceType);
  const properties = Dict.of({
    identifier: plain.get('alias') ?? null,
    depends_on_nodes: [...node.parents],
    is_refable: isRefable,
    is_relational: isRefable || (node.resourceType === 'test' && plain.get('relation_name') !== null),
    is_ephemeral: isEphemeral(node),
    is_ephemeral_model: isEphemeral(node),
    is_versioned: (plain.get('version') ?? null) !== null,
  });
  return new RecordDict(fields, undefined, properties);
}

/** A node as `model` gives it: there dbt leaves out the keys that are none, and respells the columns' types. */
export function modelValue(node: Node, projectContext: ProjectContext, isDated = true): Dict {
  const model = nodeValue(node, projectContext, isDated);
  const columns = model.get('columns');
  for (const dict of [model, model.get('config'), ...(columns instanceof Dict ? columns.values() : [])]) {
    if (dict instanceof Dict) for (const [key, value] of dict) if (value === null) dict.delete(key);
  }
  if (columns instanceof Dict && node.config.values.contract.get('alias_types') !== false) {
    for (const column of columns.values()) {
      const type = column instanceof Dict && column.get('data_type');
      if (type) column.set('data_type', translateType(type));
    }
  }
  return model;
}
