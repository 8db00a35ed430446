import { type BuildNode, isBuildNode, type Named, type Node } from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import { reach } from '../../graph/index.js';
import { type Column, findColumn, isTimeType } from '../../sql/index.js';
import { distinctNames } from '../names.js';
import type { Field, ModelTable, StarSource } from './model.js';
import { objectName } from './text.js';

/** The selected facts, dimensions and bridges, and all that they look up, as the warehouse has them. */
export async function readTables(
  source: StarSource,
  selected: readonly Node[],
  reserved: readonly string[],
): Promise<ModelTable[]> {
  const { dag, session } = source;
  const starts = selected.filter((node) => isBuildNode(node) && node.star).map(({ uniqueId }) => uniqueId);
  if (!starts.length) {
    const hint = "a model is one by its 'materialized' config, and 'starloom star draft' drafts them";
    throw new StarloomError({ message: 'the selection holds no fact, dimension or bridge', hint });
  }
  const nodeOf = (id: string): BuildNode => dag.get(id) as BuildNode;
  const looksUp = (id: string): string[] => nodeOf(id).star?.lookups.map(({ target }) => target) ?? [];
  const nodes = [...new Set([...starts, ...reach(starts, looksUp)])].sort().map(nodeOf);
  const lookups = nodes.flatMap((node) => node.star?.lookups ?? []);
  const distinct = distinctNames(' ', reserved);

  const tables: ModelTable[] = [];
  for (const node of nodes) {
    const relation = await session.find(node.relation);
    if (!relation) {
      const message = `'${node.name}' is not in the warehouse, from which its columns are read`;
      throw new StarloomError({ message, place: node.place, hint: "run 'starloom build' first" });
    }
    const columns = await session.describe(`select * from ${session.dialect.qualified(relation)}`);
    const pointedAt = lookups.flatMap(({ target, key }) => (target === node.uniqueId ? key : []));
    const fields = fieldsOf(source, node, columns, [...ownKeys(node), ...pointedAt]);
    const table = {
      name: distinct(objectName(node.model?.version ? relation.identifier : node.name)),
      node,
      relation,
      fields,
    };
    tables.push({ ...table, dateField: pointedAt.length ? await findDateField(source, table) : undefined });
  }
  return tables;
}

function ownKeys({ star }: BuildNode): Named[] {
  if (!star) return [];
  return [...star.lookups.map(({ as }) => as), ...(star.kind !== 'bridge' && star.key ? [star.key] : [])];
}

function fieldsOf({ mask }: StarSource, node: BuildNode, columns: readonly Column[], keys: readonly Named[]): Field[] {
  const distinct = distinctNames(' ');
  return columns.map((column) => {
    const isIt = ({ name }: { name: string }): boolean => findColumn(columns, name) === column;
    const description = mask(node.columns.find(isIt)?.description ?? '');
    return { name: distinct(objectName(column.name)), source: column, description, isKey: keys.some(isIt) };
  });
}

export function findField({ fields }: ModelTable, name: string): Field | undefined {
  const column = findColumn(
    fields.map(({ source }) => source),
    name,
  );
  return fields.find(({ source }) => source === column);
}

export function requireField(table: ModelTable, { name, place }: Named): Field {
  const field = findField(table, name);
  if (field) return field;
  const hint =
    didYouMean(
      name,
      table.fields.map(({ source }) => source.name),
    ) ?? 'build it again';
  throw new StarloomError({ message: `the table of '${table.node.name}' has no column '${name}'`, place, hint });
}

/** Power BI takes a table for a calendar only if a column has every day once, and no null. */
async function findDateField(
  { session }: StarSource,
  { node, relation, fields }: ModelTable,
): Promise<Field | undefined> {
  const { dialect } = session;
  const isGenerated = node.dependencies.macros.some((id) => id.endsWith('.date_dimension'));
  if (!isGenerated && !/(?<![a-z])(dates?|days?|calendars?|time)(?![a-z])/i.test(node.name)) return undefined;
  for (const field of fields.filter(({ source }) => isTimeType(source.type))) {
    const day = `cast(${dialect.identifier(field.source.name)} as date)`;
    const { rows } = await session.query(
      `select count(*), count(distinct ${day}), max(${day}) - min(${day}) + 1 from ${dialect.qualified(relation)}`,
    );
    const [count, days, span] = (rows[0] ?? []).map(Number);
    if (count === days && days === span) return field;
  }
  return undefined;
}
