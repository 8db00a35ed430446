import { flagLiteral, type HistoryColumns } from '../../compile/index.js';
import { findColumn } from '../../sql/index.js';
import { rowHash } from '../rows.js';
import { AT } from './batch.js';
import type { DimensionLoad } from './observations.js';
import { historyNames, validTo } from './table.js';

/** The versions that a timeline gives, with `starloom_from` and `starloom_until`. */
export function versionsIn({ build, roles, values }: DimensionLoad, timeline: string): string {
  // A version that a correction has split off has no row of its own to take its time from.
  const cells = values.map((column) => {
    const cell = roles.cell()(column);
    if (!roles.effectiveAt || !findColumn([column], roles.effectiveAt.name)) return cell;
    return `case when starloom_is_exact then ${cell} else cast(${AT} as ${column.type}) end as ${cell}`;
  });
  return `
    select ${build.dialect.columnList(values)}, starloom_from, starloom_until from (
      select ${cells.join(', ')}, starloom_from, starloom_starts,
        lead(${AT}) over (partition by ${roles.members()} order by ${AT}) as starloom_until
      from ${timeline} where starloom_starts or starloom_is_gone
    ) as bounds where starloom_starts`;
}

/**
 * The versions in `fresh` as the table is to hold them. One keeps the key of the stored version with its start, or else
 * of one with its values that it overlaps, whose start has only moved. A member that would be left with no row at all
 * keeps its first, closed at its own start, so that its key still leads somewhere.
 *
 * Key 7 is stored as A from day 3. A late extract shows A on day 2 too, so `fresh` has A from day 2. No stored version
 * starts then, but key 7's overlaps it and has its values. So it keeps key 7, and the facts that hold that key stay right.
 */
export function keyedVersions(load: DimensionLoad, history: HistoryColumns, stored: string, fresh: string): string {
  const { build, roles, keys, values, table } = load;
  const { dialect } = build;
  const ofMember = roles.sameMember('stored', 'fresh');
  const sameStart = `${ofMember} and stored.starloom_from = fresh.starloom_from`;
  const moved = `
    select * from (
      select ${roles.members('fresh')}, fresh.starloom_from, stored.starloom_key,
        row_number() over (partition by ${roles.members('fresh')}, fresh.starloom_from order by stored.starloom_from) as starloom_choice,
        row_number() over (partition by stored.starloom_key order by fresh.starloom_from) as starloom_claim
      from (select * from ${fresh} as fresh where not exists (select 1 from ${stored} as stored where ${sameStart})) as fresh
      join (select * from ${stored} as stored where not exists (select 1 from ${fresh} as fresh where ${sameStart})) as stored
        on ${ofMember}
      where coalesce(stored.starloom_from < fresh.starloom_until, true) and coalesce(fresh.starloom_from < stored.starloom_until, true)
        and not ${roles.changed(roles.cell('stored'), roles.cell('fresh'))}
    ) as pairs where starloom_choice = 1 and starloom_claim = 1`;
  const matched = `
    select fresh.*, coalesce(stored.starloom_key, moved.starloom_key) as starloom_key from ${fresh} as fresh
    left join ${stored} as stored on ${sameStart}
    left join (${moved}) as moved on ${roles.sameMember('moved', 'fresh')} and moved.starloom_from = fresh.starloom_from
    union all
    select ${dialect.columnList(values)}, starloom_from, starloom_from, starloom_key from ${stored} as stored
    where starloom_is_first and not exists (select 1 from ${fresh} as fresh where ${ofMember})`;

  const position = `row_number() over (partition by starloom_key is null order by starloom_from, ${roles.members()})`;
  const start = { name: 'starloom_from', type: load.timeType };
  const plain = rowHash(dialect, [...roles.member, start], [...values, start]);
  // A version whose start has moved still has the hash of its first start.
  const taken = `left join (select distinct ${keys.quoted} as starloom_taken from ${table}) as taken on starloom_taken = starloom_hash`;
  const salted = dialect.hash(`starloom_hash || ${dialect.literal(build.scope.basis.invocation.id)}`);
  const hash = `case when starloom_taken is not null then ${salted} else starloom_hash end`;
  const [from, to, flag] = historyNames(history).map((name) => dialect.identifier(name));
  return `
    select ${dialect.columnList(values)}, starloom_from, starloom_key is null as starloom_is_new,
      coalesce(starloom_key, ${keys.next(position, hash)}) as ${keys.quoted},
      starloom_from as ${from}, ${validTo(load, history, 'starloom_until')} as ${to},
      case when starloom_until is null then ${flagLiteral(dialect, history, true)} else ${flagLiteral(dialect, history, false)} end as ${flag}
    from (select *, ${plain} as starloom_hash from (${matched}) as matched) as matched
    ${keys.key.type === 'hash' ? taken : ''}`;
}
