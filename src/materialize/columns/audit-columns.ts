import type { BuildNode, RunScope } from '../../compile/index.js';
import { type Column, findColumn, type MappedSql, type Sql, sql } from '../../sql/index.js';
import { ownSchemaOf, recordBatch } from '../../state/index.js';
import type { Dialect } from '../../warehouse/index.js';
import type { Build } from '../build.js';
import { Keys } from '../keys.js';
import { rowHash } from '../rows.js';
import { columnsOf, compareColumns, differsInSize } from './columns.js';

export const AUDIT_COLUMNS: readonly string[] = ['created_at', 'updated_at', 'batch_id'];

export function hasAuditColumns({ config, star }: BuildNode): boolean {
  const isTable = star !== undefined || ['table', 'incremental'].includes(config.values.materialized ?? '');
  return config.values.auditColumns === true && isTable;
}

export function auditColumns(dialect: Dialect): Column[] {
  return AUDIT_COLUMNS.map((name) => ({
    name,
    type: dialect.typeName({ kind: name === 'batch_id' ? 'text' : 'timestamp' }),
  }));
}

/** The values of one load, as SQL. */
export interface Stamps {
  readonly now: string;
  readonly id: string;
  /** The assignments that mark a row as changed. */
  readonly ofChange: string;
}

const stampsByScope = new WeakMap<RunScope, Stamps>();

const firstScopes = new WeakMap<RunScope, RunScope>();

/** For rendering the model again, for a part of the same load. */
export function scopeForPart({ node, session, scope }: Build): RunScope {
  const part = scope.compiler.scopeFor(node, session);
  firstScopes.set(part, firstScopes.get(scope) ?? scope);
  return part;
}

/** The first call records the load among the batches. */
export async function stampsOf(build: Build): Promise<Stamps> {
  const { dialect } = build;
  const scope = firstScopes.get(build.scope) ?? build.scope;
  const known = stampsByScope.get(scope);
  if (known) return known;
  const { invocation } = scope.basis;
  const loadedAt = await recordLoad(build);
  const now = `cast(${dialect.literal(loadedAt)} as ${dialect.typeName({ kind: 'timestamp' })})`;
  const id = `cast(${dialect.literal(invocation.id)} as ${dialect.typeName({ kind: 'text' })})`;
  const stamps = { now, id, ofChange: `updated_at = ${now}, batch_id = ${id}` };
  stampsByScope.set(scope, stamps);
  return stamps;
}

/** The stored rows that new ones take the place of. */
export interface Earlier {
  readonly table: string;
  readonly condition: Sql;
  /** The columns whose change counts. Default: all. */
  readonly compared?: readonly Column[] | undefined;
}

/** Gives its time. The table is not read, since on some warehouses its readers conflict with its other writers. */
async function recordLoad({ node, session, scope }: Build): Promise<string> {
  const { invocation, dataDate = '' } = scope.basis;
  const schema = ownSchemaOf(session, node.relation);
  const loadedAt = new Date().toISOString().replace('T', ' ').slice(0, -1);
  await recordBatch(session, schema, { id: invocation.id, node: node.uniqueId, dataDate, loadedAt });
  return loadedAt;
}

/** Throws unless they can take audit columns. */
async function unstampedColumns(build: Build, rows: Sql): Promise<Column[]> {
  const { node, session } = build;
  const columns = await session.describe(sql`select * from ${rows}`);
  const taken = AUDIT_COLUMNS.find((name) => findColumn(columns, name));
  if (taken)
    throw node.config.error('audit_columns', `the select gives '${taken}', which audit_columns adds`, 'rename it');
  new Keys(build).check(columns);
  return columns;
}

/** For rows that take the place of none. `rows` follows `from`, and is read once. */
export async function stampedAsNew(build: Build, rows: Sql): Promise<MappedSql> {
  await unstampedColumns(build, rows);
  const { now, id } = await stampsOf(build);
  return sql`select *, ${now} as created_at, ${now} as updated_at, ${id} as batch_id from ${rows}`;
}

/**
 * The rows of `batch` with their audit columns. A key keeps its `created_at`, and a row that has not changed keeps
 * its `updated_at` and `batch_id` too. Without a `unique_key`, the whole row is its key.
 *
 * With (1, a) and (2, b) stored on Monday, and (1, a), (2, c) and (3, d) loaded on Tuesday:
 *
 *     row      created_at   updated_at
 *     (1, a)   Monday       Monday
 *     (2, c)   Monday       Tuesday
 *     (3, d)   Tuesday      Tuesday
 */
export async function stamped(build: Build, batch: string, earlier: Earlier | undefined): Promise<MappedSql> {
  const { dialect } = build;
  const columns = await unstampedColumns(build, batch);
  const stored = earlier ? await columnsOf(build, earlier.table) : [];
  const given = new Keys(build);
  const { added, retyped } = compareColumns(stored, columns);
  if (!earlier || !AUDIT_COLUMNS.every((name) => findColumn(stored, name)) || added.some((each) => given.reads(each))) {
    return stampedAsNew(build, batch);
  }
  const { now, id } = await stampsOf(build);
  const compared = earlier.compared ?? columns;
  const hashOf = (present: readonly Column[]): string => rowHash(dialect, compared, present);
  // A table that is built anew may have another type of key.
  const isRetyped = retyped.some((change) => !differsInSize(change) && given.reads(change.incoming));
  const own = isRetyped
    ? new Keys(
        build,
        given.texts.map((key) => dialect.asText(key)),
      )
    : given;
  const keysOf = (present: readonly Column[]): Keys => (own.isEmpty ? new Keys(build, [hashOf(present)]) : own);
  const keys = keysOf(columns);
  const join = own.isEmpty ? keys.plainJoin : await own.joinWith(batch);
  const storedRows = (condition: Sql): MappedSql =>
    sql`(select *, ${keysOf(stored).selected}, ${hashOf(stored)} as starloom_hash from ${earlier.table} where ${condition}) as stored`;
  // A key may also be stored where the load replaces nothing, as in another partition.
  const withKey = storedRows(own.isEmpty || earlier.condition === 'true' ? earlier.condition : await own.within(batch));
  return sql`
    select ${dialect.columnList(columns, 'incoming')},
      case when known.starloom_found then known.created_at else ${now} end as created_at,
      coalesce(unchanged.updated_at, ${now}) as updated_at, coalesce(unchanged.batch_id, ${id}) as batch_id
    from (select *, ${keys.selected}, ${hashOf(columns)} as starloom_hash from ${batch}) as incoming
    left join (
      select ${keys.aliases()}, true as starloom_found, min(created_at) as created_at from ${withKey} group by ${keys.aliases()}
    ) as known on ${join.match('incoming', 'known')}
    left join (
      select ${keys.aliases()}, starloom_hash, max(updated_at) as updated_at, max(batch_id) as batch_id
      from ${storedRows(earlier.condition)} group by ${keys.aliases()}, starloom_hash
    ) as unchanged on ${join.match('incoming', 'unchanged')} and unchanged.starloom_hash = incoming.starloom_hash`;
}

/** Gives a table from before `audit_columns` was set its three columns. Its old rows hold null in them. */
export async function addAuditColumns(build: Build, table: string): Promise<void> {
  const { session, dialect, node } = build;
  const stored = await columnsOf(build, table);
  for (const column of auditColumns(dialect).filter(({ name }) => !findColumn(stored, name))) {
    await session.publisher.prepareToAlter(node.relation, true);
    await session.query(dialect.addColumn(table, column));
  }
}
