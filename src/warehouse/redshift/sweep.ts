import type { ExistingRelation, RelationName } from '../../sql/index.js';
import { WarehouseError } from '../connection.js';
import type { Query } from '../driver.js';
import { dropAlone } from '../postgres-protocol/views.js';
import { markedStem, RETIRED_MARK } from '../staged-names.js';
import { is, RELATIONS } from './catalog.js';
import { type Dependent, definitionOf, dependentsOf } from './dependents.js';
import { dialect } from './dialect.js';
import { usersOf } from './readers.js';

// All this is done outside a transaction, since Redshift's drops conflict with each other and one may fail.

interface Retired extends ExistingRelation {
  readonly id: number;
  /** Known if views were left on it. */
  readonly formerName: string | undefined;
}

async function retiredRelations(query: Query, condition: string): Promise<Retired[]> {
  const { rows } = await query(`
    select c.oid, n.nspname, c.relname, c.relkind, obj_description(c.oid, 'pg_class') from ${RELATIONS}
    where c.relname ~ '${RETIRED_MARK}[0-9a-f]{8}$' and c.relkind in ('r', 'v') and pg_get_userbyid(c.relowner) = current_user
      and ${condition}
    order by c.relkind desc`);
  return rows.map(([oid, schema, identifier, relkind, comment]) => ({
    ...{ id: Number(oid), database: null, schema: String(schema), identifier: String(identifier) },
    kind: relkind === 'v' ? 'view' : 'table',
    formerName: comment ? String(comment) : undefined,
  }));
}

export async function discard(query: Query, { schema, identifier }: RelationName): Promise<void> {
  const isIts = `${is('n.nspname', schema)} and c.relname like '${markedStem(identifier, RETIRED_MARK)}%'`;
  for (const old of await retiredRelations(query, isIts))
    await dropIfFree(query, old, await dependentsOf(query, old.id));
}

export async function sweep(query: Query): Promise<string[]> {
  const stale = new Set<string>();
  for (const old of await retiredRelations(query, 'true')) {
    let readers = await dependentsOf(query, old.id);
    const stranded = readers.filter((view) => view.isDirect && view.kind === 'view' && isInUse(view));
    for (const view of stranded) if (old.formerName) await rebind(query, view, old.identifier, old.formerName);
    if (stranded.length) readers = await dependentsOf(query, old.id);
    for (const view of readers.filter(isInUse)) stale.add(`${view.schema}.${view.identifier}`);
    await dropIfFree(query, old, readers);
  }
  return [...stale];
}

function isInUse({ identifier }: Dependent): boolean {
  return !identifier.includes(RETIRED_MARK);
}

/** One that is being read is left for later. */
async function dropIfFree(query: Query, old: Retired, readers: readonly Dependent[]): Promise<void> {
  if (readers.some(isInUse) || (await usersOf(query, [old.id, ...readers.map(({ id }) => id)])).length) return;
  await unlessRefused(() => dropFamily(query, old.id, [...readers.toReversed(), old]));
}

/** For a view that was to be rebuilt and was not. It fails where the view's columns would change. */
function rebind(query: Query, view: Dependent, retired: string, formerName: string): Promise<void> {
  return unlessRefused(async () => {
    const definition = await definitionOf(query, view);
    await query(definition.replace(new RegExp(`"?${retired}"?`, 'g'), () => dialect.identifier(formerName)));
  });
}

/** Never with `cascade`, which would take along whatever the catalog has not shown. */
async function dropFamily(query: Query, id: number, family: readonly ExistingRelation[]): Promise<void> {
  const { rows } = await query(`
    select n.nspname, c.relname, k.conname from ${RELATIONS} join pg_constraint as k on k.conrelid = c.oid
    where k.confrelid = ${id} and k.conrelid <> ${id}`);
  for (const [schema = '', identifier = '', key = ''] of rows.map((row) => row.map(String))) {
    const table = dialect.qualified({ database: null, schema, identifier });
    await query(`alter table ${table} drop constraint ${dialect.identifier(key)}`);
  }
  for (const each of family) await query(dropAlone(dialect, each));
}

async function unlessRefused(work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
  });
}
