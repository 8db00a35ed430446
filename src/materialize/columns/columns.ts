import { type Column, findColumn, isNumberType, parseType } from '../../sql/index.js';
import { roundedBy } from '../../warehouse/index.js';
import type { Build } from '../build.js';
import { showCell } from '../keys.js';

export interface TypeChange {
  readonly stored: Column;
  readonly incoming: Column;
}

export interface ColumnChanges {
  readonly added: readonly Column[];
  readonly removed: readonly Column[];
  readonly retyped: readonly TypeChange[];
}

export function columnsOf({ session }: Build, relation: string): Promise<Column[]> {
  return session.describe(`select * from ${relation}`);
}

/** The columns of the node's table. None when it has no relation, or one that is no table. */
export async function storedColumns(build: Build): Promise<Column[]> {
  const { session, dialect, node } = build;
  const isTable = (await session.find(node.relation))?.kind === 'table';
  return isTable ? columnsOf(build, dialect.qualified(node.relation)) : [];
}

/** The same as `findColumn`, but where two names can differ by their case alone, the case counts. */
export function findExactColumn({ session }: Build, columns: readonly Column[], name: string): Column | undefined {
  const found = findColumn(columns, name);
  const isCaseSensitive = session.warehouse.driver.capabilities.caseSensitiveColumns;
  // The stored name may be cut short.
  return found && isCaseSensitive && !name.startsWith(found.name) ? undefined : found;
}

export function compareColumns(
  stored: readonly Column[],
  incoming: readonly Column[],
  find: typeof findColumn = findColumn,
): ColumnChanges {
  return {
    added: incoming.filter(({ name }) => !find(stored, name)),
    removed: stored.filter(({ name }) => !find(incoming, name)),
    retyped: incoming.flatMap((column) => {
      const before = find(stored, column.name);
      return before && before.type !== column.type ? { stored: before, incoming: column } : [];
    }),
  };
}

export function listNames(columns: readonly Column[]): string {
  return columns.map(({ name }) => `'${name}'`).join(', ');
}

/** Some values of the column that a cast to `type` would refuse or change, for a message. Empty when none would. */
export async function valuesHarmedBy(build: Build, relation: string, column: Column, type: string): Promise<string> {
  const { session, dialect } = build;
  if (dialect.widens(column.type, type)) return '';
  const value = dialect.identifier(column.name);
  const cast = dialect.tryConvert(value, column.type, type);
  let harmed = `not (${dialect.same(dialect.tryConvert(cast, type, column.type), value)})`;
  if (dialect.isText(column.type) && dialect.isText(type)) {
    // Spaces at the end are cut off without an error.
    harmed = `${cast} is null or length(${cast}) < length(${value})`;
  } else if (dialect.isText(column.type)) {
    // One number or time has many spellings, so text need not come back letter for letter.
    const losesZeros = isNumberType(type) && `(${value} like '0_%' and ${value} not like '0.%')`;
    harmed = [`${cast} is null`, roundedBy(dialect, value, type), losesZeros].filter(Boolean).join(' or ');
  }
  const { rows } = await session.query(
    `select distinct ${dialect.asText(value, column.type)} from ${relation} where ${value} is not null and (${harmed}) order by 1 limit 5`,
  );
  return rows.map(([cell = null]) => (dialect.isText(column.type) ? showCell(cell) : cell)).join(', ');
}

/** Whether both are texts that compare as they are. */
export function differsInSize({ stored, incoming }: TypeChange): boolean {
  return [stored, incoming].every(({ type }) => parseType(type).name === 'character varying');
}
