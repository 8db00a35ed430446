import { StarloomError } from '../../errors/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import type { Build } from '../build.js';
import { followCase } from '../columns/column-case.js';
import { columnsOf, compareColumns, type TypeChange, valuesHarmedBy } from '../columns/columns.js';
import { conform, convert } from '../columns/retype.js';
import { CHANGED_AT, type History } from './history.js';

/** Gives a history table the source's new columns, and settles changed types without loss. Gives the added columns. */
export async function followSource(
  build: Build,
  table: string,
  stored: readonly Column[],
  batch: string,
  incoming: readonly Column[],
): Promise<readonly Column[]> {
  // A dimension has one column for each of its select's, and a snapshot keeps every column that it ever had.
  const policy = build.node.star ? 'sync_all_columns' : 'append_new_columns';
  const columns = await followCase(build, policy, { table, batch }, { stored, incoming });
  const { added, retyped } = compareColumns(columns.stored, columns.incoming);
  for (const change of retyped) await settleType(build, table, batch, change);
  if (added.length) await build.session.publisher.prepareToAlter(build.node.relation, true);
  for (const column of added) await build.session.query(build.dialect.addColumn(table, column));
  return added;
}

/**
 * Gives the batch's time the type of the table's own times, and those its type where that is finer.
 * Else a time would be stored cut short, and look newer on every run. Gives the types of a version's start and end.
 */
export async function followTime(
  { build, table, meta }: History,
  batch: string,
): Promise<{ start: string; end: string }> {
  const columnOf = async (relation: string, name: string): Promise<Column> =>
    findColumn(await columnsOf(build, relation), name) ?? { name, type: '' };
  const incoming = await columnOf(batch, CHANGED_AT);
  const stored = await columnOf(table, meta.updatedAt);
  if (stored.type !== incoming.type) {
    // Text holds any time, but may not sort as one.
    const isText = build.dialect.isText(incoming.type) && !(await valuesHarmedBy(build, batch, incoming, stored.type));
    if (isText) await convert(build, batch, incoming.name, stored.type);
    else await settleType(build, table, batch, { stored, incoming });
    const { type } = await columnOf(table, meta.updatedAt);
    for (const name of type === stored.type ? [] : [meta.validFrom, meta.validTo]) {
      await convert(build, table, (await columnOf(table, name)).name, type);
    }
  }
  return { start: (await columnOf(table, meta.validFrom)).type, end: (await columnOf(table, meta.validTo)).type };
}

async function settleType(build: Build, table: string, batch: string, { stored, incoming }: TypeChange): Promise<void> {
  const { dialect, node } = build;
  const convertTable = (): Promise<void> => convert(build, table, stored.name, incoming.type);
  if (dialect.widens(stored.type, incoming.type)) {
    await convertTable();
    return;
  }
  const harmed = await valuesHarmedBy(build, batch, incoming, stored.type);
  if (!harmed) {
    await conform(build, batch, { stored, incoming });
  } else if (await valuesHarmedBy(build, table, stored, incoming.type)) {
    throw new StarloomError({
      message: `'${node.name}' keeps '${stored.name}' as ${stored.type}, and it is now ${incoming.type} (${harmed}): neither type holds every value`,
      hint: 'cast it in the select to a type that does',
    });
  } else {
    await convertTable();
  }
}
