import { knownMembers } from '../../compile/index.js';
import { type Sql, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { hasAuditColumns, stampsOf } from '../columns/audit-columns.js';
import { Keys } from '../keys.js';
import { hasRow } from '../rows.js';
import type { LookupJoin } from './lookup-join.js';
import type { Lookups } from './lookups.js';

/**
 * Brings the keys of a fact's stored rows up to date: a member has arrived, a version has been corrected or loaded
 * late, or a plain table has numbered its rows anew.
 */
export async function rekey(build: Build, lookups: Lookups, join: LookupJoin): Promise<void> {
  const { session, dialect, node } = build;
  const table = dialect.qualified(node.relation);
  const { probes, candidates, lookup } = join;
  const key = dialect.identifier(lookup.as.name);
  // Far fewer than the rows, unless a time is among them.
  const kept = lookup.at ? '*' : `distinct ${dialect.columnList(probes)}, ${key}`;
  const rows = sql`(select * from (select ${kept} from ${table}) as stored where ${mayBeStale(build, join, `stored.${key}`)})`;
  await lookups.refuseAmbiguous(join, rows);
  const moves = sql`
      select distinct ${dialect.columnList(probes, 'given')}, given.${key} as starloom_old, ${join.keyOf('member')} as starloom_new
      from ${rows} as given left join ${candidates} as member on ${join.on('given', 'member')}
      where not (${dialect.same(`given.${key}`, join.keyOf('member'))})`;
  await session.withScratch(moves, async (moved) => {
    if (!(await hasRow(build, moved))) return;
    const stamps = hasAuditColumns(node) ? `, ${(await stampsOf(build)).ofChange}` : '';
    const names = probes.map(({ name }) => dialect.identifier(name));
    const probed = new Keys(build, names);
    const same = await probed.joinWith(moved);
    const source = sql`(select ${probed.selected}, starloom_old, starloom_new from ${moved}) as starloom_moved`;
    const on = sql`${same.matchRow('starloom_moved')} and ${dialect.same(key, 'starloom_old')}`;
    await session.query(dialect.updateMatching({ table, source, on }, `${key} = starloom_new${stamps}`));
  });
}

/** A dimension model never gives a key to another member, so a row keeps the one that was current at its load. */
function mayBeStale({ dialect }: Build, { lookup, relation, key }: LookupJoin, stored: string): Sql {
  const { dimension, at, range } = lookup;
  if (!dimension || at || (range && !dimension.history)) return 'true';
  return sql`not exists (
    select 1 from ${relation} as dimension
    where ${dialect.columnList([key], 'dimension')} = ${stored} and dimension.${knownMembers(dialect, dimension)})`;
}
