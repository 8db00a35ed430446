import type { RelationName } from '../../sql/index.js';
import type { Query, SwapRules, Timeout } from '../driver.js';
import {
  changedOldRelation,
  dropAlone,
  refuseForeignViews,
  wouldBreak,
  wouldBreakViews,
} from '../postgres-protocol/views.js';
import { markedName, type PendingSwap, RETIRED_MARK } from '../staged-names.js';
import { idOf } from './catalog.js';
import { type Definition, type Dependent, definitionOf, dependentsOf } from './dependents.js';
import { dialect } from './dialect.js';
import { withoutReaders } from './readers.js';
import { rebind, tentatively } from './rebind.js';
import { traceOf } from './stage.js';

export async function swap(
  query: Query,
  pending: PendingSwap,
  rules: SwapRules | undefined,
  timeout: Timeout,
): Promise<void> {
  await followTrace(query, pending);
  const direct = (await dependentsOf(query, pending.published)).filter(({ isDirect }) => isDirect);
  const hint = "make the target's 'user' a member of each owner, or drop those views";
  refuseForeignViews(dialect.qualified(pending.published), direct, hint);
  const warnings = await withoutReaders(query, pending.published, timeout, () => swapLocked(query, pending, rules));
  for (const warning of warnings) rules?.warn(warning);
}

async function followTrace(query: Query, { staged, published, trace }: PendingSwap): Promise<void> {
  const { writes, grants } = await traceOf(query, published, staged);
  if (writes && writes !== trace.writes) throw changedOldRelation(dialect.qualified(published));
  for (const grant of grants) if (!trace.grants.includes(grant)) await tentatively(query, [grant]);
}

/** Gives what to warn of. */
async function swapLocked(
  query: Query,
  { staged, published }: PendingSwap,
  rules: SwapRules | undefined,
): Promise<string[]> {
  const [oldId = null, isStaged] =
    (await query(`select ${idOf(published)}::oid, ${idOf(staged)} is not null`)).rows[0] ?? [];
  if (oldId === null) {
    await query(dialect.rename(staged.kind, staged, published.identifier));
    return [];
  }
  // A hook has dropped the node's relation.
  if (!isStaged) {
    await query(dropAlone(dialect, published));
    return [];
  }
  const definitions = new Map<Dependent, Definition>();
  for (const each of await dependentsOf(query, published)) definitions.set(each, await definitionOf(query, each));

  const retired = { ...published, identifier: markedName(published.identifier, RETIRED_MARK) };
  await query(dialect.rename(published.kind, published, retired.identifier));
  await query(dialect.rename(staged.kind, staged, published.identifier));
  const canWait = (name: RelationName): boolean =>
    name.identifier.includes(RETIRED_MARK) || Boolean(rules?.willBeRebuilt(name));
  const stranded = await rebind(query, definitions, canWait);
  const broken = stranded.filter(({ view }) => !canWait(view)).map(({ view, cause }) => `${view.name} (${cause})`);
  if (broken.length) throw wouldBreakViews(dialect.qualified(published), broken);
  const warnings = await dropForeignKeysTo(query, Number(oldId), canWait);
  // Views that this run will rebuild keep the old relation until then, and `sweep` drops it afterwards.
  const refusal = stranded.length ? undefined : await tentatively(query, [dropAlone(dialect, retired)]);
  if (!refusal) return warnings;
  const others = refusal
    .slice(refusal.indexOf(': ') + 2)
    .split(retired.identifier)
    .join(published.identifier);
  throw wouldBreak(
    dialect.qualified(published),
    [`what depends on it: ${others}`],
    'drop that in a pre-hook, and make it again in a post-hook',
  );
}

async function dropForeignKeysTo(
  query: Query,
  id: number,
  canWait: (table: RelationName) => boolean,
): Promise<string[]> {
  const { rows } = await query(`
    select current_database(), nspname, relname, conname
    from pg_constraint join pg_class as c on c.oid = conrelid join pg_namespace as n on n.oid = c.relnamespace
    where confrelid = ${id} and conrelid <> ${id} and conparentid = 0`);
  const warnings: string[] = [];
  for (const [database = '', schema = '', identifier = '', constraint = ''] of rows.map((row) => row.map(String))) {
    const table = { database, schema, identifier };
    await query(`alter table ${dialect.qualified(table)} drop constraint ${dialect.identifier(constraint)}`);
    if (!canWait(table)) warnings.push(`${dialect.qualified(table)} loses its foreign key '${constraint}'`);
  }
  return warnings;
}
