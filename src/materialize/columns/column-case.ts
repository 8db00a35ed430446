import { type Column, findColumn } from '../../sql/index.js';
import { type Build, warn } from '../build.js';
import { columnsOf } from './columns.js';

interface Sides<T> {
  readonly stored: T;
  readonly incoming: T;
}

/** The columns that the batch spells in another case than the table, on a warehouse where that makes another name. */
function recased({ session }: Build, { stored, incoming }: Sides<readonly Column[]>): Sides<Column>[] {
  if (!session.warehouse.driver.capabilities.caseSensitiveColumns) return [];
  const lacking = (from: readonly Column[], others: readonly Column[]): Column[] =>
    from.filter(({ name }) => !others.some((each) => each.name === name));
  const gone = lacking(stored, incoming);
  return lacking(incoming, stored).flatMap((column) => {
    const before = findColumn(gone, column.name);
    if (!before) return [];
    gone.splice(gone.indexOf(before), 1);
    return { stored: before, incoming: column };
  });
}

/**
 * Settles the columns whose names have changed only in case, as an `on_schema_change` policy says, and gives the
 * columns of both sides after that. The stored values are kept under each policy.
 */
export async function followCase(
  build: Build,
  policy: string,
  { table, batch }: { readonly table: string; readonly batch: string },
  columns: Sides<readonly Column[]>,
): Promise<Sides<readonly Column[]>> {
  const { session, dialect, node } = build;
  const pairs = policy === 'fail' ? [] : recased(build, columns);
  if (!pairs.length) return columns;
  if (policy !== 'ignore') await session.publisher.prepareToAlter(node.relation, false);
  for (const { stored, incoming } of pairs) {
    const [before, after] = [dialect.identifier(stored.name), dialect.identifier(incoming.name)];
    if (policy === 'ignore') await session.query(`alter table ${batch} rename column ${after} to ${before}`);
    else if (policy === 'sync_all_columns')
      await session.query(`alter table ${table} rename column ${before} to ${after}`);
    else {
      // Both names stay readable, as in dbt. Unless the old rows get their values, a key would match none of them.
      await session.query(dialect.addColumn(table, { ...stored, name: incoming.name }));
      await session.query(`update ${table} set ${after} = ${before}`);
      const message = `the column ${before} of '${node.name}' is now ${after}, which starts with its values: new rows have none in ${before}`;
      warn(build, 'ColumnCaseChanged', { message });
    }
  }
  return { stored: await columnsOf(build, table), incoming: await columnsOf(build, batch) };
}
