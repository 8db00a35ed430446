import { COLUMN_KEYS, CONSTRAINT_TYPES, type Keys } from '../../../definitions/index.js';
import { didYouMean } from '../../../errors/index.js';
import { checkKeys, type YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import { type ColumnSpec, type Constraint, NONE } from '../../nodes.js';
import type { Parser } from '../parser.js';

const NO_META = new Dict();

export function readColumns(
  parser: Parser,
  items: readonly YamlNode[],
  packageName: string,
  keys: Keys = COLUMN_KEYS,
): ColumnSpec[] {
  return items.flatMap((item) => parser.problems.attempt(() => readColumn(parser, item, packageName, keys)) ?? []);
}

function readColumn(parser: Parser, yaml: YamlNode, packageName: string, keys: Keys): ColumnSpec {
  checkKeys(yaml, keys, parser.isStrict(packageName), parser.problems);
  const config = yaml.get('config');
  const meta = yaml.get('meta');
  const tags = yaml.get('tags');
  const { description, docBlocks, descriptionFaults } = parser.docs.describe(yaml, packageName);
  return {
    name: yaml.require('name').text(),
    description,
    docBlocks,
    descriptionFaults,
    dataType: yaml.get('data_type')?.text() ?? null,
    quote: yaml.get('quote')?.boolean() ?? null,
    meta: meta || config ? new Dict([...(meta?.dict() ?? []), ...(config?.get('meta')?.dict() ?? [])]) : NO_META,
    tags: tags || config ? [...new Set([...(tags?.texts() ?? []), ...(config?.get('tags')?.texts() ?? [])])] : NONE,
    constraints: readConstraints(yaml),
    yaml,
  };
}

/** Where a name is given twice, the later entry counts. */
export function distinctColumns(columns: readonly ColumnSpec[]): readonly ColumnSpec[] {
  const byName = new Map<string, ColumnSpec>();
  for (const column of columns) byName.set(column.name, column);
  return byName.size === columns.length ? columns : [...byName.values()];
}

/** Reads the constraints of a column's or a model's entry. */
export function readConstraints(entry: YamlNode | undefined): readonly Constraint[] {
  const items = entry?.get('constraints')?.items();
  if (!items) return NONE;
  return items.map((yaml) => {
    const given = yaml.require('type');
    const type = CONSTRAINT_TYPES.find((each) => each === given.text());
    if (!type) {
      const hint = didYouMean(given.text(), CONSTRAINT_TYPES) ?? `the types are: ${CONSTRAINT_TYPES.join(', ')}`;
      throw given.error(`there is no constraint type '${given.text()}'`, hint);
    }
    return {
      type,
      name: yaml.get('name')?.text() ?? null,
      expression: yaml.get('expression')?.text() ?? null,
      columns: yaml.get('columns')?.texts() ?? [],
      to: yaml.get('to')?.text() ?? null,
      toColumns: yaml.get('to_columns')?.texts() ?? [],
      warnUnenforced: yaml.get('warn_unenforced')?.boolean() ?? true,
      warnUnsupported: yaml.get('warn_unsupported')?.boolean() ?? true,
      yaml,
      place: yaml.place,
    };
  });
}
