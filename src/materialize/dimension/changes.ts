import type { Column } from '../../sql/index.js';
import { AUDIT_COLUMNS, hasAuditColumns, stampsOf } from '../columns/audit-columns.js';
import type { Stored } from './stored.js';

/** Sets `columns` from `rows` in the stored rows that have the same `key`, where they differ. Gives how many did. */
export async function updateRows(
  stored: Stored,
  rows: string,
  columns: readonly Column[],
  key: readonly Column[],
): Promise<number> {
  const { build, roles, table } = stored;
  if (!columns.length) return 0;
  const [own, fresh] = [roles.cell(table), roles.cell('starloom_fresh')];
  const match = key.map((column) => `${own(column)} = ${fresh(column)}`).join(' and ');
  const assignments = columns.map((column) => `${roles.cell()(column)} = ${fresh(column)}`);
  if (hasAuditColumns(build.node)) assignments.push((await stampsOf(build)).ofChange);
  const on = `${match} and ${roles.differ(columns, own, fresh)}`;
  const { rowsAffected = 0 } = await build.session.query(
    build.dialect.updateMatching({ table, source: `${rows} as starloom_fresh`, on }, assignments.join(', ')),
  );
  return rowsAffected;
}

/** `rows` follows `from`, and has the key as well as `columns`. */
export async function insertRows(
  { build, table, keys }: Stored,
  rows: string,
  columns: readonly Column[],
): Promise<number> {
  const list = build.dialect.columnList([keys.column, ...columns]);
  const stamps = hasAuditColumns(build.node) ? await stampsOf(build) : undefined;
  const names = stamps ? `${list}, ${AUDIT_COLUMNS.join(', ')}` : list;
  const values = stamps ? `${list}, ${stamps.now}, ${stamps.now}, ${stamps.id}` : list;
  return (await build.session.query(`insert into ${table} (${names}) select ${values} from ${rows}`)).rowsAffected ?? 0;
}
