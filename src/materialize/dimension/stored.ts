import { type Dimension, knownMembers } from '../../compile/index.js';
import type { Column, RelationName, Sql } from '../../sql/index.js';
import { ownSchemaOf, ownTableOf } from '../../state/index.js';
import type { Build } from '../build.js';
import { columnsOf } from '../columns/columns.js';
import type { SurrogateKeys } from '../star/surrogate-keys.js';
import type { ColumnRoles } from './column-roles.js';

/** A dimension's table, ready for a batch. */
export interface Stored {
  readonly build: Build;
  readonly dimension: Dimension;
  readonly roles: ColumnRoles;
  readonly keys: SurrogateKeys;
  readonly table: string;
  /** The columns that came from a select, this one or an earlier. */
  readonly values: readonly Column[];
  /** The type of its history columns, and of the batch's time. */
  readonly timeType: string;
  /** Whether this load made the table. */
  readonly isNew: boolean;
}

/** The table without its unknown member, to follow `from`. */
export function realRows({ build, dimension, table }: Pick<Stored, 'build' | 'dimension' | 'table'>): string {
  return `(select * from ${table} where ${knownMembers(build.dialect, dimension)})`;
}

/**
 * What Starloom remembers of a dimension's loads, which its versions alone do not tell.
 * `seen` has the spans of loads in which a version was given, and `times` the times that were loaded.
 */
export type Memory = 'seen' | 'times';

function nameOf({ session, node }: Build, memory: Memory): RelationName {
  return ownTableOf(ownSchemaOf(session, node.relation), node.relation, memory);
}

/** Undefined where there is none, as for a table that another tool filled. */
export async function recall(
  { build, isNew }: Pick<Stored, 'build' | 'isNew'>,
  memory: Memory,
): Promise<{ table: string; columns: Column[] } | undefined> {
  const name = nameOf(build, memory);
  if (isNew || !(await build.session.find(name))) return undefined;
  const table = build.dialect.qualified(name);
  return { table, columns: await columnsOf(build, table) };
}

/** `select` may read what it replaces. */
export async function remember({ build }: Stored, memory: Memory, select: Sql): Promise<void> {
  await build.session.replaceWith('table', nameOf(build, memory), select);
}

export async function forget(build: Build): Promise<void> {
  for (const memory of ['seen', 'times'] as const) await build.session.drop(nameOf(build, memory));
}
