import { Relation } from '../../compile/index.js';
import {
  type Column,
  enclosed,
  type RelationKind,
  type RelationName,
  type Sql,
  sql,
  textOf,
  writtenAt,
} from '../../sql/index.js';
import { isTruthy, toStr, type Value } from '../../template/index.js';
import type { Build, Materialization, Written } from '../build.js';
import { hasAuditColumns, stamped, stampedAsNew } from '../columns/audit-columns.js';
import { withNestable } from '../rows.js';
import { checkContract, declaredColumns, hasContract, releaseForeignKeys, tableDefinition } from './contract.js';
import { layoutOf, type StorageOptions } from './design.js';

/** The built-in macros through which a project can change how a relation is created, outermost first. */
const CREATING_MACROS: Readonly<Record<RelationKind, readonly string[]>> = {
  table: ['get_create_table_as_sql', 'create_table_as'],
  view: ['get_create_view_as_sql', 'create_view_as'],
  materialized_view: ['get_create_materialized_view_as_sql'],
};

/** Sends the node's `sql_header`, which must run on the connection that then runs its select. */
export async function runHeader({ scope, session }: Build): Promise<void> {
  const { config } = scope.configAccess;
  const header = config.values.sqlHeader;
  if (header) await session.runScript(writtenAt(header, config.placeOf('sql_header')));
}

export const view: Materialization = (build) => replaceView(build, 'view');

/** Built anew, unless the warehouse can tell that a refresh would give the same: that keeps the old SQL. */
export const materializedView: Materialization = async (build) => {
  if (!build.session.warehouse.driver.capabilities.materializedViews) return table(build);
  return (await refreshed(build)) ? {} : replaceView(build, 'materialized_view');
};

async function refreshed(build: Build): Promise<boolean> {
  const { session, dialect, node, scope, select } = build;
  const { refresh } = session.warehouse.driver;
  const kind = 'materialized_view';
  if (!refresh || (await session.find(node.relation))?.kind !== kind) return false;
  if (isTruthy(await scope.callMacro('should_full_refresh'))) return false;
  if (hasContract(build)) await checkContract(build);
  const layout = await layoutOf(build, kind, () => session.describe(select));
  return refresh(session.query, node.relation, textOf(dialect.create(kind, node.relation, select, layout)));
}

async function replaceView(build: Build, kind: RelationKind): Promise<Written> {
  if (hasContract(build)) await checkContract(build);
  return { rows: await replace(build, kind, build.select), isNew: true };
}

export const table: Materialization = async (build) => {
  const { node, session, dialect } = build;
  if (!hasAuditColumns(node)) return replaceTable(build);
  if ((await session.find(node.relation))?.kind !== 'table') {
    return withNestable(build, async ({ select }) =>
      replaceTable({ ...build, select: await stampedAsNew(build, sql`${enclosed(select)} as model_rows`) }),
    );
  }
  const earlier = { table: dialect.qualified(node.relation), condition: 'true' };
  return session.withScratch(build.select, async (rows) =>
    replaceTable({ ...build, select: await stamped(build, rows, earlier) }),
  );
};

/** Puts the rows of `select` in place of whatever has the node's name. */
export async function replaceTable(build: Build, select: Sql = build.select): Promise<Written> {
  const isBound = hasContract(build) && build.node.resourceType === 'model';
  return { rows: await (isBound ? replaceUnderContract(build) : replace(build, 'table', select)), isNew: true };
}

async function replace(build: Build, kind: RelationKind, select: Sql): Promise<number | undefined> {
  const { session, dialect, node, scope } = build;
  const ownMacro = CREATING_MACROS[kind].find((name) => scope.overrides(name));
  if (ownMacro)
    return session.replace(kind, node.relation, (target) => createThrough(build, ownMacro, kind, target, select));
  let columns: Column[] = [];
  const layout = await layoutOf(build, kind, async () => (columns = await session.describe(select)));
  if (layout.encodings.size) return defineAndFill(build, columns, layout, select);
  return session.replace(
    kind,
    node.relation,
    async (target) => (await session.query(dialect.create(kind, target, select, layout))).rowsAffected,
  );
}

/** Under another name first, since the macro writes a plain `create` and the select may read the old relation. */
async function createThrough(
  build: Build,
  macro: string,
  kind: RelationKind,
  target: RelationName,
  select: Sql,
): Promise<number | undefined> {
  const { session, dialect, node, scope } = build;
  const cannotBeRenamed = kind === 'materialized_view' && session.warehouse.driver.swapper?.displace;
  const staged = cannotBeRenamed
    ? target
    : { ...node.relation, identifier: `${node.relation.identifier.slice(0, 50)}__dbt_tmp` };
  const args: Value[] = [new Relation(dialect, { ...staged, type: kind }), textOf(select)];
  await session.drop(staged);
  const statement = await scope.callMacro(macro, ...(kind === 'table' ? [false, ...args] : args));
  const { rowsAffected } = await session.runScript(toStr(statement));
  if (cannotBeRenamed) return rowsAffected;
  await session.drop(target);
  await session.rename(staged, target.identifier);
  return rowsAffected;
}

async function replaceUnderContract(build: Build): Promise<number | undefined> {
  await checkContract(build);
  const columns = declaredColumns(build);
  return defineAndFill(build, columns, await layoutOf(build, 'table', async () => columns), build.select);
}

/** For a table with constraints or encodings, which `create table as` cannot give. */
async function defineAndFill(
  build: Build,
  columns: readonly Column[],
  layout: StorageOptions,
  select: Sql,
): Promise<number | undefined> {
  const { session, dialect, node } = build;
  const fill = async (source: Sql): Promise<number | undefined> => {
    const list = dialect.columnList(columns);
    await releaseForeignKeys(build);
    await session.replace('table', node.relation, (target) =>
      session.query(dialect.defineTable(target, tableDefinition(build, columns, layout), layout)),
    );
    const insert = sql`insert into ${dialect.qualified(node.relation)} (${list}) select ${list} from ${source}`;
    return (await session.query(insert)).rowsAffected;
  };
  // The table is empty by the time of the insert, so a select that may read it has to run first.
  const mayReadItself = textOf(select).toLowerCase().includes(node.relation.identifier.toLowerCase());
  const cannotNest = !dialect.nestsRecursion && /\brecursive\b/i.test(textOf(select));
  return mayReadItself || cannotNest ? session.withScratch(select, fill) : fill(sql`${enclosed(select)} as model_rows`);
}
