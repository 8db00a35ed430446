import { FUNCTION_KEYS } from '../../definitions/index.js';
import type { YamlNode } from '../../project/index.js';
import type { BuildNode, FunctionSignature } from '../nodes.js';
import { readFiles } from './other-sql.js';
import type { Parser } from './parser.js';
import type { Properties } from './properties/properties.js';

/** User-defined functions: a file holds each body, and YAML its arguments and result. */
export function readFunctions(parser: Parser, properties: Properties): BuildNode[] {
  const kind = { resourceType: 'function', section: 'functions', keys: FUNCTION_KEYS } as const;
  return readFiles(parser, properties, kind, (owner) => owner.functions).map((node) => {
    const { properties: yaml, name, place } = node;
    if (!yaml && node.config.values.enabled && !parser.unread.mentions(name)) {
      const hint = "describe it under 'functions:' in a YAML file, with 'returns: {data_type: …}'";
      parser.problems.error({ message: `the function '${name}' has no 'returns'`, place, hint });
    }
    return { ...node, signature: yaml && parser.problems.attempt(() => readSignature(parser, node, yaml)) };
  });
}

function readSignature({ docs }: Parser, { packageName }: BuildNode, yaml: YamlNode): FunctionSignature {
  const typed = (node: YamlNode): FunctionSignature['returns'] => ({
    dataType: node.require('data_type').text(),
    description: node.get('description') ? docs.describe(node, packageName).description : null,
  });
  const items = yaml.get('arguments')?.items() ?? [];
  const misplaced = items.find((item, index) => !item.get('default_value') && items[index - 1]?.get('default_value'));
  if (misplaced) throw misplaced.error("this argument has no 'default_value', and follows one that has");
  return {
    arguments: items.map((item) => ({
      name: item.require('name').text(),
      ...typed(item),
      defaultValue: item.get('default_value')?.toValue() ?? null,
    })),
    returns: typed(yaml.require('returns')),
  };
}
