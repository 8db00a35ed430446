import { type Column, findColumn, writtenAt } from '../../sql/index.js';
import type { Build } from '../build.js';
import { replaceTable } from '../relation/replace.js';
import { hasRow } from '../rows.js';
import { columnsOf, differsInSize, type TypeChange } from './columns.js';

/** Gives a column of the node's table or of a temporary one another type, which its values are known to fit. */
export async function convert(build: Build, relation: string, name: string, type: string): Promise<void> {
  const { session, dialect, node } = build;
  const isStored = relation === dialect.qualified(node.relation);
  // A column of nulls fits a type that its own has no cast to, and every type has one to text and from it.
  const isEmpty = !(await hasRow(build, `${relation} where ${dialect.identifier(name)} is not null`));
  if (!session.warehouse.driver.capabilities.fixedColumns) {
    if (isStored) await session.publisher.prepareToAlter(node.relation, false);
    for (const step of isEmpty ? [dialect.typeName({ kind: 'text' }), type] : [type])
      await session.query(dialect.changeType(relation, { name, type: step }));
    return;
  }
  // A copy keeps the columns' order, and can change a key by which the table is sorted or distributed.
  const columns = await columnsOf(build, relation);
  const cells = columns.map((column) => {
    const cell = dialect.identifier(column.name);
    if (column !== findColumn(columns, name)) return cell;
    return `cast(${isEmpty ? 'null' : converted(build, column, type)} as ${type}) as ${cell}`;
  });
  const select = writtenAt(`select ${cells.join(', ')} from ${relation}`, node.place);
  await (isStored ? replaceTable({ ...build, select }) : session.refillScratch(relation, select));
}

function converted({ dialect }: Build, { name, type: from }: Column, to: string): string {
  const value = dialect.identifier(name);
  return dialect.widens(from, to) && !dialect.isText(to) ? value : dialect.tryConvert(value, from, to);
}

/** Lets a batch's column meet the stored one, which its values are known to fit. */
export async function conform(build: Build, batch: string, change: TypeChange): Promise<void> {
  if (!differsInSize(change)) await convert(build, batch, change.incoming.name, change.stored.type);
}
