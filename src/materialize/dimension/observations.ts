import type { Validity } from '../../compile/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import { AT } from './batch.js';
import { realRows, recall, remember, type Stored } from './stored.js';

// An observation says that a member had certain values at each loaded time from `AT` to `starloom_last`, or that it is
// gone from `AT` on. The versions are a function of the observations, whatever the order in which those were loaded.

/** The scratch tables of one load. */
export interface DimensionLoad extends Stored {
  /** Its rows, with `starloom_is_gone`. */
  readonly batch: string;
  readonly isWhole: boolean;
  /** Its earliest time. What lies before that stays as it is. */
  readonly since: string;
}

/** The stored versions that the load can change. */
export function openToChange(load: DimensionLoad, { from, until }: Validity): string {
  const { build, roles, keys, values, since } = load;
  const inOrder = `over (partition by ${roles.members()} order by ${from})`;
  const hasChanged = roles.changed(roles.cell(), roles.previous(inOrder));
  // A version is pinned when today's `track` and `tolerance` do not explain it. It is history all the same.
  return `
    select * from (
      select ${build.dialect.columnList(values)}, ${keys.quoted} as starloom_key, ${from} as starloom_from,
        cast(${until} as ${load.timeType}) as starloom_until, row_number() ${inOrder} = 1 as starloom_is_first,
        coalesce(lag(${until}) ${inOrder} = ${from} and not ${hasChanged}, false) as starloom_is_pinned,
        coalesce(lead(${from}) ${inOrder} = ${until}, false) as starloom_is_followed
      from ${realRows(load)} as stored
    ) as versions
    where starloom_until is null or starloom_until >= ${since} or starloom_until = starloom_from`;
}

/** A number within its tolerance is in no version, and can start one after a correction, so it is remembered. */
function rememberedAs({ name }: Column): string {
  return `value_${name}`.slice(0, 60);
}

/** The spans in which each of `versions` was given. One that is not remembered was given at its start. */
export async function storedSpans(load: DimensionLoad, versions: string): Promise<string> {
  const { build, roles, values, timeType } = load;
  const seen = await recall(load, 'seen');
  const rest = 'starloom_key, starloom_from, starloom_is_pinned';
  const atStart = `
    select ${build.dialect.columnList(values)}, ${rest}, starloom_from as starloom_first, starloom_from as starloom_last
    from ${versions} as stored where coalesce(starloom_until > starloom_from, true)`;
  if (!seen) return atStart;
  const isOfVersion = `seen.version_key = ${build.dialect.asText('stored.starloom_key')} and seen.first_seen >= stored.starloom_from
    and coalesce(seen.last_seen < stored.starloom_until, true)`;
  const cells = values.map((column) => {
    const own = roles.cell('stored')(column);
    const exact =
      findColumn([...roles.tolerances.keys()], column.name) && findColumn(seen.columns, rememberedAs(column));
    if (!exact) return own;
    const value = `cast(${roles.cell('seen')(exact)} as ${column.type})`;
    return `case when seen.first_seen > stored.starloom_from then coalesce(${value}, ${own}) else ${own} end`;
  });
  return `${atStart}
      and not exists (select 1 from ${seen.table} as seen where ${isOfVersion} and seen.first_seen = stored.starloom_from)
    union all
    select ${cells.join(', ')}, ${rest}, cast(seen.first_seen as ${timeType}), cast(seen.last_seen as ${timeType})
    from ${versions} as stored join ${seen.table} as seen on ${isOfVersion}`;
}

/**
 * Every time that was ever loaded. A span has to be cut at each time of this load, and at the time after it.
 * `cuts` counts the cuts so far, so a span has one piece for each count from that of its first time to its last's.
 * With days 1 to 4 stored, and day 2 loaded again:
 *
 *     moment   is_loaded   is_cut   cuts
 *     1        0           0        0
 *     2        1           1        1
 *     3        0           1        2
 *     4        0           0        2
 */
export async function calendarOf(load: DimensionLoad, spans: string): Promise<string> {
  const { batch, isWhole, since, timeType } = load;
  const times = await recall(load, 'times');
  const sources = [
    `select distinct ${AT} as moment, 0 as is_old, 1 as is_loaded, ${isWhole ? 1 : 0} as is_whole from ${batch} as given`,
    ...['first', 'last'].map((end) => `select distinct starloom_${end}, 1, 0, 0 from ${spans}`),
    ...(times
      ? [`select cast(moment as ${timeType}), 1, 0, case when is_whole then 1 else 0 end from ${times.table}`]
      : []),
  ];
  const before = 'rows between unbounded preceding and 1 preceding';
  return `
    select *, cast(sum(is_cut) over (order by moment rows unbounded preceding) as bigint) as cuts from (
      select moment, is_whole, is_loaded, lead(moment) over (order by moment) as next_moment,
        max(case when is_old = 1 then moment end) over (order by moment ${before}) as previous_old,
        min(case when is_whole = 1 and moment >= ${since} then moment end) over (order by moment desc ${before}) as next_whole,
        is_old * greatest(is_loaded, coalesce(lag(is_loaded) over (order by moment), 0)) as is_cut
      from (
        select moment, max(is_old) as is_old, max(is_loaded) as is_loaded, max(is_whole) as is_whole
        from (${sources.join(' union all ')}) as every_time group by moment
      ) as times
    ) as neighboured`;
}

