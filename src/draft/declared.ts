import { type BuildNode, isBuildNode, type Manifest } from '../compile/index.js';
import { findColumn } from '../sql/index.js';
import { toStr, type Value } from '../template/index.js';
import type { DraftTable, Field } from './tables.js';

/** What the project's tests say of a table. Its data has the last word. */
export interface Declared {
  readonly keys: readonly (readonly Field[])[];
  /** `target` is a unique id. */
  readonly references: readonly { readonly own: Field; readonly target: string; readonly column: string }[];
}

export function fieldNamed({ fields }: DraftTable, name: string): Field | undefined {
  const columns = fields.map((field) => ({ name: field.name, type: field.family, field }));
  const found = findColumn(columns, name);
  return columns.find((column) => column === found)?.field;
}

export function declaredOf({ nodes }: Manifest, table: DraftTable): Declared {
  const { node } = table;
  const keys: Value[][] = isBuildNode(node) && node.model ? [[...node.model.primaryKey]] : [];
  const references: Declared['references'][number][] = [];
  for (const test of nodes.values()) {
    if (!isBuildNode(test) || !test.genericTest || !standsUnder(test, table)) continue;
    const { name, arguments: given } = test.genericTest;
    const column = given.get('column_name') ?? [];
    if (name === 'unique') keys.push([column].flat());
    if (name.startsWith('unique_combination')) {
      keys.push([column, given.get('columns') ?? given.get('combination_of_columns') ?? []].flat());
    }
    const own = name === 'relationships' && fieldNamed(table, toStr(column));
    const target = test.parents.find((id) => id !== node.uniqueId) ?? node.uniqueId;
    if (own) references.push({ own, target, column: toStr(given.get('field') ?? '') });
  }
  const known = keys.flatMap((names) => {
    const fields = names.flatMap((name) => fieldNamed(table, toStr(name)) ?? []);
    return fields.length && fields.length === names.length ? [fields] : [];
  });
  return { keys: known, references };
}

/** A source's test is attached to no node, so its `model` must tell. */
function standsUnder({ genericTest, parents }: BuildNode, { node }: DraftTable): boolean {
  if (node.resourceType !== 'source') return genericTest?.attachedTo === node.uniqueId;
  if (genericTest?.fileKey !== `sources.${node.sourceName}` || !parents.includes(node.uniqueId)) return false;
  const model = toStr(genericTest.arguments.get('model') ?? '');
  return parents.length === 1 || ["'", '"'].some((quote) => model.includes(`${quote}${node.name}${quote})`));
}