/** The load's rows, and all that is stored and that they do not take the place of. */
export function observationsOf(load: DimensionLoad, versions: string, spans: string, calendar: string): string {
  const { build, roles, values, batch, isWhole } = load;
  const { dialect } = build;
  const list = dialect.columnList(values);
  const isReplaced = (owner: string, time: string): string =>
    `exists (select 1 from ${batch} as given where ${roles.sameMember('given', owner)} and given.${AT} = ${time})`;
  const given = values.map((column) =>
    findColumn(roles.given, column.name) ? roles.cell('given')(column) : `cast(null as ${column.type})`,
  );
  const pieces = `
    select ${dialect.columnList(values, 'span')}, span.starloom_from, span.starloom_is_pinned,
      case when piece.number = span.starloom_low then span.starloom_first else cut.moment end as ${AT},
      case when piece.number = span.starloom_high then span.starloom_last else next_cut.previous_old end as starloom_last
    from (
      select span.*, at_first.cuts as starloom_low, at_last.cuts as starloom_high from ${spans} as span
      join ${calendar} as at_first on at_first.moment = span.starloom_first
      join ${calendar} as at_last on at_last.moment = span.starloom_last
    ) as span
    ${dialect.joinNumbers('span.starloom_low', 'span.starloom_high', 'piece', `select distinct cuts as number from ${calendar}`)}
    left join (select * from ${calendar} where is_cut = 1) as cut on cut.cuts = piece.number
    left join (select * from ${calendar} where is_cut = 1) as next_cut on next_cut.cuts = piece.number + 1`;
  const isRedone = isWhole
    ? `exists (select 1 from ${calendar} as calendar where is_loaded = 1 and calendar.moment = piece.${AT})`
    : isReplaced('piece', `piece.${AT}`);
  return `
    select ${list}, ${AT}, starloom_last, false as starloom_is_gone, ${AT} = starloom_from as starloom_is_exact,
      starloom_is_pinned and ${AT} = starloom_from as starloom_is_pinned
    from (${pieces}) as piece where not ${isRedone}
    union all
    select ${given.join(', ')}, ${AT}, ${AT}, starloom_is_gone, true, pinned.starloom_from is not null
    from ${batch} as given
    left join (select distinct ${roles.members()}, starloom_from from ${versions} where starloom_is_pinned) as pinned
      on ${roles.sameMember('pinned', 'given')} and pinned.starloom_from = given.${AT}
    union all
    select ${list}, starloom_until, starloom_until, true, false, false from ${versions} as stored
    where starloom_until > starloom_from and not starloom_is_followed and not ${isReplaced('stored', 'stored.starloom_until')}`;
}

/** `timeline` has the observations, each with the start of its version, and `fresh` those versions with their keys. */
export async function rememberObservations(
  load: DimensionLoad,
  versions: string,
  timeline: string,
  fresh: string,
  calendar: string,
): Promise<void> {
  const { build, roles, timeType } = load;
  const { dialect } = build;
  const seen = await recall(load, 'seen');
  const exact = [...roles.tolerances.keys()];
  const inOrder = `over (partition by starloom_key order by ${AT}`;
  const continues = `lag(starloom_next) ${inOrder}) = ${AT}
    and not ${roles.differ(exact, roles.cell(), roles.previous(`${inOrder})`))}`;
  const kept = exact.map((column) => {
    const stored = findColumn(seen?.columns ?? [], rememberedAs(column));
    const type = findColumn(load.values, column.name)?.type;
    return `, cast(${stored ? dialect.identifier(stored.name) : 'null'} as ${type})`;
  });
  const untouched = `
    union all select version_key, cast(first_seen as ${timeType}), cast(last_seen as ${timeType})${kept.join('')}
    from ${seen?.table} as seen
    where not exists (select 1 from ${versions} where ${dialect.asText('starloom_key')} = seen.version_key)`;
  await remember(
    load,
    'seen',
    `select ${dialect.asText('starloom_key')} as version_key, min(${AT}) as first_seen, max(starloom_last) as last_seen
      ${exact.map((column) => `, min(${roles.cell()(column)}) as ${dialect.identifier(rememberedAs(column))}`).join('')}
    from (
      select *, sum(starloom_breaks) ${inOrder} rows unbounded preceding) as starloom_span from (
        select *, case when ${continues} then 0 else 1 end as starloom_breaks from (
          select observation.*, fresh.${load.keys.quoted} as starloom_key, calendar.next_moment as starloom_next
          from ${timeline} as observation
          join ${fresh} as fresh on ${roles.sameMember('fresh', 'observation')} and fresh.starloom_from = observation.starloom_from
          join ${calendar} as calendar on calendar.moment = observation.starloom_last
          where not observation.starloom_is_gone
        ) as keyed
      ) as marked
    ) as numbered
    group by starloom_key, starloom_span${seen ? untouched : ''}`,
  );
  await remember(load, 'times', `select moment, is_whole = 1 as is_whole from ${calendar}`);
}
